import { THREAD_OFFSET } from '../../ir/kernel.js';
import type { Operation, Scalar } from '../../ir/nodes.js';
import type { Op } from '../../ir/ops.js';
import type { Assembler } from './assembler.js';
import { SCRATCH_ADDRESS, wasmType, type Frame } from './frame.js';

/** Integer instructions whose names differ from the IR's. */
export const INTEGER_NAMES: Partial<Record<Op, string>> = {
  div: 'div_s',
  divU: 'div_u',
  rem: 'rem_s',
  remU: 'rem_u',
  shr: 'shr_s',
  shrU: 'shr_u',
  lt: 'lt_s',
  le: 'le_s',
  ltU: 'lt_u',
  min: 'min_s',
  max: 'max_s',
  minU: 'min_u',
  maxU: 'max_u',
  not: 'eqz',
};

/** Leaves the result of an operation on uniform values on the stack. */
export function emitScalarOperation(frame: Frame, node: Operation): void {
  const { asm } = frame;
  const { op, type, args } = node;
  const [x, y, z] = args;
  const from = wasmType(x.type);
  if (op === 'any') return void frame.pushSummary(x, 'any');
  if (op === 'lane') return void frame.pushLane(x, node.picks![0]);
  if (op === 'thread') return void asm.get(SCRATCH_ADDRESS).memory('i32.load', THREAD_OFFSET);
  if (op === 'select') {
    if (type === 'f64' && extremum(frame, node)) return;
    for (const operand of [y, z, x]) frame.push(operand);
    return void asm.op('select');
  }
  if (op === 'convert' || op === 'convertU' || op === 'wrap') {
    frame.push(x);
    const widens = from === 'f32' && type === 'i32';
    if (widens) asm.op('f64.promote_f32');
    return op === 'wrap'
      ? wrap(frame)
      : convert(frame, widens ? 'f64' : from, type, op === 'convertU');
  }
  if (from === 'f64' || from === 'f32' ? floatBits(frame, node) : integerIdiom(frame, node)) return;
  for (const operand of args) frame.push(operand);
  const name =
    from === 'f64' || from === 'f32' ? (op === 'rint' ? 'nearest' : op) : (INTEGER_NAMES[op] ?? op);
  asm.op(`${from}.${name}`);
}

/** `a < b ? a : b`, or with the choices exchanged. V8 would branch, but its vector form does not. */
function extremum(frame: Frame, { args: [test, yes, no] }: Operation): boolean {
  if (test.kind !== 'op' || test.op !== 'lt') return false;
  const [less, more] = test.args;
  const isMin = yes === less && no === more;
  if (!isMin && !(yes === more && no === less)) return false;
  for (const operand of [no, yes]) frame.push(operand).op('f64x2.splat');
  frame.asm.op(isMin ? 'f64x2.pmin' : 'f64x2.pmax').op('f64x2.extract_lane', 0);
  return true;
}

function convert({ asm }: Frame, from: string, to: Scalar, unsigned: boolean): void {
  if (from === to) return;
  if (to === 'i32' && from === 'i64') asm.op('i32.wrap_i64');
  else if (to === 'i32') lowWord(asm);
  else if (to === 'i64') asm.op(from === 'i32' ? 'i64.extend_i32_s' : 'i64.trunc_sat_f64_s');
  else if (from === 'f32' || from === 'f64')
    asm.op(to === 'f64' ? 'f64.promote_f32' : 'f32.demote_f64');
  else asm.op(`${to}.convert_${from}_${unsigned ? 'u' : 's'}`);
}

/** Adding this leaves a whole number, modulo 2^32, in the low word of the sum. */
export const INTEGER_MAGIC = 1.5 * 2 ** 52;

/** Turns the whole float64 on the stack into an int32. V8's saturating conversion has branches. */
export function lowWord(asm: Assembler): Assembler {
  return asm.constant('f64', INTEGER_MAGIC).ops('f64.add', 'i64.reinterpret_f64', 'i32.wrap_i64');
}

/** `x | 0`. Taking off the multiples of 2^32 is exact, and turns an infinity into NaN. */
function wrap(frame: Frame): void {
  const x = frame.hold('f64');
  const { asm } = frame;
  asm
    .get(x)
    .get(x)
    .constant('f64', 2 ** -32)
    .ops('f64.mul', 'f64.trunc');
  asm
    .constant('f64', 2 ** 32)
    .ops('f64.mul', 'f64.sub', 'f64.trunc')
    .op('local.tee', x);
  lowWord(asm).constant('i32', 0).get(x).get(x).ops('f64.eq', 'select');
}

/** Adding this leaves a whole number's biased exponent in the low bits of the sum. */
export const EXPONENT_MAGIC = 2 ** 52 + 1023;

function floatBits(frame: Frame, { op, args: [x, y] }: Operation): boolean {
  const { asm } = frame;
  const toBits = 'i64.reinterpret_f64';
  if (op === 'flipSign') {
    frame.push(x).op(toBits);
    frame
      .push(y)
      .op(toBits)
      .constant('i64', -(2n ** 63n))
      .ops('i64.and', 'i64.xor');
  } else if (op === 'powerOfTwo') {
    frame
      .push(x)
      .constant('f64', EXPONENT_MAGIC)
      .ops('f64.add', toBits)
      .constant('i64', 52n)
      .op('i64.shl');
  } else if (op === 'significandOf') {
    frame
      .push(x)
      .op(toBits)
      .constant('i64', 2n ** 52n - 1n)
      .op('i64.and');
    asm.constant('i64', 1023n << 52n).op('i64.or');
  } else if (op === 'highWord' || op === 'lowWord') {
    frame
      .push(x)
      .op(toBits)
      .constant('i64', op === 'lowWord' ? 0n : 32n)
      .ops('i64.shr_u', 'i32.wrap_i64');
    return true;
  } else if (op === 'exponentOf') {
    frame.push(x).ops('f64.abs', toBits).constant('i64', 52n).ops('i64.shr_u', 'i32.wrap_i64');
    asm.constant('i32', 1023).ops('i32.sub', 'f64.convert_i32_s');
    return true;
  } else return false;
  asm.op('f64.reinterpret_i64');
  return true;
}

/** Integer operations that Wasm has no one instruction for. */
function integerIdiom(frame: Frame, { op, type, args: [x, y] }: Operation): boolean {
  const { asm } = frame;
  const negated = (): void => {
    asm.constant(wasmType(type), 0);
    frame.push(x).op(`${type}.sub`);
  };
  if (op === 'neg') negated();
  else if (op === 'abs') {
    negated();
    frame.push(x);
    frame.push(x).constant('i32', 0).ops('i32.lt_s', 'select');
  } else if (op === 'min' || op === 'max') {
    for (const operand of [x, y, x, y]) frame.push(operand);
    asm.ops(op === 'min' ? 'i32.lt_s' : 'i32.gt_s', 'select');
  } else if (op === 'div' && type === 'i64') {
    // The most negative number divided by -1 would trap.
    const isMinusOne = (): unknown => frame.push(y).constant('i64', -1n).op('i64.eq');
    negated();
    frame.push(x).constant('i64', 1n);
    frame.push(y);
    isMinusOne();
    asm.ops('select', 'i64.div_s');
    isMinusOne();
    asm.op('select');
  } else return false;
  return true;
}
