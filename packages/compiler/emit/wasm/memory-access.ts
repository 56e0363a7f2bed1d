// Loads and stores. A masked load of neighbouring elements reads all its lanes: one is active, so
// the others are at most one batch away from valid data, and the heap has that much padding.

import { bytesOf, type DType } from '../../dtype.js';
import { chunksOf, pickedStride, signShift } from '../../ir/byte-picks.js';
import { splitConstant } from '../../ir/fold.js';
import {
  LANE_BYTES,
  isConstant,
  type Buffer,
  type Load,
  type Store,
  type Value,
} from '../../ir/nodes.js';
import type { Assembler } from './assembler.js';
import { SCRATCH_ADDRESS, shapeOf, type Frame } from './frame.js';

const isSigned = (dtype: DType): boolean => dtype.startsWith('int');

function scalarInstruction(action: 'load' | 'store', { dtype }: Buffer, type: string): string {
  const bytes = bytesOf(dtype);
  if (bytes >= 4) return `${type}.${action}`;
  return `i32.${action}${8 * bytes}${action === 'store' ? '' : isSigned(dtype) ? '_s' : '_u'}`;
}

function scale(asm: Assembler, { dtype }: Buffer): Assembler {
  return bytesOf(dtype) > 1 ? asm.constant('i32', Math.log2(bytesOf(dtype))).op('i32.shl') : asm;
}

/** Turns the offset on the stack into an address. */
export function addressOf(frame: Frame, buffer: Buffer): Assembler {
  return scale(frame.asm, buffer).get(frame.bases.get(buffer)!).op('i32.add');
}

/** Returns a function that pushes the address of a lane; lanes must be asked for in order. */
function laneAddresses(
  frame: Frame,
  buffer: Buffer,
  [offset, stride]: readonly Value[],
): (lane: number) => Assembler {
  const { asm } = frame;
  if (offset.lanes) {
    return (lane) => {
      frame.pushLane(offset, lane);
      return addressOf(frame, buffer);
    };
  }
  frame.push(offset);
  addressOf(frame, buffer);
  const address = frame.hold('i32');
  scale(frame.push(stride), buffer);
  const step = frame.hold('i32');
  return (lane) =>
    lane ? asm.get(address).get(step).op('i32.add').op('local.tee', address) : asm.get(address);
}

const isContiguous = ([offset, stride]: readonly Value[]): boolean =>
  !offset.lanes && isConstant(stride, 1);

/** How far from a shared base a load may be. Its address stays within the heap's padding. */
const REACH = 1024;

/** The value whose local a load needs for its address. */
export function addressBase({ args, buffer, lanes, type }: Load): Value {
  const [base, offset] = splitConstant(args[0]);
  const bytes = bytesOf(buffer.dtype);
  return lanes &&
    isContiguous(args) &&
    bytes === LANE_BYTES[type] &&
    Math.abs(offset * bytes) <= REACH
    ? base
    : args[0];
}

/** In a stencil, one load's vectors are often another's, shifted by one. */
function loadNeighbours(frame: Frame, node: Load): void {
  const { asm } = frame;
  const { buffer, args } = node;
  const base = addressBase(node);
  const shift = base === args[0] ? 0 : splitConstant(args[0])[1] * bytesOf(buffer.dtype);
  const name = `${buffer.id} ${base.kind === 'constant' ? `=${base.value}` : base.id}`;
  const address = frame.remember(name, 'i32', () => {
    frame.push(base);
    scale(asm, buffer)
      .get(frame.bases.get(buffer)!)
      .constant('i32', REACH)
      .ops('i32.sub', 'i32.add');
  });
  frame.fill(node, (k) => {
    const offset = REACH + shift + 16 * k;
    asm.get(
      frame.remember(`${name} ${offset}`, 'v128', () =>
        asm.get(address).memory('v128.load', offset),
      ),
    );
  });
}

