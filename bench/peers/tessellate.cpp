// S2's edge tessellator on polylines, for a map of the unit sphere.
//
//   tessellate merc|eqc projected|unprojected TOLERANCE REPEATS
//
// Standard input and output are doubles. Both hold the number of lines, their offsets, and two
// coordinates for each vertex. The output ends with the seconds that the repeats took.

#include <s2/s2edge_tessellator.h>

#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

static std::vector<double> read_doubles(size_t count) {
  std::vector<double> values(count);
  if (fread(values.data(), sizeof(double), count, stdin) != count) exit(1);
  return values;
}

static void write_double(double value) { fwrite(&value, sizeof value, 1, stdout); }

// Only the tessellation is timed. The vertices come and go in S2's own types.
template <class From, class To, class Append, class Write>
static void run(const std::vector<double>& offsets, const std::vector<From>& vertices, int repeats,
                Append append, Write write) {
  std::vector<std::vector<To>> chains(offsets.size() - 1);
  const auto once = [&] {
    for (size_t line = 0; line < chains.size(); line++) {
      chains[line].clear();
      for (size_t k = offsets[line] + 1; k < offsets[line + 1]; k++)
        append(vertices[k - 1], vertices[k], &chains[line]);
    }
  };
  once();
  const auto start = std::chrono::steady_clock::now();
  for (int k = 0; k < repeats; k++) once();
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;

  size_t total = 0;
  write_double(chains.size());
  write_double(0);
  for (const auto& chain : chains) write_double(total += chain.size());
  for (const auto& chain : chains)
    for (const To& vertex : chain) write(vertex);
  write_double(seconds.count());
}

int main(int argc, char** argv) {
  if (argc != 5) return 2;
  const S2::MercatorProjection mercator(M_PI);
  const S2::PlateCarreeProjection plate_carree(M_PI);
  const S2::Projection* projection = &plate_carree;
  if (std::string(argv[1]) == "merc") projection = &mercator;
  const S2EdgeTessellator tessellator(projection, S1Angle::Radians(atof(argv[3])));
  const int repeats = atoi(argv[4]);
  const auto offsets = read_doubles(read_doubles(1)[0] + 1);
  const auto pairs = read_doubles(2 * offsets.back());

  if (std::string(argv[2]) == "projected") {
    std::vector<S2Point> vertices;
    for (size_t k = 0; k < pairs.size(); k += 2)
      vertices.push_back(S2LatLng::FromDegrees(pairs[k + 1], pairs[k]).ToPoint());
    bool has_wrapped = false;
    run<S2Point, R2Point>(
        offsets, vertices, repeats,
        [&](const S2Point& a, const S2Point& b, auto* chain) {
          if (chain->empty() || !has_wrapped) {
            tessellator.AppendProjected(a, b, chain);
            has_wrapped = std::abs(chain->back().x()) > 3.14;
            return;
          }
          // Debian's build asserts that edges join to the bit, which rounding breaks after a wrap.
          std::vector<R2Point> edge;
          tessellator.AppendProjected(a, b, &edge);
          const R2Point shift(2 * M_PI * std::round((chain->back() - edge[0]).x() / (2 * M_PI)), 0);
          for (size_t k = 1; k < edge.size(); k++) chain->push_back(edge[k] + shift);
        },
        [](const R2Point& point) { write_double(point.x()), write_double(point.y()); });
  } else {
    std::vector<R2Point> vertices;
    for (size_t k = 0; k < pairs.size(); k += 2) vertices.emplace_back(pairs[k], pairs[k + 1]);
    run<R2Point, S2Point>(
        offsets, vertices, repeats,
        [&](const R2Point& a, const R2Point& b, auto* chain) {
          tessellator.AppendUnprojected(a, b, chain);
        },
        [](const S2Point& point) {
          const S2LatLng place(point);
          write_double(place.lng().degrees()), write_double(place.lat().degrees());
        });
  }
}
