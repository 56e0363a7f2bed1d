void csr_even(int n, const int *restrict starts, const int *restrict columns,
              const double *restrict values, const double *restrict x, double *restrict y) {
#pragma omp parallel for
  for (int row = 0; row < n; row++) {
    double sum = 0;
    for (int k = starts[row]; k < starts[row + 1]; k++) sum += values[k] * x[columns[k]];
    y[row] = sum;
  }
}

void csr_ragged(int n, const int *restrict starts, const int *restrict columns,
                const double *restrict values, const double *restrict x, double *restrict y) {
  csr_even(n, starts, columns, values, x, y);
}

void ell(int n, int slots, const int columns[restrict][n], const double values[restrict][n],
         const double *restrict x, double *restrict y) {
#pragma omp parallel for
  for (int row = 0; row < n; row++) {
    double sum = 0;
    for (int k = 0; k < slots; k++) sum += values[k][row] * x[columns[k][row]];
    y[row] = sum;
  }
}
