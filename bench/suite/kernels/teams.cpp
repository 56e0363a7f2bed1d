#include "kokkos.h"

using Kokkos::TeamThreadRange, Kokkos::ThreadVectorRange;

void vector_for(int n, View<const double*> x, View<const double*> y, View<double**> A) {
  parallel_for(Teams(n, 1, Kokkos::AUTO), KOKKOS_LAMBDA(const Team& team) {
    const int i = team.league_rank();
    parallel_for(ThreadVectorRange(team, n), [&](int j) { A(i, j) += x(i) * y(j); });
  });
}

void vector_reduce(int n, int rows, int columns, View<const double***> A, View<const double**> x,
                   View<double**> y) {
  parallel_for(Teams(n, Kokkos::AUTO, Kokkos::AUTO), KOKKOS_LAMBDA(const Team& team) {
    const int e = team.league_rank();
    parallel_for(TeamThreadRange(team, rows), [&](int i) {
      double dot;
      parallel_reduce(ThreadVectorRange(team, columns), [&](int j, double& sum) {
        sum += A(e, i, j) * x(e, j);
      }, dot);
      Kokkos::single(Kokkos::PerThread(team), [&] { y(e, i) = dot; });
    });
  });
}

void vector_scan(int n, int m, View<const double**> A, View<double**> out) {
  parallel_for(Teams(n, 1, Kokkos::AUTO), KOKKOS_LAMBDA(const Team& team) {
    const int i = team.league_rank();
    parallel_scan(ThreadVectorRange(team, m), [&](int j, double& partial, bool final) {
      if (final) out(i, j) = partial;
      partial += A(i, j);
    });
  });
}

void small_league(int n, int channels, View<const double**> signals, View<double**> out) {
  parallel_for(Teams(channels, Kokkos::AUTO), KOKKOS_LAMBDA(const Team& team) {
    const int c = team.league_rank();
    double energy;
    parallel_reduce(TeamThreadRange(team, n), [&](int j, double& sum) {
      sum += signals(c, j) * signals(c, j);
    }, energy);
    const double scale = 1 / sqrt(energy);
    parallel_for(TeamThreadRange(team, n), [&](int j) { out(c, j) = scale * signals(c, j); });
  });
}
