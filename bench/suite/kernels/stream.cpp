#include "kokkos.h"

void copy(int n, View<const double*> a, View<double*> c) {
  parallel_for(n, KOKKOS_LAMBDA(int i) { c(i) = a(i); });
}

void mul(int n, double s, View<const double*> c, View<double*> b) {
  parallel_for(n, KOKKOS_LAMBDA(int i) { b(i) = s * c(i); });
}

void add(int n, View<const double*> a, View<const double*> b, View<double*> c) {
  parallel_for(n, KOKKOS_LAMBDA(int i) { c(i) = a(i) + b(i); });
}

void triad(int n, double s, View<const double*> b, View<const double*> c, View<double*> a) {
  parallel_for(n, KOKKOS_LAMBDA(int i) { a(i) = b(i) + s * c(i); });
}

void dot(int n, View<const double*> a, View<const double*> b, View<double*> total) {
  double result;
  parallel_reduce(n, KOKKOS_LAMBDA(int i, double& sum) { sum += a(i) * b(i); }, result);
  total(0) = result;
}

void nstream(int n, double s, View<const double*> b, View<const double*> c, View<double*> a) {
  parallel_for(n, KOKKOS_LAMBDA(int i) { a(i) += b(i) + s * c(i); });
}

void chain(int n, double s, View<const double*> a, View<double*> b, View<double*> c,
           View<double*> d, View<double*> e) {
  parallel_for(n, KOKKOS_LAMBDA(int i) { b(i) = s * a(i); });
  parallel_for(n, KOKKOS_LAMBDA(int i) { c(i) = a(i) + b(i); });
  parallel_for(n, KOKKOS_LAMBDA(int i) { d(i) = b(i) * c(i); });
  parallel_for(n, KOKKOS_LAMBDA(int i) { e(i) = d(i) + s * c(i); });
}
