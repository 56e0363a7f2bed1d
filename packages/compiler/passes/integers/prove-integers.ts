// Every number starts as a float64. Where one is proved to be an integer, this pass also computes
// it modulo 2^32, and each user takes the cheaper form. Dead-code removal drops the other.

import { fixed, type Assumptions } from '../../ir/assumptions.js';
import { SLOT } from '../../ir/kernel.js';
import type {
  Assign,
  Check,
  Constant,
  Label,
  Loop,
  Node,
  Operation,
  Procedure,
  Value,
  Variable,
} from '../../ir/nodes.js';
import {
  TRUE,
  constant,
  f64,
  i32,
  input,
  isConstant,
  sameValue,
  variable,
} from '../../ir/nodes.js';
import { SCALAR_ONLY, isComparison } from '../../ir/ops.js';
import { Rewriter } from '../../ir/rewriter.js';
import { once, walk } from '../../ir/walk.js';
import { MATH_LIBRARY } from '../../math/index.js';
import { isFailure } from '../flatten-failures.js';
import { compareIndex } from '../lower-checks.js';
import { ROUNDINGS, integerCandidates, roundedQuotient } from './candidates.js';
import { claimsOf, proves, type Claim } from './claims.js';
import { Flow, Widening } from './flow.js';
import { ELEMENT_RANGES, INT32, RangeAlgebra, UINT32, between, type Range } from './ranges.js';

const SAFE_NATURALS = between(0, Number.MAX_SAFE_INTEGER);

type Guesses = Map<Loop, Map<Variable, Widening>>;

/**
 * Uses int32 arithmetic where that gives JavaScript's result, drops the index checks that are
 * proved, and lowers `round` and the `rem` of floats. The procedure's first `rank` inputs are the
 * indices of a launch. `forLoops` marks what is exact and keeps `inRange`, for the passes on loops.
 */
export function proveIntegers(
  procedure: Procedure,
  rank: number,
  facts: Assumptions,
  forLoops = false,
): Procedure {
  const candidates = integerCandidates(procedure, procedure.inputs.slice(0, rank));
  const algebra = new RangeAlgebra(facts);
  const guesses: Guesses = new Map();
  const forget = facts.checkpoint();
  for (;;) {
    const prover = new Prover(algebra, candidates, guesses, forLoops);
    const result = prover.prove(procedure, rank);
    if (!prover.widened) return result;
    forget();
  }
}

/** The exponent of a constant power of two from 2 to 2^30, and otherwise 0. */
function bitsOf(value: Value): number {
  const bits = value.kind === 'constant' ? Math.round(Math.log2(value.value as number)) : 0;
  return bits > 0 && bits <= 30 && isConstant(value, 2 ** bits) ? bits : 0;
}

class Prover extends Rewriter {
  /** Whether a loop's guess was too narrow, so that this attempt is void. */
  widened = false;
  #flow: Flow;
  readonly #exits = new Map<Label, Flow[]>();
  readonly #wrapped = new Map<Value, Value>();
  readonly #counters = new Set<Variable>();
  readonly #twins = new Map<Variable, Variable>();

  constructor(
    private readonly algebra: RangeAlgebra,
    private readonly candidates: ReadonlySet<Value | Variable>,
    private readonly guesses: Guesses,
    private readonly forLoops: boolean,
  ) {
    super();
    this.#flow = new Flow(algebra);
  }

  prove(procedure: Procedure, rank: number): Procedure {
    const { facts } = this.algebra;
    walk(procedure.body, (node) => {
      const isOwn = (arg: Value): boolean =>
        arg.kind === 'get' && arg.variable === (node as Assign).variable;
      if (node.kind === 'set' && node.args[0].args.some(isOwn)) this.#counters.add(node.variable);
    });
    const inputs = procedure.inputs.map((old) => input(old.type));
    const args = inputs.map((fresh, axis) => {
      if (axis >= rank) return fresh;
      const last = facts.term('sub', facts.slot(SLOT.end(axis)), fixed(1));
      const range = this.algebra.make(facts.slot(SLOT.begin(axis)), last);
      return this.#record(procedure.inputs[axis], range, fresh, () => inputs[rank + axis]);
    });
    return this.b.finish(inputs, this.inline(procedure, args));
  }

