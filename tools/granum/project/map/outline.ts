// The edge of the map. It is traced on the plane: there a horizon is a smooth curve, while on the
// globe each chord of it is far from it.

import type { Projection } from 'granum/projections';
import type { Position } from '../dataset.js';
import { distanceToSegment } from './plane.js';
import type { Region, Station } from './region.js';

/** A stretch of the boundary is halved at most this often, whatever the tolerance. */
const MAX_DEPTH = 18;

/** Traces a region's boundary on the map, to a tolerance in the map's units. */
export class Outline {
  constructor(
    readonly region: Region,
    private readonly projection: Projection,
    private readonly tolerance: number,
  ) {}

  /** A whole loop, which ends where it starts. */
  loop(loop: number): Position[] {
    const start = this.imageOf(this.region.positionOf({ loop, at: 0 }));
    const rest = this.between({ loop, at: 0 }, this.region.loops[loop].length);
    return [start, ...rest, start].filter(([x]) => !Number.isNaN(x));
  }

  /** The vertices after a station and before the later place `end`, which may pass the loop's end. */
  between({ loop, at }: Station, end: number): Position[] {
    const sides = this.region.loops[loop];
    const vertices: Position[] = [];
    for (let index = Math.floor(at); index < end; index++) {
      const { from, to } = sides[index % sides.length];
      const image = (t: number): Position =>
        this.imageOf([from[0] + t * (to[0] - from[0]), from[1] + t * (to[1] - from[1])]);
      const degrees = Math.abs(to[0] - from[0]) + Math.abs(to[1] - from[1]);
      const trace = (low: number, a: Position, high: number, b: Position, depth: number): void => {
        const strays = (t: number): boolean =>
          distanceToSegment(image(low + t * (high - low)), a, b) > this.tolerance;
        const isLong = (high - low) * degrees > 180;
        if (depth < MAX_DEPTH && (isLong || [0.15, 0.38, 0.62, 0.85].some(strays))) {
          const middle = (low + high) / 2;
          const point = image(middle);
          trace(low, a, middle, point, depth + 1);
          trace(middle, point, high, b, depth + 1);
        } else vertices.push(b);
      };
      const [low, high] = [Math.max(0, at - index), Math.min(1, end - index)];
      trace(low, image(low), high, image(high), 0);
    }
    return vertices.slice(0, -1).filter(([x]) => !Number.isNaN(x));
  }

  private imageOf(native: Position): Position {
    const [lon, lat] = this.region.toGlobe(native);
    const { x, y } = this.projection.kernel.forward(lon, lat);
    return [x, y];
  }
}
