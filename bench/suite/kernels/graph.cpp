#include "kokkos.h"

void pagerank(int n, double damping, View<const int*> starts, View<const int*> columns,
              View<const int*> degrees, View<const double*> ranks, View<double*> shares,
              View<double*> next) {
  parallel_for(n, KOKKOS_LAMBDA(int v) { shares(v) = ranks(v) / degrees(v); });
  parallel_for(n, KOKKOS_LAMBDA(int v) {
    double sum = 0;
    for (int e = starts(v); e < starts(v + 1); e++) sum += shares(columns(e));
    next(v) = (1 - damping) / n + damping * sum;
  });
}

void label_propagation(int n, View<const int*> starts, View<const int*> columns,
                       View<const int*> labels, View<int*> next, View<int*> changed) {
  int result;
  parallel_reduce(n, KOKKOS_LAMBDA(int v, int& count) {
    int least = labels(v);
    for (int e = starts(v); e < starts(v + 1); e++) least = std::min(least, labels(columns(e)));
    next(v) = least;
    count += least < labels(v);
  }, result);
  changed(0) = result;
}
