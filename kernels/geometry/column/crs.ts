// Tells whether two coordinate systems are the same.

import { ProjectionError, createTransformer } from 'granum/projections';
import { codeOf } from './crs-name.js';
import { show } from './options.js';

export { codeOf, crsOf, type CrsInput } from './crs-name.js';

/** In metres: far above the rounding of two ways to write one system, and below any survey. */
const SAME_PLACE = 1e-4;
/** In metres. The polar radii of WGS 84 and GRS 80 differ by 1.05e-4. */
const SAME_RADIUS = 1e-5;
const REMEMBERED = 64;

const verdicts = new Map<string, Promise<boolean>>();

/** The code with which WKT identifies the whole system. */
function idOf(crs: string): number | undefined {
  const code = /(?:AUTHORITY|ID)\["EPSG",\s*"?(\d+)"?\]\s*\]$/i.exec(crs)?.[1];
  return code ? Number(code) : codeOf(crs);
}

/** Whether the two have one ellipsoid, and going from one to the other moves no place. */
async function movesNothing(a: string, b: string): Promise<boolean> {
  try {
    const [across, within] = [await createTransformer(a, b), await createTransformer(a, a)];
    const { source, target } = across;
    const radii = ['semiMajorAxis', 'semiMinorAxis'] as const;
    const gaps = radii.map((r) => Math.abs(source.ellipsoid[r] - target.ellipsoid[r]));
    // With @null, as in older spellings of Web Mercator, the figure is not that of the datum.
    if (Math.max(...gaps) > SAME_RADIUS && !`${a}${b}`.includes('@null')) return false;
    let compared = 0;
    for (let east = -177.3; east < 180; east += 17.9) {
      for (let north = -84.1; north < 90; north += 11.3) {
        const { x, y } = source.kernel.forward(source.domain.centralMeridian + east, north);
        const [moved, kept] = [across.kernel.forward(x, y), within.kernel.forward(x, y)];
        const apart = (p: typeof kept, q: typeof kept): boolean =>
          !(Math.hypot(p.x - q.x, p.y - q.y) * source.metersPerUnit <= SAME_PLACE);
        // Far from its centre, a projection's inverse may be too rough to tell.
        if (apart(kept, { x, y })) continue;
        if (apart(kept, moved)) return false;
        compared++;
      }
    }
    return compared > 0;
  } catch (error) {
    if (!(error instanceof ProjectionError)) throw error;
    return idOf(a) !== undefined && idOf(a) === idOf(b);
  }
}

/** Whether two columns' CRSs are one system, however each is written. Two codes never are. */
export async function isSameCrs(a: string | undefined, b: string | undefined): Promise<boolean> {
  if (a === b || !a || !b || (codeOf(a) && codeOf(b))) return a === b;
  const pair = [a, b].sort();
  const key = pair.join('\0');
  if (verdicts.size > REMEMBERED) verdicts.clear();
  if (!verdicts.has(key)) verdicts.set(key, movesNothing(pair[0], pair[1]));
  return verdicts.get(key)!;
}

/** Refuses two columns whose CRSs differ. */
export async function checkSameCrs(
  method: string,
  a: string | undefined,
  b: string | undefined,
): Promise<void> {
  if (await isSameCrs(a, b)) return;
  const [first, second] = [a, b].map((crs) => (crs ? show(crs) : 'none'));
  const fix =
    a && b
      ? 'Transform one with toCrs().'
      : 'Say what the coordinates are with setCrs(), or with the option `crs` when reading them.';
  throw new RangeError(`${method} needs columns with one CRS, not ${first} and ${second}. ${fix}`);
}
