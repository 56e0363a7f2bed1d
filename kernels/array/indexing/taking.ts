// Copies of the elements at indices, or where a condition holds.

import type { DType, View } from 'granum';
import { Call } from '../basis/call.js';
import { axisOf, needList, needRank, oneOf, show } from '../basis/checks.js';
import { commonType } from '../basis/dtypes.js';
import { broadcastShape, range, stridesIn } from '../basis/geometry.js';
import type {
  ArrayInput,
  Common,
  CommonOf,
  DTypeOf,
  Larger,
  Minus,
  Plus,
  RankOf,
  RankOfAll,
} from '../basis/types.js';
import { frameOf, mapped, type OutOptions } from '../elementwise/ufunc.js';
import { assign, deliver, lineAlong } from '../loops/copies.js';
import { gather, select as selectAxes, selectAlong, type Selection } from '../loops/gather.js';
import { map } from '../loops/map.js';
import { MODES, axisName, placesOf, truePlaces, type Mode } from '../loops/places.js';
import { selectFlat } from './flat.js';
import { nonzero, type Coordinates } from './grids.js';

/** What an index out of range does; by default it is an error. */
export interface ModeOptions {
  readonly mode?: Mode;
}

export const modeOf = (name: string, mode: unknown): Mode =>
  oneOf(name, 'the mode', mode ?? 'raise', MODES);

/** The elements at indices along an axis, or without one, at row-major places. */
export async function take<
  A extends ArrayInput,
  I extends ArrayInput,
  const X extends number | null | undefined = undefined,
  D extends DType = DTypeOf<A>,
>(
  a: A,
  indices: I,
  options: ModeOptions & OutOptions<D> & { readonly axis?: X } = {},
): Promise<NoInfer<View<D, X extends number ? Plus<Minus<RankOf<A>, 1>, RankOf<I>> : RankOf<I>>>> {
  using call = new Call('take', options, ['axis', 'mode', 'out']);
  const [view, keys, mode] = [call.input(a), call.input(indices), modeOf('take', options.mode)];
  if (options.axis === undefined || options.axis === null) {
    const places = await placesOf(call, keys, {
      extent: view.size,
      mode,
      where: `the shape ${show(view.shape)}`,
    });
    return gather(call, selectFlat(call, view, places), options.out) as never;
  }
  const axis = axisOf('take', options.axis, view.shape);
  const target = {
    extent: view.shape[axis],
    stride: view.strides[axis],
    mode,
    where: axisName(view, axis),
  };
  return gather(
    call,
    selectAxes(view, [axis], await placesOf(call, keys, target)),
    options.out,
  ) as never;
}

/** For each line along an axis, the elements at the indices of the same line. */
export async function selectInLines(
  call: Call,
  view: View,
  indices: View,
  axis: number,
): Promise<Selection> {
  const clash = (extent: number, k: number): boolean =>
    k !== axis && extent !== view.shape[k] && extent !== 1 && view.shape[k] !== 1;
  if (indices.rank !== view.rank || indices.shape.some(clash))
    throw new RangeError(
      `${call.name} cannot match indices of shape ${show(indices.shape)} to the shape ${show(view.shape)} along axis ${axis}.`,
    );
  const lines = { shape: view.shape.with(axis, 1), strides: view.strides };
  const shape = broadcastShape(call.name, [lines.shape, indices.shape]);
  const target = {
    extent: view.shape[axis],
    stride: view.strides[axis],
    where: axisName(view, axis),
  };
  const terms = [
    await placesOf(call, indices, target),
    { strides: stridesIn(call.name, lines, shape) },
  ];
  const offsets = map(call, call.empty(shape, 'int32'), (a: number, b: number) => a + b, terms);
  return selectAxes(view, range(view.rank), offsets);
}

/** From each line along an axis, the elements at the indices of the same line, as from `argsort`. */
export async function takeAlongAxis<A extends ArrayInput, I extends ArrayInput>(
  a: A,
  indices: I,
  options: { readonly axis?: number | null } = {},
): Promise<View<DTypeOf<A>, RankOf<I>>> {
  using call = new Call('takeAlongAxis', options, ['axis']);
  const [view, axis] = lineAlong(
    call,
    call.input(a),
    options.axis === undefined ? -1 : options.axis,
  );
  return gather(call, await selectInLines(call, view, call.input(indices), axis)) as never;
}

async function compressed(
  call: Call,
  condition: View,
  a: View,
  options: OutOptions & { axis?: number | null },
): Promise<never> {
  const [view, axis] = lineAlong(call, a, options.axis);
  let places = await truePlaces(call, condition);
  const extent = view.shape[axis];
  const where = `the shape ${show(a.shape)}, from a condition of shape ${show(condition.shape)}`;
  if (condition.size > extent) places = await placesOf(call, places, { extent, where });
  return gather(call, selectAlong(call, view, axis, places), options.out) as never;
}

