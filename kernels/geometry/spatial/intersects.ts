// Exact predicates on pairs of rows.

import { capture } from 'granum';
import { boxAt, boxesMeet } from '../kernels/boxes.js';
import { edgesMeet, type Vertices } from '../kernels/orientation.js';
import type { Flags, Indices, Run, Table } from '../kernels/run.js';
import { BOUNDARY, INSIDE, OUTSIDE, type EdgeIndex } from './edge-index.js';
import { Tasks, bothWays, type Pairing, type Side } from './pairing.js';
import type { Points, Prepared } from './prepared.js';
import type { JoinPredicate } from './types.js';

/** A side with its indexes, for a kernel. */
export interface Indexed {
  readonly rows: Indices;
  readonly boxes: Table;
  readonly edges: EdgeIndex;
}

/** Both sides with their indexes. */
export async function indexed(run: Run, pairing: Pairing): Promise<[Indexed, Indexed]> {
  const of = async ({ column, rows }: Side): Promise<Indexed> => ({
    rows,
    boxes: await column.boxes(run),
    edges: await column.edges(run),
  });
  return [await of(pairing[0]), await of(pairing[1])];
}

const ANYWHERE = (1 << BOUNDARY) | (1 << INSIDE);

/** As bits, the places of a point that make a predicate true: if it is on the left, and the right. */
const PLACES: Partial<Record<JoinPredicate, [number?, number?]>> = {
  intersects: [ANYWHERE, ANYWHERE],
  touches: [1 << BOUNDARY, 1 << BOUNDARY],
  within: [1 << INSIDE],
  coveredBy: [ANYWHERE],
  contains: [undefined, 1 << INSIDE],
  containsProperly: [undefined, 1 << INSIDE],
  covers: [undefined, ANYWHERE],
};

/** A predicate that only asks where one side's points are in the other side. */
export interface PointTest {
  readonly side: 0 | 1;
  readonly points: Points;
  readonly places: number;
}

/** The predicate as such a test, if these columns allow it. */
export async function pointTestOf(
  run: Run,
  predicate: JoinPredicate,
  columns: readonly [Prepared, Prepared],
): Promise<PointTest | undefined> {
  for (const side of [0, 1] as const) {
    const places = PLACES[predicate]?.[side];
    const points = places && (await columns[side].points(run));
    if (points && (predicate === 'intersects' || (await columns[1 - side].isPolygonal(run))))
      return { side, points, places };
  }
  return undefined;
}

/** Whether each pair passes the test. */
export async function testPoints(run: Run, pairing: Pairing, test: PointTest): Promise<Flags> {
  const [own, other] = [pairing[test.side], pairing[1 - test.side]];
  const out = run.flags(own.rows.length);
  run.each(
    'locate',
    out.length,
    (pair, { points: { vertices, slots }, own, other, edges, places, out }) => {
      const slot = slots[own[pair]];
      out[pair] =
        slot < slots[own[pair] + 1] &&
        ((places >> edges.locate(other[pair], vertices, slot)) & 1) === 1;
    },
    {
      points: test.points,
      own: own.rows,
      other: other.rows,
      edges: await other.column.edges(run),
      places: test.places,
      out,
    },
  );
  return out;
}

interface Search {
  readonly a: Indexed;
  readonly b: Indexed;
  readonly tasks: Tasks;
  /** 1 for each pair that is known to meet, so that its other tasks can stop. */
  readonly hits: Indices;
}

/** Looks for a ring of a whose first vertex is in b. */
const findInside = capture(
  () => [boxAt, boxesMeet, OUTSIDE],
  (task: number, { a, b, tasks, hits }: Search): void => {
    const pair = tasks.pairs[task];
    if (hits.atomicOr(pair, 0)) return;
    const { rowRings, ringTree, rings, vertices } = a.edges;
    const [from, to] = tasks.share(task, rowRings[a.rows[pair]], rowRings[a.rows[pair] + 1]);
    const target = boxAt(b.boxes, b.rows[pair]);
    ringTree.search(
      from,
      to,
      (box) => boxesMeet(box, target),
      (ring) => {
        const isIn = b.edges.locate(b.rows[pair], vertices, rings[ring][0]) !== OUTSIDE;
        if (isIn) hits.atomicOr(pair, 1);
        return isIn;
      },
    );
  },
);

