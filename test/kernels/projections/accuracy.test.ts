// What PROJ cannot tell: the fitted latitudes against mpmath, and properties that define each map.

import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { createProjection, listProjections } from 'granum/projections';
import { describe, expect, it } from 'vitest';
import { EXHAUSTIVE } from '../../support/system.js';
import { angular } from './support.js';

const { latitudes, maps } = JSON.parse(
  readFileSync(new URL('fixtures/latitudes.json', import.meta.url), 'utf8'),
);
const RUNS = { seed: 6, numRuns: EXHAUSTIVE ? 3000 : 100 };
const between = (min, max) =>
  fc.integer({ min: 0, max: 1e9 }).map((k) => min + ((max - min) * k) / 1e9);

/** Points of a projection's domain, in degrees, away from the edges by a part of each lobe. */
const pointsOf = ({ domain }, margin) =>
  fc
    .tuple(
      fc.constantFrom(...domain.lobes),
      between(margin, 1 - margin),
      between(margin, 1 - margin),
    )
    .map(([{ west, east, south, north }, u, v]) =>
      domain.frame.inverse(west + u * (east - west), south + v * (north - south)),
    );

it.each(maps)(
  '$definition agrees with its integral',
  async ({ definition, flattening, northings }) => {
    const { kernel } = await createProjection(definition);
    const bound = flattening < 0.01 ? 2e-14 : 1e-11;
    latitudes.forEach((latitude, i) => {
      expect(Math.abs(kernel.forward(0, latitude).y / northings[i] - 1)).toBeLessThan(bound);
      expect(angular(0, kernel.inverse(0, northings[i]).y, 0, latitude, 1)).toBeLessThan(bound);
    });
  },
);

describe('the inverse undoes the forward map all over the domain', () => {
  // Colombia's inverse is by definition approximate. Robinson's pieces overlap by metres.
  const LOOSE = { col_urban: 20, robin: 10, goode: 30 };
  it.each(listProjections())('$name', async ({ name, definition }) => {
    const projection = await createProjection(definition);
    const { forward, inverse } = projection.kernel;
    const returns = ({ x, y }) => {
      const there = forward(x, y);
      const back = inverse(there.x, there.y);
      return angular(back.x, back.y, x, y) < (LOOSE[name] ?? 1e-4);
    };
    fc.assert(fc.property(pointsOf(projection, 1e-3), returns), RUNS);
  });
});

describe('a point of the plane is NaN, or the image of its inverse', () => {
  // Equal Earth takes what lies just beyond a pole for the pole.
  const exact = listProjections().filter(({ name }) => !['col_urban', 'eqearth'].includes(name));
  it.each(exact)('$name', async ({ definition }) => {
    const { kernel, bounds, period } = await createProjection(definition);
    const around = (min, size) => between(min - size / 5, min + 1.2 * size);
    const apart = (gap, length) => (length ? gap - length * Math.round(gap / length) : gap);
    const isImage = (x, y) => {
      const point = kernel.inverse(x, y);
      if (Number.isNaN(point.x)) return Number.isNaN(point.y);
      const image = kernel.forward(point.x, point.y);
      // Krüger's series drifts by metres in this margin, and a wrong point is off by far more.
      return Math.hypot(apart(image.x - x, period.x), apart(image.y - y, period.y)) < 100;
    };
    fc.assert(
      fc.property(around(bounds.xMin, bounds.width), around(bounds.yMin, bounds.height), isImage),
      RUNS,
    );
  });
});

describe('on an ellipsoid and with any parameters', () => {
  const figure = between(0, 0.1).map((f) => `+a=6e6 +f=${f}`);
  const holds = (methods, isTrue) =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...methods),
        figure,
        between(5, 80),
        between(-30, 30),
        between(10, 70),
        async (method, figure, latitude, x, y) => {
          const projection = await createProjection(
            `+proj=${method.replace('#', latitude)} ${figure}`,
          );
          return isTrue(projection.distortionAt(x, y));
        },
      ),
      RUNS,
    );

  it('equal-area maps keep areas', () =>
    holds(
      [
        'aea +lat_1=# +lat_2=40',
        'cea +lat_ts=#',
        'laea +lat_0=#',
        'sinu',
        'eqearth',
        'moll',
        'eck4',
        'hammer',
      ],
      ({ areaScale }) => Math.abs(areaScale - 1) < 1e-8,
    ));

  it('conformal maps keep angles', () =>
    holds(
      [
        'lcc +lat_1=#',
        'merc +lat_ts=#',
        'stere +lat_0=#',
        'sterea +lat_0=#',
        'somerc +lat_0=#',
        'omerc +lat_0=# +alpha=70',
        'tmerc +lat_0=#',
        'lagrng +lat_1=#',
      ],
      ({ angularDistortion }) => angularDistortion < 1e-6,
    ));

  it('equidistant maps keep the length of meridians', () =>
    holds(
      ['eqdc +lat_1=# +lat_2=40', 'eqc +ellipsoidal +lat_ts=#', 'polar'],
      ({ meridianScale }) => Math.abs(meridianScale - 1) < 1e-8,
    ));

  it('the geodesic from A to B is as long as that from B to A', () =>
    fc.assert(
      fc.asyncProperty(
        figure,
        between(-90, 90),
        between(-180, 180),
        between(-90, 90),
        async (figure, from, x, to) => {
          const length = async (start, end) => {
            const point = (
              await createProjection(`+proj=aeqd +lat_0=${start} ${figure}`)
            ).kernel.forward(x, end);
            return Math.hypot(point.x, point.y);
          };
          return Math.abs((await length(from, to)) - (await length(to, from))) < 1e-4;
        },
      ),
      RUNS,
    ));
});
