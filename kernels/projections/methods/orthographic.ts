// The ellipsoid seen from far above a point (EPSG's method 9840). Stretching it along its axis
// makes it a sphere and keeps the rays parallel, so the inverse too is in closed form.

import { capture } from 'granum';
import { DEGREES, HALF_PI, MARGIN, SLACK, sinesOf } from '../geodesy/angles.js';
import { fromLocal, toLocal } from '../geodesy/local-frame.js';
import type { ProjectionMethod } from '../method.js';

export const orthographic: ProjectionMethod = {
  name: 'ortho',
  title: 'Orthographic',
  example: '+lat_0=45 +lon_0=-105',
  setup(parameters, { eccentricitySquared: es, flattening }) {
    const phi0 = parameters.latitude('lat_0', 0);
    const center = sinesOf(phi0);
    const b = 1 - flattening;
    // The disc is an ellipse of this height, around the image of the Earth's centre.
    const height = Math.sqrt(1 - es * center.cos ** 2);
    const middle = (es * center.sin * center.cos) / Math.sqrt(1 - es * center.sin ** 2);
    const ray = { sin: center.sin / height, cos: (b * center.cos) / height };
    // How far 1 − r² may fall at the rim. PROJ's rim belongs to every view but an ellipsoid's
    // oblique ones.
    const isOblique = phi0 !== 0 && Math.abs(phi0) !== HALF_PI;
    const rim = es === 0 ? -2 * MARGIN : isOblique ? SLACK : -1e-11;
    return {
      forward: capture(
        () => [es, center, middle, SLACK, sinesOf, toLocal],
        (lambda, phi) => {
          const latitude = sinesOf(phi);
          const { east, north, up } = toLocal(center, lambda, latitude);
          const nu = up >= -SLACK ? 1 / Math.sqrt(1 - es * latitude.sin * latitude.sin) : NaN;
          return { x: nu * east, y: nu * (north - es * latitude.sin * center.cos) + middle };
        },
      ),
      inverse: capture(
        () => [b, ray, height, middle, rim, fromLocal],
        (east, y) => {
          const north = (y - middle) / height;
          const square = 1 - east * east - north * north;
          if (!(square >= rim)) return { x: NaN, y: NaN };
          const up = Math.sqrt(Math.max(0, square));
          const { lambda, sin, cos } = fromLocal(ray, { east, north, up });
          return { x: lambda, y: Math.atan2(sin, b * cos) };
        },
      ),
      scale: 1,
      outline: { cap: { latitude: phi0 * DEGREES, radius: 90 } },
    };
  },
};
