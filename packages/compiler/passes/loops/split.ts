// Cuts a loop into runs within which its indices are linear and its checks are known to pass: a
// clamp does not bite, a remainder does not wrap, and a comparison with the counter keeps its
// outcome. What fits no run, such as an edge or a step that will fail, goes to a spare loop.

import type { Pair } from '../../analysis/dependence.js';
import type { Assumptions } from '../../ir/assumptions.js';
import { fragment, type Builder } from '../../ir/builder.js';
import type { Node, Operation, Value } from '../../ir/nodes.js';
import { FALSE, TRUE, constant, i32, label } from '../../ir/nodes.js';
import { recompute } from '../../ir/rewriter.js';
import { toInt64 } from '../lower-checks.js';
import { once } from '../../ir/walk.js';
import { Rebaser } from './rebase.js';
import type { Survey } from './survey.js';

/** The least and the greatest value that something has during one step, as int64s. */
type Span = readonly [low: Value, high: Value];

const int64 = (value: number): Value => constant('i64', BigInt(value));

/** The surveyed loop, in runs. */
export function splitLoop(survey: Survey, facts: Assumptions): Node[] {
  return fragment((b) => emitRuns(b, survey, facts));
}

function emitRuns(b: Builder, survey: Survey, facts: Assumptions): void {
  const { loop, isPiecewise } = survey;
  const [begin, end] = loop.args;
  const runFrom = (start: Value): Value => {
    const run = new Run(b, survey, start);
    const stop = run.measure();
    const fast = (): void =>
      b.for(start, stop, 1, loop.notes, (k) => new Interior(b, facts, run).step(loop, k));
    b.if(run.holds, fast, () =>
      b.add({ ...loop, args: [start, stop], notes: { ...loop.notes, isSpare: true } }),
    );
    return stop;
  };
  if (!isPiecewise) return void runFrom(begin);
  const done = label();
  b.block(done, () => {
    const position = b.declare(begin);
    b.loop(() => {
      const start = b.get(position);
      b.if(b.op('le', end, start), () => b.break(done));
      b.set(position, runFrom(start));
    });
  });
}

/** Emits what tells how long the run from one step is, and whether the assumptions hold in it. */
class Run {
  holds: Value = TRUE;
  /** The outcome of each comparison, the quotient of each division, and what follows from them. */
  readonly fixed = new Map<Value, Value>();
  #room: Value;
  readonly #spans = new Map<Value, (value: Value) => Span>();

  constructor(
    private readonly b: Builder,
    readonly survey: Survey,
    private readonly start: Value,
  ) {
    this.#room = b.op('sub', toInt64(b, survey.loop.args[1]), toInt64(b, start));
  }

