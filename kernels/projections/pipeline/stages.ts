// The stages around a method's formulas. Composed, they inline into one kernel.

import { capture } from 'granum';
import type { Plane } from '../definitions/plane.js';
import { DEGREES, RADIANS, clamp, wrapDegrees } from '../geodesy/angles.js';
import type { Formulas } from '../method.js';
import { IDENTITY, nowhere, type PointFunction, type PointKernel } from '../point.js';

/** The last double before 90. */
const NEARLY_90 = 90 - 2 ** -46;
/** Rounding may put a pole this far beyond 90°. */
const JUST_OVER_90 = 90 + 5e-11;
/**
 * An inverse that lands this many degrees off the globe is on its edge. That is 1 cm on the Earth,
 * so that a point of the edge comes back after it was written to the centimetre.
 */
const EDGE = 1e-7;
/** No map reaches this many radii, and the formulas can square it on a GPU. */
const FAR = 1e15;

function follow(first: PointFunction, second: PointFunction): PointFunction {
  return capture(
    () => [first, second],
    (x, y) => {
      const between = first(x, y);
      return second(between.x, between.y);
    },
  );
}

/** The stages one after another. */
export function chain(...stages: PointKernel[]): PointKernel {
  const [first = IDENTITY, ...rest] = stages.filter((stage) => stage !== IDENTITY);
  if (rest.length === 0) return first;
  const second = chain(...rest);
  return {
    forward: follow(first.forward, second.forward),
    inverse: follow(second.inverse, first.inverse),
  };
}

/** The stage run backward. */
export function reversed(stage: PointKernel): PointKernel {
  return stage === IDENTITY ? stage : { forward: stage.inverse, inverse: stage.forward };
}

/** A longitude as it is, up to a hundred turns. */
function unwrapped(longitude: number): number {
  return Math.abs(longitude) <= 36000 ? longitude : NaN;
}

/** Adds `degrees` to longitudes. */
export function offsetting(degrees: number): PointKernel {
  return centering(-degrees, true);
}

/** Measures longitudes from `meridian`, within ±180° unless the map goes `over` its edge. */
export function centering(meridian: number, over = false): PointKernel {
  const wrap = over ? unwrapped : wrapDegrees;
  return {
    forward: capture(
      () => [meridian, wrap],
      (x, y) => ({ x: wrap(x - meridian), y }),
    ),
    inverse: capture(
      () => [meridian, wrap],
      (x, y) => ({ x: wrap(x + meridian), y }),
    ),
  };
}

/** Passes the points of the globe, and fails the others. */
const onGlobe: PointFunction = capture(
  () => [JUST_OVER_90, clamp, nowhere],
  (x, y) =>
    Math.abs(x) < Infinity && Math.abs(y) <= JUST_OVER_90 ? { x, y: clamp(y, 90) } : nowhere(),
);

/** The "projection" of a geographic system. */
export const GEOGRAPHIC: PointKernel = { forward: onGlobe, inverse: onGlobe };

/** Exchanges the axes. */
export const SWAP: PointKernel = {
  forward: (x, y) => ({ x: y, y: x }),
  inverse: (x, y) => ({ x: y, y: x }),
};

/**
 * The formulas between degrees from the central meridian and the units of the plane. Beyond the
 * map's sides the inverse fails, unless it `repeats` there.
 */
export function projecting(formulas: Formulas, plane: Plane, repeats: boolean): PointKernel {
  const { forward, inverse, infiniteAt } = formulas;
  // Poles are told in degrees, in which they are exact on every space.
  const north = infiniteAt === 'north' || infiniteAt === 'poles' ? NEARLY_90 : JUST_OVER_90;
  const south = infiniteAt === 'south' || infiniteAt === 'poles' ? -NEARLY_90 : -JUST_OVER_90;
  const [xScale, yScale] = plane.sign.map((sign) => sign * plane.scale);
  const [x0, y0] = plane.sign.map((sign, axis) => sign * plane.offset[axis] + 0);
  const [xShrink, yShrink] = [1 / xScale, 1 / yScale];
  const side = repeats ? 36000 : 180;
  const beyondSide = side + EDGE;
  const beyondPole = 90 + EDGE;
  return {
    forward: capture(
      () => [forward, north, south, xScale, yScale, x0, y0, RADIANS, nowhere],
      (longitude, latitude) => {
        const isInRange = latitude <= north && latitude >= south;
        const { x, y } = forward(longitude * RADIANS, (isInRange ? latitude : NaN) * RADIANS);
        const isValid = isInRange && Math.abs(x) + Math.abs(y) + Math.abs(longitude) < Infinity;
        return isValid ? { x: x * xScale + x0, y: y * yScale + y0 } : nowhere();
      },
    ),
    inverse: capture(
      () => [
        inverse,
        xShrink,
        yShrink,
        x0,
        y0,
        side,
        beyondSide,
        beyondPole,
        DEGREES,
        FAR,
        clamp,
        nowhere,
      ],
      (easting, northing) => {
        const x = (easting - x0) * xShrink;
        const y = (northing - y0) * yShrink;
        if (!(Math.abs(x) + Math.abs(y) < FAR)) return nowhere();
        const angles = inverse(x, y);
        const longitude = angles.x * DEGREES;
        const latitude = angles.y * DEGREES;
        const isValid = Math.abs(longitude) <= beyondSide && Math.abs(latitude) <= beyondPole;
        return isValid ? { x: clamp(longitude, side), y: clamp(latitude, 90) } : nowhere();
      },
    ),
  };
}
