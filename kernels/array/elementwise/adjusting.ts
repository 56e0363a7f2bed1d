// Elementwise functions that have parameters of their own.

import { View, capture, type DType } from 'granum';
import { Call } from '../basis/call.js';
import { castFor, same, type Cast, type Formula } from '../basis/casts.js';
import { invalid, needFunction, needList, whole } from '../basis/checks.js';
import { RULES, commonType, fits, isBig, isFloat, isScalar, limitsOf } from '../basis/dtypes.js';
import type {
  ArrayInput,
  Common,
  CommonOf,
  DTypeOf,
  Larger,
  RankOf,
  RankOfAll,
  Scalar,
  ViewOf,
} from '../basis/types.js';
import { roundToEven } from './math.js';
import { mapped, type ElementwiseOptions, type OutOptions } from './ufunc.js';

type Present<T> = Exclude<T, null | undefined>;
type Meet<A, B> = [Present<B>] extends [never]
  ? A
  : View<Common<A, Present<B>>, Larger<RankOf<A>, RankOf<Present<B>>>>;

/** Each element, but no less than `min` and no more than `max`. Either may be `null`. */
export function clip<
  A extends ArrayInput,
  Low extends ArrayInput | null,
  High extends ArrayInput | null,
  D extends DType = DTypeOf<Meet<Meet<A, Low>, High>>,
>(
  a: A,
  min: Low,
  max: High,
  options: OutOptions<D> = {},
): View<NoInfer<D>, RankOf<Meet<Meet<A, Low>, High>>> {
  using call = new Call('clip', options, ['out']);
  const source = call.input(a);
  const bounds = [min, max].map((bound) => (bound === null ? source : call.operand(bound)));
  const dtype = commonType([source, ...bounds]);
  // A bound that the dtype cannot reach changes nothing.
  const limits = bounds.map((bound, side) =>
    isScalar(bound) && !fits(bound, dtype) && Number(bound) > 0 === (side === 1)
      ? limitsOf(dtype)[side]
      : bound,
  );
  const formula = (x: number, low: number, high: number, sides: string): number => {
    const raised = sides === 'high' || x >= low || x !== x ? x : low;
    return sides === 'low' || raised <= high || raised !== raised ? raised : high;
  };
  const args = max === null ? 'low' : min === null ? 'high' : 'both';
  const as = RULES.number(dtype);
  return mapped(
    call,
    { formula, operands: [source, ...limits], as: [as, as, as], dtype, args },
    options.out,
  );
}

type Rounding = Cast & { readonly scale: number; readonly digits: 'fraction' | 'whole' };

const roundScaled = capture(
  () => [roundToEven],
  (x: number, { scale, digits, convert }: Rounding): unknown =>
    convert(
      (digits === 'fraction'
        ? roundToEven(x * scale) / scale
        : roundToEven(x / scale) * scale) as never,
    ),
);

/** Rounded to so many decimals, by default none, and to the even digit of two. */
export function round<A extends ArrayInput, D extends DType = DTypeOf<A>>(
  a: A,
  options: OutOptions<D> & { readonly decimals?: number } = {},
): View<NoInfer<D>, RankOf<A>> {
  using call = new Call('round', options, ['decimals', 'out']);
  const source = call.input(a);
  const { dtype } = source;
  const decimals = whole('round', 'decimals', options.decimals ?? 0);
  const isKept = !isFloat(dtype) && decimals >= 0;
  const as = isKept ? dtype : RULES.mean(dtype);
  const scale = Number(`1e${Math.abs(decimals)}`);
  const args = { ...castFor(as, dtype), scale, digits: decimals < 0 ? 'whole' : 'fraction' };
  return mapped(
    call,
    { formula: isKept ? same : roundScaled, operands: [source], as: [as], dtype, args },
    options.out,
  );
}

/** When two numbers count as close: `|a - b| <= atol + rtol * |b|`. */
export interface Tolerances {
  /** 1e-5 by default. */
  readonly rtol?: number;
  /** 1e-8 by default. */
  readonly atol?: number;
  readonly equalNan?: boolean;
}

