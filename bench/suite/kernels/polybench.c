void matvec(int n, const double A[restrict][n], const double *restrict x, double *restrict y) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) {
    double sum = 0;
    for (int j = 0; j < n; j++) sum += A[i][j] * x[j];
    y[i] = sum;
  }
}

// The innermost loop runs along the rows.
void gemm(int n, double alpha, double beta, const double A[restrict][n],
          const double B[restrict][n], double C[restrict][n]) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < n; j++) C[i][j] *= beta;
    for (int k = 0; k < n; k++) {
      const double factor = alpha * A[i][k];
      for (int j = 0; j < n; j++) C[i][j] += factor * B[k][j];
    }
  }
}

// The second product also walks along the rows.
void atax(int n, const double A[restrict][n], const double *restrict x, double *restrict Ax,
          double *restrict y) {
  matvec(n, A, x, Ax);
  for (int j = 0; j < n; j++) y[j] = 0;
#pragma omp parallel for reduction(+ : y[:n])
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) y[j] += A[i][j] * Ax[i];
}

void gesummv(int n, double alpha, double beta, const double A[restrict][n],
             const double B[restrict][n], const double *restrict x, double *restrict y) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) {
    double first = 0, second = 0;
    for (int j = 0; j < n; j++) {
      first += A[i][j] * x[j];
      second += B[i][j] * x[j];
    }
    y[i] = alpha * first + beta * second;
  }
}

static void relax(int n, const float *restrict from, float *restrict to) {
#pragma omp parallel for
  for (int i = 1; i < n - 1; i++) {
    for (int j = 1; j < n - 1; j++) {
      const int at = i * n + j;
      to[at] = 0.2f * (from[at] + from[at - 1] + from[at + 1] + from[at - n] + from[at + n]);
    }
  }
}

void jacobi_2d(int n, float *restrict A, float *restrict B) {
  relax(n, A, B);
  relax(n, B, A);
}

static void diffuse(int n, const double u[restrict][n][n], double next[restrict][n][n]) {
#pragma omp parallel for
  for (int i = 1; i < n - 1; i++) {
    for (int j = 1; j < n - 1; j++) {
      for (int k = 1; k < n - 1; k++) {
        const double centre = u[i][j][k];
        next[i][j][k] = centre + 0.125 * (u[i + 1][j][k] - 2 * centre + u[i - 1][j][k]) +
                        0.125 * (u[i][j + 1][k] - 2 * centre + u[i][j - 1][k]) +
                        0.125 * (u[i][j][k + 1] - 2 * centre + u[i][j][k - 1]);
      }
    }
  }
}

void heat_3d(int n, double A[restrict][n][n], double B[restrict][n][n]) {
  diffuse(n, A, B);
  diffuse(n, B, A);
}

void fdtd_2d(int n, double ex[restrict][n], double ey[restrict][n], double hz[restrict][n]) {
#pragma omp parallel for
  for (int i = 1; i < n; i++)
    for (int j = 0; j < n; j++) ey[i][j] -= 0.5 * (hz[i][j] - hz[i - 1][j]);
#pragma omp parallel for
  for (int i = 0; i < n; i++)
    for (int j = 1; j < n; j++) ex[i][j] -= 0.5 * (hz[i][j] - hz[i][j - 1]);
#pragma omp parallel for
  for (int i = 0; i < n - 1; i++)
    for (int j = 0; j < n - 1; j++)
      hz[i][j] -= 0.7 * (ex[i][j + 1] - ex[i][j] + ey[i + 1][j] - ey[i][j]);
}

void floyd_warshall(int n, int k, const double path[restrict][n], double next[restrict][n]) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < n; j++) {
      const double through = path[i][k] + path[k][j];
      next[i][j] = through < path[i][j] ? through : path[i][j];
    }
  }
}

void adi(int n, double r, const double u[restrict][n], double p[restrict][n], double q[restrict][n],
         double v[restrict][n]) {
#pragma omp parallel for
  for (int i = 1; i < n - 1; i++) {
    p[i][0] = 0;
    q[i][0] = u[i][0];
    for (int j = 1; j < n - 1; j++) {
      const double source = r * (u[i - 1][j] + u[i + 1][j]) + (1 - 2 * r) * u[i][j];
      const double pivot = 1 + 2 * r - r * p[i][j - 1];
      p[i][j] = r / pivot;
      q[i][j] = (source + r * q[i][j - 1]) / pivot;
    }
    v[i][n - 1] = u[i][n - 1];
    for (int j = n - 2; j >= 0; j--) v[i][j] = p[i][j] * v[i][j + 1] + q[i][j];
  }
}
