#include "kokkos.h"

void stencil(int n, View<const double**> u, View<double**> out) {
  parallel_for(Range2({1, 1}, {n - 1, n - 1}), KOKKOS_LAMBDA(int i, int j) {
    out(i, j) = 0.25 * (u(i - 1, j) + u(i + 1, j) + u(i, j - 1) + u(i, j + 1));
  });
}

void periodic_stencil(int n, double rate, View<const double**> u, View<double**> out) {
  parallel_for(Range2({0, 0}, {n, n}), KOKKOS_LAMBDA(int i, int j) {
    const double vertical = u((i + n - 1) % n, j) + u((i + 1) % n, j);
    const double horizontal = u(i, (j + n - 1) % n) + u(i, (j + 1) % n);
    out(i, j) = u(i, j) + rate * (vertical + horizontal - 4 * u(i, j));
  });
}

void transpose(int n, View<const double**> u, View<double**> out) {
  parallel_for(Range2({0, 0}, {n, n}, {32, 32}), KOKKOS_LAMBDA(int i, int j) {
    out(i, j) = u(j, i);
  });
}
