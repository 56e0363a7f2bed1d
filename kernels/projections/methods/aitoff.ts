// Maps that squeeze the globe into part of an equatorial azimuthal map and stretch that out again,
// and Winkel's mean of one of them with the equirectangular map (Snyder 1993, "Flattening the Earth").

import { capture } from 'granum';
import { ProjectionError } from '../definitions/error.js';
import { HALF_PI, clamp, cosLatitude } from '../geodesy/angles.js';
import { SPHERICAL } from '../geodesy/latitudes.js';
import type { Formulas, ProjectionMethod } from '../method.js';
import { EQUIDISTANT } from './azimuthal-equidistant.js';
import { azimuthal, type Spacing } from './families/azimuthal.js';
import { solvedInverse } from './families/newton.js';
import { longitudeAt } from './families/pseudocylindrical.js';
import { EQUAL_AREA } from './lambert-azimuthal.js';

/** The azimuthal map of longitudes times `squeeze`, made `aspect` times as wide and that much lower. */
function stretched(spacing: Spacing, squeeze: number, aspect: number): Formulas {
  const { forward, inverse } = azimuthal(spacing, SPHERICAL, 0, [aspect / squeeze, 1 / aspect]);
  return {
    forward: capture(
      () => [squeeze, forward],
      (lambda, phi) => forward(squeeze * lambda, phi),
    ),
    inverse: capture(
      () => [squeeze, inverse, longitudeAt],
      (x, y) => {
        const point = inverse(x, y);
        const width = Math.max(Math.cos(point.y), 1e-16);
        return { x: longitudeAt((point.x / squeeze) * width, width, Math.PI), y: point.y };
      },
    ),
    scale: 1,
  };
}

export const aitoff: ProjectionMethod = {
  name: 'aitoff',
  title: 'Aitoff',
  isSpherical: true,
  setup: () => stretched(EQUIDISTANT, 0.5, 1),
};

export const hammer: ProjectionMethod = {
  name: 'hammer',
  title: 'Hammer',
  isSpherical: true,
  setup(parameters) {
    const [squeeze, aspect] = [parameters.number('W', 0.5), parameters.number('M', 1)];
    if (squeeze > 0 && squeeze <= 1 && aspect > 0) return stretched(EQUAL_AREA, squeeze, aspect);
    throw new ProjectionError('+proj=hammer needs a +W above 0 and up to 1, and a positive +M.');
  },
};

export const winkelTripel: ProjectionMethod = {
  name: 'wintri',
  title: 'Winkel tripel',
  isSpherical: true,
  setup(parameters) {
    const width = Math.cos(parameters.latitude('lat_1', Math.acos(2 / Math.PI)));
    const forward = capture(
      () => [width, EQUIDISTANT],
      (lambda: number, phi: number) => {
        const [north, cos] = [Math.sin(phi), Math.cos(phi)];
        const east = cos * Math.sin(lambda / 2);
        const factor = EQUIDISTANT.spread({ east, north, up: cos * Math.cos(lambda / 2) });
        return { x: factor * east + (width * lambda) / 2, y: (factor * north + phi) / 2 };
      },
    );
    const guess = capture(
      () => [width, HALF_PI, clamp, cosLatitude],
      (x: number, y: number) => {
        const phi = 0.9 * clamp(y, HALF_PI);
        return { x: (2 * x) / (width + cosLatitude(phi)), y: phi };
      },
    );
    return { forward, inverse: solvedInverse(forward, guess), scale: 1 };
  },
};
