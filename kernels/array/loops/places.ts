// From users' indices and masks to checked int32 offsets.

import { Min, parallelFor, parallelReduce, parallelScan, type View } from 'granum';
import type { Call } from '../basis/call.js';

import { show } from '../basis/checks.js';
import { isBig, isFloat } from '../basis/dtypes.js';
import { jointStride, part, range, recut, type Geometry } from '../basis/geometry.js';
import { copied, flattened, valueOf } from './copies.js';
import { map } from './map.js';
import { along, asLine, type Line } from './terms.js';

/** What an index out of range does: it is an error, wraps around, or stops at the nearest end. */
export type Mode = 'raise' | 'wrap' | 'clip';

export const MODES: readonly Mode[] = ['raise', 'wrap', 'clip'];

/** The axis into which indices point. */
export interface Target {
  readonly extent: number;
  /** What each place is multiplied by. */
  readonly stride?: number;
  /** `strict` is `raise` with no counting from the end. */
  readonly mode?: Mode | 'strict';
  /** Whether places may exceed an int32. They are then float64, and have no stride. */
  readonly isWide?: boolean;
  /** Its name in errors. */
  readonly where: string;
}

interface Resolution extends Required<Omit<Target, 'where' | 'isWide'>> {
  readonly indices: Line;
  readonly places: Line;
  readonly kind: 'float' | 'big' | 'small';
  readonly width: 'int32' | 'float64';
}

function resolve(i: number, firstBad: number, job: Resolution): number {
  const { extent, mode, kind } = job;
  const index = job.indices[i];
  const isHuge = kind === 'big' && mode === 'wrap';
  let place = isHuge
    ? Number((index as unknown as bigint) % (BigInt(Math.max(1, extent)) & 0x7fffffffffffffffn))
    : Number(index);
  const isWhole = kind !== 'float' || Number.isInteger(place);
  if (mode === 'wrap' && !isHuge) place %= Math.max(1, extent);
  if (mode === 'clip') place = Math.max(0, Math.min(place, extent - 1));
  else if (mode !== 'strict' && place < 0) place += extent;
  if (!(isWhole && place >= 0 && place < extent)) return Math.min(firstBad, i);
  job.places[i] = job.width === 'int32' ? Math.imul(place, job.stride) : place;
  return firstBad;
}

/** Each index as a place from 0, times the stride. Rejects the first that is no place. */
export async function placesOf(call: Call, indices: View, target: Target): Promise<View> {
  const { extent, stride = 1, mode = 'raise', where } = target;
  const width = target.isWide ? 'float64' : 'int32';
  const [flat, places] = [flattened(call, indices), call.empty(indices.shape, width)];
  const kind = isFloat(flat.dtype) ? 'float' : isBig(flat.dtype) ? 'big' : 'small';
  const job: Resolution = {
    indices: asLine(flat),
    places: asLine(recut(places, flat.shape)),
    extent,
    stride,
    mode,
    kind,
    width,
  };
  const bad = await parallelReduce(call.name, along(call, flat.size), resolve, job, Min);
  if (bad === Infinity) return places;
  const index = await valueOf(part(flat, 0, bad, bad + 1));
  const fault = Number.isInteger(Number(index))
    ? `out of range for ${where}`
    : 'not a whole number';
  throw new RangeError(`${call.name} got the index ${index}, which is ${fault}.`);
}

/** How errors name an axis. */
export const axisName = ({ shape }: Geometry, axis: number): string =>
  `axis ${axis} of the shape ${show(shape)}`;

/** The offsets of the elements at these row-major places. */
export function offsetsOf(call: Call, places: View, geometry: Geometry): View {
  const { shape, strides } = geometry;
  if (jointStride(geometry, range(shape.length)) === 1 || !places.size) return places;
  const axes = shape.map((extent, axis) => ({ extent, stride: strides[axis] })).reverse();
  const offsetOf = (place: number, list: typeof axes): number => {
    let [rest, offset] = [place, 0];
    for (const { extent, stride } of list) {
      const index = rest % extent;
      offset += index * stride;
      rest = Math.round((rest - index) / extent);
    }
    return offset;
  };
  return map(call, call.empty(places.shape, 'int32'), offsetOf, [places], { args: axes });
}

/** A mask is counted, and then walked, in blocks of this many elements. */
const BLOCK = 512;

interface Masked {
  readonly mask: Line<boolean>;
  /** How many are true before each block, and after the last. */
  readonly starts: Line;
  readonly size: number;
}

function countBlock(
  block: number,
  before: number,
  final: boolean,
  { mask, starts, size }: Masked,
): number {
  let count = 0;
  for (let i = block * size; i < Math.min(mask.length, (block + 1) * size); i++)
    count = (count + Number(mask[i])) | 0;
  if (final) starts[block] = before;
  return before + count;
}

/** It writes every place, and moves on only from a true one, so nothing branches on the mask. */
function listBlock(
  block: number,
  { mask, starts, size, found }: Masked & { readonly found: Line },
): void {
  const end = starts[block + 1];
  for (let i = block * size, at = starts[block]; at < end; i = (i + 1) | 0) {
    found[at] = i;
    at = (at + Number(mask[i])) | 0;
  }
}

/** The row-major places of the elements that are not zero. */
export async function truePlaces(call: Call, view: View): Promise<View> {
  const mask = flattened(call, view.dtype === 'bool' ? view : copied(call, view, 'bool'));
  const blocks = Math.ceil(mask.size / BLOCK);
  const job = {
    mask: asLine<boolean>(mask),
    starts: asLine(call.empty([blocks + 1], 'int32')),
    size: BLOCK,
  };
  const found = call.empty(
    [await parallelScan(call.name, along(call, blocks + 1), countBlock, job)],
    'int32',
  );
  parallelFor(call.name, along(call, blocks), listBlock, { ...job, found: asLine(found) });
  return found;
}
