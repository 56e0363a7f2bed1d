#include "kokkos.h"

void hash(int n, uint32_t seed, View<const uint32_t*> keys, View<uint32_t*> hashes) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    uint32_t h = keys(i) ^ seed;
    h = (h ^ (h >> 16)) * 0x85ebca6b;
    h = (h ^ (h >> 13)) * 0xc2b2ae35;
    hashes(i) = h ^ (h >> 16);
  });
}

void int32_arithmetic(int n, int offset, View<const int*> a, View<const int*> b, View<int*> out) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    const int product = a(i) * b(i) + offset;
    out(i) = (product >> 4) + 3 * std::max(a(i), b(i)) - a(i) % 10 + b(i) / 7;
  });
}

void int64_arithmetic(int n, View<uint64_t*> states, View<uint64_t*> out) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    uint64_t z = states(i) += 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    out(i) = z ^ (z >> 31);
  });
}

void crc32(int n, int length, View<const uint8_t**> records, View<uint32_t*> sums) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    uint32_t crc = 0xffffffff;
    for (int k = 0; k < length; k++) {
      crc ^= records(i, k);
      for (int bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    }
    sums(i) = ~crc;
  });
}

void gcd(int n, View<const int*> a, View<const int*> b, View<int*> out) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    int x = a(i), y = b(i);
    while (y != 0) x = std::exchange(y, x % y);
    out(i) = x;
  });
}

void binary_search(int n, int length, View<const int*> sorted, View<const int*> keys,
                   View<int*> places) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    int low = 0, high = length;
    while (low < high) {
      const int middle = (low + high) >> 1;
      if (sorted(middle) < keys(i)) low = middle + 1;
      else high = middle;
    }
    places(i) = low;
  });
}
