// The order of a sum in a team's `vectorReduce`. It is fixed here, before any schedule is chosen,
// so that scalar code and lanes of any width give the same bits.

import { findRunning } from '../../analysis/running.js';
import { fragment } from '../../ir/builder.js';
import type { Buffer, For, Node, Procedure, Value } from '../../ir/nodes.js';
import { STORAGE, constant, flatBuffer, i32 } from '../../ir/nodes.js';
import { Rewriter } from '../../ir/rewriter.js';
import { carriedBy, changeLoops, jumpsOut } from '../../ir/walk.js';

/** Item k of a sum that has a fixed order joins running value k modulo this. */
export const WAYS = 8;

/** Gives each such sum its running values, which are added in pairs at the end. */
export function spreadVectorSums(procedure: Procedure): Procedure {
  return changeLoops(procedure, (loop) =>
    loop.notes.vector === 'reduce' && !jumpsOut(loop.body) ? spread(loop) : undefined,
  );
}

function spread(loop: For): Node[] | undefined {
  const sums = carriedBy(loop.body).filter((variable) => {
    const running = findRunning(loop.body, variable);
    return variable.type[0] === 'f' && running?.op === 'add' && !running.isObserved;
  });
  if (!sums.length) return undefined;
  const ways = sums.map(({ type }) => flatBuffer('private', STORAGE[type], { length: WAYS }));
  const [begin, end] = loop.args;
  return fragment((b) => {
    sums.forEach(({ type }, k) => {
      for (let way = 0; way < WAYS; way++) b.store(ways[k], [constant(type, -0), i32(way)]);
    });
    b.for(begin, end, 1, { ...loop.notes, ways }, (counter) => {
      const way = b.op('and', b.op('sub', counter, begin), i32(WAYS - 1));
      const rewriter = new Rewriter(b);
      const own = ways.map((buffer) => b.declare(b.load(buffer, [way])));
      sums.forEach((sum, k) => rewriter.rename(sum, own[k]));
      rewriter.step(loop, counter);
      ways.forEach((buffer, k) => b.store(buffer, [b.get(own[k]), way]));
    });
    const total = (buffer: Buffer, first: number, gap: number): Value =>
      gap === WAYS
        ? b.load(buffer, [i32(first)])
        : b.op('add', total(buffer, first, 2 * gap), total(buffer, first + gap, 2 * gap));
    sums.forEach((sum, k) => b.set(sum, b.op('add', b.get(sum), total(ways[k], 0, 1))));
  });
}