function loadPicked(frame: Frame, node: Load): void {
  const { asm } = frame;
  frame.push(node.args[0]);
  addressOf(frame, node.buffer);
  const address = frame.hold('i32');
  frame.fill(node, (k) => {
    chunksOf(node, k).forEach(({ start, picks }, chunk) => {
      const indices = new Int32Array(Int8Array.from(picks).buffer);
      asm
        .get(address)
        .memory('v128.load', start)
        .words([...indices])
        .op('i8x16.swizzle');
      if (chunk) asm.op('v128.or');
    });
    if (signShift(node)) asm.constant('i32', signShift(node)).op(`${shapeOf(node.type)}.shr_s`);
  });
}

/** Loads into new locals. */
export function emitLoad(frame: Frame, node: Load): void {
  const { asm } = frame;
  const { buffer, type, args } = node;
  const bytes = bytesOf(buffer.dtype);
  const sign = isSigned(buffer.dtype) ? 's' : 'u';
  if (!node.lanes) {
    frame.push(args[0]);
    addressOf(frame, buffer).memory(scalarInstruction('load', buffer, type));
    return frame.popInto(node);
  }
  if (isContiguous(args) && bytes === LANE_BYTES[type]) return loadNeighbours(frame, node);
  if (pickedStride(node)) return loadPicked(frame, node);
  const perPart = 16 / LANE_BYTES[type];
  const pushAddress = laneAddresses(frame, buffer, args);
  frame.fill(node, (k) => {
    if (isContiguous(args)) {
      pushAddress(0).memory(`v128.load${8 * perPart * bytes}_zero`, k * perPart * bytes);
    } else {
      pushAddress(k * perPart).memory(`v128.load${8 * bytes}_splat`);
      for (let lane = 1; lane < perPart; lane++) {
        const loaded = frame.hold('v128');
        pushAddress(k * perPart + lane)
          .get(loaded)
          .memory(`v128.load${8 * bytes}_lane`, 0, lane);
      }
    }
    if (bytes === 1 && type !== 'i8') asm.op(`i16x8.extend_low_i8x16_${sign}`);
    if (bytes <= 2 && type === 'i32') asm.op(`i32x4.extend_low_i16x8_${sign}`);
  });
}

/** Stores a value, or its active lanes. */
export function emitStore(frame: Frame, { buffer, args: [value, ...address] }: Store): void {
  const { asm } = frame;
  if (!value.lanes) {
    frame.push(address[0]);
    addressOf(frame, buffer);
    return void frame.push(value).memory(scalarInstruction('store', buffer, value.type));
  }
  const bytes = bytesOf(buffer.dtype);
  const width = LANE_BYTES[value.type];
  const perPart = 16 / width;
  const mask = isConstant(address[2], true) ? undefined : address[2];
  const parts = frame.parts(value);
  const pushAddress = laneAddresses(frame, buffer, address);

  const whole = (): void =>
    parts.forEach((part, k) => {
      pushAddress(0).get(part);
      if (bytes === width) return void asm.memory('v128.store', 16 * k);
      const picked = Array.from(
        { length: 16 },
        (_, byte) => (width * Math.floor(byte / bytes) + (byte % bytes)) % 16,
      );
      asm
        .get(part)
        .op('i8x16.shuffle', ...picked)
        .memory(`v128.store${8 * perPart * bytes}_lane`, perPart * bytes * k, 0);
    });
  // An inactive lane writes to scratch memory, which is cheaper than a branch that is hard to
  // predict. Its own element may be another thread's to write.
  const laneByLane = (): void => {
    const active = mask && (frame.pushBits(mask), frame.hold('i32'));
    for (let lane = 0; lane < value.lanes!.count; lane++) {
      pushAddress(lane);
      if (active !== undefined)
        asm
          .get(SCRATCH_ADDRESS)
          .get(active)
          .constant('i32', 1 << lane)
          .ops('i32.and', 'select');
      asm.get(parts[Math.floor(lane / perPart)]);
      asm.memory(`v128.store${8 * bytes}_lane`, 0, ((lane % perPart) * width) / bytes);
    }
  };

  if (!isContiguous(address)) return laneByLane();
  if (!mask) return whole();
  frame.pushSummary(mask, 'all').op('if');
  whole();
  asm.op('else');
  laneByLane();
  asm.op('end');
}
