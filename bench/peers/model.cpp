// The team and molecular dynamics workloads: on Kokkos for one thread, and on OpenMP for more.

#include <vector>

#include "kokkos.h"

template <class F> static void forEach(long n, F body) {
#ifdef _OPENMP
#pragma omp parallel for schedule(static) firstprivate(body)
  for (long i = 0; i < n; i++) body(i);
#else
  parallel_for(n, body);
#endif
}

void team_matvec(View<const double**> A, View<const double*> x, View<double*> y) {
  const long n = x.extent(0);
#ifdef _OPENMP
  forEach(n, [=](long r) {
    double sum = 0;
    for (long j = 0; j < n; j++) sum += A(r, j) * x(j);
    y(r) = sum;
  });
#else
  parallel_for(Teams(n, Kokkos::AUTO), [=](const Team& team) {
    const long r = team.league_rank();
    double dot = 0;
    parallel_reduce(
        Kokkos::TeamThreadRange(team, n), [=](long j, double& sum) { sum += A(r, j) * x(j); }, dot);
    Kokkos::single(Kokkos::PerTeam(team), [&] { y(r) = dot; });
  });
#endif
}

static inline double nearestImage(double d, double box) {
  return d > 0.5 * box ? d - box : d < -0.5 * box ? d + box : d;
}

// Twenty steps on one neighbour list, from a crystal whose atoms are a little displaced. The lists
// are rows, as suits a CPU's scalar code.
void md(long cellsOfCrystal, View<const double**> start, View<const double**> velocities,
        View<double**> positions) {
  const long n = 4 * cellsOfCrystal * cellsOfCrystal * cellsOfCrystal, most = 128;
  const double spacing = std::cbrt(4 / 0.8442), box = cellsOfCrystal * spacing;
  const double cutoff = 2.5, reach = 2.8, dt = 0.005;
  const double *x0 = start.data(), *v0 = velocities.data();
  static std::vector<double> state;
  state.resize(6 * n);
  double *v = state.data(), *f = v + 3 * n, *x = positions.data();
  const int side = box / reach;
  static std::vector<int> memory;
  memory.resize(n * (most + 3) + side * side * side + 1);
  int *lists = memory.data(), *counts = lists + n * most, *cells = counts + n;
  int *sorted = cells + n, *starts = sorted + n;

  const auto findNeighbours = [=] {
    forEach(n, [=](long i) {
      cells[i] = 0;
      for (int d = 2; d >= 0; d--) {
        x[3 * i + d] -= box * std::floor(x[3 * i + d] / box);
        cells[i] = cells[i] * side + std::min(int(x[3 * i + d] * side / box), side - 1);
      }
    });
    std::fill(starts, starts + side * side * side + 1, 0);
    for (long i = 0; i < n; i++) starts[cells[i]]++;
    for (int c = 0; c < side * side * side; c++) starts[c + 1] += starts[c];
    for (long i = n - 1; i >= 0; i--) sorted[--starts[cells[i]]] = i;
    forEach(n, [=](long i) {
      const int a = cells[i] % side, b = cells[i] / side % side, c = cells[i] / side / side;
      const double xi = x[3 * i], yi = x[3 * i + 1], zi = x[3 * i + 2];
      int count = 0;
      for (int k = 0; k < 27; k++) {
        const auto beside = [=](int at, int every) { return (at + k / every % 3 + side - 1) % side; };
        const int cell = (beside(c, 9) * side + beside(b, 3)) * side + beside(a, 1);
        for (int at = starts[cell], end = starts[cell + 1]; at < end; at++) {
          const int j = sorted[at];
          const double dx = nearestImage(xi - x[3 * j], box), dy = nearestImage(yi - x[3 * j + 1], box),
                       dz = nearestImage(zi - x[3 * j + 2], box);
          if (j != i && dx * dx + dy * dy + dz * dz <= reach * reach) lists[i * most + count++] = j;
        }
      }
      counts[i] = count;
    });
  };
  const auto push = [=] {
    forEach(n, [=](long i) {
      const double xi = x[3 * i], yi = x[3 * i + 1], zi = x[3 * i + 2];
      double fx = 0, fy = 0, fz = 0;
      for (int k = 0, count = counts[i]; k < count; k++) {
        const int j = lists[i * most + k];
        const double dx = nearestImage(xi - x[3 * j], box), dy = nearestImage(yi - x[3 * j + 1], box),
                     dz = nearestImage(zi - x[3 * j + 2], box);
        const double square = dx * dx + dy * dy + dz * dz;
        if (square < cutoff * cutoff) {
          const double inverse = 1 / square, sixth = inverse * inverse * inverse;
          const double strength = 48 * sixth * (sixth - 0.5) * inverse;
          fx += strength * dx, fy += strength * dy, fz += strength * dz;
        }
      }
      f[3 * i] = fx, f[3 * i + 1] = fy, f[3 * i + 2] = fz;
    });
  };
  const auto kick = [=] { forEach(3 * n, [=](long k) { v[k] += 0.5 * dt * f[k]; }); };
  std::copy(x0, x0 + 3 * n, x);
  std::copy(v0, v0 + 3 * n, v);
  findNeighbours();
  push();
  for (int step = 0; step < 20; step++) {
    kick();
    forEach(3 * n, [=](long k) { x[k] += dt * v[k]; });
    push();
    kick();
  }
}
