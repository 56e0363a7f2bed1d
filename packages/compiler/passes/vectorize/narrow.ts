// A batch that only moves and combines small integers runs in lanes of 8 or 16 bits. Sums, products
// and bit operations are right modulo the lane's size, whatever their range. What looks at a whole
// value, such as a comparison, needs its operands to fit, as signed or as unsigned numbers.

import { Bounds, isWithin, type Interval } from '../../analysis/bounds.js';
import { termOf } from '../../analysis/sample.js';
import { bytesOf } from '../../dtype.js';
import { type Assumptions } from '../../ir/assumptions.js';
import type { Node, Operation, Procedure, Value, Variable } from '../../ir/nodes.js';
import { LANE_BYTES, addressIn, variable } from '../../ir/nodes.js';
import { Rewriter } from '../../ir/rewriter.js';
import { flatten, isValue, splattedConstant } from '../../ir/walk.js';

type Narrow = 'i8' | 'i16';

const MODULAR = ['add', 'sub', 'neg', 'and', 'or', 'xor', 'select', 'splat', 'lanes', 'convert'];
/** Bytes have no instructions for these. */
const FROM_16_BITS = ['mul', 'shl', 'shr', 'shrU', 'div'];
const LOOKING = ['lt', 'le', 'eq', 'ne', 'min', 'max', 'abs', 'shr', 'shrU', 'div'];

/** The batch in the narrowest lanes that give its results. It may assume that arguments stay small. */
export function narrowLanes(batch: Procedure, facts: Assumptions): Procedure {
  const nodes = flatten(batch.body).filter(
    (node) => (isValue(node) && node.lanes) || node.args.some(({ lanes }) => lanes),
  );
  const isInteger = (value: Value): boolean => value.type === 'i32' || value.type === 'bool';
  const qualifies = (node: Node): boolean => {
    if (node.kind === 'load' || node.kind === 'store')
      return bytesOf(node.buffer.dtype) <= 2 && !addressIn(node)[0].lanes;
    return node.kind === 'set' || ((node.kind === 'op' || node.kind === 'get') && isInteger(node));
  };
  if (batch.results.length || !nodes.every(qualifies)) return batch;
  for (const type of ['i8', 'i16'] as const) {
    const forget = facts.checkpoint();
    const unsigned = findUnsigned(
      nodes,
      type,
      new Bounds(batch.body, (value) => smallArgument(value, facts)),
    );
    if (unsigned) return new Narrower(type, unsigned).run(batch);
    forget();
  }
  return batch;
}

/** An argument that is a byte now, such as a threshold, is assumed to stay one. */
function smallArgument(value: Value, facts: Assumptions): Interval | undefined {
  const term = value.type === 'i32' && value.args[0]?.kind === 'parameter' && termOf(value, facts);
  const fits = ([low, high]: number[]): boolean => !!term && facts.assumeBetween(term, low, high);
  const [low, high] =
    [
      [0, 255],
      [-255, 255],
      [0, 2 ** 15 - 1],
    ].find(fits) ?? [];
  return low === undefined ? undefined : { low, high, isWhole: true, mayBeNaN: false };
}

/** The operations that must read their operands as unsigned, if lanes of this type will do. */
function findUnsigned(nodes: readonly Node[], type: Narrow, bounds: Bounds): Set<Node> | undefined {
  const bits = 8 * LANE_BYTES[type];
  const unsigned = new Set<Node>();
  for (const node of nodes) {
    if ('buffer' in node && bytesOf(node.buffer.dtype) > LANE_BYTES[type]) return undefined;
    if (
      node.kind !== 'op' ||
      node.args.every((arg) => arg.type === 'bool') ||
      node.op === 'firstLanes'
    )
      continue;
    const { op, args } = node;
    if (FROM_16_BITS.includes(op) && type === 'i8') return undefined;
    if (op.startsWith('sh') || op === 'div') {
      const amount = splattedConstant(args[1]);
      if (amount === undefined || (op !== 'div' && (amount & 31) >= bits)) return undefined;
    }
    if (MODULAR.includes(op) || op === 'mul' || op === 'shl') continue;
    if (!LOOKING.includes(op)) return undefined;
    const fit = (low: number): boolean =>
      args.every((arg) => isWithin(bounds.of(arg), low, low + 2 ** bits - 1));
    const isSigned = fit(-(2 ** (bits - 1))) && op !== 'shrU';
    if (fit(0) && (!isSigned || op === 'div')) unsigned.add(node);
    else if (!isSigned) return undefined;
  }
  return unsigned;
}

const UNSIGNED = { lt: 'ltU', min: 'minU', max: 'maxU', shr: 'shrU', div: 'divU' } as const;

class Narrower extends Rewriter {
  constructor(
    private readonly type: Narrow,
    private readonly unsigned: ReadonlySet<Node>,
  ) {
    super();
  }

  protected override newVariable({ type, lanes }: Variable): Variable {
    return variable(lanes && type === 'i32' ? this.type : type, lanes);
  }

  protected override define(node: Value): Value {
    const { b } = this;
    const narrowed = node.lanes && node.type === 'i32' ? { ...node, type: this.type } : node;
    const args = this.args(node);
    if (!this.unsigned.has(node)) return super.define(narrowed, args);
    const { op } = node as Operation;
    if (op === 'abs') return args[0];
    if (op === 'le') return b.op('not', b.op('ltU', args[1], args[0]));
    return b.op(UNSIGNED[op as 'lt'] ?? op, ...args);
  }
}
