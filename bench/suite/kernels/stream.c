void copy(int n, const double *restrict a, double *restrict c) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) c[i] = a[i];
}

void mul(int n, double s, const double *restrict c, double *restrict b) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) b[i] = s * c[i];
}

void add(int n, const double *restrict a, const double *restrict b, double *restrict c) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) c[i] = a[i] + b[i];
}

void triad(int n, double s, const double *restrict b, const double *restrict c,
           double *restrict a) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) a[i] = b[i] + s * c[i];
}

void dot(int n, const double *restrict a, const double *restrict b, double *restrict total) {
  double sum = 0;
#pragma omp parallel for reduction(+ : sum)
  for (int i = 0; i < n; i++) sum += a[i] * b[i];
  *total = sum;
}

void nstream(int n, double s, const double *restrict b, const double *restrict c,
             double *restrict a) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) a[i] += b[i] + s * c[i];
}

// Four loops, as Granum is given four launches.
void chain(int n, double s, const double *restrict a, double *restrict b, double *restrict c,
           double *restrict d, double *restrict e) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) b[i] = s * a[i];
#pragma omp parallel for
  for (int i = 0; i < n; i++) c[i] = a[i] + b[i];
#pragma omp parallel for
  for (int i = 0; i < n; i++) d[i] = b[i] * c[i];
#pragma omp parallel for
  for (int i = 0; i < n; i++) e[i] = d[i] + s * c[i];
}
