import { affine, difference } from '../../analysis/affine.js';
import { termOf } from '../../analysis/sample.js';
import { type Assumptions } from '../../ir/assumptions.js';
import type { Builder } from '../../ir/builder.js';
import { i32, type Node, type Value } from '../../ir/nodes.js';
import { Rewriter } from '../../ir/rewriter.js';

const MAX_PART = 2 ** 24;

/**
 * Has a loop such as that from `x - r` to `x + r` count from 0, so that all iterations of the launch
 * agree on its bounds.
 */
export class Rebaser extends Rewriter {
  constructor(
    protected readonly facts: Assumptions,
    b?: Builder,
  ) {
    super(b);
  }

  protected override statement(node: Exclude<Node, Value>): void {
    if (node.kind !== 'for' || node.notes.ways) return super.statement(node);
    const { b, facts } = this;
    const [begin, end] = this.args(node);
    const { constant, terms } = difference(end, begin, true);
    const isSmall = ([atom, coefficient]: [Value, number]): boolean => {
      const term = termOf(atom, facts);
      const most = MAX_PART / Math.abs(coefficient);
      return !!term && facts.assumeBetween(term, -most, most);
    };
    const moves = [...affine(begin, true).terms.keys()].some((atom) => !termOf(atom, facts));
    if (!moves || Math.abs(constant) > MAX_PART || terms.size > 8 || ![...terms].every(isSmall))
      return super.statement(node);
    const length = [...terms].reduce(
      (sum: Value, [atom, coefficient]) =>
        b.exact('add', sum, b.exact('mul', atom, i32(coefficient))),
      i32(constant),
    );
    const middle = node.notes.trips && Math.trunc((node.notes.trips * node.step) / 2);
    b.for(i32(0), length, node.step, { ...node.notes, middle }, (k) =>
      this.step(node, b.exact('add', begin, k)),
    );
  }
}
