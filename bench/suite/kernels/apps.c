#include <math.h>

void fir(int n, int taps, const float *restrict weights, const float *restrict signal,
         float *restrict out) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) {
    float sum = 0;
    for (int k = 0; k < taps; k++) sum += weights[k] * signal[i + k];
    out[i] = sum;
  }
}

void ltimes(int zones, int groups, int moments, int directions,
            const double ell[restrict][directions], const double psi[restrict][groups][directions],
            double phi[restrict][groups][moments]) {
#pragma omp parallel for
  for (int z = 0; z < zones; z++) {
    for (int g = 0; g < groups; g++) {
      for (int m = 0; m < moments; m++) {
        double sum = phi[z][g][m];
        for (int d = 0; d < directions; d++) sum += ell[m][d] * psi[z][g][d];
        phi[z][g][m] = sum;
      }
    }
  }
}

void pressure_energy(int n, double gamma, double cutoff, double maxVolume,
                     const double *restrict volume, const double *restrict change,
                     const double *restrict energy, double *restrict pressure,
                     double *restrict viscosity, double *restrict next) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) {
    double p = (gamma - 1) * energy[i] / volume[i];
    if (fabs(p) < cutoff) p = 0;
    if (volume[i] >= maxVolume) p = 0;
    pressure[i] = p;
  }
#pragma omp parallel for
  for (int i = 0; i < n; i++) {
    if (change[i] > 0) {
      viscosity[i] = 0;
    } else {
      const double squared = gamma * pressure[i] * volume[i];
      const double sound = squared > 1e-12 ? sqrt(squared) : 1e-6;
      viscosity[i] = change[i] * (2 * change[i] - 0.5 * sound);
    }
  }
#pragma omp parallel for
  for (int i = 0; i < n; i++) {
    const double e = energy[i] - change[i] * (pressure[i] + viscosity[i]);
    next[i] = e < cutoff ? 0 : e;
  }
}

#define ALONG(f) (0.5 * (f[at + 1] + f[at + n + 1] - f[at] - f[at + n]))
#define ACROSS(f) (0.5 * (f[at + n] + f[at + n + 1] - f[at] - f[at + 1]))

void del_dot_vec(int n, int count, const int *restrict zones, const double *restrict x,
                 const double *restrict y, const double *restrict u, const double *restrict v,
                 double *restrict divergence) {
#pragma omp parallel for
  for (int k = 0; k < count; k++) {
    const int at = zones[k];
    const double xi = ALONG(x), xj = ACROSS(x), yi = ALONG(y), yj = ACROSS(y);
    const double flux = ALONG(u) * yj - ACROSS(u) * yi + ACROSS(v) * xi - ALONG(v) * xj;
    divergence[at] = flux / (xi * yj - xj * yi);
  }
}

// An array reduction would put a copy of the whole mesh on each thread's stack.
void nodal_accumulation(int n, int count, const int *restrict zones, const double *restrict volume,
                        double *restrict nodal) {
#pragma omp parallel for
  for (int k = 0; k < count; k++) {
    const int corners[] = {0, n, n * n, n * n + n};
    const double share = 0.125 * volume[k];
    for (int c = 0; c < 4; c++) {
#pragma omp atomic
      nodal[zones[k] + corners[c]] += share;
#pragma omp atomic
      nodal[zones[k] + corners[c] + 1] += share;
    }
  }
}
