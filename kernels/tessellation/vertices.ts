// The launches that fill a level's tables. Each inlines at most one of the projection's functions,
// which keeps a GPU's compile time down.

import { RangePolicy, capture, parallelFor } from 'granum';
import { shortStep, squaredChord, toPlace, toVector } from './geometry.js';
import { vectorAt, type Level, type Table } from './level.js';
import type { Request } from './request.js';
import type { Indices, Vector } from './types.js';

type Tables = Pick<Level, 'globe' | 'plane' | 'sphere' | 'slack'>;
type Arguments = Tables & Pick<Request, 'maps' | 'period'> & { readonly m: number };

/** Ends closer than 1e-12 radians to antipodal have no geodesic that rounding would not decide. */
const ANTIPODAL = 1e-24;

/** An image whose middle is further from its chord's, as a part of the chord, may have a jump. */
const SMOOTH = 0.05;

const setVector = capture(
  () => [toVector],
  (sphere: Table, i: number, lon: number, lat: number): void => {
    [sphere[0][i], sphere[1][i], sphere[2][i]] = toVector(lon, lat);
  },
);

/** From `globe` to the other tables. A vertex that is not on the globe is NaN in both. */
const project = capture(
  () => [setVector],
  (i: number, { globe, plane, sphere, maps }: Arguments): void => {
    const isPlace = Math.abs(globe[1][i]) <= 90 && Number.isFinite(globe[0][i]);
    const [lon, lat] = [isPlace ? globe[0][i] : NaN, isPlace ? globe[1][i] : NaN];
    const { x, y } = maps.forward(lon, lat);
    const isOnMap = isPlace && Number.isFinite(x + y);
    plane[0][i] = isOnMap ? x : NaN;
    plane[1][i] = isOnMap ? y : NaN;
    setVector(sphere, i, lon, lat);
  },
);

/** From `plane` to the other tables. */
const unproject = capture(
  () => [setVector],
  (i: number, { globe, plane, sphere, maps }: Arguments): void => {
    const { x, y } = maps.inverse(plane[0][i], plane[1][i]);
    const isPlace = Number.isFinite(plane[0][i] + plane[1][i]) && Number.isFinite(x + y);
    const [lon, lat] = [isPlace ? x : NaN, isPlace ? y : NaN];
    globe[0][i] = lon;
    globe[1][i] = lat;
    setVector(sphere, i, lon, lat);
  },
);

/** Where the edges that are halved come from, and where their halves go. */
interface Spread<V> {
  readonly from: V;
  readonly to: V;
  readonly parents: Indices;
  readonly stride: number;
  readonly m: number;
}

const copyEnds = (k: number, args: Spread<Table> & { readonly rows: number }): void => {
  const { from, to, parents, stride, m, rows } = args;
  for (let row = 0; row < rows; row++) {
    to[row][k] = from[row][parents[k]];
    to[row][k + 2 * m] = from[row][parents[k] + stride];
  }
};

const halveZ = (k: number, { from, to, parents, stride, m }: Spread<Vector>): void => {
  const [a, b] = [from[parents[k]], from[parents[k] + stride]];
  to[k] = a;
  to[k + m] = (a + b) / 2;
  to[k + 2 * m] = b;
};

/** The starts, the midpoints and the ends of a row. As Views apart they let a loop be vectorized. */
type Thirds = readonly [Vector, Vector, Vector];

function thirdsOf(table: Table, row: number, m: number): Thirds {
  const third = (k: number): Vector => table.subview(row, [k * m, (k + 1) * m]);
  return [third(0), third(1), third(2)];
}

