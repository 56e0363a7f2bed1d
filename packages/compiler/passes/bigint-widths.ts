// A BigInt has no width, and a kernel keeps its low 64 bits. That is exact for sums, products and
// bit operations that are then stored. Anything that looks at the whole value needs a proof that
// the value fits, signed or unsigned.

import {
  constant,
  type Operation,
  type Procedure,
  type Value,
  type Variable,
} from '../ir/nodes.js';
import { Rewriter } from '../ir/rewriter.js';
import { flatten, isValue, untilStable } from '../ir/walk.js';
import { Diagnostic } from '../source.js';

type Span = readonly [low: bigint, high: bigint];

const SIGNED: Span = [-(2n ** 63n), 2n ** 63n - 1n];
const UNSIGNED: Span = [0n, 2n ** 64n - 1n];
const UNBOUNDED: Span = [-(2n ** 200n), 2n ** 200n];

const within = (a: Span, b: Span): boolean => a[0] >= b[0] && a[1] <= b[1];

function hull(...values: bigint[]): Span {
  const sorted = values.sort((a, b) => (a < b ? -1 : 1));
  const span: Span = [sorted[0], sorted[sorted.length - 1]];
  return within(span, UNBOUNDED) ? span : UNBOUNDED;
}

function spanOf(node: Operation, [a, b, c]: Span[]): Span {
  const corners = (f: (x: bigint, y: bigint) => bigint, ys: Span = b): Span =>
    hull(...a.flatMap((x) => ys.map((y) => f(x, y))));
  const shifts = (): Span => (within(b, [0n, 63n]) ? b : [0n, 63n]);
  switch (node.op) {
    case 'add':
      return corners((x, y) => x + y);
    case 'sub':
      return corners((x, y) => x - y);
    case 'mul':
      return corners((x, y) => x * y);
    case 'shl':
      return corners((x, y) => x << y, shifts());
    case 'shr':
      return corners((x, y) => x >> y, shifts());
    case 'div':
      return b[0] > 0n
        ? corners((x, y) => x / y)
        : b[0] === 0n
          ? hull(0n, ...a)
          : hull(...a, -a[0], -a[1]);
    case 'rem':
      return a[0] >= 0n && b[0] >= 0n ? hull(0n, b[1]) : hull(0n, ...a);
    case 'and':
    case 'or':
    case 'xor': {
      const masks = [a, b].filter((span) => node.op === 'and' && span[0] >= 0n);
      if (masks.length) return [0n, hull(...masks.map((span) => span[1]))[0]];
      return smallestHolding(hull(...a, ...b));
    }
    case 'select':
      return hull(...b, ...c);
    case 'asUint':
      return UNSIGNED;
    default:
      return SIGNED;
  }
}

function smallestHolding(span: Span): Span {
  const candidates: Span[] = [[0n, SIGNED[1]], SIGNED, UNSIGNED];
  return candidates.find((candidate) => within(span, candidate)) ?? UNBOUNDED;
}

/** Chooses the signed or unsigned form of each operation on BigInts, or refuses the kernel. */
export function resolveBigIntWidths(procedure: Procedure): Procedure {
  const nodes = flatten(procedure.body).filter(
    (node) =>
      (isValue(node) && node.type === 'i64') || node.args.some(({ type }) => type === 'i64'),
  );
  if (!nodes.length) return procedure;
  const spans = new Map<Value | Variable, Span>();
  const span = (value: Value): Span =>
    value.kind === 'constant' && value.type === 'i64'
      ? hull(value.value as bigint)
      : (spans.get(value.kind === 'get' ? value.variable : value) ?? SIGNED);
  untilStable(nodes, (node) => {
    if (node.kind === 'op' && node.type === 'i64')
      spans.set(node, spanOf(node, node.args.map(span)));
    if (node.kind !== 'set') return false;
    const [old, given] = [spans.get(node.variable), span(node.args[0])];
    if (old && within(given, old)) return false;
    spans.set(node.variable, old ? smallestHolding(hull(...old, ...given)) : given);
    return true;
  });
  return new WidthResolver(span).run(procedure);
}

class WidthResolver extends Rewriter {
  constructor(private readonly span: (value: Value) => Span) {
    super();
  }

  protected override define(node: Value): Value {
    if (node.kind !== 'op' || node.args[0]?.type !== 'i64') return super.define(node);
    const { b } = this;
    const [x, y] = this.args(node);
    const { op } = node;
    if (op === 'asInt' || op === 'asUint') return x;
    if (['add', 'sub', 'mul', 'and', 'or', 'xor', 'shl'].includes(op)) return super.define(node);
    const operands = (op === 'shr' ? node.args.slice(0, 1) : node.args).map(this.span);
    if (operands.every((operand) => within(operand, SIGNED)))
      return op === 'exact' ? x : super.define(node);
    if (op === 'exact' || !operands.every((operand) => within(operand, UNSIGNED))) {
      throw new Diagnostic(
        'needs all of a BigInt that may not fit in 64 bits',
        `Wrap the value in BigInt.asIntN(64, …)${op === 'exact' ? '' : ' or BigInt.asUintN(64, …)'}.`,
        node.location,
      );
    }
    const toSigned = (value: Value): Value => b.op('xor', value, constant('i64', SIGNED[0]));
    if (node.type === 'bool') return b.op(op, toSigned(x), toSigned(y));
    return b.typed(`${op as 'div' | 'rem' | 'shr' | 'convert'}U`, node.type, this.args(node));
  }
}
