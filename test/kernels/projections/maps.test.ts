// Edges, bounds, aspects, distortion, tiles and zones.

import { View, finalize, parallelFor } from 'granum';
import {
  WGS84,
  createOblique,
  createProjection,
  createTransformer,
  createUtm,
  createWebMercator,
  listProjections,
  utmCodeAt,
} from 'granum/projections';
import { afterAll, describe, expect, it } from 'vitest';
import { EXHAUSTIVE } from '../../support/system.js';
import {
  HAS_PROJ,
  angular,
  askProj,
  inBatch,
  onHost,
  onSweptBackends,
  planar,
  scatter,
  worst,
} from './support.js';

const { PI, SQRT2 } = Math;
const ALL = await Promise.all(
  listProjections().map(async ({ name, definition }) => ({
    name,
    map: await createProjection(definition),
  })),
);
const WHOLE_WIDTH = ALL.filter(
  ({ map: { domain } }) => !domain.isOblique && domain.lobes[0].west === -180,
);
const failed = (points) => points[0].map((x, i) => Number.isNaN(x) && Number.isNaN(points[1][i]));

it('takes the longitude first, whatever order EPSG gives the axes', async () => {
  // EPSG:4326 and EPSG:3035 both list north first, and the origin of the second is 10°E, 52°N.
  const { x, y } = (await createTransformer('EPSG:4326', 'EPSG:3035')).kernel.forward(10, 52);
  expect(planar(x, y, 4321000, 3210000)).toBeLessThan(1e-6);
});

it.each(WHOLE_WIDTH)('$name keeps the sides of ±180°, both ways', ({ map: { kernel } }) => {
  for (const latitude of [-25, 0, 33, 70]) {
    for (const longitude of [-180, 180]) {
      const { x, y } = kernel.forward(longitude, latitude);
      const inside = kernel.forward(longitude * (1 - 1e-12), latitude);
      expect(planar(x, y, inside.x, inside.y)).toBeLessThan(0.01);
      expect(kernel.inverse(x, y).x).toBeCloseTo(longitude, 8);
    }
  }
});

it.each(ALL)('$name brings back each pole that it shows', ({ map: { kernel, domain } }) => {
  for (const pole of [-90, 90].filter(
    (y) =>
      Math.abs(domain.frame.forward(0, y).y - (domain.south + domain.north) / 2) <=
      (domain.north - domain.south) / 2,
  )) {
    for (const longitude of [-170, 0, 33]) {
      const { x, y } = kernel.forward(longitude, pole);
      expect(kernel.inverse(x, y).y).toBeCloseTo(pole, 5);
    }
  }
});

onSweptBackends('a map', () => {
  it('fails alone a pole of Mercator, and keeps the sides of ±180°', async () => {
    const { forward, inverse } = await createTransformer('EPSG:4326', 'EPSG:3857');
    const there = await inBatch(forward, [
      [180, 0, -180, 0, 190],
      [0, 90, 0, -90, 0],
    ]);
    expect(failed(there)).toEqual([false, true, false, true, false]);
    const [x] = await inBatch(inverse, there);
    expect(x.map(Math.round)).toEqual([180, NaN, -180, NaN, -170]);
  });

  it('fails alone the far side of an orthographic map, and a point off it', async () => {
    const { forward, inverse } = await createProjection('+proj=ortho +R=1');
    expect(
      failed(
        await inBatch(forward, [
          [89, 91, 90],
          [0, 0, 0],
        ]),
      ),
    ).toEqual([false, true, false]);
    expect(
      failed(
        await inBatch(inverse, [
          [0.7, 0.8, 1],
          [0.7, 0.7, 0],
        ]),
      ),
    ).toEqual([false, true, false]);
  });

  it.runIf(EXHAUSTIVE)(
    'is like the host at its poles, edges and far off it',
    { timeout: 900_000 },
    async () => {
      const grid = (xs, ys) => [xs.flatMap((x) => ys.map(() => x)), xs.flatMap(() => ys)];
      const places = grid(
        [-180, -100, -40, 0, 90, 180],
        [-90, -89.999, -45, 0, 1e-9, 5, 89.999, 90],
      );
      const far = grid([-3e21, -1e12, 0, 4e8, 1e30], [-1e30, -7e9, 0, 9e7, 3e21]);
      for (const { name, map } of ALL) {
        const [actual, expected] = [
          await inBatch(map.forward, places),
          onHost(map.kernel.forward, places),
        ];
        // Far out on the plane, only the relative error means anything.
        const error = (x, y, u, v) =>
          planar(x, y, u, v) / Math.max(1, (Math.hypot(u, v) / 3e7) ** 2);
        expect.soft(worst(error, actual, expected), name).toBeLessThan(1e-3);
        expect
          .soft(failed(await inBatch(map.inverse, far)), name)
          .toEqual(failed(onHost(map.kernel.inverse, far)));
      }
    },
  );
});

