// Runs a counted loop in batches of lanes. What is left after the last whole batch runs under a
// mask where that is cheap, and otherwise in the scalar loop.

import type { Assumptions } from '../../ir/assumptions.js';
import { fragment, type Builder } from '../../ir/builder.js';
import type { Machine } from '../../ir/machine.js';
import type { Buffer, For, Lanes, Node, Procedure, Value, Variable } from '../../ir/nodes.js';
import { elementType, i32, lanesOf, variable } from '../../ir/nodes.js';
import { Rewriter } from '../../ir/rewriter.js';
import { accessesIn, flatten, isWrite, mapBodies, sharing } from '../../ir/walk.js';
import { endOfGroups } from '../loops/interleave.js';
import { removeDeadCode } from '../remove-dead-code.js';
import { simplify } from '../simplify.js';
import { sinkDeclarations } from '../sink-declarations.js';
import {
  asExtremum,
  asPrefix,
  inAnyOrder,
  inOrder,
  inWays,
  type CarrierMaker,
} from './carriers.js';
import { examine, lanesDifferIn, localBytes, type LoopContext } from './examine.js';
import { inlineMath } from './inline-math.js';
import { LaneSetter, widenOperations, widestLane } from './legalize.js';
import { maskControlFlow, type Step } from './mask-control-flow.js';
import { narrowLanes } from './narrow.js';

/** What the vectorizer needs to know. */
export interface VectorContext extends LoopContext {
  readonly machine: Machine;
  readonly facts: Assumptions;
  /** Whether lanes may have 8 or 16 bits. */
  readonly narrows: boolean;
  /** Whether a batch takes as many steps along its rows as it has lanes. */
  readonly transposes: boolean;
}

/** A loop on lanes. */
export interface Vectorized {
  readonly nodes: Node[];
  readonly lanes: Lanes;
  /** Whether a last batch that is not full runs on lanes too. */
  readonly masksTail: boolean;
}

/** Wasm's vectors have four int32s, and an int32 has a bit for each lane of a mask. */
const [MIN_LANES, MAX_WASM_LANES] = [4, 32];

/** The most nodes in a batch that is emitted a second time, with fewer lanes. */
const MAX_STEPPED = 200;

/** The code for a square grows with its area, and gcc needs minutes for a side of 64. */
const MAX_SQUARE_SIDE = 16;

/** With larger local arrays, more lanes would only overflow the cache. */
const SMALL_LOCAL_BYTES = 4096;

