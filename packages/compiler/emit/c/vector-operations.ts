import { LANE_BYTES, type Operation, type Scalar, type Value } from '../../ir/nodes.js';
import { isComparison, type Op } from '../../ir/ops.js';
import { splattedConstant } from '../../ir/walk.js';
import { conversion } from './conversions.js';
import type { Operand } from './prelude.js';
import { OPERATORS, fill, type Templates } from './scalar-operations.js';
import { SUFFIX, type Shape } from './shape.js';

/** `V` is the vector's own type, `U` the unsigned one with lanes of its size, and `TOP` their last bit. */
const INTEGER: Templates = {
  abs: '($0 ^ ($0 >> TOP)) - ($0 >> TOP)',
  shl: '(V)((U)$0 << (U)($1 & TOP))',
  shr: '$0 >> ($1 & TOP)',
  shrU: '(V)((U)$0 >> (U)($1 & TOP))',
  divU: '(V)((U)$0 / (U)$1)',
  ltU: '(U)$0 < (U)$1',
};

const FLOAT: Templates = {
  abs: '(V)((U)$0 & (~(U){ 0 } >> 1))',
  flipSign: '(V)((U)$0 ^ ((U)$1 & 1ULL << 63))',
  powerOfTwo: '(V)((U)($0 + (0x1p52 + 1023)) << 52)',
  exponentOf: '(V)((U)$0 << 1 >> 53 | 1075ULL << 52) - (0x1p52 + 1023)',
  significandOf: '(V)(((U)$0 & ((1ULL << 52) - 1)) | 1023ULL << 52)',
};

const SINGLE: Templates = {
  ...FLOAT,
  flipSign: '(V)((U)$0 ^ ((U)$1 & 1U << 31))',
  powerOfTwo: '(V)((U)($0 + (0x1p23f + 127)) << 23)',
  exponentOf: '(V)((U)$0 << 1 >> 24 | 150U << 23) - (0x1p23f + 127)',
};

/** The rounding modes of `vroundpd`, with the exception flag suppressed. */
const ROUNDING: Partial<Record<Op, number>> = { rint: 8, floor: 9, ceil: 10, trunc: 11 };

/** The predicates of `vcmppd` and `vpcmpd`. */
const PREDICATES: Partial<Record<Op, number>> = { eq: 0, lt: 1, ltU: 1, le: 2, ne: 4 };

/** Whether any or all lanes are set in the parts of a mask. */
export function summary(shape: Shape, parts: readonly string[], which: 'any' | 'all'): string {
  const joined = `(${parts.join(which === 'any' ? ' | ' : ' & ')})`;
  const { machine, prelude } = shape;
  if (machine.hasMasks) return which === 'any' ? `${joined} != 0` : `${joined} == ${shape.allBits}`;
  const mask: Operand = [shape.vector('bool'), which === 'any' ? joined : `~${joined}`];
  const set = machine.avx
    ? prelude.instruction('i32', 'vpmovmskb %1, %0', [mask])
    : prelude.call(
        'int',
        `return (${shape.eachLane((k) => `a[${k}]`).replaceAll(',', ' |')}) != 0;`,
        [mask],
      );
  return `${set} ${which === 'any' ? '!=' : '=='} 0`;
}

/** A comparison of one part. */
export function compare(shape: Shape, op: Op, type: Scalar, a: string, b: string): string {
  if (!shape.machine.hasMasks) return shape.resize(spell(shape, op, type, [a, b]), type, 'bool');
  const name = type[0] === 'f' ? 'vcmp' : op === 'ltU' ? 'vpcmpu' : 'vpcmp';
  const operands = [a, b].map((text): Operand => [shape.vector(type), text]);
  return shape.prelude.instruction(
    shape.vector('bool'),
    `${name}${SUFFIX[type]} $${PREDICATES[op]}, %2, %1, %0`,
    operands,
  );
}

