#include "kokkos.h"

void hydro_1d(int n, double q, double r, double t, View<const double*> y, View<const double*> z,
              View<double*> x) {
  parallel_for(n, KOKKOS_LAMBDA(int i) { x(i) = q + y(i) * (r * z(i + 10) + t * z(i + 11)); });
}

void hydro_2d(int n, double dt, View<const double**> p, View<const double**> q,
              View<const double**> mass, View<const double**> r, View<const double**> z,
              View<double**> a, View<double**> b, View<double**> u, View<double**> v,
              View<double**> rNext, View<double**> zNext) {
  const Range2 interior({1, 1}, {n - 1, n - 1});
  parallel_for(interior, KOKKOS_LAMBDA(int k, int j) {
    const double west = p(k, j - 1) + q(k, j - 1);
    const double up = p(k + 1, j - 1) + q(k + 1, j - 1) - west, across = west - p(k, j) - q(k, j);
    a(k, j) = up * (r(k, j) + r(k, j - 1)) / (mass(k, j - 1) + mass(k + 1, j - 1));
    b(k, j) = across * (r(k, j) + r(k - 1, j)) / (mass(k, j) + mass(k, j - 1));
  });
  parallel_for(interior, KOKKOS_LAMBDA(int k, int j) {
    const auto force = [&](const View<const double**>& f) {
      return a(k, j) * (f(k, j) - f(k, j + 1)) - a(k, j - 1) * (f(k, j) - f(k, j - 1)) -
             b(k, j) * (f(k, j) - f(k - 1, j)) + b(k + 1, j) * (f(k, j) - f(k + 1, j));
    };
    u(k, j) += dt * force(z);
    v(k, j) += dt * force(r);
  });
  parallel_for(interior, KOKKOS_LAMBDA(int k, int j) {
    rNext(k, j) = r(k, j) + dt * u(k, j);
    zNext(k, j) = z(k, j) + dt * v(k, j);
  });
}

void eos(int n, double q, double r, double t, View<const double*> u, View<const double*> y,
         View<const double*> z, View<double*> x) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    const double near = u(i + 3) + r * (u(i + 2) + r * u(i + 1));
    const double far = u(i + 6) + q * (u(i + 5) + q * u(i + 4));
    x(i) = u(i) + r * (z(i) + r * y(i)) + t * (near + t * far);
  });
}

void diff_predict(int n, View<const double*> latest, View<double**> table) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    double value = latest(i);
    for (int order = 0; order < 10; order++) {
      const double difference = value - table(order, i);
      table(order, i) = value;
      value = difference;
    }
  });
}

void first_min(int n, View<const double*> x, View<double*> result) {
  using MinLoc = Kokkos::MinLoc<double, int>;
  MinLoc::value_type found;
  parallel_reduce(n, KOKKOS_LAMBDA(int i, MinLoc::value_type& least) {
    if (x(i) < least.val) least.val = x(i), least.loc = i;
  }, MinLoc(found));
  result(0) = found.val, result(1) = found.loc;
}

void planckian(int n, View<const double*> u, View<const double*> v, View<const double*> x,
               View<double*> y, View<double*> w) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    y(i) = u(i) / v(i);
    w(i) = x(i) / (exp(y(i)) - 1);
  });
}

void tridiag_elim(int n, View<const double*> x, View<const double*> y, View<const double*> z,
                  View<double*> out) {
  parallel_for(Range(1, n), KOKKOS_LAMBDA(int i) { out(i) = z(i) * (y(i) - x(i - 1)); });
}