/** Vectorizes a loop whose addresses are lowered, and whose iterations are independent. */
export function vectorize(loop: For, context: VectorContext): Vectorized | undefined {
  const found = examine(loop, context);
  if ('obstacle' in found) return undefined;
  const { machine, overlap } = context;
  const { notes, counter } = loop;
  const { ways = [], locals = [] } = notes;

  const parts: { variables: Variable[]; make: CarrierMaker }[] = [];
  const tags = new Map<Node, Variable>();
  const kept = new Map(ways.map((buffer) => [buffer, variable(elementType(buffer.dtype))]));
  for (const [buffer, own] of kept) parts.push({ variables: [own], make: inWays(buffer) });
  for (const carry of found.carries) {
    if ('extremum' in carry) {
      const { best, companions, choice } = carry.extremum;
      tags.set(choice, variable('i32'));
      parts.push({
        variables: [best, ...companions, tags.get(choice)!],
        make: asExtremum(carry.extremum),
      });
    } else {
      const { running, keepsOrder } = carry;
      const make = running.isObserved
        ? asPrefix(running, keepsOrder)
        : (keepsOrder ? inOrder : inAnyOrder)(running);
      parts.push({ variables: [running.variable], make });
    }
  }
  const carried = parts.flatMap(({ variables }) => variables);
  const stepOf = (nodes: Node[], variables: Variable[]): Step => {
    const hasCalls = flatten(nodes).some(({ kind }) => kind === 'call');
    const inlined = hasCalls ? inlineMath(nodes, lanesDifferIn({ ...loop, body: nodes })) : nodes;
    const procedure = { inputs: [], body: inlined, results: [] };
    const { body } = sinkDeclarations(
      hasCalls ? removeDeadCode(simplify(procedure, { overlap })) : procedure,
    );
    return { body, counter, stride: loop.step, carried: variables, locals };
  };
  const body =
    kept.size + tags.size
      ? fragment((b) => new CarryMarker(b, kept, tags, counter).step(loop, counter))
      : loop.body;
  const steps = [stepOf(body, carried)];
  const scan = found.carries.flatMap((carry) =>
    'running' in carry && carry.running.isObserved ? [carry.running] : [],
  )[0];
  if (scan) {
    const matters = (node: Node): boolean =>
      node.kind === 'set'
        ? node.variable === scan.variable || !carried.includes(node.variable)
        : !isWrite(node) &&
          !((node.kind === 'check' || node.kind === 'if') && scan.dependents.has(node.args[0]));
    const only = (nodes: readonly Node[]): Node[] =>
      nodes.filter(matters).map((node) => mapBodies(node, only));
    steps.push(
      stepOf(removeDeadCode({ inputs: [], body: only(loop.body), results: [] }).body, [
        scan.variable,
      ]),
    );
  }

  const batchesOf = (isPartial: boolean): Procedure[] =>
    steps.map((step) => {
      const batch = widenOperations(removeDeadCode(maskControlFlow(step, isPartial)), machine);
      return context.narrows && !locals.length ? narrowLanes(batch, context.facts) : batch;
    });
  const lanesFor = (batches: readonly Procedure[], vectors: number): Lanes => {
    const bytes = widestLane(batches);
    const count = Math.max(MIN_LANES, (vectors * machine.vectorBytes) / bytes);
    const most = !machine.isNative ? MAX_WASM_LANES : context.transposes ? MAX_SQUARE_SIDE : count;
    return lanesOf(ways[0]?.length ?? Math.min(count, most), bytes);
  };
  const whole = batchesOf(false);
  // Running values may take half of the registers.
  const room =
    2 ** Math.floor(Math.log2((machine.hasMasks ? 16 : 8) / Math.max(1, carried.length)));
  const vectors = Math.max(1, Math.min(notes.vectors!, machine.isNative ? room : Infinity));
  const lanes = lanesFor(whole, scan || localBytes(loop) > SMALL_LOCAL_BYTES ? 1 : vectors);
  const masksTail = !!machine.passes?.masksTail?.(loop, whole[0]);

  const nodes = fragment((b) => {
    /** `place` gives the first counter of a batch. */
    const run = (
      batches: Procedure[],
      chosen: Lanes,
      from: Value,
      to: Value,
      place = (k: Value): Value => k,
    ): void => {
      const carriers = parts.map(({ make }) => make(b, chosen));
      const isTail = batches !== whole;
      const own = {
        axis: notes.axis,
        interleave: isTail || chosen !== lanes ? undefined : notes.interleave,
      };
      // Counting batches from 0 keeps the counter from overflowing in the last one.
      const [begin, end] = isTail ? [i32(0), b.op('sub', to, from)] : [from, to];
      b.for(begin, end, loop.step * chosen.count, own, (k) => {
        const left = b.op('sub', end, k);
        const leading = [
          isTail ? b.exact('add', from, k) : place(k),
          loop.step > 0 ? left : b.op('neg', left),
        ];
        const emit = (batch: Procedure, vectors: Value[]): Value[] =>
          new LaneSetter(b, chosen, locals, machine).inline(batch, [...leading, ...vectors]);
        const results = emit(
          batches[0],
          carriers.flatMap((one) => one.before((nothing) => emit(batches[1], [nothing])[0])),
        );
        carriers.forEach((one, at) => one.after(results.splice(0, parts[at].variables.length)));
      });
      for (const one of carriers) one.finish();
    };
    const [begin, end] = loop.args;
    const unlessEmpty = (from: Value, to: Value, emit: () => void): void =>
      b.if(loop.step > 0 ? b.op('lt', from, to) : b.op('lt', to, from), emit);
    let rest = begin;
    const runWhole = (chosen: Lanes): void => {
      const from = rest;
      rest = endOfGroups(b, { ...loop, args: [from, end] }, chosen.count);
      unlessEmpty(from, rest, () => run(whole, chosen, from, rest));
    };
    // Single registers take most of what is left, unless that would double a long body.
    const hasSteps = machine.isNative && !masksTail && flatten(whole[0].body).length < MAX_STEPPED;
    const last = hasSteps ? lanesFor(whole, 1) : lanes;
    if (last !== lanes) runWhole(lanes);
    // Finding the place of each batch slows a loop, which only a short row makes up for.
    const overlaps = last !== lanes || (notes.trips ?? Infinity) < Math.max(512, 64 * last.count);
    if (overlaps && !masksTail && !parts.length && isRepeatable(loop, context)) {
      // The last batch may overlap the one before it.
      const [from, latest] = [rest, b.exact('sub', end, i32(last.count))];
      const fillsOne = b.op('lt', begin, endOfGroups(b, loop, last.count));
      rest = b.op('select', fillsOne, end, begin);
      const place = (k: Value): Value => b.op('min', b.exact('add', from, k), latest);
      run(whole, last, i32(0), b.op('sub', rest, from), place);
    } else runWhole(last);
    if (masksTail) {
      const partial = batchesOf(true);
      unlessEmpty(rest, end, () => run(partial, lanesFor(partial, 1), rest, end));
    } else b.add({ ...loop, args: [rest, end], notes: { axis: notes.axis, isSpare: true } });
  });
  return { nodes, lanes, masksTail };
}

/** Whether an iteration may run twice. */
function isRepeatable({ step, body, notes }: For, { overlap }: LoopContext): boolean {
  const accesses = accessesIn(body).filter(({ buffer }) => !notes.locals?.includes(buffer));
  const isRead = ({ buffer }: (typeof accesses)[number]): boolean =>
    accesses.some((other) => other.kind !== 'store' && sharing(buffer, other.buffer, overlap));
  return step === 1 && !accesses.filter(isWrite).some(isRead);
}

/** Keeps running values from local arrays in variables, and notes the step in which an extremum changes. */
class CarryMarker extends Rewriter {
  constructor(
    b: Builder,
    private readonly kept: ReadonlyMap<Buffer, Variable>,
    private readonly tags: ReadonlyMap<Node, Variable>,
    private readonly counter: Value,
  ) {
    super(b);
  }

  protected override define(node: Value): Value {
    const { b } = this;
    const [own, tag] = [node.kind === 'load' && this.kept.get(node.buffer), this.tags.get(node)];
    if (tag) b.set(tag, b.op('select', this.value(node.args[0]), this.counter, b.get(tag)));
    return own ? b.get(own) : super.define(node);
  }

  protected override statement(node: Exclude<Node, Value>): void {
    const own = node.kind === 'store' && this.kept.get(node.buffer);
    if (own) this.b.set(own, this.value(node.args[0]));
    else super.statement(node);
  }
}