/** The lanes of `a` where a mask is set, and of `b` elsewhere. */
export function select(shape: Shape, type: Scalar, mask: string, a: string, b: string): string {
  const { machine, prelude } = shape;
  const V = shape.vector(type);
  if (type === 'bool') return `(${mask} & ${a}) | (~${mask} & ${b})`;
  if (machine.hasMasks) {
    const name = `v${type[0] === 'f' ? '' : 'p'}blendm${SUFFIX[type]}`;
    return prelude.instruction(V, `${name} %1, %2, %0%{%3%}`, [
      [V, a],
      [V, b],
      [shape.vector('bool'), mask],
    ]);
  }
  const I = shape.bits(type);
  const operands: Operand[] = [
    [I, shape.resize(mask, 'bool', type)],
    [V, a],
    [V, b],
  ];
  if (!machine.avx)
    return prelude.call(V, `return (${V})((a & (${I})b) | (~a & (${I})c));`, operands);
  return prelude.instruction(
    V,
    `${type[0] === 'f' ? `vblendv${SUFFIX[type]}` : 'vpblendvb'} %1, %2, %3, %0`,
    operands,
  );
}

function spell(shape: Shape, op: Op, type: Scalar, operands: readonly string[]): string {
  const template =
    (type === 'f64' ? FLOAT : type === 'f32' ? SINGLE : INTEGER)[op] ?? OPERATORS[op]!;
  const names: Record<string, () => string> = {
    V: () => shape.vector(type),
    U: () => shape.bits(type, 'u'),
    TOP: () => String(8 * LANE_BYTES[type] - 1),
  };
  return fill(
    template.replace(/\b(V|U|TOP)\b/g, (name) => names[name]()),
    operands,
  );
}

/** The C expression for one part of an operation on varying values. */
export function vectorExpression(
  shape: Shape,
  node: Operation,
  operands: readonly string[],
  part: number,
): string {
  const { machine, prelude, width } = shape;
  const { op, type, args } = node;
  const [a, b, c] = operands;
  const V = shape.vector(type);
  const same = operands.map((text): Operand => [V, text]);
  switch (op) {
    case 'lanes':
      return `{ ${shape.eachLane((lane) => String(part * width + lane))} }`;
    case 'pack':
      return `{ ${shape.eachLane((lane) => operands[part * width + lane])} }`;
    case 'splat':
      if (type === 'bool' && machine.hasMasks) return `${a} ? ${shape.allBits} : 0`;
      return `{ ${shape.eachLane(() => (type === 'bool' ? `-${a}` : a))} }`;
    case 'firstLanes': {
      const left = `${a} - ${part * width}`;
      return `${left} >= ${width} ? ${shape.allBits} : ${part ? `${left} <= 0 ? 0 : ` : ''}(1ULL << (${left})) - 1`;
    }
    case 'select':
      return select(shape, type, a, b, c);
    case 'not':
      return machine.hasMasks && width < 8 ? `${a} ^ ${shape.allBits}` : `~${a}`;
    case 'convert':
    case 'convertU':
    case 'wrap':
    case 'chop':
      if (args[0].type !== 'bool') return conversion(shape, op, args[0].type, type, a);
      return select(shape, type, a, `(${V}){ 0 } + 1`, `(${V}){ 0 }`);
    case 'min':
    case 'max':
    case 'minU':
    case 'maxU':
      return extreme(shape, node, a, b);
    case 'fma':
      if (machine.avx)
        return prelude.call(
          V,
          `__asm__("vfmadd231${SUFFIX[type]} %2, %1, %0" : "+v"(c) : "v"(a), "v"(b)); return c;`,
          same,
        );
      return byLane(shape, op, type, operands);
  }
  const from = args[0].type;
  if (op === 'sqrt' || op in ROUNDING) return rounding(shape, op, type, a);
  if (from === 'bool' && isComparison(op)) return op === 'ne' ? `${a} ^ ${b}` : `~(${a} ^ ${b})`;
  if (op === 'abs' && machine.avx && type[0] === 'i')
    return prelude.instruction(V, `vpabs${SUFFIX[type]} %1, %0`, same);
  return isComparison(op) ? compare(shape, op, from, a, b) : spell(shape, op, from, operands);
}

