// The least and the greatest value of an index in a whole launch, as terms in its parameters.

import { fixed, type Assumptions, type Term } from '../ir/assumptions.js';
import { SLOT } from '../ir/kernel.js';
import type { For, Procedure, Value } from '../ir/nodes.js';
import { flatten, once } from '../ir/walk.js';
import { termOf } from './sample.js';

type Span = readonly [low: Term, high: Term];

/** Finds spans in a kernel's body, whose inputs start with two for each of `rank` axes. */
export class Spans {
  readonly of = once((value) => this.#find(value));
  readonly #loops = new Map<Value, For>();

  constructor(
    private readonly body: Procedure,
    private readonly rank: number,
    private readonly facts: Assumptions,
  ) {
    for (const node of flatten(body.body))
      if (node.kind === 'for') this.#loops.set(node.counter, node);
  }

  /** Whether a value stays from `low` to `high`. If so, that is assumed. */
  isWithin(value: Value, low: Term, high: Term): boolean {
    const span = this.of(value);
    return !!span && this.facts.assume([low, span[0]], [span[1], high]);
  }

  #find(value: Value): Span | undefined {
    const { facts, rank } = this;
    const plus = (term: Term, number: number): Term => facts.term('add', term, fixed(number));
    if (value.type !== 'i32') return undefined;
    const axis = this.body.inputs.indexOf(value) - rank;
    if (axis >= 0 && axis < rank)
      return this.#checked([facts.slot(SLOT.begin(axis)), plus(facts.slot(SLOT.end(axis)), -1)]);
    const [term, loop] = [termOf(value, facts), this.#loops.get(value)];
    if (term) return this.#checked([term, term]);
    if (!loop && (value.kind !== 'op' || !value.isExact)) return undefined;
    const [a, b] = (loop ?? value).args.map(this.of);
    if (!a || !b || Math.max(...[...a, ...b].map(sizeOf)) > MAX_TERM_SIZE) return undefined;
    if (loop) return loop.step > 0 ? [a[0], plus(b[1], -1)] : [plus(b[0], 1), a[1]];
    const { op } = value as { op: string };
    if (op === 'sub')
      return this.#checked([facts.term(op, a[0], b[1]), facts.term(op, a[1], b[0])]);
    const grows =
      op === 'add' || (op === 'mul' && facts.assume([fixed(0), a[0]], [fixed(0), b[0]]));
    return grows
      ? this.#checked([facts.term(op, a[0], b[0]), facts.term(op, a[1], b[1])])
      : undefined;
  }

  /** A value may be exact only in its own branch, so each step must be seen to be an int32. */
  #checked(span: Span): Span | undefined {
    const { facts } = this;
    const holds = facts.assume(
      [fixed(-(2 ** 31)), span[0]],
      [span[1], fixed(2 ** 31 - 1)],
      [fixed(1), facts.term('whole', span[0])],
    );
    return holds ? span : undefined;
  }
}

const MAX_TERM_SIZE = 64;

const sizeOf = ({ args }: Term): number => args.reduce((sum, arg) => sum + sizeOf(arg), 1);
