// Distances between pairs of rows.

import { capture } from 'granum';
import { Ruler } from '../kernels/along.js';
import { boxAt } from '../kernels/boxes.js';
import { squaredToEdge } from '../kernels/edge-distance.js';
import type { Flags, Floats, Run } from '../kernels/run.js';
import type { EdgeIndex } from './edge-index.js';
import { indexed, intersects, leads, type Indexed } from './intersects.js';
import { Tasks, bothWays, type Pairing } from './pairing.js';

/** The least of a bound and the squared distances from one leaf's vertices to another's edges. */
function fromVertices(
  a: EdgeIndex,
  own: number,
  b: EdgeIndex,
  leaf: number,
  bound: number,
): number {
  let least = bound;
  for (let i = a.leaves[own][0]; i <= a.leaves[own][1]; i = (i + 1) | 0)
    least = b.squaredToLeaf(a.vertices.x[i], a.vertices.y[i], leaf, least);
  return least;
}

interface Measurement {
  readonly a: Indexed;
  readonly b: Indexed;
  readonly tasks: Tasks;
  /** Each task's squared distance. */
  readonly found: Floats;
  readonly isFirst: boolean;
}

/** Edges that do not meet are nearest at an end of one of them. */
const findLeast = capture(
  () => [leads, boxAt, fromVertices],
  (task: number, { a, b, tasks, found, isFirst }: Measurement): void => {
    const pair = tasks.pairs[task];
    if (!leads(a, b, pair, isFirst)) return;
    const [row, other] = [a.rows[pair], b.rows[pair]];
    const [from, to] = tasks.share(task, a.edges.firstLeaf(row), a.edges.firstLeaf(row + 1));
    const [first, end] = [b.edges.firstLeaf(other), b.edges.firstLeaf(other + 1)];
    let least = Infinity;
    for (let own = from; own < to; own = (own + 1) | 0) {
      const box = boxAt(a.edges.leafTree.boxes, own);
      least = b.edges.leafTree.approach(first, end, box, least, (leaf, best) =>
        fromVertices(b.edges, leaf, a.edges, own, fromVertices(a.edges, own, b.edges, leaf, best)),
      );
    }
    found[task] = least;
  },
);

/** The root of the least or the greatest square of each pair's tasks, or NaN if it has none. */
function gather(run: Run, { offsets }: Tasks, found: Floats, wanted: 'least' | 'greatest'): Floats {
  const out = run.floats(offsets.length - 1);
  run.each(
    'gather',
    out.length,
    (pair, { offsets, found, out, wanted }) => {
      let best = offsets[pair] < offsets[pair + 1] ? found[offsets[pair]] : NaN;
      for (let task = offsets[pair] + 1; task < offsets[pair + 1]; task++)
        best = wanted === 'least' ? Math.min(best, found[task]) : Math.max(best, found[task]);
      out[pair] = Math.sqrt(best);
    },
    { offsets, found, out, wanted },
  );
  return out;
}

/** The distance between the edges of each pair that does not meet, or NaN if one has none. */
async function gapsOf(run: Run, pairing: Pairing, meets: Flags): Promise<Floats> {
  for (const [own, other] of bothWays(pairing)) {
    const points = await own.column.points(run);
    if (!points) continue;
    const out = run.floats(meets.length);
    run.eachTask(
      'from points',
      out.length,
      (pair, { points: { vertices, slots }, own, other, edges, meets, out }) => {
        const [slot, row] = [slots[own[pair]], other[pair]];
        if (meets[pair] || slot === slots[own[pair] + 1] || !edges.countLeaves(row))
          out[pair] = NaN;
        else {
          const [px, py] = [vertices.x[slot], vertices.y[slot]];
          out[pair] = Math.sqrt(edges.squaredToRow(px, py, row, Infinity, 0));
        }
      },
      {
        points,
        own: own.rows,
        other: other.rows,
        edges: await other.column.edges(run),
        meets,
        out,
      },
    );
    return out;
  }
  const sides = await indexed(run, pairing);
  const tasks = await Tasks.of(
    run,
    meets.length,
    (pair, { sides: [a, b], meets }) =>
      meets[pair]
        ? 0
        : Math.min(a.edges.countLeaves(a.rows[pair]), b.edges.countLeaves(b.rows[pair])),
    { sides, meets },
  );
  const found = run.floats(tasks.pairs.length);
  for (const [a, b] of bothWays(sides))
    run.eachTask('least', found.length, findLeast, { a, b, tasks, found, isFirst: a === sides[0] });
  return gather(run, tasks, found, 'least');
}

