// A pair has 48 bits and the range of a float32. So that a copy keeps all of a float64, a value
// that goes from memory or an argument to memory or a result through nothing but choices and
// changes of sign stays a double. Arithmetic converts it where it is used.

import { proceduresOf, type Kernel } from '../../ir/kernel.js';
import type { Buffer, Node, Value, Variable } from '../../ir/nodes.js';
import type { Op } from '../../ir/ops.js';
import { flatten, isValue, walk } from '../../ir/walk.js';
import { isBeyondPairs, splitPair } from './numbers.js';

/** What can hold a float64. A number is a leaf of the running value. */
export type Holder = Value | Variable | Buffer | number;

/** Operations whose result is one of their operands, but for its sign. */
export const MOVES: readonly Op[] = ['select', 'min', 'max', 'neg', 'abs'];

// Where a holder's values may come from.
const [LOADED, GIVEN, OUT_OF_RANGE, COMPUTED] = [1, 2, 4, 8];

/** Whether a buffer's elements may be pairs. All other memory holds doubles. */
export const isHolder = ({ space, isRelay }: Buffer): boolean => space === 'private' || !!isRelay;

/** The holder in whose form a value arrives. */
export function holderOf(value: Value): Holder {
  if (value.kind === 'get') return value.variable;
  return value.kind === 'load' && isHolder(value.buffer) ? value.buffer : value;
}

function originOf(value: Value, sample: ArrayLike<number>): number {
  if (value.kind === 'parameter') return isBeyondPairs(sample[value.slot]) ? OUT_OF_RANGE : GIVEN;
  if (value.kind === 'load') return LOADED;
  if (value.kind === 'op' && MOVES.includes(value.op)) return 0;
  if (value.kind === 'op' && ['i64', 'f32'].includes(value.args[0].type)) return GIVEN;
  if (value.kind !== 'constant') return COMPUTED;
  const literal = value.value as number;
  if (isBeyondPairs(literal)) return OUT_OF_RANGE;
  const [high, low] = splitPair(literal);
  return Number.isFinite(literal) && high + low !== literal ? GIVEN : 0;
}

/** The flow of float64s between holders. */
class Moves {
  readonly edges: [from: Holder, to: Holder][] = [];
  readonly origins = new Map<Holder, number>();
  readonly sinks = new Set<Holder>();
  /** The holders that a loop assigns. */
  readonly carried = new Set<Holder>();
  /** The leaf that each input of the running value stands for. */
  readonly leaves = new Map<Holder, number>();

  constructor(
    kernel: Kernel,
    private readonly sample: ArrayLike<number>,
  ) {
    const { accumulator, body, axes } = kernel;
    accumulator?.types.forEach((type, leaf, { length }) => {
      const { inputs } = accumulator.join;
      for (const input of [
        body.inputs[2 * axes.length + leaf],
        inputs[leaf],
        inputs[length + leaf],
      ])
        this.leaves.set(input, leaf);
      this.carried.add(leaf);
      this.sinks.add(leaf);
    });
    for (const procedure of proceduresOf(kernel)) {
      procedure.results.forEach((result, leaf) => this.move(result, leaf));
      walk(procedure.body, (node) => this.visit(node));
    }
  }

  private visit(node: Node): void {
    const [first] = node.args;
    if (node.kind === 'set') this.move(first, node.variable);
    else if (node.kind === 'store') {
      this.move(first, node.buffer);
      if (!isHolder(node.buffer)) this.sinks.add(node.buffer);
    } else if (node.kind === 'loop') {
      for (const inner of flatten(node.body)) {
        if (inner.kind === 'set' && !inner.declares) this.carried.add(inner.variable);
        if (inner.kind === 'store' && inner.buffer.space === 'private')
          this.carried.add(inner.buffer);
      }
    } else if (isValue(node) && node.type === 'f64') {
      this.source(node);
      if (node.kind === 'op' && MOVES.includes(node.op))
        for (const arg of node.args) this.move(arg, node);
    }
  }

  private source(value: Value): Holder {
    const holder = this.leaves.get(value) ?? holderOf(value);
    if (holder === value) this.origins.set(value, originOf(value, this.sample));
    return holder;
  }

  private move(from: Value, to: Holder): void {
    if (from.type === 'f64') this.edges.push([this.source(from), to]);
  }

  /** Spreads bits along the moves, in either direction. Those of a pinned holder stay as they are. */
  spread(bits: Map<Holder, number>, pinned: ReadonlySet<Holder>, backward = false): typeof bits {
    for (let changed = true; changed;) {
      changed = false;
      for (const edge of this.edges) {
        const [from, to] = backward ? edge.toReversed() : edge;
        const before = bits.get(to) ?? 0;
        const after = before | (bits.get(from) ?? 0);
        if (after === before || pinned.has(to)) continue;
        bits.set(to, after);
        changed = true;
      }
    }
    return bits;
  }
}

/** Tells which of a kernel's float64 holders are doubles. All others are pairs. */
export function findDoubles(kernel: Kernel, sample: ArrayLike<number>): (at: Holder) => boolean {
  const moves = new Moves(kernel, sample);
  const rough = moves.spread(new Map(moves.origins), new Set());
  // A sum would be converted back and forth at each step.
  const computed = new Set(
    [...moves.carried].filter(
      (at) => ((rough.get(at) ?? 0) & (COMPUTED | OUT_OF_RANGE)) === COMPUTED,
    ),
  );
  const pins = [...computed].map((at) => [at, COMPUTED] as const);
  const origins = moves.spread(new Map([...moves.origins, ...pins]), computed);
  const sinks = [...moves.sinks].filter((at) => !computed.has(at)).map((at) => [at, 1] as const);
  const kept = moves.spread(new Map(sinks), computed, true);
  return (given) => {
    const at = moves.leaves.get(given) ?? given;
    const origin = origins.get(at) ?? 0;
    if (origin & OUT_OF_RANGE || (origin & (LOADED | COMPUTED)) === LOADED) return true;
    return !!(origin & (LOADED | GIVEN)) && kept.has(at);
  };
}
