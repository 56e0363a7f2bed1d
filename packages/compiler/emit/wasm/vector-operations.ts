import { LANE_BYTES, type Operation } from '../../ir/nodes.js';
import { splatted, splattedConstant } from '../../ir/walk.js';
import { shuffleSteps } from '../shuffle-steps.js';
import type { Assembler } from './assembler.js';
import { shapeOf, wasmType, type Frame, type LaneWidth } from './frame.js';
import { EXPONENT_MAGIC, INTEGER_MAGIC, INTEGER_NAMES } from './scalar-operations.js';

const BITWISE = ['and', 'or', 'xor', 'not'];

const bits = new DataView(new ArrayBuffer(8));

function splatFloat64(asm: Assembler, value: number): Assembler {
  bits.setFloat64(0, value, true);
  const [low, high] = [bits.getInt32(0, true), bits.getInt32(4, true)];
  return asm.words([low, high, low, high]);
}

/** Computes an operation on varying values into new locals. */
export function emitVectorOperation(frame: Frame, node: Operation): void {
  const { asm } = frame;
  const { op, args } = node;
  const [x, y] = args;
  if (op === 'lanes' || op === 'pack' || op === 'shuffle') return acrossLanes(frame, node);
  if (op.startsWith('div') && node.type === 'i16') return divide(frame, node);
  if (op === 'split') return frame.fill(node, (k) => asm.get(frame.parts(x)[k]));
  if (op === 'splat') return splat(frame, node);
  if (op === 'convert' || op === 'convertU' || op === 'wrap') return convert(frame, node);
  if (op === 'shl' || op === 'shr' || op === 'shrU') return shift(frame, node);

  const last = args[args.length - 1];
  const masks = args.filter((arg) => !splatted(arg));
  const width: LaneWidth =
    last.type === 'bool' ? frame.widthOf(masks[0] ?? x) : LANE_BYTES[last.type];
  const operands = args.map((arg) => frame.parts(arg, width));
  const [a, b, c] = operands;
  const each = (push: (k: number) => void): void => frame.fill(node, push, width);
  const shape = shapeOf(x.type);
  switch (op) {
    case 'select':
      return each((k) => asm.get(b[k]).get(c[k]).get(a[k]).op('v128.bitselect'));
    case 'flipSign':
      return each((k) => splatFloat64(asm.get(a[k]).get(b[k]), -0).ops('v128.and', 'v128.xor'));
    case 'powerOfTwo':
      return each((k) =>
        splatFloat64(asm.get(a[k]), EXPONENT_MAGIC)
          .op('f64x2.add')
          .constant('i32', 52)
          .op('i64x2.shl'),
      );
    case 'significandOf':
      return each((k) =>
        splatFloat64(asm.get(a[k]).words([-1, 0xfffff, -1, 0xfffff]).op('v128.and'), 1).op(
          'v128.or',
        ),
      );
    case 'exponentOf':
      return each((k) => {
        asm.get(a[k]).constant('i32', 1).op('i64x2.shl').constant('i32', 53).op('i64x2.shr_u');
        splatFloat64(splatFloat64(asm, 2 ** 52).op('v128.or'), EXPONENT_MAGIC).op('f64x2.sub');
      });
  }
  let name = `${shape}.${op === 'rint' ? 'nearest' : op}`;
  if (BITWISE.includes(op)) name = `v128.${op}`;
  else if (x.type[0] === 'i') name = `${shape}.${INTEGER_NAMES[op] ?? op}`;
  else if (op === 'min' || op === 'max') {
    // Against a constant that is neither zero nor NaN, the one-instruction form gives the same.
    const side = [x, y].findIndex(splattedConstant);
    if (side >= 0)
      return each((k) =>
        asm
          .get(operands[1 - side][k])
          .get(operands[side][k])
          .op(`${shape}.p${op}`),
      );
  }
  each((k) => {
    for (const operand of operands) asm.get(operand[k]);
    asm.op(name);
  });
}

function acrossLanes(frame: Frame, node: Operation): void {
  const { asm } = frame;
  const { op, type, args } = node;
  const [shape, width] = [shapeOf(type), 16 / LANE_BYTES[type]];
  const pick = (first: number, second: number, lanes: readonly number[]): number => {
    asm.get(first).get(second).shuffle(lanes);
    return frame.hold('v128');
  };
  frame.fill(node, (part) => {
    if (op === 'shuffle')
      asm.get(
        shuffleSteps(node, width, part, (operand, at) => frame.parts(args[operand])[at], pick),
      );
    else if (op === 'lanes') {
      const bytes = new Uint8Array(16);
      for (let lane = 0; lane < width; lane++) bytes[lane * LANE_BYTES[type]] = part * width + lane;
      asm.words([...new Int32Array(bytes.buffer)]);
    } else {
      frame.push(args[part * width]).op(`${shape}.splat`);
      for (let lane = 1; lane < width; lane++)
        frame.push(args[part * width + lane]).op(`${shape}.replace_lane`, lane);
    }
  });
}

