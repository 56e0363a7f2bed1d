#include "kokkos.h"

void nbody(int n, View<const double*> x, View<const double*> y, View<const double*> z,
           View<const double*> mass, View<double* [3]> force) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    double fx = 0, fy = 0, fz = 0;
    for (int j = 0; j < n; j++) {
      const double dx = x(j) - x(i), dy = y(j) - y(i), dz = z(j) - z(i);
      const double squared = dx * dx + dy * dy + dz * dz + 1e-4;
      const double pull = mass(j) / (squared * sqrt(squared));
      fx += pull * dx, fy += pull * dy, fz += pull * dz;
    }
    force(i, 0) = fx, force(i, 1) = fy, force(i, 2) = fz;
  });
}

void mandelbrot(int n, View<double**> out) {
  parallel_for(Range2({0, 0}, {n, n}), KOKKOS_LAMBDA(int row, int column) {
    const double cx = -2 + 2.5 * column / n, cy = -1.25 + 2.5 * row / n;
    double x = 0, y = 0;
    int steps = 0;
    for (; steps < 100 && x * x + y * y <= 4; steps++) {
      const double next = x * x - y * y + cx;
      y = 2 * x * y + cy;
      x = next;
    }
    out(row, column) = steps;
  });
}

KOKKOS_INLINE_FUNCTION double normal(double d) {
  const double k = 1 / (1 + 0.2316419 * fabs(d));
  const double high = 1.781477937 + k * (-1.821255978 + k * 1.330274429);
  const double series = k * (0.31938153 + k * (-0.356563782 + k * high));
  const double tail = 0.3989422804014327 * exp(-0.5 * d * d) * series;
  return d > 0 ? 1 - tail : tail;
}

void black_scholes(int n, View<const double*> spot, View<const double*> strike,
                   View<const double*> years, View<double*> call) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    const double rate = 0.02, volatility = 0.3, spread = volatility * sqrt(years(i));
    const double drift = (rate + 0.5 * volatility * volatility) * years(i);
    const double d = (log(spot(i) / strike(i)) + drift) / spread;
    call(i) = spot(i) * normal(d) - strike(i) * exp(-rate * years(i)) * normal(d - spread);
  });
}

void haversine(int n, View<const double*> lat1, View<const double*> lon1, View<const double*> lat2,
               View<const double*> lon2, View<double*> out) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    const double north = sin((lat2(i) - lat1(i)) / 2), east = sin((lon2(i) - lon1(i)) / 2);
    const double h = north * north + cos(lat1(i)) * cos(lat2(i)) * east * east;
    out(i) = 2 * 6371 * atan2(sqrt(h), sqrt(1 - h));
  });
}

void mercator(int n, View<const double*> lat, View<double*> y) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    const double sine = sin(lat(i));
    y(i) = 0.5 * log((1 + sine) / (1 - sine));
  });
}
