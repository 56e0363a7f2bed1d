import type { Constant, Details, Scalar, Value } from './nodes.js';
import { constant, i32, isConstant, sameValue } from './nodes.js';
import { evaluate, type Op } from './ops.js';
import { splatted } from './walk.js';

type Emit = (op: Op, type: Scalar, args: Value[], details?: Details) => Value;

function operandOf(value: Value, op: Op, type?: Scalar): Value | undefined {
  const matches = value.kind === 'op' && value.op === op;
  return matches && (!type || value.args[0].type === type) ? value.args[0] : undefined;
}

/** A simpler value with the same bits as this operation, if there is one. */
export function fold(
  op: Op,
  type: Scalar,
  args: readonly Value[],
  emit: Emit,
  isExact = false,
): Value | undefined {
  const [a, b, c] = args;
  if (op === 'select') {
    if (a.kind === 'constant') return a.value ? b : c;
    if (sameValue(b, c)) return b;
    if (isConstant(c, false)) return emit('and', type, [a, b]);
    if (isConstant(b, true)) return emit('or', type, [a, c]);
    if (operandOf(b, 'select') === a) return emit(op, type, [a, b.args[1], c]);
    if (operandOf(c, 'select') === a) return emit(op, type, [a, b, c.args[2]]);
    const negated = operandOf(a, 'not');
    return negated && emit('select', type, [negated, c, b]);
  }
  if (args.length && args.every((arg) => arg.kind === 'constant')) {
    const literals = (args as Constant[]).map((arg) => arg.value);
    const result = evaluate(op, type, a.type, literals);
    // A part of a rearranged sum may overflow, and must not wrap.
    if (isExact && result !== evaluate(op, 'f64', 'f64', literals)) return undefined;
    if (result !== undefined) return constant(type, result);
  }
  // A choice between objects is a number, which is then compared with each of them.
  const choice = (op === 'eq' || op === 'ne') && b.kind === 'constant' && operandOf(a, 'select');
  if (choice && a.type === 'i32' && a.args.slice(1).every(({ kind }) => kind === 'constant')) {
    const [yes, no] = a.args.slice(1).map((one) => emit(op, type, [one, b]));
    if (isConstant(yes, false) && isConstant(no, true)) return emit('not', type, [choice]);
    return emit('select', type, [choice, yes, no]);
  }
  if (op === 'convert' || op === 'wrap') return foldConversion(op, type, a, emit);
  if (op === 'not') return operandOf(a, 'not');
  if (type === 'bool' && (op === 'and' || op === 'or')) {
    if (a.kind === 'constant') return a.value === (op === 'and') ? b : a;
    if (b.kind === 'constant') return b.value === (op === 'and') ? a : b;
    // What is left of a mask after some of its lanes have gone.
    const gone = op === 'and' && operandOf(b, 'not');
    if (gone && operandOf(gone, 'and') === a)
      return emit('and', type, [a, emit('not', type, [gone.args[1]])]);
    const everyLane = operandOf(a, 'splat');
    if (op === 'and' && everyLane && isConstant(everyLane, true)) return b;
    return a === b ? a : undefined;
  }
  if (type === 'i32' && b) return foldInteger(op, a, b) ?? addConstantLast(op, a, b, emit, isExact);
  if (op === 'add' && isConstant(splatted(a) ?? a, -0)) return b;
  if (op === 'mul' && isConstant(b, 1)) return a;
  if (op === 'mul' && isConstant(a, 1)) return b;
  if (op === 'div' && b.kind === 'constant' && isModestPowerOfTwo(b.value)) {
    return emit('mul', type, [a, constant(type, 1 / Number(b.value))]);
  }
  return undefined;
}

function foldConversion(op: Op, type: Scalar, a: Value, emit: Emit): Value | undefined {
  if (a.type === type) return a;
  if (a.type !== 'f64') return undefined;
  const integer = operandOf(a, 'convert', 'i32');
  if (type === 'i64') return integer && emit('convert', type, [integer]);
  if (type === 'f32') {
    return integer ? emit('convert', type, [integer]) : operandOf(a, 'convert', 'f32');
  }
  const flag = operandOf(a, 'convert', 'bool');
  if (flag) return emit('convert', type, [flag]);
  return integer ?? (op === 'wrap' ? operandOf(a, 'convertU', 'i32') : undefined);
}

function foldInteger(op: Op, a: Value, b: Value): Value | undefined {
  if (op === 'mul') {
    if (isConstant(a, 0) || isConstant(b, 0)) return i32(0);
    return isConstant(a, 1) ? b : isConstant(b, 1) ? a : undefined;
  }
  const commutes = op === 'add' || op === 'or' || op === 'xor';
  if (commutes && isConstant(a, 0)) return b;
  const shifts = op === 'shl' || op === 'shr' || op === 'shrU';
  return (commutes || shifts || op === 'sub') && isConstant(b, 0) ? a : undefined;
}

/** An int32 as a base and a constant that is added to it, without wrapping if it `isExact`. */
export function splitConstant(value: Value, isExact = false): [base: Value, constant: number] {
  const isSum = value.kind === 'op' && value.op === 'add' && (value.isExact || !isExact);
  const last = isSum && value.args[1];
  return last && last.kind === 'constant' ? [value.args[0], last.value as number] : [value, 0];
}

/** With constants added last, neighbouring elements share the rest of their address. */
function addConstantLast(
  op: Op,
  a: Value,
  b: Value,
  emit: Emit,
  isExact: boolean,
): Value | undefined {
  if (op !== 'add' && op !== 'sub' && op !== 'mul') return undefined;
  const make = (name: Op, ...args: Value[]): Value => emit(name, 'i32', args, { isExact });
  if (a.kind === 'constant')
    return op === 'sub' || b.kind === 'constant' ? undefined : make(op, b, a);
  const [[left, first], [right, second]] = [splitConstant(a, isExact), splitConstant(b, isExact)];
  const plus = (base: () => Value, offset: number): Value | undefined =>
    offset === (offset | 0) ? make('add', base(), i32(offset | 0)) : undefined;
  const literal = b.kind === 'constant' ? (b.value as number) : undefined;
  if (op === 'mul')
    return first && literal ? plus(() => make(op, left, b), first * literal) : undefined;
  const sign = op === 'add' ? 1 : -1;
  if (literal !== undefined)
    return first || sign < 0 ? plus(() => left, first + sign * literal) : undefined;
  return first || second ? plus(() => make(op, left, right), first + sign * second) : undefined;
}

// Modest: the reciprocal is a normal float32 too.
function isModestPowerOfTwo(value: unknown): boolean {
  if (typeof value !== 'number') return false;
  const exponent = Math.round(Math.log2(value));
  return Math.abs(exponent) < 100 && 2 ** exponent === value;
}
