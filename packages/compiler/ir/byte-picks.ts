// Elements of 8 or 16 bits that lie a short stride apart, such as one channel of some pixels, are
// picked out of 16 bytes at a time. The same instruction widens them.

import { bytesOf } from '../dtype.js';
import { LANE_BYTES, isConstant, type Load } from './nodes.js';

/** Sixteen bytes of memory, from `start` on, and where each byte of the result is in them, or -1. */
export interface Chunk {
  readonly start: number;
  readonly picks: readonly number[];
}

/** The bytes between the lanes of a load that is made in this way. */
export function pickedStride({ buffer, args, type, lanes }: Load): number | undefined {
  const [offset, stride, mask] = args;
  const bytes = bytesOf(buffer.dtype);
  if (!lanes || args[3] || offset.lanes || stride.kind !== 'constant' || !isConstant(mask, true))
    return undefined;
  const step = Number(stride.value) * bytes;
  const suits = bytes < LANE_BYTES[type] && step > bytes && step <= 8;
  return suits && (lanes.count - 1) * step + bytes >= 16 ? step : undefined;
}

/** How many bits too high a signed element is put, so that a shift can extend its sign. */
export const signShift = ({ buffer, type }: Load): number =>
  buffer.dtype.startsWith('int') ? 8 * (LANE_BYTES[type] - bytesOf(buffer.dtype)) : 0;

/** The chunks for the k-th 16 bytes of a load's result. None reaches beyond the last element. */
export function chunksOf(load: Load, k: number): Chunk[] {
  const [step, bytes, lane] = [
    pickedStride(load)!,
    bytesOf(load.buffer.dtype),
    LANE_BYTES[load.type],
  ];
  const endOf = (lanes: number): number => (lanes - 1) * step + bytes;
  const perChunk = 16 / lane;
  const sources = Array.from({ length: 16 }, (_, at) => {
    const byte = (at % lane) - signShift(load) / 8;
    return byte < 0 || byte >= bytes ? -1 : (k * perChunk + Math.floor(at / lane)) * step + byte;
  });
  return Array.from({ length: Math.ceil(endOf(perChunk) / 16) }, (_, chunk) => {
    const from = k * perChunk * step + 16 * chunk;
    const start = Math.min(from, endOf(load.lanes!.count) - 16);
    return { start, picks: sources.map((at) => (at >= from && at < from + 16 ? at - start : -1)) };
  });
}
