#include <math.h>

void vector_for(int n, const double *restrict x, const double *restrict y, double A[restrict][n]) {
#pragma omp parallel for
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) A[i][j] += x[i] * y[j];
}

void vector_reduce(int n, int rows, int columns, const double A[restrict][rows][columns],
                   const double x[restrict][columns], double y[restrict][rows]) {
#pragma omp parallel for
  for (int e = 0; e < n; e++) {
    for (int i = 0; i < rows; i++) {
      double sum = 0;
      for (int j = 0; j < columns; j++) sum += A[e][i][j] * x[e][j];
      y[e][i] = sum;
    }
  }
}

void vector_scan(int n, int m, const double A[restrict][m], double out[restrict][m]) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) {
    double partial = 0;
    for (int j = 0; j < m; j++) {
      out[i][j] = partial;
      partial += A[i][j];
    }
  }
}

// The threads share each long loop, since there may be more of them than channels.
void small_league(int n, int channels, const double signals[restrict][n], double out[restrict][n]) {
  for (int c = 0; c < channels; c++) {
    double energy = 0;
#pragma omp parallel
    {
#pragma omp for reduction(+ : energy)
      for (int j = 0; j < n; j++) energy += signals[c][j] * signals[c][j];
      const double scale = 1 / sqrt(energy);
#pragma omp for nowait
      for (int j = 0; j < n; j++) out[c][j] = scale * signals[c][j];
    }
  }
}
