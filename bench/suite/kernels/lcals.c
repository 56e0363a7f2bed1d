#include <math.h>

void hydro_1d(int n, double q, double r, double t, const double *restrict y,
              const double *restrict z, double *restrict x) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) x[i] = q + y[i] * (r * z[i + 10] + t * z[i + 11]);
}

#define FORCE(f)                                                               \
  (a[k][j] * (f[k][j] - f[k][j + 1]) - a[k][j - 1] * (f[k][j] - f[k][j - 1]) - \
   b[k][j] * (f[k][j] - f[k - 1][j]) + b[k + 1][j] * (f[k][j] - f[k + 1][j]))

void hydro_2d(int n, double dt, const double p[restrict][n], const double q[restrict][n],
              const double mass[restrict][n], const double r[restrict][n],
              const double z[restrict][n], double a[restrict][n], double b[restrict][n],
              double u[restrict][n], double v[restrict][n], double rNext[restrict][n],
              double zNext[restrict][n]) {
#pragma omp parallel for
  for (int k = 1; k < n - 1; k++) {
    for (int j = 1; j < n - 1; j++) {
      const double west = p[k][j - 1] + q[k][j - 1];
      const double up = p[k + 1][j - 1] + q[k + 1][j - 1] - west, across = west - p[k][j] - q[k][j];
      a[k][j] = up * (r[k][j] + r[k][j - 1]) / (mass[k][j - 1] + mass[k + 1][j - 1]);
      b[k][j] = across * (r[k][j] + r[k - 1][j]) / (mass[k][j] + mass[k][j - 1]);
    }
  }
#pragma omp parallel for
  for (int k = 1; k < n - 1; k++) {
    for (int j = 1; j < n - 1; j++) {
      u[k][j] += dt * FORCE(z);
      v[k][j] += dt * FORCE(r);
    }
  }
#pragma omp parallel for
  for (int k = 1; k < n - 1; k++) {
    for (int j = 1; j < n - 1; j++) {
      rNext[k][j] = r[k][j] + dt * u[k][j];
      zNext[k][j] = z[k][j] + dt * v[k][j];
    }
  }
}

void eos(int n, double q, double r, double t, const double *restrict u, const double *restrict y,
         const double *restrict z, double *restrict x) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) {
    const double near = u[i + 3] + r * (u[i + 2] + r * u[i + 1]);
    const double far = u[i + 6] + q * (u[i + 5] + q * u[i + 4]);
    x[i] = u[i] + r * (z[i] + r * y[i]) + t * (near + t * far);
  }
}

void diff_predict(int n, const double *restrict latest, double table[restrict][n]) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) {
    double value = latest[i];
    for (int order = 0; order < 10; order++) {
      const double difference = value - table[order][i];
      table[order][i] = value;
      value = difference;
    }
  }
}

typedef struct {
  double value;
  int index;
} Located;

static inline Located first_of(Located a, Located b) {
  return b.value < a.value || (b.value == a.value && b.index < a.index) ? b : a;
}

#pragma omp declare reduction(first : Located : omp_out = first_of(omp_out, omp_in)) \
    initializer(omp_priv = omp_orig)

void first_min(int n, const double *restrict x, double *restrict result) {
  Located least = {x[0], 0};
#pragma omp parallel for reduction(first : least)
  for (int i = 0; i < n; i++)
    if (x[i] < least.value) least = (Located){x[i], i};
  result[0] = least.value, result[1] = least.index;
}

void planckian(int n, const double *restrict u, const double *restrict v, const double *restrict x,
               double *restrict y, double *restrict w) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) {
    y[i] = u[i] / v[i];
    w[i] = x[i] / (exp(y[i]) - 1);
  }
}

void tridiag_elim(int n, const double *restrict x, const double *restrict y,
                  const double *restrict z, double *restrict out) {
#pragma omp parallel for
  for (int i = 1; i < n; i++) out[i] = z[i] * (y[i] - x[i - 1]);
}