function numbersIn(name: string, values: Record<string, unknown>): void {
  for (const [what, value] of Object.entries(values))
    if (typeof value !== 'number') throw invalid(name, what, value, 'a number');
}

/** Whether each pair of elements is close. */
export function isclose<A extends ArrayInput, B extends ArrayInput>(
  a: A,
  b: B,
  options: Tolerances = {},
): View<'bool', Larger<RankOf<A>, RankOf<B>>> {
  using call = new Call('isclose', options, ['rtol', 'atol', 'equalNan']);
  const { rtol = 1e-5, atol = 1e-8, equalNan = false } = options;
  numbersIn('isclose', { rtol, atol });
  const operands = [call.operand(a), call.operand(b)];
  const as = RULES.mean(commonType(operands));
  const formula = (x: number, y: number, { rtol, atol, equalNan }: Required<Tolerances>): boolean =>
    x === y ||
    (Number.isFinite(y) && Math.abs(x - y) <= atol + rtol * Math.abs(y)) ||
    (equalNan && x !== x && y !== y);
  return mapped(call, {
    formula,
    operands,
    as: [as, as],
    dtype: 'bool',
    args: { rtol, atol, equalNan },
  });
}

/** NaN as 0, and the infinities as the dtype's largest numbers, unless the options give others. */
export function nanToNum<A extends ArrayInput>(
  a: A,
  options: OutOptions<DTypeOf<A>> & {
    readonly nan?: number;
    readonly posinf?: number;
    readonly neginf?: number;
  } = {},
): ViewOf<A> {
  using call = new Call('nanToNum', options, ['nan', 'posinf', 'neginf', 'out']);
  const source = call.input(a);
  const { dtype } = source;
  const largest = dtype === 'float32' ? (2 - 2 ** -23) * 2 ** 127 : Number.MAX_VALUE;
  const { nan = 0, posinf = largest, neginf = -largest } = options;
  const args = { nan, posinf, neginf };
  numbersIn('nanToNum', args);
  const replace = (x: number, { nan, posinf, neginf }: typeof args): number =>
    x !== x ? nan : x === Infinity ? posinf : x === -Infinity ? neginf : x;
  return mapped(
    call,
    { formula: isFloat(dtype) ? replace : same, operands: [source], as: [dtype], dtype, args },
    options.out,
  );
}

type Applied<D extends DType> = D extends 'float32' | 'int64' | 'uint64' ? D : 'float64';

type ElementOf<T> =
  DTypeOf<T> extends infer D
    ? D extends 'bool'
      ? boolean
      : D extends 'int64' | 'uint64'
        ? bigint
        : number
    : never;

/**
 * Compiles `kernel(...elements, args)` into one loop over arrays that broadcast, with no temporaries.
 * Unless `dtype` or `out` gives another, the result has their common dtype if that is float32 or has
 * BigInts, and otherwise float64.
 */
export function apply<
  const List extends readonly ArrayInput[],
  Args = undefined,
  D extends DType = Applied<CommonOf<List>>,
>(
  kernel: (
    ...elementsAndArgs: [...{ [K in keyof List]: ElementOf<List[K]> }, args: Args]
  ) => Scalar,
  arrays: List,
  options: ElementwiseOptions<D> & { readonly args?: Args } = {},
): View<NoInfer<D>, RankOfAll<List>> {
  using call = new Call('apply', options, ['dtype', 'out', 'args']);
  needFunction('apply', kernel);
  needList('apply', 'the arrays', arrays);
  const operands = arrays.map((a) => call.operand(a));
  const common = commonType(operands);
  const dtype =
    options.dtype ?? options.out?.dtype ?? (isBig(common) ? common : RULES.mean(common));
  const as = operands.map((operand) => (operand instanceof View ? operand.dtype : undefined));
  return mapped(
    call,
    { formula: kernel as Formula, operands, as, dtype, args: options.args },
    options.out,
  );
}
