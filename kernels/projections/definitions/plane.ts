// The parameters that place a map on its plane, which are the same for every method.

import type { Formulas } from '../method.js';
import { ProjectionError, lookUp } from './error.js';
import { MERIDIANS, UNITS } from './names.js';
import { parseDecimal, parseDegrees, type ParameterReader } from './proj-string.js';

/** How the formulas' plane becomes coordinates: `(scale * x + offset) * sign`, then the swap. */
export interface Plane {
  readonly scale: number;
  readonly offset: readonly [number, number];
  readonly sign: readonly [number, number];
  readonly isSwapped: boolean;
  readonly metersPerUnit: number;
}

/** The longitude of the prime meridian from Greenwich, in degrees. */
export function readPrimeMeridian(parameters: ParameterReader): number {
  const text = parameters.text('pm', '0');
  const degrees = parseDegrees(text);
  return Number.isNaN(degrees) ? parseDegrees(lookUp(MERIDIANS, text, 'prime meridian')) : degrees;
}

function readUnit(parameters: ParameterReader): number {
  const hasFactor = parameters.has('to_meter');
  if (parameters.has('units') || !hasFactor)
    return lookUp(UNITS, parameters.text('units', 'm'), 'unit');
  const text = parameters.text('to_meter');
  const [numerator, denominator = 1, ...rest] = text.split('/').map(parseDecimal);
  const meters = numerator / denominator;
  if (meters > 0 && meters < Infinity && rest.length === 0) return meters;
  throw new ProjectionError(
    `Cannot use +to_meter=${text}. Give a positive number or a fraction, such as 1200/3937.`,
  );
}

function readScale(parameters: ParameterReader, fixed?: number): number {
  const given = parameters.number('k_0', 1);
  if (!(given > 0)) throw new ProjectionError(`+k_0 is ${given}. Give a positive scale.`);
  if (fixed === undefined || given === 1 || Math.abs(given - fixed) < 1e-9) return fixed ?? given;
  throw new ProjectionError(
    `+k_0=${given} contradicts the scale ${fixed} that this +proj=${parameters.text('proj')} has. Remove it.`,
  );
}

/** `+lon_0` in degrees or a false origin in metres, which must agree with a value that is `fixed`. */
export function readFixed(parameters: ParameterReader, name: string, fixed?: number): number {
  const given = name === 'lon_0' ? parameters.degrees(name, 0) : parameters.number(name, 0);
  // A longitude alone picks the UTM zone that it lies in.
  const isZone = name === 'lon_0' && parameters.text('proj') === 'utm' && !parameters.has('zone');
  if (fixed === undefined || given === 0 || isZone || Math.abs(given - fixed) < 1e-9)
    return fixed ?? given;
  throw new ProjectionError(
    `+${name}=${given} contradicts the ${fixed} that this +proj=${parameters.text('proj')} has. Remove it.`,
  );
}

function readAxes(parameters: ParameterReader): Pick<Plane, 'sign' | 'isSwapped'> {
  const axes = parameters.text('axis', 'enu');
  if (!/^([ew][ns]|[ns][ew])[ud]$/.test(axes))
    throw new ProjectionError(`Cannot use +axis=${axes}. Give directions such as enu or wsu.`);
  return {
    sign: [axes.includes('w') ? -1 : 1, axes.includes('s') ? -1 : 1],
    // `neu` only states an order, and x is always the easting. Other orders define the grid.
    isSwapped: /^(s|nw)/.test(axes),
  };
}

/** The plane of a projection of an ellipsoid whose semi-major axis is `radius`. */
export function readPlane(parameters: ParameterReader, formulas: Formulas, radius: number): Plane {
  const metersPerUnit = readUnit(parameters);
  const { easting, northing } = formulas.origin ?? {};
  return {
    scale: (radius * readScale(parameters, formulas.scale)) / metersPerUnit,
    offset: [
      readFixed(parameters, 'x_0', easting) / metersPerUnit,
      readFixed(parameters, 'y_0', northing) / metersPerUnit,
    ],
    ...readAxes(parameters),
    metersPerUnit,
  };
}
