// How far a straight edge on the map is from its geodesic. The two samples and their constants are
// those of S2's edge tessellator, by Eric Veach.

import { capture } from 'granum';
import { shortStep, squaredChord, toVector, type Vector3 } from './geometry.js';
import type { Level } from './level.js';
import type { Request } from './request.js';

/**
 * Along an edge, with u from -1 to 1, the error is nearly a cubic: a sum of an even shape, 1 - u²,
 * and an odd one, u(1 - u²), which is 0 at the midpoint. Scaled to a peak of 1, the two are equal at
 * u = ±U. So two samples there see at least SAFETY of the peak of any such sum.
 */
const U = 1 - 2 * 0.31215691082248312; // eslint-disable-line no-loss-of-precision
export const SAFETY = 0.83829992569888509; // eslint-disable-line no-loss-of-precision

/**
 * A map with a kink, such as Goode's, breaks that model. So an edge that is about to pass is sampled
 * at its midpoint too, and in STEPS steps if the cubic is wrong there by ROUGH of what is allowed.
 */
const ROUGH = 0.02;
const STEPS = 64;

/**
 * The steps see at least this much of a kink's peak. It is above the 0.976 of the tolerance that the
 * two samples let through on a smooth map, where the steps therefore halve nothing.
 */
const SEEN = 1 - 1 / STEPS;

/** What the estimate reads of a level. */
export type Sampling = Pick<Level, 'plane' | 'stride'> & Pick<Request, 'maps' | 'period'>;

/** The squared error of edge `i`, to compare with `limit`, or NaN if a sample is off the map. */
export const estimateError = capture(
  () => [ROUGH, SAFETY, SEEN, STEPS, U, shortStep, squaredChord, toVector],
  (i: number, a: Vector3, b: Vector3, limit: number, args: Sampling): number => {
    const { plane, stride, maps, period } = args;
    const [x, y] = [plane[0][i], plane[1][i]];
    const dx = shortStep(plane[0][i + stride] - x, period.x);
    const dy = shortStep(plane[1][i + stride] - y, period.y);

    // With h for half of the edge's angle, the point at the angle φ from its middle is
    // (a + b) cos φ / 2 cos h + (b - a) sin φ / 2 sin h.
    const length = squaredChord(a, b);
    const sine = Math.max(1e-18, Math.min(Math.sqrt(length) / 2, 0.75));
    const phi = U * Math.asin(sine);
    const middle = 1 / (2 * Math.sqrt(1 - sine * sine));
    const [mean, spread] = [Math.cos(phi) * middle, Math.sin(phi) / (2 * sine)];

    // One loop takes all samples, so that the inverse is compiled once.
    let [worst, samples, sumX, sumY, sumZ] = [0, 2, 0, 0, 0];
    for (let k = 0; k < samples; k++) {
      const side = k < 2 ? 2 * k - 1 : 0;
      const t = k < 3 ? (1 + side * U) / 2 : (k - 2) / STEPS;
      const place = maps.inverse(x + t * dx, y + t * dy);
      const point = toVector(place.x, place.y);
      const [ex, ey, ez] = [0, 1, 2].map(
        (j) => point[j] - (k < 2 ? mean : middle) * (a[j] + b[j]) - side * spread * (b[j] - a[j]),
      );
      if (k < 2) {
        worst = Math.max(worst, ex * ex + ey * ey + ez * ez);
        [sumX, sumY, sumZ] = [sumX + ex, sumY + ey, sumZ + ez];
        // Samples see over half of a kink, unless the edge is long enough for a curve to cancel it.
        const mayHide = 4 * worst > limit || length * length > limit;
        if (k === 1 && worst <= limit && mayHide) samples = 3;
      } else if (k === 2) {
        const scale = 1 / (2 * (1 - U * U));
        const surprise = squaredChord([ex, ey, ez], [sumX * scale, sumY * scale, sumZ * scale]);
        if (!(surprise <= ROUGH * ROUGH * limit)) samples = 2 + STEPS;
      } else {
        const [u, v, w] = [b[0] - a[0], b[1] - a[1], b[2] - a[2]];
        const volume =
          ex * (a[1] * w - a[2] * v) + ey * (a[2] * u - a[0] * w) + ez * (a[0] * v - a[1] * u);
        worst = Math.max(worst, (((volume * middle) / sine) * (SAFETY / SEEN)) ** 2);
      }
    }
    return worst;
  },
);
