// A float32 kernel computes in float64 on whole numbers and their quotients. Where the operands are
// float32s too, one operation in float32 gives the same bits, and fills twice the lanes.

import { Bounds, isWithin, whole, type Interval } from '../analysis/bounds.js';
import { termOf } from '../analysis/sample.js';
import { Spans } from '../analysis/spans.js';
import { fixed, type Assumptions } from '../ir/assumptions.js';
import type { Node, Operation, Procedure, Value } from '../ir/nodes.js';
import { Rewriter } from '../ir/rewriter.js';
import { flatten } from '../ir/walk.js';
import { unwidened } from './lower-checks.js';

/** Indices and whole arguments are assumed to stay below this, so that a few can be added. */
const SMALL = 2 ** 21;

const isOp = (node: Node, ...ops: string[]): node is Operation =>
  node.kind === 'op' && ops.includes(node.op);

/** Does that in a kernel's body, which has `rank` axes. */
export function keepToFloat32(body: Procedure, rank: number, facts: Assumptions): Procedure {
  const nodes = flatten(body.body);
  const chosen = new Set<Node>();
  const isSingle = (value: Value): boolean => unwidened(value).type === 'f32' || chosen.has(value);
  for (const node of nodes) {
    const rounded = isOp(node, 'convert') && node.type === 'f32' && node.args[0];
    const isRounded = rounded && isOp(rounded, 'div');
    if (!isRounded && !(isOp(node, 'min', 'max') && node.args.some(isSingle))) continue;
    const { args, type } = isRounded ? rounded : node;
    if (type !== 'f64' || args.every((arg) => termOf(arg, facts))) continue;
    const forget = facts.checkpoint();
    const bounds = smallBounds(body, rank, facts);
    if (args.every((arg) => isSingle(arg) || isWithin(bounds.of(arg), -(2 ** 24), 2 ** 24)))
      chosen.add(node);
    else forget();
  }
  return chosen.size ? new Keeper(chosen).run(body) : body;
}

function smallBounds(body: Procedure, rank: number, facts: Assumptions): Bounds {
  const spans = new Spans(body, rank, facts);
  const guess = (value: Value): Interval | undefined => {
    const fits = (low: number): boolean => {
      if (value.kind === 'input') return spans.isWithin(value, fixed(low), fixed(SMALL));
      if (value.kind !== 'parameter') return false;
      const term = facts.slot(value.slot);
      return facts.assumeBetween(term, low, SMALL) && facts.assumeWhole(value.slot);
    };
    const low = (value.kind === 'input' ? [-SMALL] : [1, -SMALL]).find(fits);
    return low === undefined ? undefined : whole(low, SMALL);
  };
  return new Bounds(body.body, guess);
}

class Keeper extends Rewriter {
  constructor(private readonly chosen: ReadonlySet<Node>) {
    super();
  }

  protected override define(node: Value): Value {
    if (!this.chosen.has(node)) return super.define(node);
    const { b } = this;
    const { op, args } = (node.type === 'f32' ? node.args[0] : node) as Operation;
    return b.convert(node.type, b.op(op, ...args.map((arg) => b.convert('f32', this.value(arg)))));
  }
}
