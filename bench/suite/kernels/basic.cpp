#include "kokkos.h"

void daxpy_if(int n, double a, View<const double*> x, View<double*> y) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    if (x(i) > 0) y(i) += a * x(i);
  });
}

void if_quad(int n, View<const double*> a, View<const double*> b, View<const double*> c,
             View<double*> x1, View<double*> x2) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    const double discriminant = b(i) * b(i) - 4 * a(i) * c(i);
    if (discriminant >= 0) {
      const double root = sqrt(discriminant);
      x1(i) = (-b(i) + root) / (2 * a(i));
      x2(i) = (-b(i) - root) / (2 * a(i));
    } else {
      x1(i) = x2(i) = 0;
    }
  });
}

void pi_reduce(int n, double dx, View<double*> pi) {
  double result;
  parallel_reduce(n, KOKKOS_LAMBDA(int i, double& sum) {
    const double x = (i + 0.5) * dx;
    sum += 4 * dx / (1 + x * x);
  }, result);
  pi(0) = result;
}

void pi_atomic(int n, double dx, View<double*> pi) {
  pi(0) = 0;
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    const double x = (i + 0.5) * dx;
    Kokkos::atomic_add(&pi(0), 4 * dx / (1 + x * x));
  });
}

void reduce3_int(int n, View<const int*> values, View<int*> result) {
  parallel_reduce("reduce3", n, KOKKOS_LAMBDA(int i, int& sum, int& least, int& most) {
    sum += values(i);
    least = std::min(least, values(i));
    most = std::max(most, values(i));
  }, Kokkos::Sum<int>(result(0)), Kokkos::Min<int>(result(1)), Kokkos::Max<int>(result(2)));
}

void nested_init(int n, View<double***> out) {
  parallel_for(Range3({0, 0, 0}, {n, n, n}), KOKKOS_LAMBDA(int i, int j, int k) {
    out(i, j, k) = 1e-8 * i * j * k;
  });
}

void index_list(int n, View<const double*> x, View<int*> list, View<int*> count) {
  parallel_scan(n, KOKKOS_LAMBDA(int i, int& found, bool final) {
    if (x(i) >= 0) return;
    if (final) list(found) = i;
    found++;
  }, count(0));
}
