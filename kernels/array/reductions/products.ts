// Products of vectors and matrices.

import { capture, constant, parallelFor, type DType, type View } from 'granum';
import { Call } from '../basis/call.js';
import { castFor, type Cast, type Formula } from '../basis/casts.js';
import { needRank, shapeFrom, show } from '../basis/checks.js';
import { commonType, isFloat } from '../basis/dtypes.js';
import { broadcast, broadcastShape, otherAxes, range, recut } from '../basis/geometry.js';
import type { ArrayInput, Common, Larger, Minus, Plus, RankOf } from '../basis/types.js';
import { multiply } from '../elementwise/arithmetic.js';
import type { OutOptions } from '../elementwise/ufunc.js';
import { flattened, grouped, produce } from '../loops/copies.js';
import { accumulatorOf, dotFold, operatorOf } from '../loops/folds.js';
import { reduceInto } from '../loops/reduce.js';
import { asGrid, over, read, termOf, type Grid, type Term } from '../loops/terms.js';
import { outcome, type Outcome } from './reduction.js';

/** Products are added up in runs of this many, so that a long float32 sum keeps its digits. */
const RUN = constant(1024);

interface Product {
  /** (batch, row, k) */
  readonly left: Term;
  /** (batch, k, column) */
  readonly right: Term;
  readonly out: Grid;
  readonly depth: number;
  readonly zero: never;
  readonly plus: Formula;
  readonly times: Formula;
  readonly cast: Cast;
}

const multiplyOne = capture(
  () => [read, RUN],
  (batch: number, row: number, column: number, job: Product): void => {
    const { left, right, out, depth, zero, plus, times, cast } = job;
    let sum = zero;
    for (let begin = 0; begin < depth; begin += RUN) {
      const end = Math.min(depth, begin + RUN);
      let run = zero;
      for (let k = begin; k < end; k++) {
        const term = times(read(left, [batch, row, k]), read(right, [batch, k, column]));
        run = plus(run, term as never) as never;
      }
      sum = plus(sum, run) as never;
    }
    out.set(batch, row, column, cast.wrap(cast.convert(sum) as never));
  },
);

/** (batch, row, k) times (batch, k, column), into a row-major View of that many elements. */
function multiplyInto(call: Call, target: View, left: View, right: View): void {
  const [[batches, rows, depth], columns] = [left.shape, right.shape[2]];
  if (!target.size) return;
  const { dtype } = target;
  if (rows === 1 || columns === 1) {
    const shape = [batches, rows, depth, columns];
    const pair = [
      left.restride({ shape, strides: [...left.strides, 0] }),
      right.restride({ shape, strides: right.strides.toSpliced(1, 0, 0) }),
    ];
    reduceInto(call, target, { fold: dotFold(dtype) }, rows === 1 ? pair.reverse() : pair, [2]);
    return;
  }
  const running = isFloat(dtype) ? dtype : accumulatorOf(dtype);
  const { join: plus, identity } = operatorOf('sum', running);
  const policy = over(call, [batches, rows, columns], dtype === 'float32' ? dtype : 'float64');
  parallelFor(call.name, policy, multiplyOne, {
    left: termOf(left, running),
    right: termOf(right, running),
    depth,
    out: asGrid(recut(target, [batches, rows, columns])),
    zero: identity as never,
    plus,
    times: operatorOf('prod', running).join,
    cast: castFor(running, dtype),
  } as Product);
}

/** The axis of `b` that meets the last of `a`. */
function meetingAxis(name: string, a: View, b: View): number {
  const axis = Math.max(0, b.rank - 2);
  if (a.shape.at(-1) === b.shape[axis]) return axis;
  throw new RangeError(
    `${name} cannot multiply the shapes ${show(a.shape)} and ${show(b.shape)}: ${a.shape.at(-1)} is not ${b.shape[axis]}.`,
  );
}

type DotRank<A extends number, B extends number> = A extends 0
  ? B
  : B extends 0
    ? A
    : Minus<Plus<A, B>, 2>;

/** The sums of products over the last axis of `a` and the second last, or only, axis of `b`. */
export function dot<A extends ArrayInput, B extends ArrayInput, D extends DType = Common<A, B>>(
  a: A,
  b: B,
  options: OutOptions<D> = {},
): NoInfer<Outcome<D, DotRank<RankOf<A>, RankOf<B>>>> {
  using call = new Call('dot', options, ['out']);
  const [x, y] = [call.input(a), call.input(b)];
  if (!x.rank || !y.rank) return outcome(multiply(a, b, options), options);
  const axis = meetingAxis('dot', x, y);
  const shape = shapeFrom('dot', [...x.shape.slice(0, -1), ...y.shape.toSpliced(axis, 1)]);
  const left = grouped(call, x, [[], range(x.rank - 1), [x.rank - 1]]);
  const right = grouped(call, y, [[], [axis], otherAxes(y.rank, [axis])]);
  const output = { shape, dtype: commonType([x, y]), out: options.out };
  return outcome(
    produce(call, output, (target) => multiplyInto(call, target, left, right)),
    options,
  );
}

type MatmulRank<A extends number, B extends number> = A extends 1
  ? Minus<B, 1>
  : B extends 1
    ? Minus<A, 1>
    : Larger<A, B>;

/** The products of the matrices in the last two axes. The axes before them broadcast. */
export function matmul<A extends ArrayInput, B extends ArrayInput, D extends DType = Common<A, B>>(
  a: A,
  b: B,
  options: OutOptions<D> = {},
): NoInfer<Outcome<D, MatmulRank<RankOf<A>, RankOf<B>>>> {
  using call = new Call('matmul', options, ['out']);
  const [x, y] = [call.input(a), call.input(b)];
  for (const view of [x, y]) needRank('matmul', 'arrays', view, 1, 8);
  meetingAxis('matmul', x, y);
  if (x.rank === 1 || y.rank <= 2) return dot(x, y, options) as never;
  let batch: readonly number[];
  try {
    batch = broadcastShape('matmul', [x.shape.slice(0, -2), y.shape.slice(0, -2)]);
  } catch {
    throw new RangeError(
      `matmul cannot broadcast the leading axes of the shapes ${show(x.shape)} and ${show(y.shape)}.`,
    );
  }
  const [left, right] = [x, y].map((view) =>
    grouped(call, broadcast('matmul', view, [...batch, ...view.shape.slice(-2)]), [
      range(batch.length),
      [batch.length],
      [batch.length + 1],
    ]),
  );
  const output = {
    shape: [...batch, left.shape[1], right.shape[2]],
    dtype: commonType([x, y]),
    out: options.out,
  };
  return produce(call, output, (target) => multiplyInto(call, target, left, right)) as never;
}

/** The product of each element of `a` with each of `b`. */
export function outer<A extends ArrayInput, B extends ArrayInput, D extends DType = Common<A, B>>(
  a: A,
  b: B,
  options: OutOptions<D> = {},
): View<NoInfer<D>, 2> {
  using call = new Call('outer', options, ['out']);
  const [x, y] = [a, b].map((input) => flattened(call, call.input(input)));
  const column = x.restride({ shape: [x.size, 1], strides: [x.strides[0], 0] });
  return multiply(column, y, options) as never;
}
