// On which side of a line a point is, exactly, for all finite doubles and on every space.

import { capture, type View } from 'granum';
import type { Coordinates } from './layout.js';
import type { Floats } from './run.js';

/** Coordinates with their bits, two words for each and the low one first. */
export interface Vertices {
  readonly x: Floats;
  readonly y: Floats;
  readonly xWords: View<'uint32', 1>;
  readonly yWords: View<'uint32', 1>;
}

/** Adds the bits to coordinates, with no copy. */
export const verticesOf = ({ x, y }: Coordinates): Vertices => ({
  x,
  y,
  xWords: x.reinterpret('uint32'),
  yWords: y.reinterpret('uint32'),
});

/** The low and the high word of a coordinate. */
type Words = [low: number, high: number];

/** The bits of a vertex's x (axis 0) or y. */
export const wordsOf = ({ xWords, yWords }: Vertices, i: number, axis: number): Words =>
  axis === 0 ? [xWords[2 * i], xWords[2 * i + 1]] : [yWords[2 * i], yWords[2 * i + 1]];

/** Gives the bits of one of a triangle's corners, from 0 to 2. */
type Corners = (corner: number, axis: number) => Words;

/**
 * The sign of Σ x[k] y[k + 1] - x[k + 1] y[k], in integers. A significand is two digits of 27 bits,
 * so each of the six products is three terms below 2^55. They are added from the highest exponent
 * down. All that remain are below 18 × 2^55 < 2^60 at the next exponent, so a sum that reaches 2^60
 * there has its final sign, and 64 bits always suffice.
 */
function exactSide(corners: Corners): number {
  const [highs, lows, exponents] = [new Int32Array(6), new Int32Array(6), new Int32Array(6)];
  for (let k = 0; k < highs.length; k++) {
    const [low, high] = corners(k >> 1, k & 1);
    const exponent = (high >>> 20) & 0x7ff;
    const top = (((high & 0xfffff) | (exponent ? 0x100000 : 0)) << 5) | (low >>> 27);
    const sign = high >>> 31 ? -1 : 1;
    highs[k] = sign * top;
    lows[k] = sign * (low & 0x7ffffff);
    exponents[k] = exponent || 1;
  }
  // Product p is the x of corner p >> 1 times the y of the next corner, or if odd of the one before.
  const yOf = (p: number): number => 2 * (((p >> 1) + 1 + (p & 1)) % 3) + 1;
  let [sum, taken, previous] = [0n, 0, 0];
  for (;;) {
    let [next, exponent] = [-1, 0];
    for (let p = 0; p < 6; p++) {
      const done = (taken >> (2 * p)) & 3;
      const own = (exponents[p & 6] + exponents[yOf(p)] + 27 * (2 - done)) | 0;
      if (done < 3 && own > exponent) [next, exponent] = [p, own];
    }
    if (next < 0) break;
    if (sum !== 0n) {
      const gap = (previous - exponent) | 0;
      if (gap >= 60) break;
      const limit = BigInt.asIntN(64, 1n << BigInt((60 - gap) & 63));
      if (sum >= limit || sum <= BigInt.asIntN(64, -limit)) break;
      sum = BigInt.asIntN(64, sum << BigInt(gap & 63));
    }
    const [a, b, done] = [next & 6, yOf(next), (taken >> (2 * next)) & 3];
    const term =
      BigInt(done < 2 ? highs[a] : 0) * BigInt(done < 1 ? highs[b] : lows[b]) +
      BigInt(done > 0 ? lows[a] : 0) * BigInt(done > 1 ? lows[b] : highs[b]);
    sum = BigInt.asIntN(64, next & 1 ? sum - term : sum + term);
    taken = (taken + (1 << (2 * next))) | 0;
    previous = exponent;
  }
  return sum > 0n ? 1 : sum < 0n ? -1 : 0;
}

/**
 * Let each coordinate and each operation be off by e = 2^-44, as on a GPU, and let X and Y be the
 * sums of the magnitudes on each axis. A difference is then off by 2eX or 2eY, and the determinant
 * by 4e (X (|uy| + |vy|) + Y (|ux| + |vx|)) + 8e²XY. This is 8e, which also covers the bound's own
 * rounding.
 */
