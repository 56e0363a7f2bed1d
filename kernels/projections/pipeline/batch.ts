// Runs a kernel over many points.

import { ALL, RangePolicy, View, fence, parallelFor } from 'granum';
import type { PointFunction, PointKernel } from '../point.js';

/** Coordinates that can be written. They are always computed in float64. */
export type CoordinateArray = View<'float64', 1> | View<'float32', 1> | Float64Array | Float32Array;

/** Coordinates that can be read. */
export type CoordinateInput = CoordinateArray | View<'int32', 1> | Int32Array | readonly number[];

/** Points one after another: a flat array, or a View with a row for each. */
export type InterleavedArray = CoordinateArray | View<'float64', 2> | View<'float32', 2>;

/** Points as one array for each axis. */
export interface Coordinates<T = View<'float64', 1>> {
  x: T;
  y: T;
}

/** Options of a batch. */
export interface BatchOptions<Out> {
  /** Where the results go, in place of new Views. It may be the input. */
  out?: Out;
  /** The execution space, in place of the default. */
  space?: string;
}

/** Options of a batch of interleaved points. */
export interface InterleavedOptions<Out> extends BatchOptions<Out> {
  /** The numbers for each point of a flat array; 2 by default. Those after x and y are kept. */
  stride?: number;
}

/** Maps points whose x and y are in arrays of their own. */
export type SeparateBatch = <T extends CoordinateArray = View<'float64', 1>>(
  x: CoordinateInput,
  y: CoordinateInput,
  options?: BatchOptions<Coordinates<T>>,
) => Promise<Coordinates<T>>;

/** Maps interleaved points. The result has the shape of the input. */
export interface InterleavedBatch {
  <T extends InterleavedArray>(
    points: InterleavedArray | CoordinateInput,
    options: InterleavedOptions<T> & { out: T },
  ): Promise<T>;
  (points: CoordinateInput, options?: InterleavedOptions<undefined>): Promise<View<'float64', 1>>;
  (
    points: View<'float64', 2> | View<'float32', 2>,
    options?: InterleavedOptions<undefined>,
  ): Promise<View<'float64', 2>>;
}

/** What projections and transformers share. A point that fails is NaN in both coordinates. */
export interface Mapping {
  /** The same mapping for one point, on the host or as an argument of a workunit. */
  readonly kernel: PointKernel;
  readonly forward: SeparateBatch;
  readonly inverse: SeparateBatch;
  readonly forwardInterleaved: InterleavedBatch;
  readonly inverseInterleaved: InterleavedBatch;
}

/** Any array of numbers of rank 1, as a kernel sees it. */
type Column = View<'float64', 1> | Float64Array;

function mapColumns(
  i: number,
  { map, x, y, outX, outY }: { map: PointFunction } & Record<'x' | 'y' | 'outX' | 'outY', Column>,
): void {
  const point = map(x[i], y[i]);
  outX[i] = point.x;
  outY[i] = point.y;
}

function mapFlat(
  i: number,
  { map, points, out, stride }: { map: PointFunction; points: Column; out: Column; stride: number },
): void {
  const first = i * stride;
  const point = map(points[first], points[first + 1]);
  out[first] = point.x;
  out[first + 1] = point.y;
}

function keepRest(
  i: number,
  { points, out, stride }: { points: Column; out: Column; stride: number },
): void {
  for (let k = 2; k < stride; k++) out[i * stride + k] = points[i * stride + k];
}

function shapeOf(value: unknown, name: string, maxRank: number): readonly number[] {
  if (value instanceof View) {
    if (value.rank >= 1 && value.rank <= maxRank) return value.shape;
    throw new TypeError(
      `${name} is a View of rank ${value.rank}. Give one of rank 1${maxRank > 1 ? ' or 2' : ''}.`,
    );
  }
  if (ArrayBuffer.isView(value) && 'length' in value) return [Number(value.length)];
  const hint =
    typeof value === 'number' ? ' For one point, use kernel.forward or kernel.inverse.' : '';
  throw new TypeError(`${name} must be a View or a typed array of numbers.${hint}`);
}

/** A plain array as a typed one; anything else as it is. */
function typed(value: unknown, name: string): Column {
  if (!Array.isArray(value)) return value as Column;
  const bad = value.findIndex((element) => typeof element !== 'number');
  if (bad < 0) return Float64Array.from(value);
  throw new TypeError(`${name}[${bad}] is not a number. Give a flat array of numbers.`);
}

