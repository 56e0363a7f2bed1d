// Intrepid2's side of bench/fem. It reads commands and answers each with one number:
//   setup <method> <degree> <nx> <ny> <nz> <workset>   runs a problem once; the checksum
//   time <repeats>                                     the seconds that so many runs take
// Every array and every table of basis values is made in the setup, outside the timing.

#include <Intrepid2_CellGeometry.hpp>
#include <Intrepid2_CellTools.hpp>
#include <Intrepid2_DefaultCubatureFactory.hpp>
#include <Intrepid2_FunctionSpaceTools.hpp>
#include <Intrepid2_IntegrationTools.hpp>
#include <Intrepid2_NodalBasisFamily.hpp>
#include <chrono>
#include <functional>
#include <iostream>

using namespace Intrepid2;
using Device = Kokkos::Serial::device_type;
using Array = Kokkos::DynRankView<double, Device>;
using Cube = Kokkos::View<double***, Device>;
using Geometry = CellGeometry<double, 3, Device>;
using Tools = CellTools<Device>;
using Spaces = FunctionSpaceTools<Device>;
using Kokkos::ALL;

struct Problem {
  std::function<void()> run;
  std::function<double()> checksum;
};

shards::CellTopology hexahedron() { return shards::getCellTopologyData<shards::Hexahedron<8>>(); }

// The mesh of bench/fem/mesh.ts, with shared nodes and as one row of nodes for each cell.
struct Mesh {
  int cells;
  Array nodes, cellNodes;
  Kokkos::DynRankView<int, Device> cellToNodes;

  Mesh(int nx, int ny, int nz)
      : cells(nx * ny * nz),
        nodes("nodes", (nx + 1) * (ny + 1) * (nz + 1), 3),
        cellNodes("cellNodes", cells, 8, 3),
        cellToNodes("cellToNodes", cells, 8) {
    for (int n = 0; n < nodes.extent_int(0); n++) {
      const int at[] = {n % (nx + 1), n / (nx + 1) % (ny + 1), n / (nx + 1) / (ny + 1)};
      for (int d = 0; d < 3; d++) nodes(n, d) = at[d] + 0.15 * std::sin(3.0 * n + d);
    }
    for (int c = 0; c < cells; c++)
      for (int v = 0; v < 8; v++) {
        const int i = c % nx + (v + 1) / 2 % 2, j = c / nx % ny + v / 2 % 2, k = c / nx / ny + v / 4;
        const int n = cellToNodes(c, v) = i + (nx + 1) * (j + (ny + 1) * k);
        for (int d = 0; d < 3; d++) cellNodes(c, v, d) = nodes(n, d);
      }
  }

  Geometry geometry() const { return Geometry(hexahedron(), cellToNodes, nodes); }
};

struct Rule {
  int count;
  Array points, weights;
  TensorPoints<double, Device> tensorPoints;
  TensorData<double, Device> tensorWeights;

  explicit Rule(int degree) {
    const auto rule = DefaultCubatureFactory::create<Device>(hexahedron(), degree);
    count = rule->getNumPoints();
    points = Array("points", count, 3);
    weights = Array("weights", count);
    rule->getCubature(points, weights);
    tensorPoints = rule->allocateCubaturePoints();
    tensorWeights = rule->allocateCubatureWeights();
    rule->getCubature(tensorPoints, tensorWeights);
  }
};

template <class Values>
double checksumOf(const Values& values) {
  double sum = 0;
  for (size_t k = 0; k < values.size(); k++) sum += values.data()[k] * values.data()[k];
  return sum;
}

Problem jacobiansInArrays(const Mesh& mesh, const Rule& rule) {
  Array J("J", mesh.cells, rule.count, 3, 3), inverse("inverse", mesh.cells, rule.count, 3, 3);
  Array det("det", mesh.cells, rule.count);
  return {[=] {
            Tools::setJacobian(J, rule.points, mesh.cellNodes, hexahedron());
            Tools::setJacobianInv(inverse, J);
            Tools::setJacobianDet(det, J);
          },
          [=] { return checksumOf(J) + checksumOf(inverse) + checksumOf(det); }};
}

Problem jacobiansInData(const Mesh& mesh, const Rule& rule) {
  const auto geometry = mesh.geometry();
  auto J = geometry.allocateJacobianData(rule.tensorPoints);
  auto inverse = Tools::allocateJacobianInv(J), det = Tools::allocateJacobianDet(J);
  const auto gradients = geometry.getJacobianRefData(rule.tensorPoints);
  return {[=]() mutable {
            geometry.setJacobian(J, rule.tensorPoints, gradients);
            Tools::setJacobianInv(inverse, J);
            Tools::setJacobianDet(det, J);
          },
          [=] {
            return checksumOf(J.getUnderlyingView4()) + checksumOf(inverse.getUnderlyingView4()) +
                   checksumOf(det.getUnderlyingView2());
          }};
}