/** The least distance of each pair, or NaN if either is null or empty. */
export async function distances(run: Run, pairing: Pairing): Promise<Floats> {
  const meets = await intersects(run, pairing);
  const out = await gapsOf(run, pairing, meets);
  run.each(
    'meeting',
    out.length,
    (pair, { meets, out }) => {
      if (meets[pair]) out[pair] = 0;
      // Only coordinates that are not finite leave a search with nothing found.
      else if (out[pair] === Infinity) out[pair] = NaN;
    },
    { meets, out },
  );
  return out;
}

/** Whether each pair is within its distance. For one of 0, that is exactly whether it meets. */
export async function dwithin(run: Run, pairing: Pairing, limits: Floats): Promise<Flags> {
  const meets = await intersects(run, pairing);
  run.each(
    'compare',
    meets.length,
    (pair, { meets, gaps, limits }) => {
      meets[pair] = meets[pair] || (limits[pair] > 0 && gaps[pair] <= limits[pair]);
    },
    { meets, gaps: await gapsOf(run, pairing, meets), limits },
  );
  return meets;
}

/** Looks for the point of a that is farthest from b's edges, at so many steps along each edge. */
function findGreatest(
  task: number,
  { a, b, tasks, found, isFirst, steps }: Measurement & { steps: number },
): void {
  const pair = tasks.pairs[task];
  const { x, y } = a.edges.vertices;
  const row = a.rows[pair];
  const [from, to] = tasks.share(task, a.edges.firstLeaf(row), a.edges.firstLeaf(row + 1));
  let most = isFirst ? 0 : found[task];
  for (let leaf = from; leaf < to; leaf++) {
    const last = a.edges.leaves[leaf][1];
    for (let i = a.edges.leaves[leaf][0]; i <= last; i++) {
      for (let step = 0; step < (i < last ? steps : 1); step++) {
        const [j, t] = [step ? i + 1 : i, step / steps];
        const [px, py] = [x[i] + t * (x[j] - x[i]), y[i] + t * (y[j] - y[i])];
        most = Math.max(most, b.edges.squaredToRow(px, py, b.rows[pair], Infinity, most));
      }
    }
  }
  found[task] = most < Infinity ? most : NaN;
}

/** The greatest distance from a vertex of either row of a pair to the edges of the other. */
export async function hausdorff(run: Run, pairing: Pairing, steps: number): Promise<Floats> {
  const sides = await indexed(run, pairing);
  const tasks = await Tasks.of(
    run,
    sides[0].rows.length,
    (pair, [a, b]) => {
      const [own, other] = [a.edges.countLeaves(a.rows[pair]), b.edges.countLeaves(b.rows[pair])];
      return own && other ? Math.max(own, other) : 0;
    },
    sides,
  );
  const found = run.floats(tasks.pairs.length);
  for (const [a, b] of bothWays(sides)) {
    const args = { a, b, tasks, found, isFirst: a === sides[0], steps };
    run.eachTask('greatest', found.length, findGreatest, args);
  }
  return gather(run, tasks, found, 'greatest');
}

/** A bound that is just above a squared distance, so that a search also visits its equals. */
export const justAbove = (squared: number): number => squared * (1 + 2 ** -30) + 2 ** -100;

/** How far along each line its first place is that is nearest to its pair's point. */
export async function project(
  run: Run,
  [lines, points]: Pairing,
  normalized: boolean,
): Promise<Floats> {
  const out = run.floats(lines.rows.length);
  run.eachTask(
    'nearest edges',
    out.length,
    (
      row,
      {
        edges,
        ruler,
        points: { vertices, slots },
        others,
        normalized,
        out,
        squaredToEdge,
        justAbove,
      },
    ) => {
      const slot = slots[others[row]];
      out[row] = NaN;
      if (slot === slots[others[row] + 1]) return;
      const [px, py, { x, y }] = [vertices.x[slot], vertices.y[slot], edges.vertices];
      const [from, to] = [edges.firstLeaf(row), edges.firstLeaf(row + 1)];
      let [least, i] = [Infinity, -1];
      edges.leafTree.approach(from, to, [px, py, px, py], Infinity, (leaf) => {
        edges.someEdge(leaf, (start, end) => {
          const squared = squaredToEdge(px, py, edges.vertices, start, end);
          if (squared < least || (squared === least && start < i)) [least, i] = [squared, start];
          return false;
        });
        return justAbove(least);
      });
      if (i < 0) return;
      const length = ruler.lengths[i + 1];
      const dot = (px - x[i]) * (x[i + 1] - x[i]) + (py - y[i]) * (y[i + 1] - y[i]);
      const distance = ruler.distances[i] + (dot > 0 ? Math.min(dot / length, length) : 0);
      out[row] = normalized && distance > 0 ? distance / ruler.lengthOf(row) : distance;
    },
    {
      edges: await lines.column.edges(run),
      ruler: await Ruler.of(run, lines.column.storage),
      points: (await points.column.points(run))!,
      others: points.rows,
      normalized,
      out,
      squaredToEdge,
      justAbove,
    },
  );
  return out;
}
