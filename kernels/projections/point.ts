/** A position: `x` is the longitude or the easting, and `y` the latitude or the northing. */
export interface Point {
  x: number;
  y: number;
}

/** Maps one point, on the host or inside a workunit. A point that fails is NaN in both fields. */
export type PointFunction = (x: number, y: number) => Point;

/** A mapping of single points and its inverse. It can be an argument of a workunit. */
export interface PointKernel {
  readonly forward: PointFunction;
  readonly inverse: PointFunction;
}

/** The result for a point that has no image. */
export function nowhere(): Point {
  return { x: NaN, y: NaN };
}

/** Leaves each point as it is. */
export const IDENTITY: PointKernel = {
  forward: (x, y) => ({ x, y }),
  inverse: (x, y) => ({ x, y }),
};
