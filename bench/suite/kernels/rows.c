#include <math.h>

void row_scale(int n, int m, const double *restrict factors, const double A[restrict][m],
               double out[restrict][m]) {
#pragma omp parallel for
  for (int i = 0; i < n; i++)
    for (int j = 0; j < m; j++) out[i][j] = factors[i] * A[i][j];
}

void softmax(int n, int m, const double scores[restrict][m], double out[restrict][m]) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) {
    double most = scores[i][0], sum = 0;
    for (int j = 0; j < m; j++) most = scores[i][j] > most ? scores[i][j] : most;
    for (int j = 0; j < m; j++) {
      out[i][j] = exp(scores[i][j] - most);
      sum += out[i][j];
    }
    for (int j = 0; j < m; j++) out[i][j] /= sum;
  }
}

void layer_norm(int n, int m, const float *restrict gain, const float *restrict bias,
                const float x[restrict][m], float out[restrict][m]) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) {
    float mean = 0, variance = 0;
    for (int j = 0; j < m; j++) mean += x[i][j];
    mean /= m;
    for (int j = 0; j < m; j++) variance += (x[i][j] - mean) * (x[i][j] - mean);
    const float scale = 1 / sqrtf(variance / m + 1e-5f);
    for (int j = 0; j < m; j++) out[i][j] = (x[i][j] - mean) * scale * gain[j] + bias[j];
  }
}

void running_sum(int n, int m, const double A[restrict][m], double out[restrict][m]) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) {
    double sum = 0;
    for (int j = 0; j < m; j++) out[i][j] = sum += A[i][j];
  }
}
