import type {
  Atomic,
  Buffer,
  For,
  Load,
  Loop,
  Node,
  Overlap,
  Procedure,
  Store,
  Value,
  Variable,
} from './nodes.js';

/** Calls `visit` on every node, a parent before the nodes inside it. */
export function walk(nodes: readonly Node[], visit: (node: Node) => void): void {
  for (const node of nodes) {
    visit(node);
    if (node.kind === 'if') {
      walk(node.yes, visit);
      walk(node.no, visit);
    } else if (node.kind === 'block' || isLoop(node)) walk(node.body, visit);
  }
}

/** Every node, in the order of {@link walk}. */
export function flatten(nodes: readonly Node[]): Node[] {
  const all: Node[] = [];
  walk(nodes, (node) => all.push(node));
  return all;
}

/** Whether a node repeats its body. */
export const isLoop = (node: Node): node is For | Loop =>
  node.kind === 'for' || node.kind === 'loop';

/** A node that reads or changes an element. */
export type Access = Load | Store | Atomic;

/** The accesses among and inside these nodes. */
export function accessesIn(nodes: readonly Node[]): Access[] {
  return flatten(nodes).filter((node) => 'buffer' in node);
}

/** The node with `change` applied to each body in it. */
export function mapBodies(node: Node, change: (body: readonly Node[]) => Node[]): Node {
  if (node.kind === 'if') return { ...node, yes: change(node.yes), no: change(node.no) };
  return 'body' in node ? { ...node, body: change(node.body) } : node;
}

/** Replaces the counted loops for which `change` has nodes, inner ones before outer ones. */
export function mapLoops(
  nodes: readonly Node[],
  change: (loop: For) => Node[] | undefined,
): Node[] {
  return nodes.flatMap((old) => {
    const node = mapBodies(old, (body) => mapLoops(body, change));
    return (node.kind === 'for' && change(node)) || node;
  });
}

/** The procedure with some loops replaced, or the very same if `change` leaves them all. */
export function changeLoops(
  procedure: Procedure,
  change: (loop: For) => Node[] | undefined,
): Procedure {
  let isChanged = false;
  const body = mapLoops(procedure.body, (loop) => {
    const nodes = change(loop);
    isChanged ||= !!nodes;
    return nodes;
  });
  return isChanged ? { ...procedure, body } : procedure;
}

/** How two buffers share their elements. `overlap` itself speaks only of different buffers. */
export const sharing = (a: Buffer, b: Buffer, overlap: Overlap): ReturnType<Overlap> =>
  a === b ? 'exactly' : overlap(a, b);

/** The variables from outside that these nodes assign. */
export function carriedBy(nodes: readonly Node[]): Variable[] {
  const [own, assigned] = [new Set<Variable>(), new Set<Variable>()];
  walk(nodes, (node) => node.kind === 'set' && (node.declares ? own : assigned).add(node.variable));
  return [...assigned].filter((variable) => !own.has(variable));
}

/** Whether a `break` in these nodes leaves them. */
export function jumpsOut(nodes: readonly Node[]): boolean {
  const all = flatten(nodes);
  const own = new Set(all.map((node) => node.kind === 'block' && node.label));
  return all.some((node) => node.kind === 'break' && !own.has(node.label));
}

/** Whether a node has a result. */
export function isValue(node: Node): node is Value {
  return 'type' in node;
}

/** The uniform value that fills all lanes, if this is a splat. */
export function splatted(node: Node): Value | undefined {
  return node.kind === 'op' && node.op === 'splat' ? node.args[0] : undefined;
}

/** The number that fills all lanes of a vector, if it is a constant. */
export function splattedConstant(value: Value): number | undefined {
  const lane = splatted(value);
  return lane?.kind === 'constant' ? Number(lane.value) : undefined;
}

/** Whether a node may run where the program would not run it: it has no effect and cannot trap. */
export function isSpeculatable(node: Node): boolean {
  if (node.kind !== 'op') return node.kind === 'parameter' || node.kind === 'call';
  const divides = ['div', 'rem', 'divU', 'remU'].includes(node.op);
  if (!divides || node.type === 'f64' || node.type === 'f32') return true;
  const [, divisor] = node.args;
  return divisor.kind === 'constant' && Number(divisor.value) > 0;
}

/** Whether a node changes an element. */
export const isWrite = (node: Node): node is Store | Atomic =>
  node.kind === 'store' || node.kind === 'atomic';

/** Whether a node is a barrier or has one inside. */
export const hasBarrier = (node: Node): boolean =>
  flatten([node]).some(({ kind }) => kind === 'barrier');

/** Whether there is a check among or inside these nodes. */
export const hasChecks = (nodes: readonly Node[]): boolean =>
  flatten(nodes).some(({ kind }) => kind === 'check');

/** The buffers that these nodes write. */
export function writtenBuffers(nodes: readonly Node[]): Set<Buffer> {
  const written = new Set<Buffer>();
  walk(nodes, (node) => isWrite(node) && written.add(node.buffer));
  return written;
}

/** The argument buffers that one store writes, and that nothing else in these nodes touches. */
export function writeOnlyBuffers(nodes: readonly Node[], overlap: Overlap): Buffer[] {
  const accesses = accessesIn(nodes);
  const isAlone = (store: (typeof accesses)[number]): boolean =>
    accesses.every((other) => other === store || !sharing(store.buffer, other.buffer, overlap));
  return accesses
    .filter((node) => node.kind === 'store' && node.buffer.space === 'argument' && isAlone(node))
    .map(({ buffer }) => buffer);
}

/** Repeats `step` over the nodes until it reports no change for any of them. */
export function untilStable(nodes: readonly Node[], step: (node: Node) => boolean): void {
  for (let changed = true; changed;) {
    changed = false;
    for (const node of nodes) changed = step(node) || changed;
  }
}

/** A function of values that finds each result once, as a value may be reached on very many paths. */
export function once<T>(find: (value: Value) => T): (value: Value) => T {
  const known = new Map<Value, T>();
  return (value) => (known.has(value) ? known : known.set(value, find(value))).get(value)!;
}
