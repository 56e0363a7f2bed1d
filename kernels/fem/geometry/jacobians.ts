// Jacobians, their determinants and inverses, and cell measures, all by the stored size.

import { capture, constant as compiledIn, parallelFor } from 'granum';
import { checkClass, checkShape, show, whole } from '../arguments.js';
import { refuseUnsound } from '../cell-error.js';
import { Data, allocate, operand } from '../containers/data.js';
import { blockOf, checkHolds, constant, general, part } from '../containers/dimensions.js';
import { periodOf, periodic, withBlock } from '../containers/dimensions.js';
import type { DimensionInfo, Dimensions } from '../containers/dimensions.js';
import { Packing } from '../containers/packing.js';
import { fill, inspect } from '../containers/sweep.js';
import { TensorData } from '../containers/tensor-data.js';
import type { Points } from '../containers/tensor-points.js';
import { referenceCell } from '../reference/topology.js';
import { CellMap, centerOf, referencePoints, shapesAt, type CellPoints } from './cell-map.js';
import { cofactors, determinant, isSound } from './matrices.js';
import { spanOf, type Mesh, type Workset } from './mesh.js';

/** How the Jacobians of so many cells vary from one to the next. */
export const cellAxisOf = ({ repeats }: Mesh, cells: number): DimensionInfo =>
  repeats ? periodic(cells, repeats.period) : general(cells);

function planFor(mesh: Mesh, points: Points | number, cells: number): [Dimensions, CellPoints?] {
  const at = typeof points === 'number' ? undefined : referencePoints(mesh, points, cells);
  const count = at?.count ?? whole('The number of points', points as number, 0);
  const side = general(referenceCell(mesh.basis.topology).dimension);
  const axes = [cellAxisOf(mesh, cells), (mesh.affine ? constant : general)(count), side, side];
  return [
    withBlock(axes, mesh.block === undefined ? undefined : { axis: 2, size: mesh.block }),
    at,
  ];
}

/**
 * Room for a workset's Jacobians. Cells lie side by side in memory, as SIMD lanes and GPUs like.
 */
export function allocateJacobian(mesh: Mesh, points: Points | number, workset: Workset): Data<4> {
  const [dimensions] = planFor(mesh, points, spanOf(mesh, workset)[1]);
  return Data.zeros(dimensions, { layout: 'left', label: 'Jacobians' }) as Data<4>;
}

/** Computes the stored entries of a workset's Jacobians. */
export function setJacobian(
  mesh: Mesh,
  jacobian: Data<4>,
  points: Points | number,
  workset: Workset,
): void {
  const [first, count] = spanOf(mesh, workset);
  const [needed, given] = planFor(mesh, points, count);
  checkHolds(operand(jacobian, 'The result').dimensions, needed, 'allocateJacobianData');
  const at = mesh.affine ? centerOf(mesh) : given;
  if (!at)
    throw new TypeError('These cells are not affine. Pass the points, and not their number.');
  const [cells, stored] = jacobian.dimensions.map((info) => Math.min(info.extent, periodOf(info)));
  parallelFor(
    'fem.setJacobian',
    cells,
    (c, { map, shapes, jacobian, stored, last }) => {
      const nodes = map.gather(c);
      for (let p = 0; p < stored; p++) {
        const mapped = map.apply(nodes, (n) => shapes.at(c, Math.min(p, last), n));
        mapped.jacobian.forEach((row, i) => row.forEach((x, j) => jacobian.set(c, p, i, j, x)));
      }
    },
    {
      map: CellMap.translated(mesh, first),
      shapes: shapesAt(mesh, at),
      jacobian,
      stored,
      last: at.count - 1,
    },
  );
}

/** The last two axes of a Data, as matrices. */
export class Matrices {
  readonly leading: Dimensions;
  private readonly side: number;

  constructor(private readonly data: Data) {
    const { shape, dimensions } = operand(data, 'A Jacobian');
    const side = shape[shape.length - 1];
    if (shape.length < 3 || side !== shape.at(-2) || side < 1 || side > 3) {
      throw new RangeError(
        `A Jacobian must have the shape [C, P, D, D] with D from 1 to 3, but has ${show(shape)}.`,
      );
    }
    this.leading = part(dimensions, 0, -2);
    this.side = compiledIn(side);
  }

  at(indices: readonly number[]): number[][] {
    const side = { length: this.side };
    return Array.from(side, (_, i) => Array.from(side, (_, j) => this.data.get(...indices, i, j)));
  }
}

