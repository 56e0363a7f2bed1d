// A kernel without its effects, which can run again to find the first check that fails.

import type { Kernel } from '../ir/kernel.js';
import type { Buffer, Node, Overlap } from '../ir/nodes.js';
import { accessesIn, flatten, isWrite, mapBodies, sharing, writtenBuffers } from '../ir/walk.js';
import { removeDeadCode } from './remove-dead-code.js';

const isOutside = ({ space }: Buffer): boolean => space === 'argument';

/** The kernel's checks and what leads to them, unless that reads a View that the kernel changes. */
export function checksOnly(kernel: Kernel, overlap: Overlap): Kernel | undefined {
  const without = (nodes: readonly Node[]): Node[] =>
    nodes
      .filter((node) => !(isWrite(node) && isOutside(node.buffer)))
      .map((node) => mapBodies(node, without));
  const { inputs, body, results } = kernel.body;
  // Only a scan's running value is meant to lead to an index.
  const rank = kernel.axes.length;
  const kept = kernel.pattern === 'reduce' ? inputs.slice(2 * rank) : results;
  const slice = removeDeadCode({ inputs, body: without(body), results: kept });
  const written = [...writtenBuffers(body)].filter(isOutside);
  const isChanged = (buffer: Buffer): boolean =>
    written.some((other) => sharing(other, buffer, overlap));
  const used = [...kept, ...flatten(slice.body).flatMap(({ args }) => args)];
  const isStale =
    accessesIn(slice.body).some(({ buffer }) => isChanged(buffer)) ||
    used.some((value) => value.kind === 'atomic' && isOutside(value.buffer));
  return isStale ? undefined : { ...kernel, body: slice };
}
