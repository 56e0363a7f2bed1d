// The suite's loops in C++, on Kokkos (-DUSE_KOKKOS) or on OpenMP. The benchmark keeps this
// program running and sends it commands, so that its timings alternate with Granum's:
//   setup NAME N   make the arrays, run once, and print the output's checksum
//   time REPEATS   print the seconds that so many runs take

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <iostream>
#include <string>
#include <vector>

#ifdef USE_KOKKOS
#include <Kokkos_Core.hpp>

template <class F> void forEach(long n, F body) { Kokkos::parallel_for(n, body); }
template <class F> void forEachUneven(long n, F body) { forEach(n, body); }

template <class F> double sumOf(long n, F term) {
  double total = 0;
  Kokkos::parallel_reduce(n, [=](long i, double& sum) { sum += term(i); }, total);
  return total;
}

void exclusiveScan(long n, const double* __restrict in, double* __restrict out) {
  Kokkos::parallel_scan(n, [=](long i, double& partial, bool final) {
    if (final) out[i] = partial;
    partial += in[i];
  });
}
#else
#include <omp.h>

template <class F> void forEach(long n, F body) {
#pragma omp parallel for schedule(static) firstprivate(body)
  for (long i = 0; i < n; i++) body(i);
}

template <class F> void forEachUneven(long n, F body) {
#pragma omp parallel for schedule(dynamic) firstprivate(body)
  for (long i = 0; i < n; i++) body(i);
}

template <class F> double sumOf(long n, F term) {
  double sum = 0;
#pragma omp parallel for schedule(static) reduction(+ : sum) firstprivate(term)
  for (long i = 0; i < n; i++) sum += term(i);
  return sum;
}

// Two passes, as on Kokkos' OpenMP back end.
void exclusiveScan(long n, const double* __restrict in, double* __restrict out) {
  std::vector<double> totals(omp_get_max_threads());
#pragma omp parallel
  {
    const long thread = omp_get_thread_num(), threads = omp_get_num_threads();
    const long begin = n * thread / threads, end = n * (thread + 1) / threads;
    double total = 0, partial = 0;
    for (long i = begin; i < end; i++) total += in[i];
    totals[thread] = total;
#pragma omp barrier
    for (long k = 0; k < thread; k++) partial += totals[k];
    for (long i = begin; i < end; i++) {
      out[i] = partial;
      partial += in[i];
    }
  }
}
#endif

static std::vector<double*> arrays;
static long outputLength;
static double reduced;

// The same values as `initialValue` in workload.ts.
static double* array(long length, double low, double high) {
  auto* data = static_cast<double*>(std::aligned_alloc(64, (length / 8 + 1) * 64));
  const uint32_t factor = 0x9e3779b1u + 0x632be5acu * uint32_t(arrays.size());
  for (long i = 0; i < length; i++) {
    const uint32_t mixed = uint32_t(i + 1) * factor;
    data[i] = low + (high - low) * ((mixed ^ (mixed >> 15)) * 0x85ebca6bu) / 4294967296.0;
  }
  arrays.push_back(data);
  outputLength = length;
  return data;
}

static inline double normal(double d) {
  const double k = 1 / (1 + 0.2316419 * std::fabs(d));
  const double series =
      k * (0.31938153 + k * (-0.356563782 + k * (1.781477937 + k * (-1.821255978 + k * 1.330274429))));
  const double tail = 0.3989422804014327 * std::exp(-0.5 * d * d) * series;
  return d > 0 ? 1 - tail : tail;
}

using Run = std::function<void()>;

static Run streamLoop(const std::string& name, long n) {
  const double s = 0.4;
  const double* a = array(n, 0, 1);
  if (name == "copy" || name == "mul" || name == "scan") {
    double* out = array(n, 0, 0);
    if (name == "copy") return [=] { forEach(n, [=](long i) { out[i] = a[i]; }); };
    if (name == "mul") return [=] { forEach(n, [=](long i) { out[i] = s * a[i]; }); };
    return [=] { exclusiveScan(n, a, out); };
  }
  const double* b = array(n, 0, 1);
  if (name == "dot") return [=] { reduced = sumOf(n, [=](long i) { return a[i] * b[i]; }); };
  double* out = array(n, 0, name == "nstream" ? 1 : 0);
  if (name == "add") return [=] { forEach(n, [=](long i) { out[i] = a[i] + b[i]; }); };
  if (name == "triad") return [=] { forEach(n, [=](long i) { out[i] = a[i] + s * b[i]; }); };
  if (name == "nstream") return [=] { forEach(n, [=](long i) { out[i] += a[i] + s * b[i]; }); };
  std::fprintf(stderr, "No loop is called %s.\n", name.c_str());
  std::exit(1);
}

static Run matrixLoop(const std::string& name, long n) {
  const double* u = array(n * n, 0, 1);
  if (name == "matvec") {
    const double* x = array(n, 0, 1);
    double* y = array(n, 0, 0);
    return [=] {
      forEach(n, [=](long i) {
        double sum = 0;
        for (long j = 0; j < n; j++) sum += u[i * n + j] * x[j];
        y[i] = sum;
      });
    };
  }
  double* out = array(n * n, 0, 0);
  if (name == "stencil") {
    return [=] {
      forEach(n - 2, [=](long row) {
        for (long k = (row + 1) * n + 1; k < (row + 2) * n - 1; k++)
          out[k] = 0.25 * (u[k - n] + u[k + n] + u[k - 1] + u[k + 1]);
      });
    };
  }
  const long tile = 32, tiles = (n + tile - 1) / tile;
  return [=] {
    forEach(tiles * tiles, [=](long t) {
      const long top = t / tiles * tile, left = t % tiles * tile;
      for (long i = top; i < std::min(n, top + tile); i++)
        for (long j = left; j < std::min(n, left + tile); j++) out[i * n + j] = u[j * n + i];
    });
  };
}