/** Lanes of 16 bits by a constant. In a float32, no such quotient rounds up to a whole number. */
function divide(frame: Frame, node: Operation): void {
  const { asm } = frame;
  const [x, y] = node.args;
  const sign = node.op === 'div' ? 's' : 'u';
  frame.fill(node, (k) => {
    for (const half of ['low', 'high']) {
      asm
        .get(frame.parts(x)[k])
        .words([65537, 65537, 65537, 65537])
        .op(`i32x4.extmul_${half}_i16x8_${sign}`);
      asm
        .op('f32x4.convert_i32x4_s')
        .constant('f32', splattedConstant(y)!)
        .ops('f32x4.splat', 'f32x4.div', 'f32x4.trunc');
      // Adding this leaves a small whole number in the low bits of the sum.
      asm.constant('f32', 1.5 * 2 ** 23).ops('f32x4.splat', 'f32x4.add');
    }
    asm.shuffle([0, 2, 4, 6, 8, 10, 12, 14]);
  });
}

/** All parts of a splat are one local. */
function splat(frame: Frame, node: Operation): void {
  const { asm } = frame;
  const [x] = node.args;
  if (x.kind === 'constant' && x.type === 'f64') splatFloat64(asm, x.value as number);
  else if (x.type !== 'bool') frame.push(x).op(`${shapeOf(node.type)}.splat`);
  else {
    asm.constant('i32', 0);
    frame.push(x).ops('i32.sub', 'i32x4.splat');
  }
  const local = asm.local('v128');
  asm.set(local);
  const width = frame.widthOf(node);
  frame.homes.set(node, { locals: Array<number>(frame.partsFor(node, width)).fill(local), width });
}

/** The count is the same in all lanes. */
function shift(frame: Frame, node: Operation): void {
  const { asm } = frame;
  const [x, count] = node.args;
  const fixed = splattedConstant(count);
  frame.fill(node, (k) => {
    asm.get(frame.parts(x)[k]);
    if (fixed !== undefined) asm.constant('i32', fixed & (node.type === 'i64' ? 63 : 31));
    else asm.get(frame.parts(count)[0]).op('i32x4.extract_lane', 0);
    asm.op(`${shapeOf(node.type)}.${INTEGER_NAMES[node.op] ?? node.op}`);
  });
}

function convert(frame: Frame, node: Operation): void {
  const { asm } = frame;
  const { op, type } = node;
  const [x] = node.args;
  const source = frame.parts(x, LANE_BYTES[x.type === 'bool' ? type : x.type]);
  frame.fill(node, (k) => {
    if (x.type === 'bool') {
      asm.get(source[k]);
      (type === 'f64'
        ? splatFloat64(asm, 1)
        : asm.constant(wasmType(type), 1).op(`${shapeOf(type)}.splat`)
      ).op('v128.and');
    } else if (type === 'i64')
      asm.get(source[k >> 1]).op(`i64x2.extend_${k % 2 ? 'high' : 'low'}_i32x4_s`);
    else if (x.type === 'i64') frame.lowWords(source[2 * k], source[2 * k + 1]);
    else if (x.type === 'f32' && type === 'i32') asm.get(source[k]).op('i32x4.trunc_sat_f32x4_s');
    else if (type === 'f64') {
      asm.get(source[k >> 1]);
      if (k % 2) asm.get(source[k >> 1]).shuffle([2, 3, 2, 3]);
      asm.op(
        x.type === 'f32'
          ? 'f64x2.promote_low_f32x4'
          : `f64x2.convert_low_i32x4_${op === 'convertU' ? 'u' : 's'}`,
      );
    } else if (x.type === 'i32')
      asm.get(source[k]).op(`f32x4.convert_i32x4_${op === 'convertU' ? 'u' : 's'}`);
    else {
      for (const half of [source[2 * k], source[2 * k + 1]]) {
        if (type === 'f32') asm.get(half).op('f32x4.demote_f64x2_zero');
        else lowWordInteger(frame, half, op === 'wrap');
      }
      asm.shuffle(type === 'f32' ? [0, 1, 4, 5] : [0, 2, 4, 6]);
    }
  });
}

/** Pushes 64-bit lanes whose low words are the whole numbers in `source`, or its `| 0`. */
function lowWordInteger(frame: Frame, source: number, wraps: boolean): void {
  const { asm } = frame;
  asm.get(source);
  if (wraps) {
    splatFloat64(asm.get(source), 2 ** -32).ops('f64x2.mul', 'f64x2.trunc');
    splatFloat64(asm, 2 ** 32).ops('f64x2.mul', 'f64x2.sub', 'f64x2.trunc');
    const reduced = frame.hold('v128');
    asm.get(reduced).get(reduced).get(reduced).ops('f64x2.eq', 'v128.and');
  }
  splatFloat64(asm, INTEGER_MAGIC).op('f64x2.add');
}
