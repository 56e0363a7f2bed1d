// From metrics to integrals, for fields that have no factors.

import { MDRangePolicy, View, constant, parallelFor } from 'granum';
import type { Metrics } from './metric.js';

type Cube = View<'float64', 3>;

/** Stores the matrices (cells, F, F) of some metrics, or the vectors (cells, F). */
export type Contract = (metrics: Metrics, integrals: View<'float64'>) => void;

/** Σ φᵢᵀ G φⱼ over the points, for fields (F, P, A). */
export function dense(values: Cube): Contract {
  const [fields, , width] = values.shape;
  const sizes = { row: constant(fields), axes: constant(width) };
  return (metrics, integrals) =>
    parallelFor(
      'fem.dense',
      new MDRangePolicy([0, 0], [metrics.length, fields], { order: 'left' }),
      (c, i, { values, metrics, integrals, row, axes }) => {
        const sums = new Float64Array(row);
        for (let p = 0; p < values.shape[1]; p++) {
          const left = Array.from({ length: axes }, (_, b) => {
            let sum = 0;
            for (let a = 0; a < axes; a++) sum += values[i][p][a] * metrics[c][p][a * axes + b];
            return sum;
          });
          for (let j = 0; j < values.length; j++)
            sums[j] = left.reduce((sum, x, b) => sum + x * values[j][p][b], sums[j]);
        }
        for (let j = 0; j < values.length; j++) integrals.set(c, i, j, sums[j]);
      },
      { values, metrics, integrals, ...sizes },
    );
}

/** Σ φⱼ · g over the points, for fields (F, P, A). */
export function load(values: Cube): Contract {
  return (metrics, integrals) =>
    parallelFor(
      'fem.load',
      new MDRangePolicy([0, 0], [metrics.length, values.length], { order: 'left' }),
      (c, j, { values, metrics, integrals }) => {
        let sum = 0;
        for (let p = 0; p < values.shape[1]; p++)
          for (let a = 0; a < values.shape[2]; a++) sum += values[j][p][a] * metrics[c][p][a];
        integrals.set(c, j, sum);
      },
      { values, metrics, integrals },
    );
}

/** Below this many fields, a row is too short for SIMD, which then runs across the cells. */
const LONG_ROW = 16;

/**
 * For metrics that are the same at each point, and given at one with the weight 1. The integrals
 * are linear in them, so `contract` runs once for each term, and a cell only combines those
 * results.
 */
export function superposed(
  contract: Contract,
  weights: View<'float64', 1>,
  shape: readonly number[],
): Contract {
  const [terms, rows, columns = 1] = shape;
  const units = View.zeros([terms, weights.length, terms], { layout: 'left' });
  parallelFor(
    'fem.unitMetrics',
    new MDRangePolicy([0, 0], [terms, weights.length]),
    (t, p, { units, weights }) => void (units[t][p][t] = weights[p]),
    { units, weights },
  );
  const parts = View.zeros(shape, { label: 'reference integrals' });
  contract(units, parts);
  const order = columns < LONG_ROW ? 'left' : 'right';
  return (metrics, integrals) =>
    parallelFor(
      'fem.superpose',
      new MDRangePolicy([0, 0, 0], [metrics.length, rows, columns], { order }),
      (c, i, j, { metrics, parts, integrals, terms }) => {
        const at = [i, j].slice(0, parts.rank - 1);
        let sum = 0;
        for (let t = 0; t < terms; t++) sum += metrics[c][0][t] * parts.get(t, ...at);
        integrals.set(c, ...at, sum);
      },
      { metrics, parts, integrals, terms: constant(terms) },
    );
}