const halveGeodesic = capture(
  () => [ANTIPODAL, toPlace, vectorAt],
  (
    k: number,
    { lons, lats, sphere, m }: Record<'lons' | 'lats', Thirds> & Pick<Arguments, 'sphere' | 'm'>,
  ): void => {
    const [a, b] = [vectorAt(sphere, k), vectorAt(sphere, k + 2 * m)];
    const [x, y, z] = [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
    const [lon, lat] = toPlace([x, y, z]);
    const [lonA, lonB] = [lons[0][k], lons[2][k]];
    const isAntipodal = x * x + y * y + z * z < ANTIPODAL;
    // A meridian keeps its longitude to the bit, and so its side where the map is cut along it.
    const followsA = lonA === lonB || Math.abs(lats[2][k]) === 90;
    const followsB = Math.abs(lats[0][k]) === 90;
    lons[1][k] = isAntipodal ? (lonA + lonB) / 2 : followsA ? lonA : followsB ? lonB : lon;
    lats[1][k] = isAntipodal ? 0 : lat;
  },
);

const halveStraightEdge = capture(
  () => [shortStep],
  (i: number, { plane, period, m }: Arguments): void => {
    plane[0][i] = plane[0][i - m] + shortStep(plane[0][i + m] - plane[0][i - m], period.x) / 2;
    plane[1][i] = plane[1][i - m] + shortStep(plane[1][i + m] - plane[1][i - m], period.y) / 2;
  },
);

/**
 * Measures two squared distances at a geodesic's midpoint, for edges that halving cannot settle.
 * `noise` is what the projection loses there and back. `bend` is the error of the edge's chord,
 * mirrored to the other side of the curve, where the map is. It is 0 unless the curve is smooth.
 */
const survey = capture(
  () => [SMOOTH, shortStep, squaredChord, toVector, vectorAt],
  (i: number, { plane, sphere, slack, maps, period, m }: Arguments): void => {
    const [x, y] = [plane[0][i], plane[1][i]];
    const stepTo = (k: number): number[] => [
      shortStep(plane[0][k] - x, period.x),
      shortStep(plane[1][k] - y, period.y),
    ];
    const [[xA, yA], [xB, yB]] = [stepTo(i - m), stepTo(i + m)];
    const [dx, dy] = [(xA + xB) / 2, (yA + yB) / 2];
    let [noise, bend] = [0, 0];
    for (let k = 0; k < 2; k++) {
      const place = maps.inverse(k ? x - dx : x, k ? y - dy : y);
      [noise, bend] = [bend, squaredChord(toVector(place.x, place.y), vectorAt(sphere, i))];
    }
    const isSmooth = Math.abs(dx) + Math.abs(dy) < SMOOTH * (Math.abs(xA - xB) + Math.abs(yA - yB));
    const length = squaredChord(vectorAt(sphere, i - m), vectorAt(sphere, i + m));
    slack[0][i] = noise > 0 ? noise : 0;
    // The second term stands for an S-shaped curve, whose midpoint shows no error.
    slack[1][i] = isSmooth && bend >= 0 ? bend + (length * length) / 256 : 0;
  },
);

/** Which table a call starts from. Its result comes from the other. */
export type Source = 'globe' | 'plane';

function argumentsOf(
  { globe, plane, sphere, slack, stride }: Level,
  { maps, period }: Request,
): Arguments {
  return { globe, plane, sphere, slack, maps, period, m: stride };
}

/** Completes the first level, whose `source` table holds the input. */
export function placeInput(level: Level, source: Source, request: Request): void {
  const [all, args] = [new RangePolicy(0, level.excess.length), argumentsOf(level, request)];
  if (source === 'globe') parallelFor('tessellate: project', all, project, args);
  else parallelFor('tessellate: unproject', all, unproject, args);
}

/** Fills a new level with the halves of the edges of `above` that its `parents` name. */
export function placeHalves(above: Level, level: Level, source: Source, request: Request): void {
  const m = level.stride;
  const spread = { parents: level.parents!, stride: above.stride, m };
  // `bend` belongs to the edge that was halved, so the ends do not take theirs along.
  for (const [name, rows] of [
    ['globe', 2],
    ['plane', 2],
    ['sphere', 3],
    ['slack', above.depth ? 1 : 0],
  ] as const) {
    const tables = { from: above[name], to: level[name], rows };
    if (rows) parallelFor('tessellate: copy ends', m, copyEnds, { ...tables, ...spread });
  }
  if (above.z && level.z)
    parallelFor('tessellate: halve z', m, halveZ, { from: above.z, to: level.z, ...spread });

  const [middles, args] = [new RangePolicy(m, 2 * m), argumentsOf(level, request)];
  const [lons, lats] = [0, 1].map((row) => thirdsOf(level.globe, row, m));
  parallelFor('tessellate: halve geodesics', m, halveGeodesic, {
    lons,
    lats,
    sphere: level.sphere,
    m,
  });
  parallelFor('tessellate: project', middles, project, args);
  parallelFor('tessellate: survey', middles, survey, args);
  if (source === 'globe') return;
  // Here the geodesic's midpoint served only the survey. A point that `inverse` made would not:
  // it tends to come back unchanged, however coarse the rounding is.
  parallelFor('tessellate: halve straight edges', middles, halveStraightEdge, args);
  parallelFor('tessellate: unproject', middles, unproject, args);
}
