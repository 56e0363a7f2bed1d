// -Δu = f, with u given on the boundary.

import { MDRangePolicy, Sum, View, parallelFor, parallelReduce } from 'granum';
import { CellTools, cubature, integrate, integrateCompressed } from 'granum/fem';
import type { CellGeometry, HgradBasis } from 'granum/fem';
import { conjugateGradients, type Vector } from './conjugate-gradients.js';
import { numberUnknowns, type Unknowns } from './unknowns.js';

type Point = readonly number[];

/** A problem with a known solution. Its functions are written in the kernel language. */
export interface Problem {
  readonly source: (point: Point) => number;
  readonly exact: (point: Point) => number;
  readonly gradient: (point: Point) => number[];
}

/** A finite element function. */
export interface Solution {
  readonly mesh: CellGeometry;
  readonly basis: HgradBasis;
  readonly unknowns: Unknowns;
  readonly values: Vector;
  readonly steps: number;
}

/** Returns what adds up the cells' numbers (C, F) for each unknown. Gathering needs no atomics. */
function assembler({
  ofCell,
  positions,
}: Unknowns): (parts: View<'float64', 2>, to: Vector) => void {
  const uses = positions.map((): number[][] => []);
  ofCell.forEach((row, c) => row.forEach((n, field) => uses[n].push([c, field])));
  let total = 0;
  const offsets = View.from([0, ...uses.map(({ length }) => (total += length))], {
    dtype: 'int32',
  });
  const places = View.from(uses.flat(), { dtype: 'int32' });
  return (parts, to) =>
    parallelFor(
      'assemble',
      to.length,
      (n, { offsets, places, parts, to }) => {
        let sum = 0;
        for (let k = offsets[n]; k < offsets[n + 1]; k++) sum += parts[places[k][0]][places[k][1]];
        to[n] = sum;
      },
      { offsets, places, parts, to },
    );
}

/** Solves a problem cell by cell, with no matrix for the whole mesh. */
export async function solve(
  mesh: CellGeometry,
  basis: HgradBasis,
  problem: Problem,
): Promise<Solution> {
  // On a uniform grid this is one matrix, whatever the number of cells.
  using stiffness = await integrateCompressed(mesh, basis, 'stiffness');
  using loads = await integrate(mesh, basis, 'load', { coefficient: problem.source });
  const unknowns = await numberUnknowns(mesh, basis);
  const { positions, onBoundary } = unknowns;
  const assemble = assembler(unknowns);
  const ofCell = View.from(unknowns.ofCell, { dtype: 'int32' });
  const fields = new MDRangePolicy([0, 0], [mesh.numCells, basis.cardinality], { order: 'left' });
  using parts = View.zeros([mesh.numCells, basis.cardinality], { layout: 'left' });

  using load = View.zeros([positions.length]);
  using scale = View.zeros([positions.length]);
  assemble(loads, load);
  parallelFor(
    'diagonal',
    fields,
    (c, i, { stiffness, parts }) => {
      parts[c][i] = stiffness.get(c, i, i);
    },
    { stiffness, parts },
  );
  assemble(parts, scale);
  parallelFor(
    'scale',
    scale.length,
    (n, { scale, isGiven }) => {
      scale[n] = isGiven[n] ? 0 : 1 / scale[n];
    },
    { scale, isGiven: View.from(onBoundary) },
  );

  const multiply = (x: Vector, y: Vector): void => {
    parallelFor(
      'multiply',
      fields,
      (c, i, { stiffness, ofCell, x, parts }) => {
        let sum = 0;
        for (let j = 0; j < ofCell.shape[1]; j++) sum += stiffness.get(c, i, j) * x[ofCell[c][j]];
        parts[c][i] = sum;
      },
      { stiffness, ofCell, x, parts },
    );
    assemble(parts, y);
  };
  const values = View.from(positions.map((point, n) => (onBoundary[n] ? problem.exact(point) : 0)));
  const steps = await conjugateGradients({ multiply, scale, load }, values);
  return { mesh, basis, unknowns, values, steps };
}

/** The L² norms of the error and of its gradient. */
export async function errorsOf(solution: Solution, problem: Problem): Promise<number[]> {
  const { mesh, basis, values } = solution;
  const { points, weights } = cubature(mesh.topology, 2 * basis.degree + 4);
  using jacobian = mesh.getJacobian(points);
  using inverse = CellTools.allocateJacobianInv(jacobian);
  using det = CellTools.allocateJacobianDet(jacobian);
  await CellTools.setJacobianInv(inverse, jacobian);
  CellTools.setJacobianDet(det, jacobian);
  const measure = await mesh.computeCellMeasure(det, weights);
  using positions = CellTools.mapToPhysicalFrame(mesh, points);
  const shapes = basis.getValues(points).toView() as View<'float64', 2>;
  const slopes = basis.getValues(points, 'grad').toView();
  const ofCell = View.from(solution.unknowns.ofCell, { dtype: 'int32' });
  const axes = Array.from({ length: mesh.shape[2] }, () => 0);
  const squares = await parallelReduce(
    'errors',
    new MDRangePolicy([0, 0], [mesh.numCells, points.shape[0]]),
    (c, p, [ofValue, ofGradient], { problem, values, ofCell, shapes, slopes, axes, at }) => {
      const x = axes.map((_, d) => at.positions[c][p][d]);
      const slope = axes.map(() => 0);
      let miss = -problem.exact(x);
      for (let f = 0; f < shapes.length; f++) {
        const value = values[ofCell[c][f]];
        miss += value * shapes[f][p];
        for (let d = 0; d < axes.length; d++) slope[d] += value * slopes[f][p][d];
      }
      const misses = problem
        .gradient(x)
        .map((exact, i) =>
          slope.reduce((sum, s, j) => sum + s * at.inverse.get(c, p, j, i), -exact),
        );
      const weight = at.measure.get(c, p);
      return [
        ofValue + weight * miss * miss,
        misses.reduce((s, e) => s + weight * e * e, ofGradient),
      ];
    },
    { problem, values, ofCell, shapes, slopes, axes, at: { positions, inverse, measure } },
    [Sum, Sum],
  );
  return squares.map(Math.sqrt);
}
