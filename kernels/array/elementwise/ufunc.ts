// Makes a NumPy-style function of a formula for each kind of dtype.

import { View, describeSpace, type DType } from 'granum';
import { Call } from '../basis/call.js';
import type { Formula } from '../basis/casts.js';
import {
  BYTES,
  RULES,
  commonType,
  fits,
  isBig,
  isFloat,
  isScalar,
  kindOf,
  type Rule,
} from '../basis/dtypes.js';
import { broadcastShape, range } from '../basis/geometry.js';
import type {
  ArrayInput,
  Common,
  DTypeOf,
  Larger,
  Order,
  RankOf,
  Ruled,
  Scalar,
  Shorts,
} from '../basis/types.js';
import { assign, checkOut, produce } from '../loops/copies.js';
import { totalFold } from '../loops/folds.js';
import { map } from '../loops/map.js';
import { reduceInto } from '../loops/reduce.js';

/** Where a result goes. */
export interface OutOptions<D extends DType = DType> {
  /** A View of the result's shape, which is then returned. It may overlap the inputs. */
  readonly out?: View<D>;
}

/** Options of an elementwise function. */
export interface ElementwiseOptions<D extends DType = DType> extends OutOptions<D> {
  /** The dtype to compute in. */
  readonly dtype?: D;
}

/** An elementwise function of one array, whose dtype follows a rule. */
export interface Unary<R> {
  <A extends ArrayInput, D extends DType = Ruled<R, DTypeOf<A>>>(
    a: A,
    options?: ElementwiseOptions<D>,
  ): View<NoInfer<D>, RankOf<A>>;
}

type Paired<R, A, B> = [R, DTypeOf<A> | DTypeOf<B>] extends ['float', Shorts]
  ? 'float32'
  : Ruled<R, Common<A, B>>;

/** An elementwise function of two arrays, which broadcast. */
export interface Binary<R> {
  <A extends ArrayInput, B extends ArrayInput, D extends DType = Paired<R, A, B>>(
    a: A,
    b: B,
    options?: ElementwiseOptions<D>,
  ): View<NoInfer<D>, Larger<RankOf<A>, RankOf<B>>>;
}

/** The formula for a dtype is the first that exists of: its own, its kind's, and `any`. */
export type Formulas = {
  readonly [K in DType | 'float' | 'big' | 'small' | 'any']?: Formula | null;
};

interface Traits {
  /** Whether the result is bool, whatever is computed in. */
  readonly isTest?: boolean;
  /** If the kernel may abort in this dtype, a test of the operands at which it does. */
  readonly failure?: (dtype: DType) => Formula | undefined;
}

export function formulaFor(name: string, formulas: Formulas, dtype: DType): Formula {
  const kind = dtype === 'bool' ? dtype : isFloat(dtype) ? 'float' : isBig(dtype) ? 'big' : 'small';
  const formula = [formulas[dtype], formulas[kind], formulas.any].find(
    (found) => found !== undefined,
  );
  if (formula) return formula;
  const fix = dtype === 'bool' ? 'Use a logical function, or cast' : 'Cast';
  throw new TypeError(`${name} is not defined for ${dtype}. ${fix} with astype.`);
}

/** The shape to which operands broadcast, and column-major order if all of that shape have it. */
export function frameOf(
  name: string,
  operands: readonly (View | Scalar)[],
): { shape: readonly number[]; order: Order } {
  const views = operands.filter((operand) => operand instanceof View);
  const shape = broadcastShape(
    name,
    views.map((view) => view.shape),
  );
  const whole = shape.length > 1 ? views.filter(({ rank }) => rank === shape.length) : [];
  const isLeft = whole.length > 0 && whole.every(({ layout }) => layout === 'left');
  return { shape, order: isLeft ? 'F' : 'C' };
}

/** An elementwise computation. */
export interface Mapping {
  readonly formula: Formula;
  readonly operands: readonly (View | Scalar)[];
  readonly as: readonly (DType | undefined)[];
  readonly dtype: DType;
  readonly args?: unknown;
  /** Whether the formula aborts at these operands. `out` then stays as it is. */
  readonly fails?: Formula;
}

