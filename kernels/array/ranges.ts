// Evenly spaced values, and grids of them.

import { View, type DType } from 'granum';
import { Call } from './basis/call.js';
import { same, type Formula } from './basis/casts.js';
import {
  invalid,
  needList,
  needRank,
  oneOf,
  shapeFrom,
  whole,
  withLeading,
  type Leading,
} from './basis/checks.js';
import { elementOf, isBig, isFloat } from './basis/dtypes.js';
import { range } from './basis/geometry.js';
import type { ArrayInput, DTypeOf } from './basis/types.js';
import { creating, type CreationOptions } from './creation.js';
import { assign, copied, flattened } from './loops/copies.js';
import { map, type Ramp } from './loops/map.js';

const INDEX: Ramp = { strides: [1] };

type Bound = number | bigint;
type RangeType<T> = [T] extends [bigint] ? 'int64' : 'float64';
type Steps<T> = { readonly start: T; readonly step: T };

function finite(name: string, what: string, value: unknown): void {
  if (typeof value !== 'bigint' && !Number.isFinite(value))
    throw invalid(name, what, value, 'a finite number');
}

function countSteps(start: Bound, stop: Bound, step: Bound): number {
  if (typeof start !== 'bigint' || typeof stop !== 'bigint' || typeof step !== 'bigint')
    return Math.max(0, Math.ceil((Number(stop) - Number(start)) / Number(step)));
  return Math.max(0, Number((stop - start + step - (step > 0n ? 1n : -1n)) / step));
}

/** The values from `start`, by default 0, up to but not including `stop`. BigInts give `int64`. */
export function arange<T extends Bound, D extends DType = RangeType<T>>(
  ...boundsAndOptions:
    | [stop: T, options?: CreationOptions<D>]
    | [start: T, stop: T | Bound, options?: CreationOptions<D>]
    | [start: T, stop: T | Bound, step: T | Bound, options?: CreationOptions<D>]
): View<NoInfer<D>, 1>;
export function arange(...args: unknown[]): View {
  const hasOptions = args.length > 1 && ['object', 'undefined'].includes(typeof args.at(-1));
  const options = ((hasOptions && args.pop()) || {}) as CreationOptions;
  using call = creating('arange', options);
  if (args.length > 3) throw invalid('arange', 'the arguments', args, 'a start, a stop and a step');
  const isWhole = typeof args[0] === 'bigint';
  const bounds = [...(args.length > 1 ? [] : [0]), args[0], ...args.slice(1), 1].slice(0, 3);
  bounds.forEach((bound, k) => finite('arange', ['the start', 'the stop', 'the step'][k], bound));
  const [start, stop, step] = (bounds as Bound[]).map((bound) =>
    isWhole && typeof bound === 'number'
      ? BigInt(whole('arange', 'a bound beside a BigInt', bound))
      : bound,
  );
  if (!Number(step)) throw invalid('arange', 'the step', step, 'other than 0');
  const { dtype = isWhole ? 'int64' : 'float64' } = options;
  if (dtype === 'bool') throw invalid('arange', 'the dtype', dtype, 'one of numbers');
  const out = call.empty(shapeFrom('arange', countSteps(start, stop, step)), dtype);
  if (!out.size) return call.keep(out);

  // As in NumPy, the step is the difference of the first two elements.
  const next = isWhole ? BigInt(start) + BigInt(step) : Number(start) + Number(step);
  const [first, second] = [start, out.size > 1 ? next : start].map(
    (x) => elementOf('arange', x, dtype) as number,
  );
  const formula: Formula = isBig(dtype)
    ? (i: number, { start, step }: Steps<bigint>) => start + BigInt(i) * step
    : (i: number, { start, step }: Steps<number>) => start + i * step;
  const precision = dtype === 'float32' ? dtype : undefined;
  return call.keep(
    map(call, out, formula, [INDEX], { args: { start: first, step: second - first }, precision }),
  );
}

/** Options of `linspace` and `logspace`. */
export interface SpacingOptions<D extends DType> extends CreationOptions<D> {
  /** How many values; 50 by default. */
  readonly num?: number;
  /** Whether the last value is `stop`, as by default. */
  readonly endpoint?: boolean;
}

type Spacing = Steps<number> &
  Record<'stop' | 'last' | 'base', number> & { readonly then: (x: number, base: number) => number };