function checkOutput(out: unknown, name: string, shape: readonly number[]): void {
  const own = shapeOf(out, name, shape.length);
  const isFloat =
    out instanceof View
      ? out.dtype.startsWith('float')
      : out instanceof Float64Array || out instanceof Float32Array;
  if (!isFloat) throw new TypeError(`${name} cannot hold fractions or NaN. Use float64.`);
  if (String(own) !== String(shape))
    throw new RangeError(`${name} has the shape [${own}]. Give it that of the input, [${shape}].`);
}

const policyOf = (count: number, space?: string): RangePolicy =>
  new RangePolicy(0, count, { precision: 'float64', space });

function separate(label: string, map: PointFunction): SeparateBatch {
  const run = async (
    xs: CoordinateInput,
    ys: CoordinateInput,
    { out, space }: BatchOptions<Coordinates<CoordinateArray>> = {},
  ): Promise<Coordinates<CoordinateArray>> => {
    const [x, y] = [typed(xs, 'x'), typed(ys, 'y')];
    const [[count], [other]] = [shapeOf(x, 'x', 1), shapeOf(y, 'y', 1)];
    if (count !== other)
      throw new RangeError(
        `x has ${count} elements and y has ${other}. Give one of each for a point.`,
      );
    const result = out ?? {
      x: View.zeros([count], { label: 'x' }),
      y: View.zeros([count], { label: 'y' }),
    };
    checkOutput(result.x, 'out.x', [count]);
    checkOutput(result.y, 'out.y', [count]);
    if (result.x === result.y) throw new TypeError('out.x and out.y are one array. Give two.');
    const [outX, outY] = [result.x as Column, result.y as Column];
    parallelFor(label, policyOf(count, space), mapColumns, { map, x, y, outX, outY });
    await fence();
    return { x: result.x, y: result.y };
  };
  return run as SeparateBatch;
}

function copyColumn(i: number, { from, to }: { from: Column; to: Column }): void {
  to[i] = from[i];
}

function interleaved(label: string, map: PointFunction): InterleavedBatch {
  const run = async (
    input: InterleavedArray | CoordinateInput,
    options: InterleavedOptions<InterleavedArray> = {},
  ): Promise<InterleavedArray> => {
    const points = typed(input, 'points');
    const shape = shapeOf(points, 'points', 2);
    const stride = options.stride ?? shape[1] ?? 2;
    if (!Number.isInteger(stride) || stride < 2)
      throw new RangeError(`Each point has ${stride} numbers. Give it a whole number from 2 up.`);
    if (shape.length === 2 ? stride !== shape[1] : shape[0] % stride !== 0)
      throw new RangeError(
        `The shape [${shape}] does not hold points of ${stride} numbers. Check the stride.`,
      );
    const out = (options.out ?? View.zeros(shape, { label: 'points' })) as Column;
    checkOutput(out, 'out', shape);

    const policy = policyOf(shape.length === 2 ? shape[0] : shape[0] / stride, options.space);
    if (shape.length === 1) {
      parallelFor(label, policy, mapFlat, { map, points, out, stride });
      if (out !== points && stride > 2)
        parallelFor(label, policy, keepRest, { points, out, stride });
    } else {
      const column = (rows: unknown, k: number): Column =>
        (rows as View<'float64', 2>).subview(ALL, k) as Column;
      const [x, y, outX, outY] = [points, out].flatMap((rows) => [
        column(rows, 0),
        column(rows, 1),
      ]);
      parallelFor(label, policy, mapColumns, { map, x, y, outX, outY });
      for (let k = 2; out !== points && k < stride; k++)
        parallelFor(label, policy, copyColumn, { from: column(points, k), to: column(out, k) });
    }
    await fence();
    return out;
  };
  return run as InterleavedBatch;
}

/** The batches of a kernel. `label` names their launches. */
export function mappingOf(label: string, kernel: PointKernel): Mapping {
  return {
    kernel,
    forward: separate(`${label} forward`, kernel.forward),
    inverse: separate(`${label} inverse`, kernel.inverse),
    forwardInterleaved: interleaved(`${label} forward`, kernel.forward),
    inverseInterleaved: interleaved(`${label} inverse`, kernel.inverse),
  };
}