/** Computes a call's result. */
export function mapped(call: Call, mapping: Mapping, out?: View): never {
  const { formula, operands, as, dtype, args, fails } = mapping;
  const { shape, order } = frameOf(call.name, out instanceof View ? [...operands, out] : operands);
  const isNarrow = as.includes('float32') && !as.includes('float64');
  const precision = isNarrow && (dtype === 'float32' || dtype === 'bool') ? 'float32' : 'float64';
  const write = (target: View): View =>
    map(call, target, formula, operands, { as, args, precision });
  if (!fails || !out)
    return produce(call, { shape, dtype, order, out, isElementwise: true }, write) as never;
  checkOut(call.name, { shape, dtype, out });
  call.space ??= out.space;
  const result = write(call.empty(shape, dtype));
  if (!describeSpace(call.space).isDevice) return assign(call, out, result) as never;
  // A device goes on to the next launch after an error, so that one has to know of it.
  const faults = map(call, call.empty(shape, 'bool'), fails, operands, { as });
  const any = { fold: totalFold('sum', 'bool') };
  const failed = reduceInto(call, call.empty([], 'bool'), any, [faults], range(shape.length));
  const unless = (keeps: boolean, old: unknown, fresh: unknown): unknown => (keeps ? old : fresh);
  return map(call, out, unless, [failed, out, result], {
    as: ['bool', out.dtype, out.dtype],
  }) as never;
}

const isInt64 = (operand: unknown): boolean => operand instanceof View && operand.dtype === 'int64';
const isUint64 = (operand: unknown): boolean =>
  operand instanceof View && operand.dtype === 'uint64';

interface Mixed {
  readonly compare: (a: bigint | number, b: bigint | number) => boolean;
  readonly signed: 'first' | 'second';
}

/** Compares an int64 with a uint64, both read as uint64. */
function compareMixed(a: bigint, b: bigint, { compare, signed }: Mixed): boolean {
  if ((signed === 'first' ? a : b) <= 0x7fffffffffffffffn) return compare(a, b);
  return signed === 'first' ? compare(-1, 0) : compare(0, -1);
}

const OPTIONS = ['out', 'dtype'];
const NO_OPTIONS = {};

function evaluate(
  name: string,
  rule: Rule,
  formulas: Formulas,
  traits: Traits,
  inputs: unknown[],
  options: ElementwiseOptions,
): View {
  using call = new Call(name, options, traits.isTest ? ['out'] : OPTIONS);
  let operands = inputs.map((input) => call.operand(input));
  const natural = commonType(operands);
  // An int16 and a uint16 each fit a float32, though their common integer does not.
  const isShort = rule === 'float' && operands.every((x) => !isScalar(x) && BYTES[x.dtype] <= 2);
  let dtype = options.dtype ?? (isShort ? 'float32' : RULES[rule](natural));
  if (options.dtype && (kindOf(dtype) < kindOf(natural) || RULES[rule](dtype) !== dtype))
    throw new TypeError(`${name} cannot compute in ${dtype} from ${natural}. Cast with astype.`);
  // A scalar beyond an integer dtype still compares.
  if (traits.isTest && operands.some((operand) => isScalar(operand) && !fits(operand, dtype))) {
    operands = operands.map((operand) =>
      isScalar(operand) ? Number(operand) * Infinity : operand,
    );
    dtype = 'float64';
  }
  const formula = formulaFor(name, formulas, dtype);
  // These two meet in float64, which would make neighbours equal.
  if (traits.isTest && operands.some(isInt64) && operands.some(isUint64)) {
    const args = { compare: formula, signed: isInt64(operands[0]) ? 'first' : 'second' };
    const as = ['uint64', 'uint64'] as const;
    return mapped(call, { formula: compareMixed, operands, as, dtype: 'bool', args }, options.out);
  }
  const as = operands.map(() => dtype);
  return mapped(
    call,
    {
      formula,
      operands,
      as,
      dtype: traits.isTest ? 'bool' : dtype,
      fails: traits.failure?.(dtype),
    },
    options.out,
  );
}

export function unary<R extends Rule>(name: string, rule: R, formulas: Formulas): Unary<R> {
  return ((a: unknown, options = NO_OPTIONS) =>
    evaluate(name, rule, formulas, NO_OPTIONS, [a], options)) as never;
}

export function binary<R extends Rule>(
  name: string,
  rule: R,
  formulas: Formulas,
  traits: Traits = {},
): Binary<R> {
  return ((a: unknown, b: unknown, options = NO_OPTIONS) =>
    evaluate(name, rule, formulas, traits, [a, b], options)) as never;
}

/** A test of each element. */
export function test(name: string, formulas: Formulas): Unary<'bool'> {
  return ((a: unknown, options = NO_OPTIONS) =>
    evaluate(name, 'same', formulas, { isTest: true }, [a], options)) as never;
}

/** A test of each pair of elements. Booleans are compared as 0 and 1. */
export function comparison(name: string, formula: Formula): Binary<'bool'> {
  return binary(name, 'number', { any: formula }, { isTest: true }) as never;
}
