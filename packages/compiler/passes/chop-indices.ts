// x86 turns a float into an int32 with one instruction, which gives the least int32 for what does not
// fit. So the check of a computed index is that instruction and one comparison.

import { termOf } from '../analysis/sample.js';
import { fixed } from '../ir/assumptions.js';
import { i32, type Node, type Value } from '../ir/nodes.js';
import { CheckLowering, unwidened } from './lower-checks.js';

const MAX_STEP = 64;

/** Lowers the checks for a machine with AVX. */
export class ChoppingLowering extends CheckLowering {
  /** The checked indices that lie a small step from another number. */
  readonly #steps = new Map<Value, number>();

  protected override statement(node: Exclude<Node, Value>): void {
    const shortfall = node.kind === 'check' && this.#steps.get(node.args[1]);
    if (!shortfall) return super.statement(node);
    // The sum would be a float64 that only a failure needs.
    const [holds, { args }] = node.args;
    this.b.check({ ...node.site, shortfall }, this.value(holds), this.value(args[0]));
  }

  protected override define(node: Value): Value {
    // The same instruction as in the check of that index.
    const chops =
      node.kind === 'op' &&
      node.op === 'convert' &&
      node.type === 'i32' &&
      node.args[0].type[0] === 'f';
    return chops && node.args[0].kind !== 'parameter'
      ? this.#chopped(node.args[0])
      : super.define(node);
  }

  /** The neighbours of a computed index, as in `t[k + 1] - t[k]`, share its conversion. */
  #chopped(old: Value): Value {
    const { b } = this;
    const step = this.#steps.get(old);
    // It wraps only where the check fails.
    if (step) return b.exact('add', this.#chopped(old.args[0]), i32(step));
    const x = unwidened(this.value(old));
    return x.type === 'i32' ? x : b.typed('chop', 'i32', [x]);
  }

  /** The small constant that a value adds to a whole number, if it does so. */
  #stepIn(old: Value): number | undefined {
    const [base, last] = old.args;
    if (old.kind !== 'op' || old.type !== 'f64' || last?.kind !== 'constant') return undefined;
    const step = { add: 1, sub: -1 }[old.op as 'add'] * Number(last.value);
    const isSmall = Number.isInteger(step) && Math.abs(step) <= MAX_STEP;
    return isSmall && this.isWhole(base) ? step : undefined;
  }

  protected override isBelow([old, extent]: readonly Value[], isWhole: boolean): Value {
    const { b } = this;
    // A step from the least int32, which stands for all that do not fit, must miss the View too.
    const step = this.#stepIn(old);
    const room = step && termOf(extent, this.facts);
    if (room && this.facts.assume([room, fixed(2 ** 31 - 2 * MAX_STEP)]))
      this.#steps.set(old, step);
    const [index, source] = [this.#chopped(old), unwidened(this.value(old))];
    const inside = b.op('ltU', index, b.convert('i32', this.value(extent)));
    return isWhole
      ? inside
      : b.op('and', inside, b.op('eq', b.convert(source.type, index), source));
  }
}
