// What is timed, on both sides. Every operation allocates its result.

import { Random, View, parallelFor } from 'granum';
import * as np from 'granum/array';

const N = 10_000_000;

function uniform<const S extends readonly number[]>(
  shape: S,
  seed: number,
): View<'float64', S['length']> {
  const out = View.empty(shape);
  parallelFor(out.size, (i, { flat, random }) => void (flat[i] = random.stream(i).uniform()), {
    flat: np.ravel(out),
    random: new Random(seed),
  });
  return out;
}

/** The inputs, under the names that the peer has for them. */
export type Inputs = Record<
  | 'x'
  | 'y'
  | 'small'
  | 'mask'
  | 'indices'
  | 'labels'
  | 'seasons'
  | 'table'
  | 'left'
  | 'right'
  | 'cube',
  View
>;

export const makeInputs = (): Inputs =>
  np.scope(() => {
    const below = (limit: number, seed: number): View<'int64', 1> =>
      np.astype(np.multiply(uniform([N], seed), limit), 'int64');
    return {
      x: uniform([N], 1),
      y: uniform([N], 2),
      mask: np.less(uniform([N], 3), 0.5),
      indices: below(N, 4),
      labels: below(100_000, 5),
      table: uniform([2500, 4000], 6),
      left: uniform([1000, 1000], 7),
      right: uniform([1000, 1000], 8),
      cube: uniform([1000, 100, 100], 9),
      seasons: np.asarray(Int32Array.from({ length: 1000 }, (_, month) => ((month + 1) % 12) / 3)),
      small: uniform([100], 10),
    };
  });

export interface Operation {
  readonly name: string;
  /** Which target it counts toward, if any. */
  readonly target?: 'numpy' | 'xarray';
  readonly python: string;
  run(inputs: Inputs): unknown;
}

const operations =
  (target?: Operation['target']) =>
  (...rows: [name: string, python: string, run: Operation['run']][]): Operation[] =>
    rows.map(([name, python, run]) => ({ name, target, python, run }));

export const OPERATIONS: readonly Operation[] = [
  ...operations('numpy')(
    ['`add`', 'x + y', ({ x, y }) => np.add(x, y)],
    ['`sqrt`', 'np.sqrt(x)', ({ x }) => np.sqrt(x)],
    ['`exp`', 'np.exp(x)', ({ x }) => np.exp(x)],
    ['`sin`', 'np.sin(x)', ({ x }) => np.sin(x)],
    ['`sum` of 2500 × 4000, axis 0', 'table.sum(0)', ({ table }) => np.sum(table, { axis: 0 })],
    ['`sum` of 2500 × 4000, axis 1', 'table.sum(1)', ({ table }) => np.sum(table, { axis: 1 })],
    ['`cumsum`', 'np.cumsum(x)', ({ x }) => np.cumsum(x)],
    ['`where`, random mask', 'np.where(mask, x, y)', ({ mask, x, y }) => np.where(mask, x, y)],
    ['`take`, random indices', 'np.take(x, indices)', ({ x, indices }) => np.take(x, indices)],
    ['`sort`', 'np.sort(x)', ({ x }) => np.sort(x)],
    ['`unique`, 100,000 `int64` labels', 'np.unique(labels)', ({ labels }) => np.unique(labels)],
  ),
  ...operations('xarray')(
    [
      'seasonal means of 1000 × 100 × 100',
      'data.groupby("season").mean()',
      async ({ cube, seasons }) => (await np.groupby(cube, seasons)).mean(),
    ],
    [
      'rolling means of 10',
      'data.rolling(time=10).mean()',
      ({ cube }) => np.rolling(cube, 10).mean(),
    ],
  ),
  ...operations()(
    [
      'rolling means of 120',
      'data.rolling(time=120).mean()',
      ({ cube }) => np.rolling(cube, 120).mean(),
    ],
    ['`dot` of two vectors', 'np.dot(x, y)', ({ x, y }) => np.dot(x, y)],
    [
      '`dot` of two 1000 × 1000 matrices',
      'np.dot(left, right)',
      ({ left, right }) => np.dot(left, right),
    ],
    ['`add` of 100 items', 'small + small', ({ small }) => np.add(small, small)],
    ['`sum` of 100 items', 'small.sum()', ({ small }) => np.sum(small)],
  ),
];
