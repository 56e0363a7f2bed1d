// What the kernels in C++ include. A parameter of type View<double**> gets an unmanaged
// Kokkos::View of the benchmark's own array.
#pragma once

#include <Kokkos_Core.hpp>
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <type_traits>
#include <utility>

template <class T> using View = Kokkos::View<T, Kokkos::LayoutRight, Kokkos::MemoryUnmanaged>;
using Range = Kokkos::RangePolicy<>;
using Range2 = Kokkos::MDRangePolicy<Kokkos::Rank<2>>;
using Range3 = Kokkos::MDRangePolicy<Kokkos::Rank<3>>;
using Teams = Kokkos::TeamPolicy<>;
using Team = Teams::member_type;
using Kokkos::parallel_for, Kokkos::parallel_reduce, Kokkos::parallel_scan;

// The doubles that describe an argument: its value or address, and its extents. As in peers.ts.
constexpr int SLOTS = 9;

template <class T> T argumentFrom(const double* slots) {
  if constexpr (std::is_arithmetic_v<T>) {
    return T(slots[0]);
  } else {
    Kokkos::LayoutRight layout;
    for (unsigned axis = 0; axis < T::rank; axis++) layout.dimension[axis] = slots[1 + axis];
    return T(reinterpret_cast<typename T::pointer_type>(uintptr_t(slots[0])), layout);
  }
}

template <class... Parameters, size_t... K>
void callWith(void (*kernel)(Parameters...), const double* given, std::index_sequence<K...>) {
  kernel(argumentFrom<Parameters>(given + SLOTS * K)...);
}

template <class... Parameters> void callWith(void (*kernel)(Parameters...), const double* given) {
  if (!Kokkos::is_initialized()) Kokkos::initialize();
  callWith(kernel, given, std::index_sequence_for<Parameters...>());
}
