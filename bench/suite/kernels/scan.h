// A scan on OpenMP takes two passes: each thread sums its part, and then starts after the others'.
#pragma once

#ifdef _OPENMP
#include <omp.h>

// In a parallel region: where the part of this thread (0) or of the next one (1) begins.
static inline int part_bound(int n, int next) {
  return (long)n * (omp_get_thread_num() + next) / omp_get_num_threads();
}

// In a parallel region: the sum of the earlier threads' totals.
static inline double sum_before(double total) {
  static double totals[1024];
  const int thread = omp_get_thread_num();
  totals[thread] = total;
#pragma omp barrier
  double sum = 0;
  for (int k = 0; k < thread; k++) sum += totals[k];
  return sum;
}
#endif
