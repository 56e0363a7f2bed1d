// Shape functions at sets of points.

import { ALL, MDRangePolicy, View, constant, parallelFor } from 'granum';
import { Data } from '../containers/data.js';
import { TensorData } from '../containers/tensor-data.js';
import { flatten, type TensorPoints } from '../containers/tensor-points.js';
import { TensorShapes, type Shapes } from './shapes.js';

/** A table (F, P, 1 + D) of each function's value and derivatives at each point, times `sign`. */
export function tabulate(shapes: Shapes, points: View<'float64', 2>, sign = 1): View<'float64', 3> {
  const [count, dimension] = points.shape;
  const table = View.zeros([shapes.nodes.length, count, 1 + dimension], { label: 'basis values' });
  parallelFor(
    'fem.tabulate',
    new MDRangePolicy([0, 0], [shapes.nodes.length, count]),
    (f, p, { shapes, points, table, sign, axes }) => {
      const x = Array.from({ length: axes }, (_, d) => points[p][d]);
      shapes.evaluate(f, x).forEach((value, k) => (table[f][p][k] = sign * value));
    },
    { shapes, points, table, sign, axes: constant(dimension) },
  );
  return table;
}

/** Stands for no derivative, where an axis is asked for. */
export const VALUE = -1;

/** Gives the functions' derivatives along an axis, or their values, times a sign: (F, P). */
export type Sampler = (axis: number, sign?: number) => TensorData;

/** Whether there is a set of points for each axis. */
export const isGrid = ({ components, shape }: TensorPoints): boolean =>
  components.length === shape[1];

function columnsOf(shapes: Shapes, points: View<'float64', 2>): (k: number, sign: number) => Data {
  const tables = new Map<number, Data[]>();
  return (k, sign) => {
    if (!tables.has(sign)) {
      const table = tabulate(shapes, points, sign);
      const column = (_: unknown, k: number): Data => Data.from(table.subview(ALL, ALL, k));
      tables.set(sign, Array.from({ length: table.shape[2] }, column));
    }
    return tables.get(sign)![k];
  };
}

/**
 * Samples functions at points, as a product of one table for each axis if both are tensor products.
 * Equal factors are the same Data, and the last one carries the sign.
 */
export function sample(shapes: Shapes, points: TensorPoints): Sampler {
  if (!(shapes instanceof TensorShapes) || shapes.order || !isGrid(points)) {
    const column = columnsOf(shapes, flatten(points));
    return (axis, sign = 1) => new TensorData([column(1 + axis, sign)]);
  }
  const lines = shapes.lines.map((line, d) =>
    columnsOf(new TensorShapes([line]), points.components[d]),
  );
  return (axis, sign = 1) =>
    new TensorData(
      lines.map((column, d) => column(d === axis ? 1 : 0, d === lines.length - 1 ? sign : 1)),
    );
}
