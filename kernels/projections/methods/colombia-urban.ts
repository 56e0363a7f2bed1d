// The plane grids of Colombian cities, at the height +h_0 (EPSG's method 1052).

import { capture } from 'granum';
import { cosLatitude } from '../geodesy/angles.js';
import type { ProjectionMethod } from '../method.js';
import { trimmedCap } from './families/azimuthal.js';

export const colombiaUrban: ProjectionMethod = {
  name: 'col_urban',
  title: 'Colombia urban',
  example: '+lat_0=4.68 +lon_0=-74.15 +h_0=2550',
  setup(parameters, { semiMajorAxis, eccentricitySquared: es }) {
    const phi0 = parameters.latitude('lat_0', 0);
    const height = parameters.number('h_0', 0) / semiMajorAxis;
    /** The radius of curvature across the meridian. That along it is (1 − e²) times its cube. */
    const nuAt = capture(
      () => [es],
      (phi: number) => 1 / Math.sqrt(1 - es * Math.sin(phi) * Math.sin(phi)),
    );
    const nu0 = nuAt(phi0);
    const rho0 = (1 - es) * nu0 ** 3;
    const [widening, bend] = [1 + height / nu0, Math.tan(phi0) / (2 * rho0 * nu0)];
    return {
      forward: capture(
        () => [es, phi0, rho0, height, widening, bend, nuAt, cosLatitude],
        (lambda, phi) => {
          const run = lambda * nuAt(phi) * cosLatitude(phi);
          const nu = nuAt((phi + phi0) / 2);
          const lift = 1 + height / ((1 - es) * nu * nu * nu);
          return { x: widening * run, y: lift * rho0 * (phi - phi0 + bend * run * run) };
        },
      ),
      // The method defines this inverse, though it undoes the forward formulas only nearly.
      inverse: capture(
        () => [es, phi0, rho0, height, bend, nuAt, cosLatitude],
        (x, y) => {
          const run = x / (1 + height);
          const phi = phi0 + y / (rho0 * (1 + height / (1 - es))) - bend * run * run;
          return { x: run / (nuAt(phi) * cosLatitude(phi)), y: phi };
        },
      ),
      scale: 1,
      outline: trimmedCap(phi0, 5),
    };
  },
};
