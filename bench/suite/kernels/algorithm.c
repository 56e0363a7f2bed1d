#include <stdint.h>
#include <string.h>

#include "scan.h"

void scan(int n, const double *restrict a, double *restrict b) {
#pragma omp parallel
  {
    int begin = 0, end = n;
    double partial = 0;
#ifdef _OPENMP
    begin = part_bound(n, 0), end = part_bound(n, 1);
    for (int i = begin; i < end; i++) partial += a[i];
    partial = sum_before(partial);
#endif
    for (int i = begin; i < end; i++) {
      b[i] = partial;
      partial += a[i];
    }
  }
}

void int_scan(int n, const int *restrict counts, int *restrict offsets) {
#pragma omp parallel
  {
    int begin = 0, end = n, partial = 0;
#ifdef _OPENMP
    begin = part_bound(n, 0), end = part_bound(n, 1);
    for (int i = begin; i < end; i++) partial += counts[i];
    partial = sum_before(partial);
#endif
    for (int i = begin; i < end; i++) {
      offsets[i] = partial;
      partial += counts[i];
    }
  }
}

void int_sum(int n, const int *restrict values, double *restrict total) {
  int64_t sum = 0;
#pragma omp parallel for reduction(+ : sum)
  for (int i = 0; i < n; i++) sum += values[i];
  *total = sum;
}

void histogram_atomic(int n, int bins, const int *restrict keys, int *restrict counts) {
  memset(counts, 0, bins * sizeof *counts);
#pragma omp parallel for reduction(+ : counts[:bins])
  for (int i = 0; i < n; i++) counts[keys[i]]++;
}

void histogram_scatter(int n, int bins, const double *restrict x, const double *restrict weights,
                       double *restrict sums) {
  memset(sums, 0, bins * sizeof *sums);
#pragma omp parallel for reduction(+ : sums[:bins])
  for (int i = 0; i < n; i++) sums[(int)(x[i] * bins)] += weights[i];
}