/** Whether the ranges of two edges on one axis have a value in common. */
const rangesMeet = (
  u: Vertices['x'],
  i: number,
  j: number,
  v: Vertices['x'],
  k: number,
  l: number,
): boolean =>
  Math.min(u[i], u[j]) <= Math.max(v[k], v[l]) && Math.min(v[k], v[l]) <= Math.max(u[i], u[j]);

/** Whether a has fewer leaves than b in a pair, and so is the side to go through. */
export function leads(a: Indexed, b: Indexed, pair: number, winsTies: boolean): boolean {
  const [own, other] = [a.edges.countLeaves(a.rows[pair]), b.edges.countLeaves(b.rows[pair])];
  return own < other || (own === other && winsTies);
}

/** Looks for an edge of a that meets one of b. */
const findCrossing = capture(
  () => [boxAt, boxesMeet, rangesMeet, edgesMeet, leads],
  (task: number, { a, b, tasks, hits, isFirst }: Search & { isFirst: boolean }): void => {
    const pair = tasks.pairs[task];
    if (!leads(a, b, pair, isFirst)) return;
    const [row, other, p, q] = [a.rows[pair], b.rows[pair], a.edges.vertices, b.edges.vertices];
    const [from, to] = tasks.share(task, a.edges.firstLeaf(row), a.edges.firstLeaf(row + 1));
    for (let own = from; own < to && !hits.atomicOr(pair, 0); own = (own + 1) | 0) {
      const target = boxAt(a.edges.leafTree.boxes, own);
      b.edges.leafTree.search(
        b.edges.firstLeaf(other),
        b.edges.firstLeaf(other + 1),
        (box) => boxesMeet(box, target),
        (leaf) => {
          const meets = a.edges.someEdge(own, (i, j) =>
            b.edges.someEdge(
              leaf,
              (k, l) =>
                rangesMeet(p.x, i, j, q.x, k, l) &&
                rangesMeet(p.y, i, j, q.y, k, l) &&
                edgesMeet(p, i, j, q, k, l),
            ),
          );
          if (meets) hits.atomicOr(pair, 1);
          return meets;
        },
      );
    }
  },
);

/** Whether each pair has a point in common: edges meet, or else a ring is inside a polygon. */
export async function intersects(run: Run, pairing: Pairing): Promise<Flags> {
  const test = await pointTestOf(run, 'intersects', [pairing[0].column, pairing[1].column]);
  if (test) return testPoints(run, pairing, test);
  const sides = await indexed(run, pairing);
  const count = sides[0].rows.length;
  const tasks = await Tasks.of(
    run,
    count,
    capture(
      () => [boxAt, boxesMeet],
      (pair: number, [a, b]: readonly Indexed[]) =>
        boxesMeet(boxAt(a.boxes, a.rows[pair]), boxAt(b.boxes, b.rows[pair]))
          ? Math.min(a.edges.countLeaves(a.rows[pair]), b.edges.countLeaves(b.rows[pair]))
          : 0,
    ),
    sides,
  );
  const hits = run.indices(count).fill(0);
  for (const [a, b] of bothWays(sides))
    run.eachTask('inside', tasks.pairs.length, findInside, { a, b, tasks, hits });
  for (const [a, b] of bothWays(sides)) {
    const isFirst = a === sides[0];
    run.eachTask('crossing', tasks.pairs.length, findCrossing, { a, b, tasks, hits, isFirst });
  }
  const out = run.flags(count);
  run.each('flags', count, (k, { out, hits }) => void (out[k] = hits[k] !== 0), { out, hits });
  return out;
}