/** The slices along an axis, or the elements, for which a vector is true. It may be shorter. */
export async function compress<
  A extends ArrayInput,
  const X extends number | null | undefined = undefined,
  D extends DType = DTypeOf<A>,
>(
  condition: ArrayInput,
  a: A,
  options: OutOptions<D> & { readonly axis?: X } = {},
): Promise<NoInfer<View<D, X extends number ? RankOf<A> : 1>>> {
  using call = new Call('compress', options, ['axis', 'out']);
  const [view, mask] = [call.input(a), call.input(condition)];
  needRank('compress', 'a condition', mask, 1);
  return await compressed(call, mask, view, options);
}

/** The elements for which a condition is true, both in row-major order. */
export async function extract<A extends ArrayInput>(
  condition: ArrayInput,
  a: A,
): Promise<View<DTypeOf<A>, 1>> {
  using call = new Call('extract');
  const view = call.input(a);
  return await compressed(call, call.input(condition), view, {});
}

const pick = (condition: boolean, x: unknown, y: unknown): unknown => (condition ? x : y);

/** With one argument, `nonzero`. Otherwise `x` where a condition is true, and `y` elsewhere. */
export function where<C extends ArrayInput>(condition: C): Promise<Coordinates<RankOf<C>>>;
export function where<
  C extends ArrayInput,
  X extends ArrayInput,
  Y extends ArrayInput,
  D extends DType = Common<X, Y>,
>(condition: C, x: X, y: Y, options?: OutOptions<D>): View<NoInfer<D>, RankOfAll<[C, X, Y]>>;
export function where(
  condition: ArrayInput,
  x?: ArrayInput,
  y?: ArrayInput,
  options: OutOptions = {},
): unknown {
  if (x === undefined && y === undefined) return nonzero(condition);
  using call = new Call('where', options, ['out']);
  const operands = [condition, x, y].map((input) => call.operand(input));
  const dtype = commonType(operands.slice(1));
  return mapped(call, { formula: pick, operands, as: ['bool', dtype, dtype], dtype }, options.out);
}

/** For each index, the element of the choice that it names. All of them broadcast. */
export async function choose<
  I extends ArrayInput,
  const List extends readonly ArrayInput[],
  D extends DType = CommonOf<List>,
>(
  indices: I,
  choices: List,
  options: ModeOptions & OutOptions<D> = {},
): Promise<View<NoInfer<D>, Larger<RankOf<I>, RankOfAll<List>>>> {
  using call = new Call('choose', options, ['mode', 'out']);
  needList('choose', 'the choices', choices);
  const [keys, mode] = [call.input(indices), modeOf('choose', options.mode)];
  const operands = choices.map((choice) => call.operand(choice));
  const [{ shape }, dtype] = [frameOf('choose', [keys, ...operands]), commonType(operands)];
  const extent = choices.length;
  const places = await placesOf(call, keys, {
    extent,
    mode: mode === 'raise' ? 'strict' : mode,
    where: `${extent} choices`,
  });
  const prefer = (place: number, k: number, choice: unknown, old: unknown): unknown =>
    place === k ? choice : old;
  const result = assign(call, call.empty(shape, dtype), operands[0]);
  for (let k = 1; k < extent; k++)
    map(call, result, prefer, [places, k, operands[k], result], {
      as: [undefined, undefined, dtype],
    });
  return deliver(call, result, options.out) as never;
}

/** For each element, the choice of the first condition that is true, or else the default. */
export function select<
  const Conditions extends readonly ArrayInput[],
  const List extends readonly ArrayInput[],
  Default extends ArrayInput = 0,
>(
  conditions: Conditions,
  choices: List,
  options: { readonly default?: Default } = {},
): View<
  Common<View<CommonOf<List>>, Default>,
  Larger<RankOfAll<Conditions>, RankOfAll<[...List, Default]>>
> {
  using call = new Call('select', options, ['default']);
  needList('select', 'the conditions', conditions);
  needList('select', 'the choices', choices);
  if (conditions.length !== choices.length)
    throw new RangeError(
      `select has ${conditions.length} conditions for ${choices.length} choices.`,
    );
  const tests = conditions.map((condition) => call.operand(condition));
  const operands = [...choices, options.default ?? 0].map((choice) => call.operand(choice));
  const [{ shape }, dtype] = [frameOf('select', [...tests, ...operands]), commonType(operands)];
  const result = assign(call, call.empty(shape, dtype), operands.at(-1)!);
  for (let k = tests.length - 1; k >= 0; k--)
    map(call, result, pick, [tests[k], operands[k], result], { as: ['bool', dtype] });
  return call.keep(result) as never;
}
