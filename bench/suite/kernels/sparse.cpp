#include "kokkos.h"

void csr_even(int n, View<const int*> starts, View<const int*> columns, View<const double*> values,
              View<const double*> x, View<double*> y) {
  parallel_for(n, KOKKOS_LAMBDA(int row) {
    double sum = 0;
    for (int k = starts(row); k < starts(row + 1); k++) sum += values(k) * x(columns(k));
    y(row) = sum;
  });
}

void csr_ragged(int n, View<const int*> starts, View<const int*> columns,
                View<const double*> values, View<const double*> x, View<double*> y) {
  csr_even(n, starts, columns, values, x, y);
}

void ell(int n, int slots, View<const int**> columns, View<const double**> values,
         View<const double*> x, View<double*> y) {
  parallel_for(n, KOKKOS_LAMBDA(int row) {
    double sum = 0;
    for (int k = 0; k < slots; k++) sum += values(k, row) * x(columns(k, row));
    y(row) = sum;
  });
}
