import { ProjectionError } from './definitions/error.js';
import { readPrimeMeridian } from './definitions/plane.js';
import { ParameterReader } from './definitions/proj-string.js';
import type { Definition } from './definitions/read.js';
import { buildSide, sideOf, type Projection } from './projection.js';

/** Where an oblique map has what was its north pole, and how it is turned about it, in degrees. */
export interface Aspect {
  readonly longitude: number;
  readonly latitude: number;
  /** Moves the map's centre eastward around the new pole. 0 by default. */
  readonly rotation?: number;
}

/** The same map of a globe that is turned, so that another point takes the north pole's place. */
export async function createOblique(
  base: Definition | Projection,
  aspect: Aspect,
): Promise<Projection> {
  const { longitude, latitude, rotation = 0 } = aspect;
  if (!Number.isFinite(longitude) || !Number.isFinite(rotation) || !(Math.abs(latitude) <= 90))
    throw new RangeError('An aspect needs a longitude, and a latitude from -90 to 90, in degrees.');
  const { system } = await sideOf(base);
  const parameters = new ParameterReader(system.values);
  const name = parameters.text('proj');
  if (name === 'ob_tran')
    throw new ProjectionError('This projection is already oblique. Start from its normal aspect.');
  const values = new Map(system.values)
    .set('proj', 'ob_tran')
    .set('o_proj', name)
    .set('o_lat_p', String(latitude))
    .set(
      'o_lon_p',
      String(180 - rotation - parameters.degrees('lon_0', 0) - readPrimeMeridian(parameters)),
    )
    .set('lon_0', String(longitude + 180));
  values.delete('pm');
  return buildSide({ values, datum: system.datum }).projection;
}
