// How a Data varies along each axis, and how a result of two of them does.

import { oneOf, show, whole } from '../arguments.js';

/** The ways in which a Data can vary along an axis. */
export type Variation = 'constant' | 'modular' | 'blockPlusDiagonal' | 'general';

/** One logical axis of a Data. */
export type DimensionInfo = { readonly extent: number } & (
  | { readonly variation: 'constant' | 'general' }
  | { readonly variation: 'modular'; readonly modulus: number }
  | { readonly variation: 'blockPlusDiagonal'; readonly lastNonDiagonal: number }
);

/** An entrywise operation, as far as it decides which entries are zero. */
export type Operation = 'sum' | 'difference' | 'product' | 'quotient';

/** All the axes of a Data. */
export type Dimensions = readonly DimensionInfo[];

/** The two axes that hold a block and a diagonal: the first of them, and the block's side. */
export interface Block {
  readonly axis: number;
  readonly size: number;
}

const VARIATIONS: Variation[] = ['constant', 'modular', 'blockPlusDiagonal', 'general'];
const MAX_RANK = 7;

/** An axis along which nothing repeats. */
export const general = (extent: number): DimensionInfo => ({ extent, variation: 'general' });

/** An axis along which nothing changes. */
export const constant = (extent: number): DimensionInfo => ({ extent, variation: 'constant' });

/** The most compact axis that repeats with this period. */
export function periodic(extent: number, modulus: number): DimensionInfo {
  if (modulus === 1) return constant(extent);
  return modulus && modulus < extent ? { extent, variation: 'modular', modulus } : general(extent);
}

/** After how many indices an axis repeats. */
export function periodOf(info: DimensionInfo): number {
  if (info.variation === 'modular') return info.modulus;
  return info.variation === 'constant' ? 1 : info.extent;
}

/** The logical extents. */
export const shapeOf = (dimensions: Dimensions): number[] => dimensions.map(({ extent }) => extent);

/** The block-plus-diagonal pair, if both of its axes are among these. */
export function blockOf(dimensions: Dimensions): Block | undefined {
  const axis = dimensions.findIndex(({ variation }) => variation === 'blockPlusDiagonal');
  const second = dimensions[axis + 1];
  if (axis < 0 || second?.variation !== 'blockPlusDiagonal') return undefined;
  return { axis, size: second.lastNonDiagonal + 1 };
}

/** These axes, with `block` as their only block-plus-diagonal pair. */
export function withBlock(dimensions: Dimensions, block?: Block): DimensionInfo[] {
  return dimensions.map((info, axis) => {
    const { extent } = info;
    if (block && (axis === block.axis || axis === block.axis + 1))
      return { extent, variation: 'blockPlusDiagonal', lastNonDiagonal: block.size - 1 };
    return info.variation === 'blockPlusDiagonal' ? general(extent) : info;
  });
}

/** Some of the axes. A pair that is cut in two becomes general. */
export function part(dimensions: Dimensions, begin: number, end?: number): DimensionInfo[] {
  const taken = dimensions.slice(begin, end);
  return withBlock(taken, blockOf(taken));
}

/** Refuses axes that describe no Data. */
export function checkDimensions(dimensions: Dimensions): void {
  whole('The rank of a Data', dimensions.length, 1, MAX_RANK);
  dimensions.forEach((info, axis) => {
    whole(`The extent of axis ${axis}`, info.extent, 0);
    oneOf(`The variation of axis ${axis}`, info.variation, VARIATIONS);
    if (info.variation === 'modular') whole(`The modulus of axis ${axis}`, info.modulus, 1);
    if (info.variation === 'blockPlusDiagonal')
      whole('lastNonDiagonal', info.lastNonDiagonal, -1, info.extent - 1);
  });
  const pair = dimensions.filter((info) => info.variation === 'blockPlusDiagonal');
  const [rows, columns] = pair;
  if (!rows) return;
  const isSquare =
    rows.extent === columns?.extent && rows.lastNonDiagonal === columns.lastNonDiagonal;
  if (pair.length === 2 && isSquare && blockOf(dimensions)) return;
  throw new RangeError(
    "The variation 'blockPlusDiagonal' goes on two neighbouring axes with the same extent and " +
      `lastNonDiagonal, but the axes are ${describe(dimensions)}.`,
  );
}

/** The axes as an error message shows them. */
export function describe(dimensions: Dimensions): string {
  const words = dimensions.map((info) => {
    const text = `${info.extent} ${info.variation}`;
    if (info.variation === 'modular') return `${text} by ${info.modulus}`;
    return info.variation === 'blockPlusDiagonal' ? `${text} to ${info.lastNonDiagonal}` : text;
  });
  return `[${words.join(', ')}]`;
}

const gcd = (a: number, b: number): number => (b ? gcd(b, a % b) : a);

/** The most compact axis that holds any function of two others. */
export function combineAxis(a: DimensionInfo, b: DimensionInfo): DimensionInfo {
  if (a.variation === 'general' || b.variation === 'general') return general(a.extent);
  const [m, n] = [periodOf(a), periodOf(b)];
  return periodic(a.extent, m && n && (m / gcd(m, n)) * n);
}

/** The most compact axes of an entrywise result. Without an operation, zero with zero is zero. */
export function combine(a: Dimensions, b: Dimensions, operation?: Operation): DimensionInfo[] {
  if (show(shapeOf(a)) !== show(shapeOf(b))) {
    throw new RangeError(
      'The operands must have the same extents, ' +
        `but have ${show(shapeOf(a))} and ${show(shapeOf(b))}.`,
    );
  }
  const [x, y] = [blockOf(a), blockOf(b)];
  const shared = x && y && x.axis === y.axis ? [x, y].sort((p, q) => p.size - q.size) : [];
  const block =
    operation === 'product' ? (shared[0] ?? x ?? y) : operation === 'quotient' ? x : shared[1];
  return withBlock(
    a.map((info, axis) => combineAxis(info, b[axis])),
    block,
  );
}

/** Refuses a result that has other extents than `needed`, or is too compressed for it. */
export function checkHolds(result: Dimensions, needed: Dimensions, allocator: string): void {
  const [has, wants] = [blockOf(result), blockOf(needed)];
  const holdsAxis = (info: DimensionInfo, axis: number): boolean =>
    info.extent === needed[axis].extent &&
    (periodOf(info) >= info.extent || periodOf(info) % periodOf(needed[axis]) === 0);
  const holdsBlock = !has || (wants?.axis === has.axis && wants.size <= Math.max(1, has.size));
  if (result.length === needed.length && result.every(holdsAxis) && holdsBlock) return;
  throw new RangeError(
    `The result needs the axes ${describe(needed)}, but has ${describe(result)}. ` +
      `Make it with ${allocator}.`,
  );
}