function byLane(shape: Shape, op: Op, type: Scalar, operands: readonly string[]): string {
  const V = shape.vector(type);
  const lane = (k: number): string =>
    `__builtin_${op}${type === 'f32' ? 'f' : ''}(${operands.map((_, at) => `${'abc'[at]}[${k}]`).join(', ')})`;
  return shape.prelude.call(
    V,
    `return (${V}){ ${shape.eachLane(lane)} };`,
    operands.map((text) => [V, text]),
  );
}

/** A square root, or a rounding to a whole number. */
export function rounding(shape: Shape, op: Op, type: Scalar, a: string): string {
  const { machine, prelude } = shape;
  if (!machine.avx) return byLane(shape, op, type, [a]);
  const name = op === 'sqrt' ? 'vsqrt' : machine.hasMasks ? 'vrndscale' : 'vround';
  const V = shape.vector(type);
  return prelude.instruction(
    V,
    `${name}${SUFFIX[type]} ${op === 'sqrt' ? '' : `$${ROUNDING[op]}, `}%1, %0`,
    [[V, a]],
  );
}

/** Whether all lanes hold one constant that is neither zero nor NaN. */
const isOrdinary = (value: Value): boolean => !!splattedConstant(value);

function extreme(shape: Shape, { op, type, args }: Operation, a: string, b: string): string {
  const { machine, prelude } = shape;
  const V = shape.vector(type);
  const isLeast = op.startsWith('min');
  const isUnsigned = op.endsWith('U');
  /** `x` if it is beyond `y`, and otherwise `y`, also when one is NaN. */
  const beyond = (x: string, y: string, least = isLeast): string => {
    const name =
      type[0] === 'f'
        ? `v${least ? 'min' : 'max'}`
        : `vp${least ? 'min' : 'max'}${isUnsigned ? 'u' : 's'}`;
    if (machine.avx)
      return prelude.instruction(V, `${name}${SUFFIX[type]} %2, %1, %0`, [
        [V, x],
        [V, y],
      ]);
    const [less, more] = least ? [x, y] : [y, x];
    return select(
      shape,
      type,
      `(${compare(shape, isUnsigned ? 'ltU' : 'lt', type, less, more)})`,
      x,
      y,
    );
  };
  if (type[0] === 'i' || isOrdinary(args[0])) return beyond(a, b);
  if (isOrdinary(args[1])) return beyond(b, a);
  // Against +0, only the greater of it and -0 comes out wrong, and adding 0 mends that.
  const zero = args.findIndex((arg) => Object.is(splattedConstant(arg), 0));
  if (zero >= 0) return `${zero ? beyond(b, a) : beyond(a, b)}${isLeast ? '' : ` + (${V}){ 0 }`}`;
  // A magnitude is never -0, so only a NaN beside it could be lost.
  const magnitude = args.findIndex((arg) => arg.kind === 'op' && arg.op === 'abs');
  if (magnitude >= 0 && !isLeast && !machine.hasMasks) {
    const [other, own] = magnitude ? [a, b] : [b, a];
    return `(${V})((${shape.bits(type)})${beyond(other, own)} | (${other} != ${other}))`;
  }
  if (machine.hasMasks) {
    // `vrangepd` orders the zeros, but passes over a NaN.
    const [ordered, range] = [
      `vcmp${SUFFIX[type]} $7, %3, %2, %1`,
      `vrange${SUFFIX[type]} $${isLeast ? 4 : 5}, %3, %2, %0%{%1%}`,
    ];
    const body = `${V} r = (${V})~(${shape.bits(type)}){ 0 }; ${shape.vector('bool')} m; __asm__("${ordered}; ${range}" : "+v"(r), "=Yk"(m) : "v"(a), "v"(b)); return r;`;
    return prelude.call(V, body, [
      [V, a],
      [V, b],
    ]);
  }
  // The two orders differ only for a NaN or for zeros, and then their bits together are right.
  const sign = isLeast ? '' : '-';
  const least = (x: string, y: string): string =>
    `(${shape.bits(type)})${beyond(`(${sign}${x})`, `(${sign}${y})`, true)}`;
  return `${sign}(${V})(${least(a, b)} | ${least(b, a)})`;
}
