// The ellipsoid of a PROJ string.

import { ellipsoidOf, type Ellipsoid } from '../geodesy/ellipsoid.js';
import { ProjectionError, lookUp } from './error.js';
import { ELLIPSOIDS } from './names.js';
import type { ParameterReader } from './proj-string.js';

/** The flattening that each parameter of shape gives, in PROJ's order of precedence. */
const SHAPES: Record<string, (value: number, a: number) => number> = {
  rf: (rf) => 1 / rf,
  f: (f) => f,
  es: (es) => es / (1 + Math.sqrt(1 - es)),
  e: (e) => (e < 0 ? NaN : (e * e) / (1 + Math.sqrt(1 - e * e))),
  b: (b, a) => (a - b) / a,
};

/** The radius, in semi-major axes, of the sphere that stands in for an ellipsoid. */
function sphereInPlace(parameters: ParameterReader, flattening: number): number | undefined {
  const b = 1 - flattening;
  const es = flattening * (2 - flattening);
  const w = (name: string): number => 1 - es * Math.sin(parameters.latitude(name)) ** 2;
  const radii: Record<string, () => number> = {
    // These two are PROJ's series for the spheres of equal area and volume.
    R_A: () => 1 - es * (1 / 6 + es * (17 / 360 + (es * 67) / 3024)),
    R_V: () => 1 - es * (1 / 6 + es * (5 / 72 + (es * 55) / 1296)),
    R_a: () => (1 + b) / 2,
    R_g: () => Math.sqrt(b),
    R_h: () => (2 * b) / (1 + b),
    R_lat_a: () => (1 - es + w('R_lat_a')) / (2 * w('R_lat_a') ** 1.5),
    R_lat_g: () => b / w('R_lat_g'),
  };
  const name = Object.keys(radii).find((key) => parameters.has(key));
  return name === undefined ? undefined : radii[name]();
}

/** The ellipsoid that the parameters describe. `implied` is that of their datum, if they name one. */
export function readEllipsoid(parameters: ParameterReader, implied?: string): Ellipsoid {
  const [shape] = Object.keys(SHAPES).filter((key) => parameters.has(key));
  const [hasRadius, hasAxis] = [parameters.has('R'), parameters.has('a')];
  const name = parameters.text('ellps', implied ?? (hasAxis ? 'sphere' : 'GRS80'));
  const named = lookUp(ELLIPSOIDS, name, 'ellipsoid');
  const a = hasRadius ? parameters.number('R') : parameters.number('a', named.a);
  if (!(a > 0)) throw new ProjectionError(`The radius is ${a}. Give a positive +R or +a.`);

  const usual = named.rf ? 1 / named.rf : SHAPES.b(named.b ?? named.a, named.a);
  const flattening = hasRadius ? 0 : shape ? SHAPES[shape](parameters.number(shape), a) : usual;
  if (!(flattening >= 0 && flattening < 1)) {
    throw new ProjectionError(
      `+${shape}=${parameters.text(shape)} is not the shape of a flattened sphere. For a sphere, give +R alone.`,
    );
  }
  const radius = sphereInPlace(parameters, flattening);
  return radius ? ellipsoidOf(a * radius, 0) : ellipsoidOf(a, flattening);
}