function inverseAxes(jacobian: Data): Dimensions {
  const own = part(operand(jacobian, 'A Jacobian').dimensions, -2);
  const matrix = blockOf(own) ? own : own.map(({ extent }) => general(extent));
  return [...withBlock(new Matrices(jacobian).leading), ...matrix];
}

/** Room for the determinants (C, P) of Jacobians (C, P, D, D), as compressed as they are. */
export const allocateJacobianDet = (jacobian: Data<4>): Data<2> =>
  allocate(new Matrices(jacobian).leading, jacobian) as Data<2>;

/** Room for the inverses of Jacobians, as compressed as they are. */
export const allocateJacobianInv = (jacobian: Data<4>): Data<4> =>
  allocate(inverseAxes(jacobian), jacobian) as Data<4>;

const determinantAt = capture(
  () => [determinant],
  (at: number[], matrices: Matrices) => determinant(matrices.at(at)),
);

/** Stores the determinants, whatever their sign. */
export function setJacobianDet(det: Data<2>, jacobian: Data<4>): void {
  const matrices = new Matrices(jacobian);
  checkHolds(operand(det, 'The result').dimensions, matrices.leading, 'allocateJacobianDet');
  fill('fem.setJacobianDet', det, determinantAt, matrices);
}

interface Inversion {
  readonly matrices: Matrices;
  readonly inverse?: Data;
  readonly reciprocal?: Data;
}

const invertAt = capture(
  () => [cofactors, determinant, isSound],
  (at: number[], { matrices, inverse, reciprocal }: Inversion): boolean => {
    const m = matrices.at(at);
    const det = determinant(m);
    const sound = isSound(m, det);
    const scale = sound ? 1 / det : NaN;
    reciprocal?.set(...at, scale);
    cofactors(m).forEach((row, j) => row.forEach((x, i) => inverse?.set(...at, i, j, x * scale)));
    return sound;
  },
);

async function invert(
  label: string,
  axes: Dimensions,
  result: Data,
  job: Inversion,
): Promise<void> {
  refuseUnsound(await inspect(label, new Packing(axes), result.view, invertAt, job));
}

/** Stores the inverses. Rejects with a `CellError` if a cell is inverted or degenerate. */
export async function setJacobianInv(inverse: Data<4>, jacobian: Data<4>): Promise<void> {
  const { dimensions } = operand(inverse, 'The result');
  checkHolds(dimensions, inverseAxes(jacobian), 'allocateJacobianInv');
  const matrices = new Matrices(jacobian);
  await invert('fem.setJacobianInv', part(dimensions, 0, -2), inverse, { matrices, inverse });
}

/**
 * Stores 1 over each determinant. Rejects with a `CellError` if a cell is inverted or degenerate.
 */
export async function setJacobianDetInv(reciprocal: Data<2>, jacobian: Data<4>): Promise<void> {
  const { dimensions } = operand(reciprocal, 'The result');
  const matrices = new Matrices(jacobian);
  checkHolds(dimensions, matrices.leading, 'allocateJacobianDet');
  await invert('fem.setJacobianDetInv', dimensions, reciprocal, { matrices, reciprocal });
}

/**
 * Determinants (C, P) times weights (P), kept in factors if no determinant depends on the point.
 */
export async function cellMeasure(det: Data<2>, weights: TensorData): Promise<TensorData> {
  checkClass('The weights', weights, TensorData, 'a TensorData, such as those of a cubature');
  checkShape('The array of weights', weights.shape, ['P']);
  checkShape('The array of determinants', operand(det).shape, ['C', weights.shape[0]]);
  const [cells, points] = withBlock(det.dimensions);
  const isSeparate = points.variation === 'constant' && points.extent > 0;
  const measure = allocate(isSeparate ? [cells] : [cells, general(points.extent)], det);
  const cell = await inspect(
    'fem.computeCellMeasure',
    measure.packing,
    measure.view,
    (at, { det, weights, measure }) => {
      const value = det.get(at[0], at[1] ?? 0);
      measure.set(...at, at.length === 1 ? value : value * weights.get(at[1]));
      return value > 0;
    },
    { det, weights, measure },
  );
  refuseUnsound(cell);
  return new TensorData(isSeparate ? [measure, weights] : [measure], {
    separateFirstComponent: isSeparate,
  });
}
