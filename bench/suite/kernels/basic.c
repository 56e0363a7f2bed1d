#include <limits.h>
#include <math.h>

#include "scan.h"

void daxpy_if(int n, double a, const double *restrict x, double *restrict y) {
#pragma omp parallel for
  for (int i = 0; i < n; i++)
    if (x[i] > 0) y[i] += a * x[i];
}

void if_quad(int n, const double *restrict a, const double *restrict b, const double *restrict c,
             double *restrict x1, double *restrict x2) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) {
    const double discriminant = b[i] * b[i] - 4 * a[i] * c[i];
    if (discriminant >= 0) {
      const double root = sqrt(discriminant);
      x1[i] = (-b[i] + root) / (2 * a[i]);
      x2[i] = (-b[i] - root) / (2 * a[i]);
    } else {
      x1[i] = x2[i] = 0;
    }
  }
}

void pi_reduce(int n, double dx, double *restrict pi) {
  double sum = 0;
#pragma omp parallel for reduction(+ : sum)
  for (int i = 0; i < n; i++) {
    const double x = (i + 0.5) * dx;
    sum += 4 * dx / (1 + x * x);
  }
  *pi = sum;
}

// For one element, a reduction is OpenMP's best.
void pi_atomic(int n, double dx, double *restrict pi) { pi_reduce(n, dx, pi); }

void reduce3_int(int n, const int *restrict values, int *restrict result) {
  int sum = 0, least = INT_MAX, most = INT_MIN;
#pragma omp parallel for reduction(+ : sum) reduction(min : least) reduction(max : most)
  for (int i = 0; i < n; i++) {
    sum += values[i];
    least = values[i] < least ? values[i] : least;
    most = values[i] > most ? values[i] : most;
  }
  result[0] = sum, result[1] = least, result[2] = most;
}

void nested_init(int n, double out[restrict][n][n]) {
#pragma omp parallel for
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      for (int k = 0; k < n; k++) out[i][j][k] = 1e-8 * i * j * k;
}

void index_list(int n, const double *restrict x, int *restrict list, int *restrict count) {
#pragma omp parallel
  {
    int begin = 0, end = n, found = 0;
#ifdef _OPENMP
    begin = part_bound(n, 0), end = part_bound(n, 1);
    for (int i = begin; i < end; i++) found += x[i] < 0;
    found = sum_before(found);
#endif
    for (int i = begin; i < end; i++)
      if (x[i] < 0) list[found++] = i;
    if (end == n) *count = found;
  }
}
