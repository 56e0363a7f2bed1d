// The elementwise kernel: it broadcasts its inputs, merges their axes, and applies a formula.

import { View, capture, parallelFor, type DType } from 'granum';
import type { Call } from '../basis/call.js';
import { WRAPS, same, type Formula } from '../basis/casts.js';
import { elementOf, isScalar } from '../basis/dtypes.js';
import { stridesIn } from '../basis/geometry.js';
import type { Scalar } from '../basis/types.js';
import {
  along,
  asGrid,
  over,
  read,
  termOf,
  type Grid,
  type Precision,
  type Term,
} from './terms.js';

/** An input that is `offset + Σ index × stride`, with one stride for each axis of the result. */
export interface Ramp {
  readonly strides: readonly number[];
  readonly offset?: number;
}

export type Operand = View | Scalar | Ramp;

export interface MapOptions {
  /** The dtype as which to read each operand. */
  readonly as?: readonly (DType | undefined)[];
  /** The formula's last parameter. */
  readonly args?: unknown;
  readonly precision?: Precision;
}

interface Job {
  readonly out: Grid;
  readonly terms: readonly Term[];
  readonly formula: Formula;
  readonly args: unknown;
}

const visit = capture(
  () => [read],
  ({ out, terms, formula, args }: Job, at: readonly number[]): void => {
    const values = terms.map((term) => read(term, at));
    // Math.max and its kin take any number of arguments.
    out.set(...at, args === undefined ? formula(...values) : formula(...values, args as never));
  },
);
const visit1 = capture(
  () => [visit],
  (i: number, job: Job): void => visit(job, [i]),
);
const visit2 = capture(
  () => [visit],
  (i: number, j: number, job: Job): void => visit(job, [i, j]),
);
const visit4 = capture(
  () => [visit],
  (i: number, j: number, k: number, l: number, job: Job): void => visit(job, [i, j, k, l]),
);

/** An axis of the loop, with the result's stride and then each operand's. */
interface Axis {
  extent: number;
  readonly steps: readonly number[];
}

/** The axes in the result's order in memory, with those merged that continue one another. */
function mergeAxes(shape: readonly number[], strides: readonly (readonly number[])[]): Axis[] {
  const axes: Axis[] = [];
  for (let k = 0; k < shape.length; k++)
    if (shape[k] > 1) axes.push({ extent: shape[k], steps: strides.map((own) => own[k] ?? 0) });
  axes.sort((a, b) => Math.abs(b.steps[0]) - Math.abs(a.steps[0]));
  for (let k = axes.length - 1; k > 0; k--) {
    const { extent, steps } = axes[k];
    if (axes[k - 1].steps.some((step, operand) => step !== extent * steps[operand])) continue;
    axes.splice(k - 1, 2, { extent: extent * axes[k - 1].extent, steps });
  }
  const rank = axes.length === 3 ? 4 : axes.length || 1;
  while (axes.length < rank) axes.unshift({ extent: 1, steps: strides.map(() => 1) });
  return axes;
}

function scalarTerm(call: Call, value: Scalar, dtype?: DType): Term {
  const data = dtype ? elementOf(call.name, value, dtype) : value;
  // The compiler takes a small BigInt for a signed one.
  return { kind: 'scalar', data, convert: same, wrap: dtype === 'uint64' ? WRAPS.uint64 : same };
}

const NO_STRIDES: readonly number[] = [];

/** Writes `formula(...operands, args)` to each element of `out`, to whose shape they broadcast. */
export function map<V extends View>(
  call: Call,
  out: V,
  formula: Formula,
  operands: readonly Operand[],
  { as, args, precision }: MapOptions = {},
): V {
  const launch = (axes: readonly Axis[], offsets: readonly number[]): void => {
    if (axes.length > 4) {
      // Each index of one axis takes a launch, so that is the shortest, but never the lanes'.
      const shortest = axes.slice(0, -1).reduce((a, b) => (b.extent < a.extent ? b : a));
      const [{ extent, steps }, rest] = [shortest, axes.filter((axis) => axis !== shortest)];
      for (let k = 0; k < extent; k++)
        launch(
          rest,
          offsets.map((offset, operand) => offset + k * steps[operand]),
        );
      return;
    }
    const shape = axes.map(({ extent }) => extent);
    const stepsOf = (k: number): number[] => axes.map(({ steps }) => steps[k]);
    const place = (view: View, k: number): View =>
      axes.length === 1 && view.rank === 1 && view.length === shape[0] && !offsets[k]
        ? view
        : view.restride({ shape, strides: stepsOf(k), offset: offsets[k] });
    const terms = operands.map((operand, k): Term => {
      if (isScalar(operand)) return scalarTerm(call, operand, as?.[k]);
      if (operand instanceof View) return termOf(place(operand, k + 1), as?.[k]);
      const data = [(operand.offset ?? 0) + offsets[k + 1], ...stepsOf(k + 1)];
      return { kind: data.at(-1) === 1 ? 'run' : 'ramp', data, convert: same, wrap: same };
    });
    const job = { out: asGrid(place(out, 0)), terms, formula, args } as Job;
    const [a, b, c, d] = shape;
    if (shape.length === 1) parallelFor(call.name, along(call, a, precision), visit1, job);
    else if (shape.length === 2) parallelFor(call.name, over(call, [a, b], precision), visit2, job);
    else parallelFor(call.name, over(call, [a, b, c, d], precision), visit4, job);
  };

  const strides = [out.strides];
  for (const operand of operands) {
    if (isScalar(operand)) strides.push(NO_STRIDES);
    else if (operand instanceof View) strides.push(stridesIn(call.name, operand, out.shape));
    else strides.push(operand.strides);
  }
  if (out.size)
    launch(
      mergeAxes(out.shape, strides),
      strides.map(() => 0),
    );
  return out;
}