it.each([
  ['moll', 2.5, 1.2],
  ['eqearth', 2.7, 1.2],
  ['eqearth', 0, 1.5],
  ['sinu', 2, 1],
  ['robin', 0, 1.36],
  ['cea', 0, 1.001],
  ['eqc', 0, 1.6],
  ['igh', -0.7, 1.1],
  ['healpix', 0, 1.2],
  ['wintri', 2.5, 1.5],
  ['hammer', 2.9, 0],
  ['aeqd', 3.2, 0],
  ['lcc +lat_1=40', 0, 5],
  ['lagrng', 1.9, 1.9],
  ['krovak', 0, 0.1],
])('%s has nothing at %d, %d', async (name, x, y) => {
  expect((await createProjection(`+proj=${name} +R=1`)).kernel.inverse(x, y)).toEqual({
    x: NaN,
    y: NaN,
  });
});

describe('bounds', () => {
  it.each([
    ['merc', PI, PI],
    ['moll', 2 * SQRT2, SQRT2],
    ['sinu', PI, PI / 2],
    ['cea', PI, 1],
    ['cass', PI / 2, PI],
    ['ortho +lat_0=37', 1, 1],
    ['aitoff', PI, PI / 2],
    ['healpix', PI, PI / 2],
    ['lagrng', 2, 2],
    ['ob_tran +o_proj=hammer +o_lat_p=20', 2 * SQRT2, SQRT2],
  ])('of %s are those of its formulas', async (name, x, y) => {
    const { bounds } = await createProjection(`+proj=${name} +R=1 +x_0=10`);
    const expected = { xMin: 10 - x, xMax: 10 + x, yMin: -y, yMax: y, width: 2 * x, height: 2 * y };
    for (const key in expected) expect(bounds[key], key).toBeCloseTo(expected[key], 7);
  });

  it.each(ALL)(
    'of $name hold its domain, on which it is continuous',
    ({ map: { bounds, domain, kernel } }) => {
      for (const { west, east, south, north } of domain.lobes) {
        const steps = Array.from({ length: 400 }, (_, k) => (k + 0.5) / 400);
        for (const along of [steps, steps.toReversed()]) {
          const diagonal = [
            along.map((t) => west + t * (east - west)),
            steps.map((t) => south + t * (north - south)),
          ];
          const [x, y] = onHost(kernel.forward, onHost(domain.frame.inverse, diagonal));
          expect(x.every((value) => value >= bounds.xMin && value <= bounds.xMax)).toBe(true);
          expect(y.every((value) => value >= bounds.yMin && value <= bounds.yMax)).toBe(true);
          expect(worst(planar, [x.slice(1), y.slice(1)], [x, y])).toBeLessThan(bounds.width / 15);
        }
      }
    },
  );
});

it.each(ALL.filter(({ map }) => map.period.x || map.period.y))(
  '$name repeats after its period',
  ({ map }) => {
    const { x, y } = map.kernel.forward(20, 30);
    const back = map.kernel.inverse(x + map.period.x, y - map.period.y);
    expect(angular(back.x, back.y, 20, 30)).toBeLessThan(1e-6);
  },
);

describe('an oblique aspect', () => {
  const points = scatter(50, [-80, -80, 80, 80]);

  it('of Mercator about a point of the equator is the transverse Mercator, on its side', async () => {
    const oblique = await createOblique('+proj=merc +R=1', {
      longitude: 90,
      latitude: 0,
      rotation: -90,
    });
    const [x, y] = onHost((await createProjection('+proj=tmerc +R=1')).kernel.forward, points);
    expect(
      worst(planar, onHost(oblique.kernel.forward, points), [y.map((v) => -v), x]),
    ).toBeLessThan(1e-13);
  });

  it('about the north pole only moves the central meridian', async () => {
    const base = await createProjection('+proj=moll +lon_0=7 +pm=3');
    const oblique = await createOblique(base, { longitude: 20, latitude: 90, rotation: 5 });
    const moved = await createProjection('+proj=moll +lon_0=35');
    expect(
      worst(planar, onHost(oblique.kernel.forward, points), onHost(moved.kernel.forward, points)),
    ).toBeLessThan(1e-6);
    await expect(createOblique(oblique, { longitude: 0, latitude: 0 })).rejects.toThrow(
      /already oblique/,
    );
  });
});