function spaced(
  call: Call,
  start: number,
  stop: number,
  options: SpacingOptions<DType> & { base?: number },
  then: Spacing['then'],
): [View, number] {
  const { num = 50, endpoint = true, dtype = 'float64', base = 10 } = options;
  Object.entries({ start, stop, base }).forEach(([what, value]) => {
    if (!Number.isFinite(value)) throw invalid(call.name, `the ${what}`, value, 'a finite number');
  });
  const steps = whole(call.name, 'num', num, 0) - (endpoint ? 1 : 0);
  const step = steps > 0 ? (stop - start) / steps : NaN;
  const args = {
    start,
    step: step || 0,
    stop,
    last: endpoint && num > 1 ? num - 1 : -1,
    base,
    then,
  };
  const formula = (i: number, { start, step, stop, last, base, then }: Spacing): number =>
    then(i === last ? stop : i * step + start, base);
  const values = map(
    call,
    call.empty([num], isFloat(dtype) ? dtype : 'float64'),
    formula,
    [INDEX],
    { args },
  );
  return [call.keep(isFloat(dtype) ? values : copied(call, values, dtype)), step];
}

/** Evenly spaced values from `start` to `stop`. With `retstep`, also their distance. */
export function linspace<D extends DType = 'float64', const Step extends boolean = false>(
  start: number,
  stop: number,
  ...numAndOptions: Leading<SpacingOptions<D> & { readonly retstep?: Step }>
): NoInfer<Step extends true ? [values: View<D, 1>, step: number] : View<D, 1>> {
  const options = withLeading<SpacingOptions<D> & { retstep?: boolean }>('num', numAndOptions);
  using call = creating('linspace', options, 'num', 'endpoint', 'retstep');
  const result = spaced(
    call,
    start,
    stop,
    options,
    isFloat(options.dtype ?? 'float64') ? same : (x) => Math.floor(x),
  );
  return (options.retstep ? result : result[0]) as never;
}

/** The powers of `base`, by default 10, whose exponents are evenly spaced from `start` to `stop`. */
export function logspace<D extends DType = 'float64'>(
  start: number,
  stop: number,
  ...numAndOptions: Leading<SpacingOptions<D> & { readonly base?: number }>
): View<NoInfer<D>, 1> {
  const options = withLeading<SpacingOptions<D>>('num', numAndOptions);
  using call = creating('logspace', options, 'num', 'endpoint', 'base');
  return spaced(call, start, stop, options, (x, base) => base ** x)[0] as never;
}

/** Options of `meshgrid`. */
export interface MeshOptions {
  /** With `xy`, the default, the first vector runs along the second axis. */
  readonly indexing?: 'xy' | 'ij';
  /** Whether each result has extent 1 along the axes of the others. */
  readonly sparse?: boolean;
  /** With `false`, Views give broadcast Views of themselves. */
  readonly copy?: boolean;
}

type Mesh<Vectors extends readonly unknown[]> = {
  -readonly [K in keyof Vectors]: View<DTypeOf<Vectors[K]>, Vectors['length']>;
};

/** For each vector, an array of its coordinate at every point of their grid. */
export function meshgrid<Vectors extends readonly ArrayInput[]>(...vectors: Vectors): Mesh<Vectors>;
export function meshgrid<Vectors extends readonly ArrayInput[]>(
  ...vectorsAndOptions: [...Vectors, MeshOptions]
): Mesh<Vectors>;
export function meshgrid(...vectors: unknown[]): View[] {
  const last = vectors.at(-1);
  const hasOptions =
    typeof last === 'object' && last && !('length' in last || 'data' in last || 'then' in last);
  const options = (hasOptions ? vectors.pop() : {}) as MeshOptions;
  using call = new Call('meshgrid', options, ['indexing', 'sparse', 'copy']);
  needList('meshgrid', 'the vectors', vectors);
  const isXY = oneOf('meshgrid', 'indexing', options.indexing ?? 'xy', ['xy', 'ij']) === 'xy';
  const lines = vectors.map((vector) => call.input(vector));
  for (const line of lines) needRank('meshgrid', 'vectors', line, 0, 1);
  const axes = range(lines.length).map((k) => (isXY && lines.length > 1 && k < 2 ? 1 - k : k));
  return lines.map((given, k) => {
    const line = flattened(call, given);
    const shape = shapeFrom(
      'meshgrid',
      axes.map((own) => (options.sparse && own !== k ? 1 : lines[own].size)),
    );
    const grid = line.restride({
      shape,
      strides: axes.map((own) => (own === k ? line.strides[0] : 0)),
    });
    if (options.copy === false && given === vectors[k]) return grid;
    return call.keep(assign(call, call.empty(shape, grid.dtype), grid));
  });
}
