import type { Constant, Operation, Scalar } from '../../ir/nodes.js';
import type { Op } from '../../ir/ops.js';

type Templates = Partial<Record<Op, string>>;

// `$0`, `$1` and `$2` stand for the operands. Any other operation is a function of that name.
const ANY_TYPE: Templates = {
  add: '$0 + $1',
  sub: '$0 - $1',
  mul: '$0 * $1',
  div: '$0 / $1',
  rem: '$0 % $1',
  neg: '-$0',
  and: '$0 & $1',
  or: '$0 | $1',
  xor: '$0 ^ $1',
  shl: '$0 << $1',
  shr: '$0 >> $1',
  lt: '$0 < $1',
  le: '$0 <= $1',
  eq: '$0 === $1',
  ne: '$0 !== $1',
};

const BY_TYPE: Partial<Record<Scalar, Templates>> = {
  bool: { and: '$0 && $1', or: '$0 || $1', xor: '$0 !== $1', not: '!$0' },
  i32: {
    mul: 'Math.imul($0, $1)',
    shrU: '$0 >>> $1',
    ltU: '$0 >>> 0 < $1 >>> 0',
    clz: 'Math.clz32($0)',
  },
  i64: {
    divU: 'unsigned($0) / unsigned($1)',
    remU: 'unsigned($0) % unsigned($1)',
    shl: '$0 << ($1 & 63n)',
    shr: '$0 >> ($1 & 63n)',
    shrU: 'unsigned($0) >> ($1 & 63n)',
  },
};

const NARROWING: Partial<Record<Scalar, string>> = {
  i32: '($) | 0',
  f32: 'Math.fround($)',
  i64: 'BigInt.asIntN(64, $)',
};

function templateOf({ op, type, args }: Operation): string {
  const from = args[0].type;
  if (op === 'convertU') return from === 'i64' ? 'Number(unsigned($0))' : '$0 >>> 0';
  if (op === 'convert' || op === 'wrap') {
    // A conversion may be hoisted above the check that guards it, so it must not throw.
    if (type === 'i64') return 'Number.isInteger($0) ? BigInt($0) : 0n';
    return from === 'bool' ? '$0 ? 1 : 0' : from === 'i64' ? 'Number($0)' : '$0';
  }
  const callee = op in Math ? `Math.${op}` : op;
  return (
    BY_TYPE[from]?.[op] ?? ANY_TYPE[op] ?? `${callee}(${args.map((_, k) => `$${k}`).join(', ')})`
  );
}

/** A constant as an operand. */
export function literalOf({ value, type }: Constant): string {
  const text = Object.is(value, -0) ? '-0' : `${value}${type === 'i64' ? 'n' : ''}`;
  return text.startsWith('-') ? `(${text})` : text;
}

/** The JavaScript expression for a scalar operation. With `keepsBigInts`, those do not wrap. */
export function expressionOf(
  node: Operation,
  operands: readonly string[],
  keepsBigInts = false,
): string {
  if (node.op === 'select') return `${operands[0]} ? ${operands[1]} : ${operands[2]}`;
  const text = templateOf(node).replace(/\$(\d)/g, (_, k: string) => operands[Number(k)]);
  if (keepsBigInts && node.type === 'i64') return text;
  return NARROWING[node.type]?.split('$').join(text) ?? text;
}
