#include "kokkos.h"

void matvec(int n, View<const double**> A, View<const double*> x, View<double*> y) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    double sum = 0;
    for (int j = 0; j < n; j++) sum += A(i, j) * x(j);
    y(i) = sum;
  });
}

void gemm(int n, double alpha, double beta, View<const double**> A, View<const double**> B,
          View<double**> C) {
  parallel_for(Range2({0, 0}, {n, n}), KOKKOS_LAMBDA(int i, int j) {
    double sum = 0;
    for (int k = 0; k < n; k++) sum += A(i, k) * B(k, j);
    C(i, j) = alpha * sum + beta * C(i, j);
  });
}

void atax(int n, View<const double*> A, View<const double*> x, View<double*> Ax, View<double*> y) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    double sum = 0;
    for (int j = 0; j < n; j++) sum += A(i * n + j) * x(j);
    Ax(i) = sum;
  });
  parallel_for(n, KOKKOS_LAMBDA(int j) {
    double sum = 0;
    for (int i = 0; i < n; i++) sum += A(i * n + j) * Ax(i);
    y(j) = sum;
  });
}

void gesummv(int n, double alpha, double beta, View<const double**> A, View<const double**> B,
             View<const double*> x, View<double*> y) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    double first = 0, second = 0;
    for (int j = 0; j < n; j++) {
      first += A(i, j) * x(j);
      second += B(i, j) * x(j);
    }
    y(i) = alpha * first + beta * second;
  });
}

static void relax(int n, View<const float*> from, View<float*> to) {
  parallel_for(Range(1, n - 1), KOKKOS_LAMBDA(int i) {
    for (int j = 1; j < n - 1; j++) {
      const int at = i * n + j;
      to(at) = 0.2f * (from(at) + from(at - 1) + from(at + 1) + from(at - n) + from(at + n));
    }
  });
}

void jacobi_2d(int n, View<float*> A, View<float*> B) {
  relax(n, A, B);
  relax(n, B, A);
}

static void diffuse(int n, View<const double***> u, View<double***> next) {
  parallel_for(Range3({1, 1, 1}, {n - 1, n - 1, n - 1}), KOKKOS_LAMBDA(int i, int j, int k) {
    const double centre = u(i, j, k);
    next(i, j, k) = centre + 0.125 * (u(i + 1, j, k) - 2 * centre + u(i - 1, j, k)) +
                    0.125 * (u(i, j + 1, k) - 2 * centre + u(i, j - 1, k)) +
                    0.125 * (u(i, j, k + 1) - 2 * centre + u(i, j, k - 1));
  });
}

void heat_3d(int n, View<double***> A, View<double***> B) {
  diffuse(n, A, B);
  diffuse(n, B, A);
}

void fdtd_2d(int n, View<double**> ex, View<double**> ey, View<double**> hz) {
  parallel_for(Range2({1, 0}, {n, n}), KOKKOS_LAMBDA(int i, int j) {
    ey(i, j) -= 0.5 * (hz(i, j) - hz(i - 1, j));
  });
  parallel_for(Range2({0, 1}, {n, n}), KOKKOS_LAMBDA(int i, int j) {
    ex(i, j) -= 0.5 * (hz(i, j) - hz(i, j - 1));
  });
  parallel_for(Range2({0, 0}, {n - 1, n - 1}), KOKKOS_LAMBDA(int i, int j) {
    hz(i, j) -= 0.7 * (ex(i, j + 1) - ex(i, j) + ey(i + 1, j) - ey(i, j));
  });
}

void floyd_warshall(int n, int k, View<const double**> path, View<double**> next) {
  parallel_for(Range2({0, 0}, {n, n}), KOKKOS_LAMBDA(int i, int j) {
    next(i, j) = std::min(path(i, j), path(i, k) + path(k, j));
  });
}

void adi(int n, double r, View<const double**> u, View<double**> p, View<double**> q,
         View<double**> v) {
  parallel_for(Range(1, n - 1), KOKKOS_LAMBDA(int i) {
    p(i, 0) = 0;
    q(i, 0) = u(i, 0);
    for (int j = 1; j < n - 1; j++) {
      const double source = r * (u(i - 1, j) + u(i + 1, j)) + (1 - 2 * r) * u(i, j);
      const double pivot = 1 + 2 * r - r * p(i, j - 1);
      p(i, j) = r / pivot;
      q(i, j) = (source + r * q(i, j - 1)) / pivot;
    }
    v(i, n - 1) = u(i, n - 1);
    for (int j = n - 2; j >= 0; j--) v(i, j) = p(i, j) * v(i, j + 1) + q(i, j);
  });
}