  /** The value modulo 2^32. Only for a value that has a range. */
  #int(old: Value): Value {
    if (old.kind === 'constant') return i32((old.value as number) | 0);
    return this.#wrapped.get(old) ?? this.value(old);
  }

  /** Notes what is known of a float64, and returns its cheapest faithful form. */
  #record(old: Value, range: Range | undefined, float: Value, int?: () => Value): Value {
    if (!range) return float;
    const wrapped = int?.() ?? this.b.typed(range.fits ? 'convert' : 'wrap', 'i32', [float]);
    this.#flow.defined.set(old, range);
    this.#wrapped.set(old, wrapped);
    return int && range.fits && !range.signedZero ? this.b.convert('f64', wrapped) : float;
  }

  protected override define(node: Value): Value {
    if (node.kind === 'op') return this.#operation(node);
    const plain = super.define(node);
    if (!this.candidates.has(node)) return plain;
    if (node.kind === 'load')
      this.#flow.defined.set(node, ELEMENT_RANGES[node.buffer.dtype] ?? INT32);
    if (node.kind === 'parameter' && this.algebra.facts.assumeWhole(node.slot)) {
      const term = this.algebra.facts.slot(node.slot);
      return this.#record(node, this.algebra.make(term, term), plain);
    }
    if (node.kind !== 'get' || node.type !== 'f64') return plain;
    const range = this.#flow.held(node.variable);
    const result = this.#record(node, range, plain, () => this.b.get(this.#twin(node.variable)));
    this.#flow.variables.set(node.variable, node);
    return result;
  }

  #operation(node: Operation): Value {
    const { b, algebra } = this;
    const { op, type } = node;
    if (op === 'teamRank')
      this.#flow.defined.set(node, between(0, Number((node.args[0] as Constant).value) - 1));
    if (op === 'teamRank' || SCALAR_ONLY.includes(op as 'thread')) return super.define(node);
    const operands = roundedQuotient(node) ?? (op === 'select' ? node.args.slice(1) : node.args);
    const ranges = operands.map((operand) => this.#flow.range(operand));
    if (op === 'inRange') return this.#inRange(node, ranges[0], ranges[1]);
    if (operands[0].type === 'bool' && op === 'convert') {
      const flag = (): Value => b.convert('i32', this.value(operands[0]));
      if (type === 'i32') this.#flow.defined.set(node, between(0, 1));
      return type === 'f64' && this.candidates.has(node)
        ? this.#record(node, between(0, 1), this.#plain(node), flag)
        : this.#plain(node);
    }
    if (!this.candidates.has(node) || ranges.includes(undefined)) return this.#plain(node);
    const [x, y = x] = ranges as Range[];
    const ints = (): Value[] => operands.map((operand) => this.#int(operand));
    const fit = x.fits && y.fits;

    if (isComparison(op)) return fit ? b.op(op, ...ints()) : this.#plain(node);
    if (roundedQuotient(node)) return this.#quotient(node, x, y);
    if (type === 'i32') {
      const converts = operands[0].type === 'f64';
      const range = converts ? { ...x, signedZero: false } : algebra.bitwise(op, x, y);
      this.#flow.defined.set(node, range.fits ? range : INT32);
      return converts ? ints()[0] : this.#plain(node);
    }
    if (op === 'convert' || op === 'convertU' || op === 'rint' || ROUNDINGS.includes(op)) {
      const range = op === 'convertU' && !algebra.atLeast(x, 0) ? UINT32 : x;
      return this.#record(node, range, this.#plain(node), () => ints()[0]);
    }
    if (op === 'select') {
      const chosen = (): Value => b.op(op, this.value(node.args[0]), ...ints());
      return this.#record(node, algebra.union(x, y), this.#plain(node), chosen);
    }
    const wide = algebra.arithmetic(op, x, y);
    const range = (wide && this.#restOf(node, wide)) ?? wide;
    if (range && ['add', 'sub', 'mul'].includes(op)) {
      const isExact = this.forLoops;
      const int = (): Value =>
        b.typed(op, 'i32', ints(), { isExact: isExact && fit && range.fits });
      return this.#record(node, range, b.typed(op, type, this.args(node), { isExact }), int);
    }
    const float = op === 'rem' && range ? this.#wholeRemainder(node, range) : this.#plain(node);
    if (op === 'rem' && range && bitsOf(operands[1]) && algebra.atLeast(x, 0))
      return this.#record(node, range, float, () => b.op('and', ints()[0], i32(y.low.value - 1)));
    return this.#record(
      node,
      range,
      float,
      op === 'neg' || fit ? () => b.op(op, ...ints()) : undefined,
    );
  }

  /** The range of `x - Math.floor(x / y) * y`, if a value is that. */
  #restOf({ op, args: [x, product] }: Operation, wide: Range): Range | undefined {
    if (op !== 'sub' || product.kind !== 'op' || product.op !== 'mul') return undefined;
    const divisor = product.args.find((y, k) => {
      const quotient = product.args[1 - k];
      const [above, below] =
        ((quotient as Operation).op === 'floor' && roundedQuotient(quotient)) || [];
      return above === x && sameValue(y, below);
    });
    const range =
      divisor && this.algebra.arithmetic('rem', SAFE_NATURALS, this.#flow.range(divisor)!);
    return range && { ...range, signedZero: wide.signedZero };
  }

  /** The operation on float64s. */
  #plain(node: Operation): Value {
    const { b } = this;
    const [x] = this.args(node);
    if (node.op === 'rem' && node.type === 'f64') {
      // Dividing by a power of two is exact, and so is each further step.
      const isShort = this.forLoops && bitsOf(this.value(node.args[1]));
      return isShort ? this.#wholeRemainder(node) : b.call(MATH_LIBRARY.remainder, this.args(node));
    }
    if (node.op !== 'round') return super.define(node);
    const above = b.op('ceil', x);
    const tooFar = b.op('lt', x, b.op('sub', above, constant(x.type, 0.5)));
    return b.op('select', tooFar, b.op('sub', above, constant(x.type, 1)), above);
  }

  // The quotient of two safe integers never rounds up to an integer, so each step is exact.
  #wholeRemainder(node: Operation, range?: Range): Value {
    const { b } = this;
    const [x, y] = this.args(node);
    const rest = b.op('sub', x, b.op('mul', b.op('trunc', b.op('div', x, y)), y));
    return range?.signedZero !== false ? b.op('flipSign', b.op('abs', rest), x) : rest;
  }

  #quotient(node: Operation, x: Range, y: Range): Value {
    const rounding = node.op === 'wrap' ? 'trunc' : (node.op as 'floor' | 'round');
    const range = this.algebra.quotient(rounding, x, y);
    const truncates = (): boolean =>
      rounding === 'trunc' || (rounding === 'floor' && this.algebra.atLeast(x, 0));
    const [above, below] = roundedQuotient(node)!;
    const bits = bitsOf(below);
    let whole: (() => Value) | undefined;
    if (range && x.fits && y.fits) {
      if (bits && (rounding === 'floor' || (rounding === 'trunc' && this.algebra.atLeast(x, 0))))
        whole = () => this.b.op('shr', this.#int(above), i32(bits));
      else if (truncates()) whole = () => this.b.op('div', this.#int(above), this.#int(below));
      else if (rounding === 'round' && below.kind === 'constant' && this.#staysSmall(x, y)) {
        const half = i32(Math.floor(y.low.value / 2));
        whole = () => this.b.op('div', this.b.op('add', this.#int(above), half), this.#int(below));
      }
    }
    // With a half added, a quotient is too far from a whole number for two roundings to matter.
    const multiplies =
      this.forLoops &&
      node.op === 'floor' &&
      !bits &&
      range &&
      !x.signedZero &&
      y.low.key === y.high.key &&
      this.algebra.facts.assume([fixed(-(2 ** 48)), x.low], [x.high, fixed(2 ** 48)]);
    if (multiplies) {
      const { b } = this;
      const inverse = b.op('div', f64(1), this.value(below));
      const scaled = b.op('mul', b.op('add', this.value(above), f64(0.5)), inverse);
      return this.#record(node, range, b.op('floor', scaled), whole);
    }
    if (node.op !== 'wrap') return this.#record(node, range, this.#plain(node), whole);
    if (!range?.fits) return this.#plain(node);
    this.#flow.defined.set(node, { ...range, signedZero: false });
    return whole?.() ?? this.b.convert('i32', this.b.op('trunc', this.value(node.args[0])));
  }

  /** Whether `x` is not negative, and `x + y` is an int32. */
  #staysSmall(x: Range, y: Range): boolean {
    return this.algebra.atLeast(x, 0) && !!this.algebra.arithmetic('add', x, y)?.fits;
  }

  #inRange(node: Operation, index?: Range, extent?: Range): Value {
    const { b } = this;
    const { facts } = this.algebra;
    if (index && extent) {
      const last = facts.term('sub', extent.low, fixed(1));
      if (facts.assume([fixed(0), index.low], [index.high, last])) return TRUE;
      // Modulo 2^32, an index that is not too far out of range is still out of range.
      const staysOut = (): boolean =>
        extent.fits &&
        !(this.forLoops && this.#isLinear(node.args[0])) &&
        facts.assume(
          [facts.term('sub', extent.high, fixed(2 ** 32)), index.low],
          [index.high, fixed(2 ** 32 - 1)],
        );
      if (index.fits || staysOut())
        return b.op('ltU', this.#int(node.args[0]), this.#int(node.args[1]));
    }
    const [x, limit] = this.args(node);
    if (this.forLoops) return b.typed('inRange', 'bool', [x, limit], { isExact: !!index });
    return compareIndex(b, x, limit, !!index);
  }

  /** Whether a value depends on a counter, so that a pass on loops may yet prove it in range. */
  readonly #isLinear: (value: Value) => boolean = once((value) =>
    value.kind === 'get'
      ? this.#counters.has(value.variable)
      : value.kind === 'op' && value.args.some(this.#isLinear),
  );

  #twin(old: Variable): Variable {
    if (!this.#twins.has(old)) this.#twins.set(old, variable('i32'));
    return this.#twins.get(old)!;
  }

  protected override statement(node: Exclude<Node, Value>): void {
    const [first] = node.args;
    if (node.kind === 'set' && first.type === 'f64' && this.candidates.has(node.variable)) {
      this.b.set(
        this.#twin(node.variable),
        this.#flow.range(first) ? this.#int(first) : i32(0),
        node.declares,
      );
      this.#flow.variables.set(node.variable, first);
    } else if (node.kind === 'break') this.#exits.get(node.label)!.push(this.#flow);
    else if (node.kind === 'check') return this.#check(node);
    else if (node.kind === 'if' && node.yes.some(isFailure) && !this.#unproved(first, false).length)
      return this.body(node.no);
    else if (node.kind === 'loop') return this.#loop(node);
    else if (node.kind === 'if' || node.kind === 'block') {
      const before = this.#flow;
      const ends: Flow[] = [];
      const path = (nodes: readonly Node[], outcome?: boolean) => (): void => {
        this.#flow = before.copy();
        if (outcome !== undefined) this.#flow.learn(first, outcome);
        this.body(nodes);
        if (this.b.reachable) ends.push(this.#flow);
      };
      if (node.kind === 'if')
        this.b.if(this.value(first), path(node.yes, true), path(node.no, false));
      else {
        this.#exits.set(node.label, ends);
        this.b.block(this.label(node.label, true), path(node.body));
      }
      this.#flow = Flow.merge(ends) ?? before;
      return;
    }
    super.statement(node);
  }

  /** What is left to test, if `condition` is to come out as `outcome`. */
  #unproved(condition: Value, outcome: boolean): Claim[] {
    return claimsOf(condition, outcome).filter(
      (claim) => !proves(claim, this.#flow, this.algebra.facts),
    );
  }

  #check(node: Check): void {
    const { b } = this;
    const [holds, reported] = node.args;
    const rest = this.#unproved(holds, true);
    // The float64 of an unsigned index would be needed for the message alone.
    const range = reported.kind === 'get' ? this.#flow.range(reported) : undefined;
    const isUnsigned =
      range &&
      !range.fits &&
      this.algebra.facts.assume([fixed(0), range.low], [range.high, UINT32.high]);
    const report = isUnsigned
      ? b.typed('convertU', 'f64', [this.#int(reported)])
      : this.value(reported);
    this.#flow.learn(holds, true);
    if (rest.length === claimsOf(holds).length)
      return super.statement(node, [this.value(holds), report]);
    const tests = rest.map(({ condition, outcome }) =>
      outcome ? this.value(condition) : b.op('not', this.value(condition)),
    );
    b.check(
      node.site,
      tests.reduce((all, test) => b.op('and', all, test), TRUE),
      report,
    );
  }

  #loop(node: Loop): void {
    const guesses = this.guesses.get(node) ?? new Map<Variable, Widening>();
    this.guesses.set(node, guesses);
    const entries = new Map<Variable, Range | undefined>();
    walk(node.body, (inner) => {
      if (inner.kind !== 'set' || !this.#flow.variables.has(inner.variable)) return;
      entries.set(inner.variable, this.#flow.held(inner.variable));
    });
    const heads = new Set<Variable>();
    for (const [carried, entry] of entries) {
      if (!guesses.has(carried)) guesses.set(carried, new Widening(this.algebra));
      const head = guesses.get(carried)!.head(entry);
      this.#flow.variables.delete(carried);
      if (!head) continue;
      heads.add(carried);
      this.#flow.variables.set(carried, head);
    }
    this.b.loop(() => {
      this.body(node.body);
      if (!this.b.reachable) return;
      for (const carried of heads) {
        if (guesses.get(carried)!.widen(entries.get(carried), this.#flow.held(carried)))
          this.widened = true;
      }
    }, node.notes);
  }
}
