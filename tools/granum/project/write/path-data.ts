// The `d` of an SVG path.

import type { Position } from '../dataset.js';
import { distanceToSegment } from '../map/plane.js';

/** A longer path is simplified in parts, as the method's worst case is quadratic. */
const PART = 2048;

/** Douglas and Peucker's method. On whole numbers it gives the same result on every space. */
function simplify(points: readonly Position[], slack: number): Position[] {
  const last = points.length - 1;
  const kept = points.map((_, k) => k % PART === 0 || k === last);
  const spans: [number, number][] = [];
  for (let k = 0; k < last; k += PART) spans.push([k, Math.min(last, k + PART)]);
  for (let span; (span = spans.pop());) {
    const [from, to] = span;
    let [farthest, distance] = [-1, slack];
    for (let k = from + 1; k < to; k++) {
      const own = distanceToSegment(points[k], points[from], points[to]);
      if (own > distance) [farthest, distance] = [k, own];
    }
    if (farthest < 0) continue;
    kept[farthest] = true;
    spans.push([from, farthest], [farthest, to]);
  }
  return points.filter((_, k) => kept[k]);
}

/** A line, or a ring that ends where it starts, in whole units. What is within `slack` goes. */
export function pathData(points: readonly Position[], isRing: boolean, slack: number): string {
  if (!points.length) return '';
  const kept = simplify(points, slack);
  if (isRing && kept.length > 2) kept.pop();
  const steps = kept.slice(1).map(([x, y], k) => `${x - kept[k][0]} ${y - kept[k][1]}`);
  return `M${kept[0].join(' ')}l${steps.join(' ').replaceAll(' -', '-')}${isRing ? 'z' : ''}`;
}