auto basisOf(int degree) {
  return getBasis<DerivedNodalBasisFamily<Device>>(hexahedron(), FUNCTION_SPACE_HGRAD, degree);
}

Problem standard(const Mesh& mesh, const Rule& rule, int degree, int W) {
  const auto basis = basisOf(degree);
  const int F = basis->getCardinality(), P = rule.count;
  Array gradients("gradients", F, P, 3), nodeGradients("nodeGradients", 8, P, 3);
  basis->getValues(gradients, rule.points, OPERATOR_GRAD);
  Basis_HGRAD_HEX_C1_FEM<Device>().getValues(nodeGradients, rule.points, OPERATOR_GRAD);
  Array J("J", W, P, 3, 3), inverse("inverse", W, P, 3, 3), det("det", W, P), measure("m", W, P);
  Array mapped("mapped", W, F, P, 3), weighted("weighted", W, F, P, 3), K("K", mesh.cells, F, F);
  return {[=] {
            for (int first = 0; first < mesh.cells; first += W) {
              Tools::setJacobian(J, mesh.cellNodes, nodeGradients, first, first + W);
              Tools::setJacobianInv(inverse, J);
              Tools::setJacobianDet(det, J);
              Spaces::computeCellMeasure(measure, det, rule.weights);
              Spaces::HGRADtransformGRAD(mapped, inverse, gradients);
              Spaces::multiplyMeasure(weighted, measure, mapped);
              Spaces::integrate(Array(K.data() + size_t(first) * F * F, W, F, F), mapped, weighted);
            }
          },
          [=] { return checksumOf(K); }};
}

// In Trilinos 13.2, getHGRADtransformGRAD applies its matrix as it is, and not the transpose.
void transpose(const Kokkos::View<double****, Device>& matrices) {
  for (double* m = matrices.data(); m < matrices.data() + matrices.size(); m += 9)
    std::swap(m[1], m[3]), std::swap(m[2], m[6]), std::swap(m[5], m[7]);
}

Problem factorized(const Mesh& mesh, const Rule& rule, int degree, int W) {
  const auto basis = basisOf(degree);
  const int F = basis->getCardinality();
  auto gradients = basis->allocateBasisValues(rule.tensorPoints, OPERATOR_GRAD);
  basis->getValues(gradients, rule.tensorPoints, OPERATOR_GRAD);
  const auto geometry = mesh.geometry();
  auto J = geometry.allocateJacobianData(rule.tensorPoints, 0, W);
  auto inverse = Tools::allocateJacobianInv(J), det = Tools::allocateJacobianDet(J);
  auto measure = geometry.allocateCellMeasure(det, rule.tensorWeights);
  const auto nodeGradients = geometry.getJacobianRefData(rule.tensorPoints);
  Cube K("K", mesh.cells, F, F);
  return {[=]() mutable {
            for (int first = 0; first < mesh.cells; first += W) {
              geometry.setJacobian(J, rule.tensorPoints, nodeGradients, first, first + W);
              Tools::setJacobianInv(inverse, J);
              Tools::setJacobianDet(det, J);
              geometry.computeCellMeasure(measure, det, rule.tensorWeights);
              transpose(inverse.getUnderlyingView4());
              const auto mapped = Spaces::getHGRADtransformGRAD(inverse, gradients.vectorData());
              Data<double, Device> part(
                  Cube(K.data() + size_t(first) * F * F, W, F, F), Kokkos::Array<int, 3>{W, F, F},
                  Kokkos::Array<DataVariationType, 3>{GENERAL, GENERAL, GENERAL});
              IntegrationTools<Device>::integrate(part, mapped, measure, mapped);
            }
          },
          [=] { return checksumOf(K); }};
}

int main(int argc, char** argv) {
  Kokkos::ScopeGuard guard(argc, argv);
  Problem problem;
  std::cout.precision(17);
  for (std::string command; std::cin >> command;) {
    if (command == "setup") {
      std::string method;
      int degree, nx, ny, nz, workset;
      std::cin >> method >> degree >> nx >> ny >> nz >> workset;
      const Mesh mesh(nx, ny, nz);
      const Rule rule(2 * degree);
      problem = {};
      problem = method == "arrays"     ? jacobiansInArrays(mesh, rule)
                : method == "Data"     ? jacobiansInData(mesh, rule)
                : method == "standard" ? standard(mesh, rule, degree, workset)
                                       : factorized(mesh, rule, degree, workset);
      problem.run();
      std::cout << problem.checksum() << std::endl;
    } else {
      int repeats;
      std::cin >> repeats;
      const auto start = std::chrono::steady_clock::now();
      while (repeats--) problem.run();
      const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
      std::cout << spent.count() << std::endl;
    }
  }
}
