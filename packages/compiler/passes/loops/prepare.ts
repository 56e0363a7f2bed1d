// Gets one counted loop ready for the way in which it will run.

import { findDependence, type Pair } from '../../analysis/dependence.js';
import type { Sample } from '../../analysis/sample.js';
import { bytesOf } from '../../dtype.js';
import type { Assumptions } from '../../ir/assumptions.js';
import { fragment } from '../../ir/builder.js';
import type { Machine } from '../../ir/machine.js';
import { TRUE, i32, type Buffer, type For, type Node, type Value } from '../../ir/nodes.js';
import { Rewriter, recompute } from '../../ir/rewriter.js';
import { accessesIn, flatten, isLoop, mapLoops } from '../../ir/walk.js';
import { examine, type Carry, type LoopContext } from '../vectorize/examine.js';
import { sumInIntegers } from './exact-sums.js';
import { splitLoop } from './split.js';
import { Survey } from './survey.js';

/** What preparing a loop needs to know. */
export interface PreparationContext extends LoopContext {
  readonly machine: Machine;
  readonly facts: Assumptions;
  /** Given if a loop may be cut into an interior and its edges. */
  readonly sample?: Sample;
  nameOf(buffer: Buffer): string;
}

/** What takes a loop's place. */
export class Prepared {
  nodes: Node[];
  /** Whether it is cut into an interior and its edges. */
  isSplit = false;

  /** `main` is the loop among the nodes that does nearly all the work. */
  constructor(public main: For) {
    this.nodes = [main];
  }

  /** Puts `nodes` in the place of the main loop. The one among them with its notes is the new one. */
  replace(nodes: Node[] | undefined): void {
    if (!nodes) return;
    const { counter, notes } = this.main;
    this.nodes = mapLoops(this.nodes, (loop) =>
      loop.counter === counter && !loop.notes.isSpare ? nodes : undefined,
    );
    this.main = flatten(nodes).find(
      (node): node is For => node.kind === 'for' && node.notes === notes,
    ) ?? { ...this.main, body: [] };
  }

  split(survey: Survey, facts: Assumptions): void {
    if (!survey.isWorthwhile) return;
    this.isSplit ||= survey.isPiecewise;
    this.replace(splitLoop(survey, facts));
  }
}

/** Takes from an innermost loop what it need not do in each step. */
export function prepareScalar(loop: For, { machine, facts, sample }: PreparationContext): Prepared {
  const prepared = new Prepared(loop);
  // What this adds is computed in int64, which is slow in JavaScript.
  if (!machine.vectorBytes || flatten(loop.body).some(isLoop)) return prepared;
  prepared.split(new Survey(loop, sample), facts);
  prepared.replace(sumInIntegers(prepared.main));
  return prepared;
}

/** Marks a loop for the vectorizer, within what it takes for its iterations to be independent. */
export function prepareForLanes(
  loop: For,
  vectors: number,
  context: PreparationContext,
):
  | { readonly prepared: Prepared; readonly carries: readonly Carry[] }
  | { readonly obstacle: string } {
  const { machine, facts, sample, overlap } = context;
  const prepared = new Prepared(loop);
  prepared.split(new Survey(loop, sample, [], true), facts);
  prepared.replace(sumInIntegers(prepared.main));
  const { main } = prepared;
  const found = examine(main, context);
  if ('obstacle' in found) return found;
  const { shared, meetings, gaps } = findDependence(main, overlap);
  const survey = meetings.length ? new Survey(main, undefined, meetings, true) : undefined;
  const cannotCut = survey && (survey.meetings.length < meetings.length || main.notes.ways);
  if (shared || cannotCut) {
    const name = context.nameOf(
      shared ?? accessesIn(main.body).find(({ kind }) => kind === 'store')!.buffer,
    );
    return { obstacle: `one iteration may read an element of \`${name}\` that another writes` };
  }
  if (gaps.length) {
    const narrowest = Math.min(
      4,
      ...accessesIn(main.body).map(({ buffer }) => bytesOf(buffer.dtype)),
    );
    prepared.replace(whenFarApart(main, gaps, (vectors * machine.vectorBytes) / narrowest));
  }
  if (survey) prepared.split(survey, facts);
  const marked = { ...prepared.main, notes: { ...prepared.main.notes, vectors } };
  prepared.replace([marked]);
  prepared.main = marked;
  return { prepared, carries: found.carries };
}

/** The loop for when each pair of indices is equal or at least `reach` apart, and a spare one. */
function whenFarApart(loop: For, gaps: readonly Pair[], reach: number): Node[] {
  const inside = new Set(flatten(loop.body));
  return fragment((b) => {
    const copies = new Map([[loop.counter, loop.args[0]]]);
    const holds = gaps.reduce((all: Value, pair) => {
      const [x, y] = pair.map((index) => recompute(b, index, inside, copies));
      const gap = b.op('sub', x, y);
      const isNear = b.op('ltU', b.op('add', gap, i32(reach - 1)), i32(2 * reach - 1));
      return b.op('and', all, b.op('or', b.op('eq', gap, i32(0)), b.op('not', isNear)));
    }, TRUE);
    const spare = (): void =>
      b.for(loop.args[0], loop.args[1], loop.step, { ...loop.notes, isSpare: true }, (k) =>
        new Rewriter(b).step(loop, k),
      );
    b.if(holds, () => b.add(loop), spare);
  });
}
