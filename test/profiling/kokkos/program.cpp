// The program that kokkos-library.test.ts also runs on Granum.

#include <Kokkos_Core.hpp>

int main(int argc, char** argv) {
  Kokkos::ScopeGuard kokkos(argc, argv);
  Kokkos::Profiling::pushRegion("stép");
  {
    Kokkos::View<double*> x(Kokkos::ViewAllocateWithoutInitializing("x"), 100);
    Kokkos::View<double*> y(Kokkos::ViewAllocateWithoutInitializing("y"), 100);
    double sum;
    Kokkos::parallel_for("fill", 100, [=](int i) { x(i) = i; });
    Kokkos::parallel_reduce("total", 100, [=](int i, double& s) { s += x(i); }, sum);
    Kokkos::parallel_scan("prefix", 100, [=](int i, double& s, bool) { s += x(i); });
    Kokkos::deep_copy(y, x);
    Kokkos::Profiling::markEvent("copied");
  }
  Kokkos::Profiling::popRegion();
}
