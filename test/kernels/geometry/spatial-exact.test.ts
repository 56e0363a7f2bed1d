import fc from 'fast-check';
import { GeometryColumn } from 'granum/geometry';
import { expect, it } from 'vitest';
import { EXHAUSTIVE } from '../../support/system.js';
import { onBackends, once, seeded, values } from './kernels-support.js';

const bits = new BigInt64Array(1);
const float = new Float64Array(bits.buffer);

/** A double times 2^1074, which is whole. */
function whole(value) {
  float[0] = Math.abs(value);
  const [exponent, fraction] = [bits[0] >> 52n, bits[0] & (2n ** 52n - 1n)];
  const size = exponent ? (fraction | (2n ** 52n)) << (exponent - 1n) : fraction;
  return value < 0 ? -size : size;
}

/** The double that is so many places farther from zero. */
function nudged(value, places) {
  if (value === 0) return places * Number.MIN_VALUE;
  float[0] = value;
  bits[0] += BigInt(places);
  return Number.isFinite(float[0]) ? float[0] : value;
}

function side(...points) {
  const [[ax, ay], [bx, by], [cx, cy]] = points.map((point) => point.map(whole));
  const determinant = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax);
  return determinant > 0n ? 1 : determinant < 0n ? -1 : 0;
}

const isOn = (a, b, c) =>
  side(a, b, c) === 0 &&
  [0, 1].every((k) => Math.min(a[k], b[k]) <= c[k] && c[k] <= Math.max(a[k], b[k]));

const meet = (a, b, c, d) =>
  (side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0) ||
  isOn(a, b, c) ||
  isOn(a, b, d) ||
  isOn(c, d, a) ||
  isOn(c, d, b);

/** An edge from a to b, a point c on it or a few last places beside it, and another point d. */
const cases = once(() => {
  const random = seeded(5);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const count = EXHAUSTIVE ? 6000 : 1500;
  const near = Array.from({ length: count }, () => {
    const scale = 2 ** pick([0, 0, 0, 20, -40, -58, 58, -130, 200, -1060, 1000]);
    const offset = pick([0, 0, 1e3, 2 ** 20]);
    const grain = pick([2 ** 53, 2 ** 53, 2 ** 24, 8]);
    const point = () =>
      [0, 1].map(() => scale * (offset + Math.round(grain * (random() - 0.5)) / grain));
    const [a, b, t] = [point(), point(), pick([0.5, 0.25, random(), 0, 1])];
    return [
      a,
      b,
      a.map((v, k) => nudged(v + t * (b[k] - v), pick([0, 0, 0, 1, -1, 3, -200]))),
      point(),
    ];
  });
  // On a line through the origin, with each point at a scale of its own.
  const apart = Array.from({ length: count / 3 }, () => {
    const direction = [random(), random() - 0.5];
    const at = (sign) =>
      direction.map((v) => sign * v * 2 ** Math.round(pick([2000, 200]) * (random() - 0.5)));
    return [
      at(-1),
      at(1),
      at(1).map((v) => nudged(v, pick([0, 0, 1, -1]))),
      [-direction[1], direction[0]],
    ];
  });
  const number = fc.double({ noNaN: true, noDefaultInfinity: true });
  const point = fc.tuple(number, number);
  return [
    ...near,
    ...apart,
    ...fc.sample(fc.tuple(point, point, point, point), { seed: 6, numRuns: count / 3 }),
  ];
});

const columnOf = (type, rows) =>
  GeometryColumn.fromGeoJSON(rows.map((coordinates) => ({ type, coordinates })));

/** The cases in which a result is not the expected one. */
const wrong = (all, results, expected) => all.filter((_, k) => results[k] !== expected[k]);

onBackends(
  'predicates, against whole numbers,',
  ({ isGpu }) => {
    it('place a point on, inside or outside a triangle', async () => {
      const all = cases().filter(([a, b, , d]) => side(a, b, d) !== 0);
      const places = all.map(([a, b, c, d]) =>
        Math.min(...[side(a, b, c), side(b, d, c), side(d, a, c)].map((s) => s * side(a, b, d))),
      );
      for (const place of [-1, 0, 1])
        expect(places.filter((other) => other === place).length).toBeGreaterThan(200);
      const naive = ([a, b, c]) =>
        Math.sign((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]));
      expect(all.filter((points) => naive(points) !== side(...points)).length).toBeGreaterThan(300);

      const triangles = columnOf(
        'Polygon',
        all.map(([a, b, , d]) => [[a, b, d, a]]),
      );
      const points = columnOf(
        'Point',
        all.map(([, , c]) => c),
      );
      const checks = [
        [triangles.contains(points), (place) => place > 0],
        [points.touches(triangles), (place) => place === 0],
        [points.intersects(triangles), (place) => place >= 0],
      ];
      for (const [result, holds] of checks)
        expect(wrong(all, await values(result), places.map(holds))).toEqual([]);
    });

    it.skipIf(isGpu && !EXHAUSTIVE)('tell whether two edges meet', async () => {
      const edges = columnOf(
        'LineString',
        cases().map(([a, b]) => [a, b]),
      );
      const others = columnOf(
        'LineString',
        cases().map(([, , c, d]) => [d, c]),
      );
      const expected = cases().map((points) => meet(...points));
      expect(wrong(cases(), await values(edges.intersects(others)), expected)).toEqual([]);
    });

    it.skipIf(isGpu && !EXHAUSTIVE)('tell the direction of a sliver', async () => {
      const rings = columnOf(
        'LineString',
        cases().map(([a, b, c]) => [a, b, c, a]),
      );
      const all = cases();
      const expected = all.map((points) => side(...points) > 0);
      const results = await values(rings.isCcw());
      expect(wrong(all, results, expected).filter((points) => side(...points) !== 0)).toEqual([]);
    });
  },
  { gpu: true },
);
