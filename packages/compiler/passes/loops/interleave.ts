// Runs several iterations of a loop side by side, through the loops inside it. Their chains of
// dependent operations overlap, and they share what they load in common: a register tile.

import { analyzeUniformity } from '../../analysis/uniformity.js';
import { fragment, type Builder } from '../../ir/builder.js';
import { i32, type For, type Node, type Notes, type Value } from '../../ir/nodes.js';
import { Rewriter } from '../../ir/rewriter.js';
import { carriedBy, flatten, isLoop, jumpsOut } from '../../ir/walk.js';

/** Where the last whole group of so many steps ends, in a loop that counts by `step`. */
export function endOfGroups(b: Builder, { args: [begin, end], step }: For, size: number): Value {
  const [from, to] = step > 0 ? [begin, end] : [end, begin];
  const stride = Math.abs(step);
  // The distance may be 2^31 or more. Leaving more steps for later is always right.
  const distance = b.op(
    'select',
    b.op('lt', from, to),
    b.op('max', b.op('sub', to, from), i32(0)),
    i32(0),
  );
  const group = size * stride;
  const whole =
    group & (group - 1)
      ? b.op('sub', distance, b.op('rem', distance, i32(group)))
      : b.op('and', distance, i32(-group));
  return b.exact(step > 0 ? 'add' : 'sub', begin, whole);
}

/** Copies parts of a body, for one of the iterations. */
class Copy extends Rewriter {
  emit(nodes: readonly Node[]): void {
    this.body(nodes);
  }

  bind(old: Value, fresh: Value): this {
    this.values.set(old, fresh);
    return this;
  }

  operands(node: Node): Value[] {
    return this.args(node);
  }
}

/**
 * The loop with `count` iterations in each step, followed by one for those that are left. If it
 * `jams`, they share the loops inside, and must be independent. Otherwise it is only unrolled.
 */
export function interleave(loop: For, count: number, jams: boolean): Node[] {
  const { args, step, counter, body } = loop;
  const notes: Notes = { ...loop.notes, interleave: undefined };
  const { varying } = analyzeUniformity(body, [counter, ...carriedBy(body)]);
  const isShared = (node: Node): boolean =>
    jams &&
    (node.kind === 'for' || (node.kind === 'if' && flatten([node]).some(isLoop))) &&
    !node.args.some((arg) => varying.has(arg)) &&
    !jumpsOut([node]);
  return fragment((b) => {
    const jam = (nodes: readonly Node[], copies: readonly Copy[]): void => {
      const at = nodes.findIndex(isShared);
      for (const copy of copies) copy.emit(at < 0 ? nodes : nodes.slice(0, at));
      const node = nodes[at];
      if (!node) return;
      const [first, second] = copies[0].operands(node);
      if (node.kind === 'if')
        b.if(
          first,
          () => jam(node.yes, copies),
          () => jam(node.no, copies),
        );
      else if (node.kind === 'for')
        b.for(first, second, node.step, node.notes, (k) =>
          jam(
            node.body,
            copies.map((copy) => copy.bind(node.counter, k)),
          ),
        );
      jam(nodes.slice(at + 1), copies);
    };
    const middle = endOfGroups(b, loop, count);
    b.for(args[0], middle, step * count, notes, (k) =>
      jam(
        body,
        Array.from({ length: count }, (_, at) =>
          new Copy(b).bind(counter, b.exact('add', k, i32(at * step))),
        ),
      ),
    );
    b.for(middle, args[1], step, notes, (k) => new Rewriter(b).step(loop, k));
  });
}
