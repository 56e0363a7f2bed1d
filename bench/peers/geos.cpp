// GEOS's C API on one thread: geos <area|length|centroid|bounds|join> <repeats>
// The input has int32 counts: rows, each row's bytes and its WKB, points, and their x and then y.
// The output is doubles: the results, and then the seconds that the repeats took.

#include <geos_c.h>

#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

using Geometries = std::vector<GEOSGeometry *>;
using Results = std::vector<double>;

static GEOSContextHandle_t geos = GEOS_init_r();

template <class T> static std::vector<T> readItems(size_t count) {
  std::vector<T> items(count);
  if (fread(items.data(), sizeof(T), count, stdin) != count) exit(1);
  return items;
}

static size_t readCount() { return readItems<int32_t>(1)[0]; }

struct Row {
  size_t index;
  const GEOSPreparedGeometry *prepared;
};

struct Query {
  size_t index;
  const GEOSGeometry *point;
  Results &pairs;
};

static void join(const Geometries &shapes, const Geometries &points, Results &pairs) {
  std::vector<Row> rows(shapes.size());
  GEOSSTRtree *tree = GEOSSTRtree_create_r(geos, 10);
  for (size_t k = 0; k < shapes.size(); k++) {
    rows[k] = {k, GEOSPrepare_r(geos, shapes[k])};
    GEOSSTRtree_insert_r(geos, tree, shapes[k], &rows[k]);
  }
  const auto test = [](void *item, void *data) {
    const Row &row = *static_cast<Row *>(item);
    const Query &query = *static_cast<Query *>(data);
    if (GEOSPreparedIntersects_r(geos, row.prepared, query.point) == 1)
      query.pairs.insert(query.pairs.end(), {double(query.index), double(row.index)});
  };
  for (size_t k = 0; k < points.size(); k++) {
    Query query{k, points[k], pairs};
    GEOSSTRtree_query_r(geos, tree, points[k], test, &query);
  }
  GEOSSTRtree_destroy_r(geos, tree);
  for (const Row &row : rows) GEOSPreparedGeom_destroy_r(geos, row.prepared);
}

static void measure(const std::string &name, const Geometries &shapes, Results &out) {
  const size_t width = name == "bounds" ? 4 : name == "centroid" ? 2 : 1;
  const auto scalar = name == "area" ? GEOSArea_r : GEOSLength_r;
  out.resize(width * shapes.size());
  double *to = out.data();
  for (const GEOSGeometry *shape : shapes) {
    if (width == 1) scalar(geos, shape, to);
    else if (width == 4) GEOSGeom_getExtent_r(geos, shape, to, to + 1, to + 2, to + 3);
    else {
      GEOSGeometry *centroid = GEOSGetCentroid_r(geos, shape);
      GEOSGeomGetX_r(geos, centroid, to);
      GEOSGeomGetY_r(geos, centroid, to + 1);
      GEOSGeom_destroy_r(geos, centroid);
    }
    to += width;
  }
}

int main(int, char **arguments) {
  const std::string name = arguments[1];
  std::vector<std::vector<unsigned char>> rows(readCount());
  for (auto &row : rows) row = readItems<unsigned char>(readCount());
  Geometries shapes(rows.size()), points(readCount());
  const auto x = readItems<double>(points.size()), y = readItems<double>(points.size());
  for (size_t k = 0; k < points.size(); k++)
    points[k] = GEOSGeom_createPointFromXY_r(geos, x[k], y[k]);

  Results results;
  std::chrono::duration<double> spent{0};
  const int repeats = atoi(arguments[2]);
  // The first round warms the caches, which a join is too long to need.
  for (int round = name == "join" ? 0 : -1; round < repeats; round++) {
    // A geometry remembers its bounds, so for those each round needs new ones.
    for (size_t k = 0; k < rows.size() && (!shapes[k] || name == "bounds"); k++) {
      if (shapes[k]) GEOSGeom_destroy_r(geos, shapes[k]);
      shapes[k] = GEOSGeomFromWKB_buf_r(geos, rows[k].data(), rows[k].size());
    }
    results.clear();
    const auto start = std::chrono::steady_clock::now();
    if (name == "join") join(shapes, points, results);
    else measure(name, shapes, results);
    if (round >= 0) spent += std::chrono::steady_clock::now() - start;
  }
  results.push_back(spent.count());
  fwrite(results.data(), sizeof(double), results.size(), stdout);
}
