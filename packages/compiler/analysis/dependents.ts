import type { Buffer, Node, Variable } from '../ir/nodes.js';
import { isValue, untilStable } from '../ir/walk.js';

/** A value, a variable, or memory that lives no longer than an iteration. */
export type Holder = Node | Variable | Buffer;

/** The sources, and all that these nodes compute from them on any path. */
export function dependents(nodes: readonly Node[], sources: Iterable<Holder>): Set<Holder> {
  const found = new Set(sources);
  untilStable(nodes, (node) => {
    const isLocal = 'buffer' in node && node.buffer.space !== 'argument';
    const place = 'variable' in node ? node.variable : isLocal ? node.buffer : undefined;
    const target = isValue(node) ? node : place;
    if (!target || found.has(target)) return false;
    const depends = node.args.some((arg) => found.has(arg)) || (!!place && found.has(place));
    return depends && !!found.add(target);
  });
  return found;
}
