// Maps of points between the reference cell, its subcells and physical cells.

import { MDRangePolicy, Min, View, parallelFor, parallelReduce } from 'granum';
import { whole, type Numbers } from '../arguments.js';
import { CellError } from '../cell-error.js';
import { flatten, toTensorPoints, type Points } from '../containers/tensor-points.js';
import { getSubcellParametrization } from '../reference/reference-tools.js';
import type { Topology } from '../reference/topology.js';
import { meshOf, type CellGeometry } from './cell-geometry.js';
import { CellMap, CellPoints, centerOf, referencePoints, shapesAt } from './cell-map.js';
import { spanOf, type Workset } from './mesh.js';
import { DEFAULT_STEPS, Newton } from './newton.js';

/** Options of `mapToReferenceFrame`. */
export interface InversionOptions extends Workset {
  /** Where Newton's method starts, (P, D) or (C, P, D); by default at the cell's centre. */
  readonly initialGuess?: Numbers;
  /** By default 30. */
  readonly maxIterations?: number;
}

/** The images (C, P, D) of reference points, which are (P, D) for all cells or (C, P, D). */
export function mapToPhysicalFrame(
  geometry: CellGeometry,
  points: Points,
  workset: Workset = {},
): View<'float64', 3> {
  const mesh = meshOf(geometry, workset);
  const [first, cells] = spanOf(mesh, workset);
  const at = referencePoints(mesh, points, cells);
  const images = View.zeros([cells, at.count, geometry.shape[2]], { label: 'physical points' });
  parallelFor(
    'fem.mapToPhysicalFrame',
    cells,
    (c, { map, shapes, images }) => {
      const [origin, nodes] = [map.origin(c), map.gather(c)];
      for (let p = 0; p < images.shape[1]; p++) {
        const { offset } = map.apply(nodes, (n) => shapes.at(c, p, n));
        offset.forEach((x, d) => (images[c][p][d] = origin[d] + x));
      }
    },
    { map: CellMap.of(mesh, first), shapes: shapesAt(mesh, at), images },
  );
  return images;
}

/**
 * The reference points (C, P, D) of physical ones, (P, D) or (C, P, D), by Newton's method. Rejects
 * with a `CellError` if it does not converge for one.
 */
export async function mapToReferenceFrame(
  geometry: CellGeometry,
  points: Points,
  options: InversionOptions = {},
): Promise<View<'float64', 3>> {
  const mesh = meshOf(geometry, options, 'initialGuess', 'maxIterations');
  const [first, cells] = spanOf(mesh, options);
  const { initialGuess, maxIterations = DEFAULT_STEPS } = options;
  const targets = referencePoints(mesh, points, cells);
  const { count } = targets;
  const guesses = initialGuess
    ? new CellPoints('initialGuess', initialGuess, geometry.shape[2], cells)
    : centerOf(mesh);
  if (initialGuess && guesses.count !== count)
    throw new RangeError(
      `There are ${count} points in a cell, but ${guesses.count} initial guesses.`,
    );
  const newton = new Newton(mesh, first, whole('maxIterations', maxIterations, 1));
  const found = View.zeros([cells, count, geometry.shape[2]], { label: 'reference points' });
  const failure = await parallelReduce(
    'fem.mapToReferenceFrame',
    new MDRangePolicy([0, 0], [cells, count], { order: cells > count ? 'left' : 'right' }),
    (c, p, lowest, { newton, targets, guesses, found }) => {
      const start = guesses.at(c, Math.min(p, guesses.count - 1));
      const { point, converged } = newton.solve(c, targets.at(c, p), start);
      point.forEach((x, d) => (found[c][p][d] = x));
      return converged ? lowest : Math.min(lowest, c * targets.count + p);
    },
    { newton, targets, guesses, found },
    Min,
  );
  if (failure === Infinity) return found;
  throw new CellError(
    first + Math.floor(failure / count),
    `has a point, number ${failure % count}, ` +
      `for which Newton's method did not converge in ${maxIterations} ` +
      'steps. The cell is degenerate or the point is far outside it; if neither, ' +
      'pass an initialGuess.',
  );
}

/**
 * The reference points (P, D) on an edge (1) or a face (2) that have the parameters (P, 1 or 2).
 */
export function mapToReferenceSubcell(
  topology: Topology,
  parameters: Points,
  dimension: number,
  ordinal: number,
): View<'float64', 2> {
  const { origin, tangents } = getSubcellParametrization(topology, dimension, ordinal);
  const from = flatten(toTensorPoints(parameters, dimension));
  const to = View.zeros([from.length, origin.length], { label: 'subcell points' });
  parallelFor(
    'fem.mapToReferenceSubcell',
    from.length,
    (p, { origin, tangents, from, to }) => {
      for (let d = 0; d < origin.length; d++)
        to[p][d] = tangents.reduce((x, tangent, k) => x + from[p][k] * tangent[d], origin[d]);
    },
    { origin, tangents, from, to },
  );
  return to;
}
