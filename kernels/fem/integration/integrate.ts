import { View } from 'granum';
import { checkClass, checkShape, oneOf } from '../arguments.js';
import { HgradBasis } from '../bases/hgrad.js';
import { VectorBasis } from '../bases/vector-basis.js';
import { refuseUnsound } from '../cell-error.js';
import { Data } from '../containers/data.js';
import { combineAxis, periodOf, withBlock } from '../containers/dimensions.js';
import { TensorData } from '../containers/tensor-data.js';
import { TensorPoints } from '../containers/tensor-points.js';
import { meshOf, type CellGeometry } from '../geometry/cell-geometry.js';
import { CellMap, centerOf, referencePoints, shapesAt } from '../geometry/cell-map.js';
import { mapToPhysicalFrame } from '../geometry/frames.js';
import { cellAxisOf } from '../geometry/jacobians.js';
import { spanOf, type Workset } from '../geometry/mesh.js';
import { cubature, type Cubature } from '../reference/cubature.js';
import { weightOf, type Coefficient } from './coefficient.js';
import { dense, load, superposed, type Contract } from './contractions.js';
import { fieldsOf, type Basis, type Form } from './fields.js';
import { computeMetrics, type MetricPlan } from './metric.js';
import { factorized } from './sum-factorization.js';

/** Options of {@link integrate}. */
export interface IntegrateOptions extends Workset {
  /** The weight in the integrand; by default 1. */
  readonly coefficient?: Coefficient;
  /** A rule or its degree. By default twice the basis's degree, and more on curved cells. */
  readonly cubature?: Cubature | number;
}

/** The metrics of a batch of cells take up to about this many numbers. */
const BATCH_ENTRIES = 2 ** 20;

function ruleFor(geometry: CellGeometry, basis: Basis, given?: Cubature | number): Cubature {
  const [, , dimension] = geometry.shape;
  const rule = given ?? 2 * basis.degree + dimension * (geometry.basisForNodes.degree - 1);
  if (typeof rule === 'number') return cubature(geometry.topology, rule);
  checkClass("A cubature's points", rule.points, TensorPoints, 'TensorPoints');
  checkClass("A cubature's weights", rule.weights, TensorData, 'a TensorData');
  checkShape("A cubature's array of weights", rule.weights.shape, [rule.points.shape[0]]);
  return rule;
}

function checkBasis({ topology }: CellGeometry, basis: Basis): void {
  if (!(basis instanceof VectorBasis))
    checkClass('The basis', basis, HgradBasis, 'one from hgradBasis, hdivBasis or hcurlBasis');
  if (basis.topology !== topology)
    throw new RangeError(`The basis is for a ${basis.topology}, but each cell is a ${topology}.`);
}

/** Runs both stages batch by batch. Resolves to the lowest unsound cell, or to Infinity. */
async function inBatches(
  plan: MetricPlan,
  terms: number,
  contract: Contract,
  integrals: View<'float64'>,
): Promise<number> {
  const points = plan.weights.length;
  // An odd multiple of the widest SIMD batch, so that a cell's entries spread over the cache's
  // sets.
  const size = Math.min(
    integrals.length,
    16 * (Math.floor(BATCH_ENTRIES / (16 * points * terms)) | 1),
  );
  using room = View.zeros([size, points, terms], { layout: 'left', label: 'metrics' });
  const unsound: Promise<number>[] = [];
  for (let first = 0; first < integrals.length; first += size) {
    const end = Math.min(first + size, integrals.length);
    const metrics = room.subview([0, end - first]);
    unsound.push(computeMetrics(plan, first, metrics));
    contract(metrics, integrals.subview([first, end]));
  }
  return (await Promise.all(unsound)).reduce((a, b) => Math.min(a, b), Infinity);
}

/** As {@link integrate}, but equal cells share their storage: a uniform grid has one matrix. */
export function integrateCompressed<F extends Form>(
  geometry: CellGeometry,
  basis: Basis,
  form: F,
  options?: IntegrateOptions,
): Promise<Data<F extends 'load' ? 2 : 3>>;
export async function integrateCompressed(
  geometry: CellGeometry,
  basis: Basis,
  form: Form,
  options: IntegrateOptions = {},
): Promise<Data> {
  const mesh = meshOf(geometry, options, 'coefficient', 'cubature');
  const [first, cells] = spanOf(mesh, options);
  checkBasis(geometry, basis);
  const isLoad = oneOf('The form', form, ['mass', 'stiffness', 'load']) === 'load';
  const rule = ruleFor(geometry, basis, options.cubature);
  const fields = fieldsOf(basis, form, rule.points);
  const [count, points, width] = fields.values.shape;
  const coefficient = weightOf(options.coefficient ?? 1, {
    cells,
    points,
    width,
    isLoad,
    positions: () => mapToPhysicalFrame(geometry, rule.points, { cells: options.cells }),
  });
  const [byCell, byPoint] = withBlock(coefficient.dimensions);
  const cellAxis = combineAxis(cellAxisOf(mesh, cells), byCell);
  const stored = periodOf(cellAxis);
  const [terms, each] = isLoad ? [width, [count]] : [width * width, [count, count]];
  const isSuperposed = mesh.affine && byPoint.variation === 'constant' && stored > terms;

  const weights = rule.weights.toView() as View<'float64', 1>;
  const direct = fields.isFactored
    ? await factorized(fields, !isSuperposed && coefficient.rank === 2)
    : (isLoad ? load : dense)(fields.values.toView());
  const plan: MetricPlan = {
    map: CellMap.translated(mesh, first),
    shapes: shapesAt(mesh, isSuperposed ? centerOf(mesh) : referencePoints(mesh, rule.points)),
    weights: isSuperposed ? View.from([1]) : weights,
    coefficient,
    pullback: fields.pullback,
    kind: isLoad ? 'vector' : 'matrix',
  };
  const contract = isSuperposed ? superposed(direct, weights, [terms, ...each]) : direct;
  const integrals = View.zeros([stored, ...each], { label: form });
  const used = integrals.subview([0, Math.min(stored, cells)]);
  refuseUnsound(first + (await inBatches(plan, terms, contract, used)));
  return Data.from(cellAxis.variation === 'constant' ? integrals.subview(0) : integrals, {
    shape: [cells, ...each],
    variation: [cellAxis.variation, ...each.map(() => 'general' as const)],
  });
}

/**
 * Each cell's matrix (C, F, F) or load (C, F). Rejects with a `CellError` if a cell is inverted or
 * degenerate at a point of the cubature.
 */
export async function integrate<F extends Form>(
  geometry: CellGeometry,
  basis: Basis,
  form: F,
  options: IntegrateOptions = {},
): Promise<View<'float64', F extends 'load' ? 2 : 3>> {
  const data = await integrateCompressed(geometry, basis, form, options);
  const view = data.underlyingMatchesLogical() ? data.view : data.toView();
  return view as View<'float64', F extends 'load' ? 2 : 3>;
}
