#include <float.h>
#include <math.h>
#include <string.h>

void push(int n, double dt, double stiffness, double x[restrict][3], double v[restrict][3]) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) {
    for (int d = 0; d < 3; d++) {
      v[i][d] -= dt * stiffness * x[i][d];
      x[i][d] += dt * v[i][d];
    }
  }
}

void normalize(int n, const float v[restrict][3], float unit[restrict][3]) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) {
    const float x = v[i][0], y = v[i][1], z = v[i][2], length = sqrtf(x * x + y * y + z * z);
    unit[i][0] = x / length, unit[i][1] = y / length, unit[i][2] = z / length;
  }
}

void neighbour_forces(int n, double cutoff, const double x[restrict][3], const int *restrict counts,
                      const int neighbours[restrict][26], double force[restrict][3]) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) {
    double fx = 0, fy = 0, fz = 0;
    for (int k = 0; k < counts[i]; k++) {
      const int j = neighbours[i][k];
      const double dx = x[i][0] - x[j][0], dy = x[i][1] - x[j][1], dz = x[i][2] - x[j][2];
      const double squared = dx * dx + dy * dy + dz * dz;
      if (squared < cutoff * cutoff) {
        const double inverse = 1 / squared, sixth = inverse * inverse * inverse;
        const double strength = 48 * sixth * (sixth - 0.5) * inverse;
        fx += strength * dx, fy += strength * dy, fz += strength * dz;
      }
    }
    force[i][0] = fx, force[i][1] = fy, force[i][2] = fz;
  }
}

void k_means(int n, int clusters, int features, const double points[restrict][features],
             const double centres[restrict][features], int *restrict labels) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) {
    int best = 0;
    double least = DBL_MAX;
    for (int c = 0; c < clusters; c++) {
      double distance = 0;
      for (int d = 0; d < features; d++) {
        const double difference = points[i][d] - centres[c][d];
        distance += difference * difference;
      }
      if (distance < least) least = distance, best = c;
    }
    labels[i] = best;
  }
}

void pairwise_distances(int n, int features, const float a[restrict][features],
                        const float b[restrict][features], float distances[restrict][n]) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < n; j++) {
      float sum = 0;
      for (int d = 0; d < features; d++) {
        const float difference = a[i][d] - b[j][d];
        sum += difference * difference;
      }
      distances[i][j] = sqrtf(sum);
    }
  }
}

void cloud_in_cell(int n, int side, const double *restrict x, const double *restrict y,
                   const double *restrict charge, double *restrict density) {
  memset(density, 0, side * side * sizeof *density);
#pragma omp parallel for reduction(+ : density[:side * side])
  for (int p = 0; p < n; p++) {
    const int i = y[p], j = x[p], at = i * side + j;
    const double t = y[p] - i, s = x[p] - j;
    density[at] += charge[p] * (1 - t) * (1 - s);
    density[at + 1] += charge[p] * (1 - t) * s;
    density[at + side] += charge[p] * t * (1 - s);
    density[at + side + 1] += charge[p] * t * s;
  }
}