  /** Returns the end of the run. */
  measure(): Value {
    const { b, survey } = this;
    const { loop, decisions, checks, meetings, isPiecewise } = survey;
    for (const node of decisions.keys()) this.#decide(node);
    for (const pair of meetings) this.#compare('eq', pair);
    const isFollowed = (index: Value): boolean =>
      isPiecewise && Number.isFinite(survey.slopeOf(index));
    const all = [...checks.values()].map(([index, extent, guards]) => {
      const isSkipped = guards.reduce((any: Value, [condition, outcome]) => {
        const holds = this.steady(condition!);
        return b.op('or', any, outcome ? b.op('not', holds) : holds);
      }, FALSE);
      const demand = (holds: Value): void => this.#require(b.op('or', isSkipped, holds));
      return { index, extent, demand };
    });
    for (const { index, extent, demand } of all.filter((one) => isFollowed(one.index))) {
      demand(this.#compare('le', [i32(0), index]));
      demand(this.#compare('lt', [index, extent]));
    }
    const stop = isPiecewise ? b.op('add', this.start, b.convert('i32', this.#room)) : loop.args[1];
    // What is linear lies in range if it does so in the first and the last step.
    for (const { index, extent, demand } of all.filter((one) => !isFollowed(one.index))) {
      const slope = survey.slopeOf(index)!;
      const [first, last] = [toInt64(b, this.start), b.op('sub', toInt64(b, stop), int64(1))];
      const ends =
        slope >= 0
          ? [[first], [last]]
          : slope < 0
            ? [[last], [first]]
            : [
                [first, last],
                [first, last],
              ];
      for (const at of ends[0]) demand(b.op('le', int64(0), this.#span(index, at)[0]));
      for (const at of ends[1])
        demand(b.op('lt', this.#span(index, at)[1], this.#span(extent, at)[0]));
    }
    return stop;
  }

  #require(condition: Value): void {
    this.holds = this.b.op('and', this.holds, condition);
  }

  #decide(node: Operation): void {
    const { b, survey } = this;
    const { kind, pick, period } = survey.decisions.get(node)!;
    const [x, y] = node.args;
    if (kind === 'outcome') this.fixed.set(node, this.#compare(node.op, [x, y]));
    else if (kind === 'period') {
      const given = toInt64(b, this.steady(period!));
      this.#require(b.op('lt', int64(0), given));
      const size = this.#extreme('max', given, int64(1));
      const [low, high] = this.#span(x);
      const quotient = b.op('div', this.#extreme('max', low, int64(0)), size);
      const floor = b.op('mul', quotient, size);
      const last = b.op('add', floor, b.op('sub', size, int64(1)));
      const { slope, isNested } = survey.formOf(x)!;
      this.#require(
        this.#sign([b.op('sub', low, floor), b.op('sub', high, floor)], slope, isNested),
      );
      this.#require(
        this.#sign([b.op('sub', last, high), b.op('sub', last, low)], -slope, isNested),
      );
      this.fixed.set(node, b.convert('i32', quotient));
    } else if (node.op === 'select')
      this.#require(pick === 1 ? this.steady(x) : b.op('not', this.steady(x)));
    else this.#require(this.#compare('le', (node.op === 'min') === (pick === 0) ? [x, y] : [y, x]));
  }

  /** The outcome of a comparison at the start. The run ends before it changes. */
  #compare(op: string, [x, y]: Pair): Value {
    const { b, survey } = this;
    if (op === 'eq' || op === 'ne') {
      const isEqual = b.op('and', this.#compare('le', [x, y]), this.#compare('le', [y, x]));
      return op === 'eq' ? isEqual : b.op('not', isEqual);
    }
    const [first, second] = [this.#span(x), this.#span(y)];
    const gap = (from: Value, to: Value): Value => {
      const difference = b.op('sub', to, from);
      return op === 'lt' ? b.op('sub', difference, int64(1)) : difference;
    };
    const forms = [x, y].map((side) => survey.formOf(side)!);
    const isNested = forms.some((form) => form.isNested);
    return this.#sign(
      [gap(first[1], second[0]), gap(first[0], second[1])],
      forms[1].slope - forms[0].slope,
      isNested,
    );
  }

  /** Whether a number is at least 0 at the start. The run ends before that changes. */
  #sign([low, high]: Span, slope: number, isNested: boolean): Value {
    const { b } = this;
    const isAbove = b.op('le', int64(0), low);
    const margin = b.op('select', isAbove, low, b.op('sub', int64(-1), high));
    // In a nested loop it may be on both sides during one step.
    const isClear = isNested ? b.op('le', int64(0), margin) : TRUE;
    this.#require(isClear);
    if (slope) {
      const steps = Math.abs(slope) === 1 ? margin : b.op('div', margin, int64(Math.abs(slope)));
      const approaches = slope < 0 ? isAbove : b.op('not', isAbove);
      const reach = b.op('select', approaches, b.op('add', steps, int64(1)), this.#room);
      this.#room = this.#extreme('min', this.#room, b.op('select', isClear, reach, int64(1)));
    }
    return isAbove;
  }

  #extreme(op: string, x: Value, y: Value): Value {
    const { b } = this;
    return x === y ? x : b.op('select', op === 'min' ? b.op('lt', x, y) : b.op('lt', y, x), x, y);
  }

  /** A value that is the same throughout the run, computed ahead of it. */
  steady(value: Value): Value {
    return recompute(this.b, value, this.survey.inside, this.fixed);
  }

  #span(value: Value, at = toInt64(this.b, this.start)): Span {
    if (!this.#spans.has(at))
      this.#spans.set(
        at,
        once((one) => this.#findSpan(one, at)),
      );
    return this.#spans.get(at)!(value);
  }

  #findSpan(value: Value, at: Value): Span {
    const { b, survey } = this;
    const point = (wide: Value): Span => [wide, wide];
    if (value === survey.loop.counter) return point(at);
    if (survey.isSteady(value)) return point(toInt64(b, this.steady(value)));
    const nested = survey.counters.get(value);
    if (nested) {
      const [from, to] = nested.args.map((bound) => this.#span(bound, at));
      return nested.step > 0
        ? [from[0], b.op('sub', to[1], int64(1))]
        : [b.op('add', to[0], int64(1)), from[1]];
    }
    const node = value as Operation;
    const { pick, period } = survey.decisions.get(node) ?? {};
    if (pick !== undefined || node.op === 'convert') return this.#span(node.args[pick ?? 0], at);
    const each = (op: 'add' | 'sub', x: Span, y: Span): Span => [
      b.op(op, x[0], y[0]),
      b.op(op, x[1], y[1]),
    ];
    if (period) {
      const floor = b.op('mul', toInt64(b, this.fixed.get(node)!), toInt64(b, this.steady(period)));
      return each('sub', this.#span(node.args[0], at), point(floor));
    }
    const [x, y] = node.args.slice(-2).map((arg) => this.#span(arg, at));
    if (node.op === 'add') return each('add', x, y);
    if (node.op === 'sub') return each('sub', x, [y[1], y[0]]);
    if (node.op === 'min' || node.op === 'max')
      return [this.#extreme(node.op, x[0], y[0]), this.#extreme(node.op, x[1], y[1])];
    if (node.op === 'select') {
      const condition = this.steady(node.args[0]);
      return [b.op('select', condition, x[0], y[0]), b.op('select', condition, x[1], y[1])];
    }
    const corners = [
      ...new Set(x.flatMap((factor) => y.map((other) => b.op('mul', factor, other)))),
    ];
    const [low, high] = ['min', 'max'].map((op) =>
      corners.reduce((p, q) => this.#extreme(op, p, q)),
    );
    return [low, high];
  }
}

/** Copies a loop's body as it is within a run. */
class Interior extends Rebaser {
  constructor(
    b: Builder,
    facts: Assumptions,
    private readonly within: Run,
  ) {
    super(facts, b);
  }

  protected override define(node: Value): Value {
    const { b, within } = this;
    const decision = within.survey.decisions.get(node as Operation);
    if (!decision) return super.define(node);
    const { pick, period } = decision;
    if (pick !== undefined) return this.value(node.args[pick]);
    const fixed = within.fixed.get(node)!;
    if (within.survey.isSteady(node)) return fixed;
    return b.exact('sub', this.value(node.args[0]), b.exact('mul', fixed, this.value(period!)));
  }

  protected override statement(node: Exclude<Node, Value>): void {
    if (!this.within.survey.checks.has(node)) super.statement(node);
  }
}
