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

type Words = [xLow: number, xHigh: number, yLow: number, yHigh: number];

/** The bits of a vertex. */
function wordsOf({ xWords, yWords }: Vertices, i: number): Words {
  return [xWords[i << 1], xWords[(i << 1) | 1], yWords[i << 1], yWords[(i << 1) | 1]];
}

/** Gives the bits of one of a triangle's corners, from 0 to 2. */
type Corners = (corner: number) => Words;

/**
 * The sign of Σ x[k] y[k + 1] - x[k + 1] y[k], in integers. A significand is two digits of 27 bits,
 * so each of the six products is four terms below 2^54. They are added from the highest exponent
 * down. All that remain are below 24 × 2^54 < 2^60 at the next exponent, so a sum that reaches 2^60
 * there has its final sign, and 64 bits always suffice.
 */
function exactSide(corners: Corners): number {
  // Coordinate k is the x or the y of corner k >> 1. Its high digit comes first.
  const [digits, exponents] = [new Int32Array(12), new Int32Array(6)];
  let k = 0;
  do {
    const words = corners(k >> 1);
    const [low, high] = [k & 1 ? words[2] | 0 : words[0] | 0, k & 1 ? words[3] | 0 : words[1] | 0];
    const [exponent, sign] = [(high >> 20) & 0x7ff, (high >> 31) | 1];
    const top = (((high & 0xfffff) | (exponent ? 0x100000 : 0)) << 5) | (low >>> 27);
    digits[k << 1] = Math.imul(sign, top);
    digits[(k << 1) | 1] = Math.imul(sign, low & 0x7ffffff);
    exponents[k] = exponent || 1;
    k = (k + 1) | 0;
  } while (k < 6);
  // Product p is the x of corner p >> 1 times the y of the next corner, or if odd of the one before.
  const yOf = (p: number): number => (0x311553 >> (p << 2)) & 7;
  // `taken` has 4 bits for each product, which count its terms that are in the sum.
  let [sum, taken, previous] = [0n, 0, 0];
  for (;;) {
    let [next, exponent, p] = [-1, 0, 0];
    do {
      const done = (taken >> (p << 2)) & 7;
      const own = (exponents[p & 6] + exponents[yOf(p)] + 27 * ((4 - done) >> 1)) | 0;
      if (done < 4 && own > exponent) [next, exponent] = [p, own];
      p = (p + 1) | 0;
    } while (p < 6);
    const gap = sum === 0n ? 0 : (previous - exponent) | 0;
    const shift = BigInt(gap & 63);
    const limit = 0x1000000000000000n >> shift;
    if (next < 0 || gap >= 60 || sum >= limit || sum <= -limit) break;
    const done = (taken >> (next << 2)) & 3;
    const u = Math.imul(next & 1 ? -1 : 1, digits[((next & 6) << 1) | (done >> 1)]);
    sum = BigInt.asIntN(
      64,
      (sum << shift) + BigInt(u) * BigInt(digits[(yOf(next) << 1) | (done & 1)]),
    );
    taken = (taken + (1 << (next << 2))) | 0;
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
      (corner) => (corner < 2 ? wordsOf(edges, corner ? j : i) : wordsOf(points, k)),
    ),
);

/** Whether two edges whose boxes meet have a point in common. Either may have no length. */
export const edgesMeet = capture(
  () => [sideOf, wordsOf],
  (a: Vertices, a0: number, a1: number, b: Vertices, b0: number, b1: number): boolean => {
    // Each end of one edge is tested against the other edge: first those of a, and then those of b.
    let [end, before] = [0, 0];
    do {
      const [isA, isLast] = [end < 2, (end & 1) === 1];
      const [ofA, ofB] = [
        [a.x[a0], a.y[a0], a.x[a1], a.y[a1]],
        [b.x[b0], b.y[b0], b.x[b1], b.y[b1]],
      ];
      const [x0, y0, x1, y1] = ofA.map((value, k) => (isA ? ofB[k] : value));
      const own = ofA.map((value, k) => (isA ? value : ofB[k]));
      const point: Place = [isLast ? own[2] : own[0], isLast ? own[3] : own[1]];
      const side = sideOf([x0, y0], [x1, y1], point, (corner) => {
        const isSecond = corner < 2 ? corner === 1 : isLast;
        return isA === corner > 1 ? wordsOf(a, isSecond ? a1 : a0) : wordsOf(b, isSecond ? b1 : b0);
      });
      if (isLast && side !== 0 && side === before) return false;
      before = side;
      end = (end + 1) | 0;
    } while (end < 4);
    return true;
  },
);
