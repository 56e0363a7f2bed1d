// Moves out of counted loops what `hoist` may not: loads, checks and divisions, and elements that
// every step updates.

import { distance } from '../../analysis/affine.js';
import { bytesOf } from '../../dtype.js';
import { fragment, type Builder } from '../../ir/builder.js';
import type { Buffer, For, Node, Overlap, Procedure, Value, Variable } from '../../ir/nodes.js';
import { addressIn, sameValue } from '../../ir/nodes.js';
import { Rewriter } from '../../ir/rewriter.js';
import {
  accessesIn,
  changeLoops,
  flatten,
  hasChecks,
  isSpeculatable,
  isValue,
  jumpsOut,
  sharing,
  writtenBuffers,
  type Access,
} from '../../ir/walk.js';

/** Collects the nodes of a loop's body that are the same in each step. */
export class Invariants {
  readonly #changing: Set<object>;
  readonly #written: Buffer[];

  constructor(
    body: readonly Node[],
    private readonly overlap: Overlap = (a, b) => (a.space === b.space ? 'partly' : undefined),
    counter?: Value,
  ) {
    const nodes = flatten(body);
    const variables = nodes.flatMap((node) => (node.kind === 'set' ? [node.variable] : []));
    const counters = nodes.flatMap((node) => (node.kind === 'for' ? [node.counter] : []));
    this.#changing = new Set([...nodes, ...variables, ...counters, ...(counter ? [counter] : [])]);
    this.#written = [...writtenBuffers(body)];
  }

  has(value: Value): boolean {
    return !this.#changing.has(value);
  }

  /** Whether a node is invariant, given those that were admitted before it. */
  admit(node: Node): boolean {
    if (node.kind === 'atomic' || (!isValue(node) && node.kind !== 'check')) return false;
    if (!node.args.every((arg) => this.has(arg))) return false;
    if (node.kind === 'get' && this.#changing.has(node.variable)) return false;
    const changes = (buffer: Buffer): boolean =>
      node.kind === 'load' && !!sharing(buffer, node.buffer, this.overlap);
    return !this.#written.some(changes) && this.#changing.delete(node);
  }
}

/** Whether the rest of a step may not run, or may rely on this node for being in range. */
export const mayEndStep = (node: Node): boolean =>
  !isValue(node) && (jumpsOut([node]) || hasChecks([node]));

/** Does that for each counted loop. Addresses must not be lowered yet. */
export function hoistInvariants(procedure: Procedure, overlap: Overlap): Procedure {
  return changeLoops(procedure, (loop) => withoutInvariants(loop, overlap));
}

function withoutInvariants(loop: For, overlap: Overlap): Node[] | undefined {
  if (loop.notes.isSpare) return undefined;
  const invariants = new Invariants(loop.body, overlap, loop.counter);
  const [before, kept]: Node[][] = [[], []];
  const certain = new Set<Node>();
  let isCertain = true;
  for (const node of loop.body) {
    const mayMove = isCertain || isSpeculatable(node) || node.kind === 'get';
    if (mayMove && invariants.admit(node)) before.push(node);
    else {
      kept.push(node);
      if (isCertain) certain.add(node);
      isCertain &&= !mayEndStep(node);
    }
  }
  const elements = jumpsOut(kept) ? [] : updatedElements(loop, kept, certain, invariants, overlap);
  const needsStep = before.some((node) => !isSpeculatable(node) && node.kind !== 'get');
  if (!elements.length && !needsStep)
    return before.some(({ kind }) => kind === 'get')
      ? [...before, { ...loop, body: kept }]
      : undefined;
  return fragment((b) => {
    const [begin, end] = loop.step > 0 ? loop.args : loop.args.toReversed();
    b.if(b.op('lt', begin, end), () => {
      for (const node of before) b.add(node);
      const variables = elements.map(([first]) =>
        b.declare(b.load(first.buffer, addressIn(first))),
      );
      const places = new Map(
        elements.flatMap((group, k) => group.map((access) => [access, variables[k]] as const)),
      );
      const promoter = new Promoter(b, places);
      b.for(loop.args[0], loop.args[1], loop.step, loop.notes, (k) =>
        promoter.step({ ...loop, body: kept }, k),
      );
      elements.forEach(([first], k) =>
        b.store(first.buffer, [b.get(variables[k]), ...addressIn(first)]),
      );
    });
  });
}

/** The accesses to each element that can stay in a variable, because every step stores it. */
function updatedElements(
  { notes }: For,
  body: readonly Node[],
  certain: ReadonlySet<Node>,
  invariants: Invariants,
  overlap: Overlap,
): Access[][] {
  if (notes.axis !== undefined) return [];
  const accesses = accessesIn(body);
  const same = (a: Access, b: Access): boolean =>
    a.buffer === b.buffer &&
    addressIn(a).every((index, axis) => sameValue(index, addressIn(b)[axis]));
  const isApart = (a: Access, b: Access): boolean =>
    a.buffer === b.buffer
      ? addressIn(a).some((index, axis) => distance(index, addressIn(b)[axis]))
      : !overlap(a.buffer, b.buffer);
  const groups: Access[][] = [];
  for (const store of body) {
    if (store.kind !== 'store' || groups.some((group) => group.includes(store))) continue;
    // A narrower element would need its conversion spelled out.
    if (
      bytesOf(store.buffer.dtype) < 4 ||
      !addressIn(store).every((index) => invariants.has(index))
    )
      continue;
    const group = accesses.filter((other) => same(store, other));
    const isAlone = accesses.every((other) =>
      group.includes(other) ? other.kind !== 'atomic' : isApart(store, other),
    );
    if (isAlone && group.some((access) => certain.has(access))) groups.push(group);
  }
  return groups;
}

class Promoter extends Rewriter {
  constructor(
    b: Builder,
    private readonly places: ReadonlyMap<Node, Variable>,
  ) {
    super(b);
  }

  protected override define(node: Value): Value {
    const place = this.places.get(node);
    return place ? this.b.get(place) : super.define(node);
  }

  protected override statement(node: Exclude<Node, Value>): void {
    const place = this.places.get(node);
    if (place) this.b.set(place, this.value(node.args[0]));
    else super.statement(node);
  }
}
