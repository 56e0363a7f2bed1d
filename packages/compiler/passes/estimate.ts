import type { Kernel } from '../ir/kernel.js';
import type { Node, Value } from '../ir/nodes.js';
import { walk } from '../ir/walk.js';

/** What a runtime needs to know to cut a kernel's range into tiles and to share them. */
export interface Estimate {
  /** Rough nanoseconds for one iteration; Infinity if it has loops. */
  readonly cost: number;
  /** Whether the fastest axis steps across the rows of some View, as in a transpose. */
  readonly crossesRows: boolean;
}

function costOf(node: Node): number {
  if (node.kind === 'loop') return Infinity;
  if (node.kind === 'call') return 6;
  if (node.kind === 'op' && (node.op === 'div' || node.op === 'sqrt')) return 0.8;
  return node.kind === 'parameter' ? 0 : 0.08;
}

/** Estimates a kernel whose addresses are not lowered yet. */
export function estimate({ body, axes }: Kernel): Estimate {
  const moving = new Set<Node>([body.inputs[axes.length + axes[axes.length - 1]]]);
  let cost = 0.05;
  let crossesRows = false;
  walk(body.body, (node) => {
    cost += costOf(node);
    if (node.kind === 'op' && node.args.some((arg) => moving.has(arg))) moving.add(node);
    if (!('buffer' in node) || node.buffer.rank < 2) return;
    const indices: readonly Value[] = node.args.slice(-node.buffer.rank);
    crossesRows ||= indices.some(
      (index, axis) => axis !== node.buffer.unitAxis && moving.has(index),
    );
  });
  return { cost, crossesRows };
}
