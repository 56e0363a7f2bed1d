import { capture } from 'granum';
import { GLOBE } from '../domain.js';
import { equalEarth } from '../equal-earth.js';
import { DEGREES, RADIANS, SLACK, norm, otherLeg } from '../geodesy/angles.js';
import type { ProjectionMethod } from '../method.js';

/** The methods that are always registered. */
export const BUILT_IN: readonly ProjectionMethod[] = [
  {
    name: 'merc',
    title: 'Mercator',
    isSpherical: true,
    setup: () => ({
      forward: (x, phi) => ({ x, y: Math.asinh(Math.tan(phi)) }),
      inverse: (x, y) => ({ x, y: Math.atan(Math.sinh(y)) }),
      period: { x: 2 * Math.PI },
      infiniteAt: 'poles',
      outline: {
        lobes: [{ ...GLOBE, south: -85.0511287798066, north: 85.0511287798066 }],
        isTrimmed: true,
      },
    }),
  },
  {
    name: 'eqc',
    title: 'Equirectangular',
    isSpherical: true,
    setup: () => ({
      forward: (x, y) => ({ x, y }),
      inverse: (x, y) => ({ x, y }),
      period: { x: 2 * Math.PI },
    }),
  },
  {
    name: 'eqearth',
    title: 'Equal Earth',
    isSpherical: true,
    setup: () => ({
      forward: capture(
        () => [equalEarth, DEGREES],
        (x, y) => equalEarth.forward(x * DEGREES, y * DEGREES),
      ),
      inverse: capture(
        () => [equalEarth, RADIANS],
        (x, y) => {
          const point = equalEarth.inverse(x, y);
          return { x: point.x * RADIANS, y: point.y * RADIANS };
        },
      ),
    }),
  },
  {
    name: 'ortho',
    title: 'Orthographic',
    isSpherical: true,
    example: '+lat_0=45 +lon_0=-105',
    setup(parameters) {
      const phi0 = parameters.latitude('lat_0', 0);
      const [s, c] = [Math.sin(phi0), Math.cos(phi0)];
      return {
        forward: capture(
          () => [s, c, SLACK],
          (lambda, phi) => {
            const u = Math.cos(phi) * Math.cos(lambda);
            const isSeen = s * Math.sin(phi) + c * u >= -SLACK;
            return {
              x: isSeen ? Math.cos(phi) * Math.sin(lambda) : NaN,
              y: c * Math.sin(phi) - s * u,
            };
          },
        ),
        inverse: capture(
          () => [s, c, SLACK, norm, otherLeg],
          (x, y) => {
            const z = norm(x, y) <= 1 + SLACK ? otherLeg(norm(x, y)) : NaN;
            return {
              x: Math.atan2(x, c * z - s * y),
              y: Math.atan2(s * z + c * y, norm(x, c * z - s * y)),
            };
          },
        ),
        outline: { cap: { latitude: phi0 * DEGREES, radius: 90 } },
      };
    },
  },
];
