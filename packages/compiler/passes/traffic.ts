import { bytesOf } from '../dtype.js';
import type { Translation } from '../frontend/translate.js';
import type { Node } from '../ir/nodes.js';
import { isLoop, isWrite, walk } from '../ir/walk.js';

/** For each argument buffer, the most bytes that one iteration reads and writes: Infinity in a loop. */
export function trafficOf({ kernel, signature }: Translation): [read: number, written: number][] {
  const traffic = signature.buffers.map((): [number, number] => [0, 0]);
  const count = (nodes: readonly Node[], times: number): void =>
    walk(nodes, (node) => {
      if (isLoop(node) && times < Infinity) count(node.body, Infinity);
      if (!('buffer' in node) || node.buffer.space !== 'argument') return;
      traffic[signature.buffers.indexOf(node.buffer)][Number(isWrite(node))] +=
        times * bytesOf(node.buffer.dtype);
    });
  count(kernel.body.body, kernel.teamSize ?? 1);
  return traffic;
}
