#include "kokkos.h"

void fir(int n, int taps, View<const float*> weights, View<const float*> signal, View<float*> out) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    float sum = 0;
    for (int k = 0; k < taps; k++) sum += weights(k) * signal(i + k);
    out(i) = sum;
  });
}

void ltimes(int zones, int groups, int moments, int directions, View<const double**> ell,
            View<const double***> psi, View<double***> phi) {
  parallel_for(Range3({0, 0, 0}, {zones, groups, moments}), KOKKOS_LAMBDA(int z, int g, int m) {
    for (int d = 0; d < directions; d++) phi(z, g, m) += ell(m, d) * psi(z, g, d);
  });
}

void pressure_energy(int n, double gamma, double cutoff, double maxVolume,
                     View<const double*> volume, View<const double*> change,
                     View<const double*> energy, View<double*> pressure, View<double*> viscosity,
                     View<double*> next) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    double p = (gamma - 1) * energy(i) / volume(i);
    if (fabs(p) < cutoff) p = 0;
    if (volume(i) >= maxVolume) p = 0;
    pressure(i) = p;
  });
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    if (change(i) > 0) {
      viscosity(i) = 0;
    } else {
      const double squared = gamma * pressure(i) * volume(i);
      const double sound = squared > 1e-12 ? sqrt(squared) : 1e-6;
      viscosity(i) = change(i) * (2 * change(i) - 0.5 * sound);
    }
  });
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    const double e = energy(i) - change(i) * (pressure(i) + viscosity(i));
    next(i) = e < cutoff ? 0 : e;
  });
}

void del_dot_vec(int n, int count, View<const int*> zones, View<const double*> x,
                 View<const double*> y, View<const double*> u, View<const double*> v,
                 View<double*> divergence) {
  parallel_for(count, KOKKOS_LAMBDA(int k) {
    const int at = zones(k);
    const auto along = [=](const View<const double*>& f) {
      return 0.5 * (f(at + 1) + f(at + n + 1) - f(at) - f(at + n));
    };
    const auto across = [=](const View<const double*>& f) {
      return 0.5 * (f(at + n) + f(at + n + 1) - f(at) - f(at + 1));
    };
    const double xi = along(x), xj = across(x), yi = along(y), yj = across(y);
    const double flux = along(u) * yj - across(u) * yi + across(v) * xi - along(v) * xj;
    divergence(at) = flux / (xi * yj - xj * yi);
  });
}

void nodal_accumulation(int n, int count, View<const int*> zones, View<const double*> volume,
                        View<double*> nodal) {
  parallel_for(count, KOKKOS_LAMBDA(int k) {
    const double share = 0.125 * volume(k);
    for (const int corner : {0, n, n * n, n * n + n}) {
      Kokkos::atomic_add(&nodal(zones(k) + corner), share);
      Kokkos::atomic_add(&nodal(zones(k) + corner + 1), share);
    }
  });
}
