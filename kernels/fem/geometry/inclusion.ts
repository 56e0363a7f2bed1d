import { LogicalAnd, MDRangePolicy, View, capture, parallelFor, parallelReduce } from 'granum';
import { checkOptions, show } from '../arguments.js';
import type { Points } from '../containers/tensor-points.js';
import { THRESHOLD, halfSpacesOf, isWithin, type HalfSpace } from '../reference/reference-tools.js';
import { referenceCell, type Topology } from '../reference/topology.js';
import { meshOf, type CellGeometry } from './cell-geometry.js';
import { CellPoints } from './cell-map.js';
import { spanOf, type Workset } from './mesh.js';
import { DEFAULT_STEPS, Newton } from './newton.js';

/** Options of the tests for inclusion. */
export interface InclusionOptions {
  /** How far outside a point may lie, in reference coordinates; by default 1e-12. */
  readonly threshold?: number;
}

interface Test {
  readonly points: CellPoints;
  readonly sides: readonly HalfSpace[];
  readonly threshold: number;
  /** For physical points. */
  readonly inverse?: { readonly newton: Newton; readonly start: number[] };
}

const isInside = capture(
  () => [isWithin],
  (c: number, p: number, { points, sides, threshold, inverse }: Test): boolean => {
    if (!inverse) return isWithin(sides, points.at(c, p), threshold);
    const { point, converged } = inverse.newton.solve(c, points.at(c, p), inverse.start);
    return converged && isWithin(sides, point, threshold);
  },
);

function testOf(
  topology: Topology,
  given: Points,
  options: InclusionOptions,
  cells?: number,
): Test {
  const { threshold = THRESHOLD } = options;
  if (!Number.isFinite(threshold))
    throw new RangeError(`The threshold must be a finite number, but is ${show(threshold)}.`);
  const { dimension } = referenceCell(topology);
  const points = new CellPoints('The array of points', given, dimension, cells);
  return { points, sides: halfSpacesOf(topology), threshold };
}

function referenceTest(topology: Topology, given: Points, options: object): [Test, sets: number] {
  checkOptions('a test in the reference cell', options, ['threshold']);
  const test = testOf(topology, given, options);
  const { view } = test.points;
  return [test, view.rank > 2 ? view.length : 1];
}

function physicalTest(geometry: CellGeometry, given: Points, options: object): [Test, number] {
  const mesh = meshOf(geometry, options, 'threshold');
  const [first, cells] = spanOf(mesh, options);
  const start = [...referenceCell(geometry.topology).center];
  const inverse = { newton: new Newton(mesh, first, DEFAULT_STEPS), start };
  return [{ ...testOf(geometry.topology, given, options, cells), inverse }, cells];
}

/**
 * Which points lie in the reference cell: (P) for points (P, D), and (I, J) for points (I, J, D).
 */
export function checkPointwiseInclusion(
  topology: Topology,
  points: Points,
  options?: InclusionOptions,
): View<'bool'>;
/** Which physical points, (P, D) or (C, P, D), lie in which cell: (C, P). */
export function checkPointwiseInclusion(
  geometry: CellGeometry,
  points: Points,
  options?: InclusionOptions & Workset,
): View<'bool', 2>;
export function checkPointwiseInclusion(
  cells: Topology | CellGeometry,
  points: Points,
  options: InclusionOptions = {},
): View<'bool'> {
  const isReference = typeof cells === 'string';
  const [test, sets] = isReference
    ? referenceTest(cells, points, options)
    : physicalTest(cells, points, options);
  const { count, view } = test.points;
  const inside = View.zeros([sets, count], { dtype: 'bool', label: 'inclusion' });
  parallelFor(
    'fem.checkPointwiseInclusion',
    new MDRangePolicy([0, 0], [sets, count], { order: sets > count ? 'left' : 'right' }),
    (c, p, { isInside, test, inside }) => void (inside[c][p] = isInside(c, p, test)),
    { isInside, test, inside },
  );
  return isReference && view.rank === 2 ? inside.subview(0) : inside;
}

/** Whether all points, (P, D) or (I, J, D), lie in the reference cell. */
export async function checkPointsetInclusion(
  topology: Topology,
  points: Points,
  options: InclusionOptions = {},
): Promise<boolean> {
  const [test, sets] = referenceTest(topology, points, options);
  return parallelReduce(
    'fem.checkPointsetInclusion',
    new MDRangePolicy([0, 0], [sets, test.points.count]),
    (c, p, all, { isInside, test }) => all && isInside(c, p, test),
    { isInside, test },
    LogicalAnd,
  );
}
