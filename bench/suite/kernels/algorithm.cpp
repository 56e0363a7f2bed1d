#include <Kokkos_ScatterView.hpp>

#include "kokkos.h"

void scan(int n, View<const double*> a, View<double*> b) {
  parallel_scan(n, KOKKOS_LAMBDA(int i, double& partial, bool final) {
    if (final) b(i) = partial;
    partial += a(i);
  });
}

void int_scan(int n, View<const int*> counts, View<int*> offsets) {
  parallel_scan(n, KOKKOS_LAMBDA(int i, int& partial, bool final) {
    if (final) offsets(i) = partial;
    partial += counts(i);
  });
}

void int_sum(int n, View<const int*> values, View<double*> total) {
  int64_t result;
  parallel_reduce(n, KOKKOS_LAMBDA(int i, int64_t& sum) { sum += values(i); }, result);
  total(0) = result;
}

void histogram_atomic(int n, View<const int*> keys, View<int*> counts) {
  Kokkos::deep_copy(counts, 0);
  parallel_for(n, KOKKOS_LAMBDA(int i) { Kokkos::atomic_add(&counts(keys(i)), 1); });
}

void histogram_scatter(int n, int bins, View<const double*> x, View<const double*> weights,
                       View<double*> sums) {
  Kokkos::deep_copy(sums, 0);
  Kokkos::Experimental::ScatterView<double*, Kokkos::LayoutRight> scatter(sums);
  parallel_for(n, KOKKOS_LAMBDA(int i) { scatter.access()(int(x(i) * bins)) += weights(i); });
  Kokkos::Experimental::contribute(sums, scatter);
}
