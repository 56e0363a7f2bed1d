#include "kokkos.h"

void push(int n, double dt, double stiffness, View<double* [3]> x, View<double* [3]> v) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    for (int d = 0; d < 3; d++) {
      v(i, d) -= dt * stiffness * x(i, d);
      x(i, d) += dt * v(i, d);
    }
  });
}

void normalize(int n, View<const float* [3]> v, View<float* [3]> unit) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    const float x = v(i, 0), y = v(i, 1), z = v(i, 2), length = sqrtf(x * x + y * y + z * z);
    unit(i, 0) = x / length, unit(i, 1) = y / length, unit(i, 2) = z / length;
  });
}

void neighbour_forces(int n, double cutoff, View<const double* [3]> x, View<const int*> counts,
                      View<const int**> neighbours, View<double* [3]> force) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    double fx = 0, fy = 0, fz = 0;
    for (int k = 0; k < counts(i); k++) {
      const int j = neighbours(i, k);
      const double dx = x(i, 0) - x(j, 0), dy = x(i, 1) - x(j, 1), dz = x(i, 2) - x(j, 2);
      const double squared = dx * dx + dy * dy + dz * dz;
      if (squared < cutoff * cutoff) {
        const double inverse = 1 / squared, sixth = inverse * inverse * inverse;
        const double strength = 48 * sixth * (sixth - 0.5) * inverse;
        fx += strength * dx, fy += strength * dy, fz += strength * dz;
      }
    }
    force(i, 0) = fx, force(i, 1) = fy, force(i, 2) = fz;
  });
}

void k_means(int n, int clusters, int features, View<const double**> points,
             View<const double**> centres, View<int*> labels) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    int best = 0;
    double least = INFINITY;
    for (int c = 0; c < clusters; c++) {
      double distance = 0;
      for (int d = 0; d < features; d++) {
        const double difference = points(i, d) - centres(c, d);
        distance += difference * difference;
      }
      if (distance < least) least = distance, best = c;
    }
    labels(i) = best;
  });
}

void pairwise_distances(int n, int features, View<const float**> a, View<const float**> b,
                        View<float**> distances) {
  parallel_for(Range2({0, 0}, {n, n}), KOKKOS_LAMBDA(int i, int j) {
    float sum = 0;
    for (int d = 0; d < features; d++) {
      const float difference = a(i, d) - b(j, d);
      sum += difference * difference;
    }
    distances(i, j) = sqrtf(sum);
  });
}

void cloud_in_cell(int n, View<const double*> x, View<const double*> y, View<const double*> charge,
                   View<double**> density) {
  Kokkos::deep_copy(density, 0);
  parallel_for(n, KOKKOS_LAMBDA(int p) {
    const int i = y(p), j = x(p);
    const double t = y(p) - i, s = x(p) - j;
    Kokkos::atomic_add(&density(i, j), charge(p) * (1 - t) * (1 - s));
    Kokkos::atomic_add(&density(i, j + 1), charge(p) * (1 - t) * s);
    Kokkos::atomic_add(&density(i + 1, j), charge(p) * t * (1 - s));
    Kokkos::atomic_add(&density(i + 1, j + 1), charge(p) * t * s);
  });
}
