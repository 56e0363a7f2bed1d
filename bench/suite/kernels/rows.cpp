#include "kokkos.h"

void row_scale(int n, int m, View<const double*> factors, View<const double**> A,
               View<double**> out) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    for (int j = 0; j < m; j++) out(i, j) = factors(i) * A(i, j);
  });
}

void softmax(int n, int m, View<const double**> scores, View<double**> out) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    double most = -INFINITY, sum = 0;
    for (int j = 0; j < m; j++) most = std::max(most, scores(i, j));
    for (int j = 0; j < m; j++) {
      out(i, j) = exp(scores(i, j) - most);
      sum += out(i, j);
    }
    for (int j = 0; j < m; j++) out(i, j) /= sum;
  });
}

void layer_norm(int n, int m, View<const float*> gain, View<const float*> bias,
                View<const float*> x, View<float*> out) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    float mean = 0, variance = 0;
    for (int j = 0; j < m; j++) mean += x(i * m + j);
    mean /= m;
    for (int j = 0; j < m; j++) variance += (x(i * m + j) - mean) * (x(i * m + j) - mean);
    const float scale = 1 / sqrtf(variance / m + 1e-5f);
    for (int j = 0; j < m; j++) out(i * m + j) = (x(i * m + j) - mean) * scale * gain(j) + bias(j);
  });
}

void running_sum(int n, int m, View<const double**> A, View<double**> out) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    double sum = 0;
    for (int j = 0; j < m; j++) out(i, j) = sum += A(i, j);
  });
}