static Run nbody(long n) {
  const double *x = array(n, 0, 1), *y = array(n, 0, 1), *z = array(n, 0, 1), *mass = array(n, 0, 1);
  double* force = array(3 * n, 0, 0);
  return [=] {
    forEach(n, [=](long i) {
      double fx = 0, fy = 0, fz = 0;
      for (long j = 0; j < n; j++) {
        const double dx = x[j] - x[i], dy = y[j] - y[i], dz = z[j] - z[i];
        const double squared = dx * dx + dy * dy + dz * dz + 1e-4;
        const double pull = mass[j] / (squared * std::sqrt(squared));
        fx += pull * dx, fy += pull * dy, fz += pull * dz;
      }
      force[3 * i] = fx, force[3 * i + 1] = fy, force[3 * i + 2] = fz;
    });
  };
}

static Run mandelbrot(long n) {
  double* out = array(n * n, 0, 0);
  return [=] {
    forEachUneven(n, [=](long row) {
      for (long column = 0; column < n; column++) {
        const double cx = -2 + 2.5 * column / n, cy = -1.25 + 2.5 * row / n;
        double x = 0, y = 0;
        int steps = 0;
        for (; steps < 100 && x * x + y * y <= 4; steps++) {
          const double next = x * x - y * y + cx;
          y = 2 * x * y + cy;
          x = next;
        }
        out[row * n + column] = steps;
      }
    });
  };
}

static Run blackScholes(long n) {
  const double *spot = array(n, 5, 30), *strike = array(n, 1, 100), *years = array(n, 0.25, 10);
  double* call = array(n, 0, 0);
  return [=] {
    forEach(n, [=](long i) {
      const double rate = 0.02, volatility = 0.3, spread = volatility * std::sqrt(years[i]);
      const double d = (std::log(spot[i] / strike[i]) + (rate + 0.5 * volatility * volatility) * years[i]) / spread;
      call[i] = spot[i] * normal(d) - strike[i] * std::exp(-rate * years[i]) * normal(d - spread);
    });
  };
}

static Run haversine(long n) {
  const double *lat1 = array(n, -1.4, 1.4), *lon1 = array(n, -3.1, 3.1);
  const double *lat2 = array(n, -1.4, 1.4), *lon2 = array(n, -3.1, 3.1);
  double* out = array(n, 0, 0);
  return [=] {
    forEach(n, [=](long i) {
      const double north = std::sin((lat2[i] - lat1[i]) / 2), east = std::sin((lon2[i] - lon1[i]) / 2);
      const double h = north * north + std::cos(lat1[i]) * std::cos(lat2[i]) * east * east;
      out[i] = 2 * 6371 * std::atan2(std::sqrt(h), std::sqrt(1 - h));
    });
  };
}

static Run mercator(long n) {
  const double* lat = array(n, -1.4, 1.4);
  double* y = array(n, 0, 0);
  return [=] {
    forEach(n, [=](long i) {
      const double sine = std::sin(lat[i]);
      y[i] = 0.5 * std::log((1 + sine) / (1 - sine));
    });
  };
}

static Run chain(long n) {
  const double s = 0.4, *a = array(n, 0, 1);
  double *b = array(n, 0, 0), *c = array(n, 0, 0), *d = array(n, 0, 0), *e = array(n, 0, 0);
  return [=] {
    forEach(n, [=](long i) { b[i] = s * a[i]; });
    forEach(n, [=](long i) { c[i] = a[i] + b[i]; });
    forEach(n, [=](long i) { d[i] = b[i] * c[i]; });
    forEach(n, [=](long i) { e[i] = d[i] + s * c[i]; });
  };
}

#include "model.h"

static Run setUp(const std::string& name, long n) {
  for (double* old : arrays) std::free(old);
  arrays.clear();
  if (name == "stencil" || name == "transpose" || name == "matvec") return matrixLoop(name, n);
  if (name == "team-matvec") return teamMatrixVector(n);
  if (name == "md") return molecularDynamics(n);
  if (name == "chain") return chain(n);
  if (name == "nbody") return nbody(n);
  if (name == "mandelbrot") return mandelbrot(n);
  if (name == "black-scholes") return blackScholes(n);
  if (name == "haversine") return haversine(n);
  if (name == "mercator") return mercator(n);
  return streamLoop(name, n);
}

static void serve() {
  Run run;
  std::string command, name;
  for (long n; std::cin >> command; std::fflush(stdout)) {
    if (command == "setup" && std::cin >> name >> n) {
      run = setUp(name, n);
      run();
      long double sum = 0;
      for (long i = 0; i < outputLength; i++) sum += arrays.back()[i] * (1 + i % 7);
      std::printf("%.17g\n", name == "dot" ? reduced : double(sum));
    } else if (std::cin >> n) {
      const auto start = std::chrono::steady_clock::now();
      while (n--) run();
      std::printf("%.9f\n", std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
  }
}

int main(int argc, char** argv) {
#ifdef USE_KOKKOS
  Kokkos::ScopeGuard kokkos(argc, argv);
#endif
  serve();
}
