// Oblique aspects, in the three forms of PROJ's ob_tran (Snyder 1987, pages 29 to 32).

import { DEGREES } from '../geodesy/angles.js';
import { multiply, spin, tilt, type Matrix } from '../geodesy/rotation.js';
import { ProjectionError } from './error.js';
import type { ParameterReader } from './proj-string.js';

const { sin, cos, tan, atan, atan2, asin } = Math;

/** The north pole's place in the new frame, in degrees. */
function readPole(parameters: ParameterReader): [longitude: number, latitude: number] {
  if (parameters.has('o_alpha')) {
    const [alpha, phi] = [parameters.angle('o_alpha'), parameters.latitude('o_lat_c', 0)];
    if (Math.abs(phi) === Math.PI / 2)
      throw new ProjectionError('+o_lat_c is a pole, where no azimuth is defined. Use +o_lat_p.');
    const lambda = parameters.angle('o_lon_c', 0) + atan2(-cos(alpha), -sin(alpha) * sin(phi));
    return [lambda * DEGREES, asin(cos(phi) * sin(alpha)) * DEGREES];
  }
  if (parameters.has('o_lat_p') || !parameters.has('o_lat_1'))
    return [parameters.degrees('o_lon_p', 0), parameters.degrees('o_lat_p')];

  const [phi1, phi2] = [parameters.latitude('o_lat_1'), parameters.latitude('o_lat_2')];
  const [lambda1, lambda2] = [parameters.angle('o_lon_1', 0), parameters.angle('o_lon_2', 0)];
  if (phi1 === phi2 || phi1 === 0 || Math.max(Math.abs(phi1), Math.abs(phi2)) === Math.PI / 2) {
    throw new ProjectionError(
      '+o_lat_1 and +o_lat_2 must differ, neither may be a pole, and the first may not be 0. Use +o_lat_p.',
    );
  }
  const [p, q] = [cos(phi1) * sin(phi2), sin(phi1) * cos(phi2)];
  const lambda = atan2(p * cos(lambda1) - q * cos(lambda2), q * sin(lambda2) - p * sin(lambda1));
  return [lambda * DEGREES, atan(-cos(lambda - lambda1) / tan(phi1)) * DEGREES];
}

/** The rotation from longitudes about `+lon_0` to those that the inner method takes. */
export function readAspect(parameters: ParameterReader): Matrix {
  const [longitude, latitude] = readPole(parameters);
  return multiply(spin(longitude), tilt(latitude - 90));
}