describe('distortion', () => {
  afterAll(finalize);

  it.skipIf(!HAS_PROJ)("is PROJ's", async () => {
    const definitions = [
      'utm +zone=32',
      'aea +lat_1=20 +lat_2=50',
      'wintri +lat_1=40',
      'laea +lat_0=40',
      'poly',
    ].map((name) => `+proj=${name} +ellps=WGS84`);
    const [x, y] = scatter(10, [-20, -60, 40, 80]);
    const names = {
      meridianScale: 'meridional_scale',
      parallelScale: 'parallel_scale',
      areaScale: 'areal_scale',
      maxScale: 'tissot_semimajor',
      minScale: 'tissot_semiminor',
      angularDistortion: 'angular_distortion',
      convergence: 'meridian_convergence',
    };
    for (const [k, factors] of askProj(
      definitions.map((each) => ['factors', each, x, y]),
    ).entries()) {
      const { distortionAt } = await createProjection(definitions[k]);
      for (const [ours, theirs] of Object.entries(names)) {
        // PROJ's angle is the root of a difference, and so has half the digits.
        const digits = ours === 'angularDistortion' ? 5 : 7;
        x.forEach((_, i) =>
          expect(distortionAt(x[i], y[i])[ours], `${definitions[k]} ${ours}`).toBeCloseTo(
            factors[theirs][i],
            digits,
          ),
        );
      }
    }
  });

  it('holds on a cut and at a pole, in any unit, and is NaN off the map', async () => {
    const { distortionAt } = await createProjection('+proj=merc +R=1 +units=ft');
    for (const longitude of [-180, 179.9999, 180])
      expect(distortionAt(longitude, 60).areaScale).toBeCloseTo(4, 7);
    expect(Object.values(distortionAt(0, 90))).toEqual(Array(7).fill(NaN));
    expect((await createProjection('+proj=igh')).distortionAt(-40, 60).areaScale).toBeCloseTo(1, 7);
    expect((await createProjection('+proj=ups')).distortionAt(0, 90).maxScale).toBeCloseTo(
      0.994,
      6,
    );
  });

  it('can be measured in a workunit', async () => {
    const { distortionAt } = await createProjection('+proj=merc +R=1');
    const scale = View.zeros([2]);
    parallelFor(
      2,
      (i, { distortionAt, scale }) => void (scale[i] = distortionAt(0, 60 * i).maxScale),
      { distortionAt, scale },
    );
    expect((await scale.toArray()).map((value) => value.toFixed(6))).toEqual([
      '1.000000',
      '2.000000',
    ]);
  });
});

it('numbers web tiles from the top left', async () => {
  const { kernel, bounds, period } = await createWebMercator(10);
  for (const [longitude, latitude] of [
    [-180, 85],
    [13.4, 52.5],
    [151.2, -33.9],
  ]) {
    const { x, y } = kernel.forward(longitude, latitude);
    const row = 512 * (1 - Math.asinh(Math.tan((latitude * PI) / 180)) / PI);
    expect(planar(x, y, (1024 * (longitude + 180)) / 360, row)).toBeLessThan(1e-10);
    expect(kernel.inverse(x, y).y).toBeCloseTo(latitude, 11);
  }
  expect(
    [bounds.xMin, bounds.yMin, bounds.xMax, bounds.yMax, period.x].map((v) => Math.round(v) + 0),
  ).toEqual([0, 0, 1024, 1024, 1024]);
  await expect(createWebMercator(-1)).rejects.toThrow(/from 0 to 40/);
});

describe('UTM', () => {
  it.each([
    [-180, 0, '01N'],
    [180, -1, '60S'],
    [-147.7, 64.8, '06N'],
    [151.2, -33.9, '56S'],
    [0, 84, '31N'],
    [-1e-9, -80, '30S'],
    [5.3, 60.4, '32N'],
    [5.3, 55.9, '31N'],
    [2.9, 60, '31N'],
    [8.9, 78, '31N'],
    [9, 78, '33N'],
    [21, 78, '35N'],
    [41, 80, '37N'],
    [42, 80, '38N'],
  ])('has %d, %d in %s', (longitude, latitude, code) =>
    expect(utmCodeAt(longitude, latitude)).toBe(code),
  );

  it('by code and by place is the system of EPSG', async () => {
    const expected = (await createProjection(32756)).kernel.forward(151.2, -33.9);
    for (const zone of ['56S', '56s', { x: 151.2, y: -33.9 }]) {
      const utm = await createUtm(zone);
      expect([utm.code, utm.kernel.forward(151.2, -33.9)]).toEqual(['56S', expected]);
    }
  });

  it('refuses what is no zone', async () => {
    for (const code of ['00N', '61N', '33T', '33'])
      await expect(createUtm(code)).rejects.toThrow(/as in 06N/);
    await expect(createUtm({ x: 0, y: 85 })).rejects.toThrow(/use \+proj=ups/);
    expect(() => utmCodeAt(NaN, 0)).toThrow(/longitude/);
  });
});

it('has the radii of WGS 84', () => {
  const { semiMajorAxis, semiMinorAxis, meanRadius } = WGS84;
  expect([semiMajorAxis, semiMinorAxis.toFixed(6), meanRadius.toFixed(4)]).toEqual([
    6378137,
    '6356752.314245',
    '6371008.7714',
  ]);
});
