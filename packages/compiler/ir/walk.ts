import type { Atomic, Buffer, Node, Overlap, Store, Value } from './nodes.js';

/** Calls `visit` on every node, a parent before the nodes inside it. */
export function walk(nodes: readonly Node[], visit: (node: Node) => void): void {
  for (const node of nodes) {
    visit(node);
    if (node.kind === 'if') {
      walk(node.yes, visit);
      walk(node.no, visit);
    } else if (node.kind === 'block' || node.kind === 'loop') walk(node.body, visit);
  }
}

/** Every node, in the order of {@link walk}. */
export function flatten(nodes: readonly Node[]): Node[] {
  const all: Node[] = [];
  walk(nodes, (node) => all.push(node));
  return all;
}

/** Whether a node has a result. */
export function isValue(node: Node): node is Value {
  return 'type' in node;
}

/** Whether a node may run where the program would not run it: it has no effect and cannot trap. */
export function isSpeculatable(node: Node): boolean {
  if (node.kind !== 'op') return node.kind === 'parameter' || node.kind === 'call';
  const divides = ['div', 'rem', 'divU', 'remU'].includes(node.op);
  return !divides || node.type === 'f64' || node.type === 'f32';
}

/** Whether a node changes an element. */
export const isWrite = (node: Node): node is Store | Atomic =>
  node.kind === 'store' || node.kind === 'atomic';

/** Whether a node is a barrier or has one inside. */
export const hasBarrier = (node: Node): boolean =>
  flatten([node]).some(({ kind }) => kind === 'barrier');

/** The buffers that these nodes write. */
export function writtenBuffers(nodes: readonly Node[]): Set<Buffer> {
  const written = new Set<Buffer>();
  walk(nodes, (node) => isWrite(node) && written.add(node.buffer));
  return written;
}

/** The argument buffers that one store writes, and that nothing else in these nodes touches. */
export function writeOnlyBuffers(nodes: readonly Node[], overlap: Overlap): Buffer[] {
  const accesses = flatten(nodes).filter((node) => 'buffer' in node);
  const isAlone = (store: (typeof accesses)[number]): boolean =>
    accesses.every(
      (other) =>
        other === store || (other.buffer !== store.buffer && !overlap(store.buffer, other.buffer)),
    );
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