const ROUNDING = 2 ** -41;
/** More than products can lose at the low end of a float32's range. */
const UNDERFLOW = 2 ** -100;
/** Between these, differences keep their bits and products stay finite in that range. */
const [SMALLEST, LARGEST] = [2 ** -60, 2 ** 60];

const isTame = capture(
  () => [SMALLEST, LARGEST],
  (value: number): boolean =>
    Math.abs(value) < LARGEST && (Math.abs(value) > SMALLEST || value === 0),
);

const signOfStep = (from: number, to: number): number => (to > from ? 1 : to < from ? -1 : 0);

/** A point in the plane. */
export type Place = readonly [x: number, y: number];

/**
 * 1 if c is to the left of the line from a to b, -1 if to the right, and 0 if on it. The places must
 * be copies of stored coordinates. Each call inlines much code, so call it in a loop, not twice.
 */
export const sideOf = capture(
  () => [exactSide, isTame, signOfStep, ROUNDING, UNDERFLOW],
  ([ax, ay]: Place, [bx, by]: Place, [cx, cy]: Place, corners: Corners): number => {
    if (isTame(ax) && isTame(ay) && isTame(bx) && isTame(by) && isTame(cx) && isTame(cy)) {
      const [ux, uy, vx, vy] = [bx - ax, by - ay, cx - ax, cy - ay];
      const determinant = ux * vy - uy * vx;
      const sizeX = Math.abs(ax) + Math.abs(bx) + Math.abs(cx);
      const sizeY = Math.abs(ay) + Math.abs(by) + Math.abs(cy);
      const spread =
        sizeX * (Math.abs(uy) + Math.abs(vy) + ROUNDING * sizeY) +
        sizeY * (Math.abs(ux) + Math.abs(vx));
      if (Math.abs(determinant) > ROUNDING * spread + UNDERFLOW) return determinant > 0 ? 1 : -1;
    }
    // The signs of the two products settle edges along an axis, and shared vertices.
    const left = Math.imul(signOfStep(ax, bx), signOfStep(ay, cy));
    const right = Math.imul(signOfStep(ay, by), signOfStep(ax, cx));
    if (left !== right) return left > right ? 1 : -1;
    return left === 0 || (bx === cx && by === cy) ? 0 : exactSide(corners);
  },
);

/** The side of the line from vertex i to vertex j on which point k is. */
export const sideOfEdge = capture(
  () => [sideOf, wordsOf],
  (edges: Vertices, i: number, j: number, points: Vertices, k: number): number =>
    sideOf(
      [edges.x[i], edges.y[i]],
      [edges.x[j], edges.y[j]],
      [points.x[k], points.y[k]],
      (corner, axis) =>
        corner < 2 ? wordsOf(edges, corner ? j : i, axis) : wordsOf(points, k, axis),
    ),
);

/** Whether two edges whose boxes meet have a point in common. Either may have no length. */
export const edgesMeet = capture(
  () => [sideOf, wordsOf],
  (a: Vertices, a0: number, a1: number, b: Vertices, b0: number, b1: number): boolean => {
    // Ends 0 and 1 are those of a, and 2 and 3 those of b.
    const indexOf = (end: number): number => (end < 2 ? (end ? a1 : a0) : end > 2 ? b1 : b0);
    const placeOf = (end: number): Place => {
      const i = indexOf(end);
      return end < 2 ? [a.x[i], a.y[i]] : [b.x[i], b.y[i]];
    };
    let [end, before] = [0, 0];
    do {
      const other = (end & 2) ^ 2;
      const side = sideOf(placeOf(other), placeOf(other + 1), placeOf(end), (corner, axis) => {
        const own = corner < 2 ? other + corner : end;
        return own < 2 ? wordsOf(a, indexOf(own), axis) : wordsOf(b, indexOf(own), axis);
      });
      if (end & 1 && side !== 0 && side === before) return false;
      before = side;
      end = (end + 1) | 0;
    } while (end < 4);
    return true;
  },
);
