// Where map libraries have hurt their users. Expected coordinates are from closed formulas.

import { readFileSync } from 'node:fs';
import { initialize } from 'granum';
import { listProjections } from 'granum/projections';
import { feature } from 'topojson-client';
import { beforeAll, describe, expect, it } from 'vitest';
import { distanceToArc, unit } from '../../kernels/tessellation/sampling.js';
import { EXHAUSTIVE } from '../../support/system.js';
import {
  COUNTRIES,
  areaOf,
  collection,
  featuresOf,
  geometryOf,
  polygonsOf,
  run,
  textOf,
  totalArea,
} from './support.js';

const R = 6378137;
const RADIANS = Math.PI / 180;
const MERCATOR = { to: 'EPSG:3857' };
const ORTHOGRAPHIC = { to: `+proj=ortho +R=${R}` };
const EQUAL_AREA = { to: `+proj=cea +R=${R}` };
const mercator = (lon, lat) => [R * lon * RADIANS, R * Math.asinh(Math.tan(lat * RADIANS))];
const near = (values, digits = 5) => values.map((value) => expect.closeTo(value, digits));
const box = (west, south, east, north) => [
  [west, south],
  [east, south],
  [east, north],
  [west, north],
  [west, south],
];

const topology = JSON.parse(readFileSync(COUNTRIES, 'utf8'));
const world = feature(topology, topology.objects.countries);
const country = (name) => world.features.find(({ properties }) => properties.name === name);

/** The area on the globe, as a fan of triangles by Van Oosterom and Strackee's formula. */
function areaOnGlobe(geometry) {
  const ringArea = (ring) => {
    const [a, ...rest] = ring.map((position) => unit(...position));
    const dot = (u, v) => u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
    return rest.slice(1).reduce((sum, c, k) => {
      const b = rest[k];
      const volume = dot(a, [
        b[1] * c[2] - b[2] * c[1],
        b[2] * c[0] - b[0] * c[2],
        b[0] * c[1] - b[1] * c[0],
      ]);
      return sum + 2 * Math.atan2(volume, 1 + dot(a, b) + dot(b, c) + dot(c, a));
    }, 0);
  };
  return (
    R *
    R *
    polygonsOf(geometry).reduce(
      (sum, rings) => sum + Math.abs(rings.reduce((own, ring) => own + ringArea(ring), 0)),
      0,
    )
  );
}

beforeAll(() => initialize({ space: 'serial', codegen: 'js' }));

describe('points', () => {
  it('have the longitude first, whatever order EPSG gives', async () => {
    expect(
      (await geometryOf('Point', [12, 55], { ...MERCATOR, from: 'EPSG:4326' })).coordinates,
    ).toEqual(near(mercator(12, 55)));
    expect(
      (await geometryOf('Point', mercator(12, 55), { from: 'EPSG:3857' })).coordinates,
    ).toEqual(near([12, 55], 10));
  });

  it('keep their side at +180° and -180°, as lines along them do', async () => {
    for (const lon of [180, -180]) {
      expect((await geometryOf('Point', [lon, 10], MERCATOR)).coordinates).toEqual(
        near(mercator(lon, 10)),
      );
      const { coordinates } = await geometryOf(
        'LineString',
        [
          [lon, -60],
          [lon, 70],
        ],
        MERCATOR,
      );
      expect(coordinates.map(([x]) => x)).toEqual(near(coordinates.map(() => mercator(lon, 0)[0])));
    }
  });

  it.each([
    ["Mercator's pole", [0, 90], MERCATOR],
    ['the far side of the globe', [120, 0], ORTHOGRAPHIC],
    ['a place off the map', [2 * R, 0], { from: ORTHOGRAPHIC.to, to: `+proj=longlat +R=${R}` }],
  ])('lose their own geometry alone at %s', async (_, coordinates, job) => {
    const points = [[0, 0], coordinates, [0, 0]].map((coordinates) => ({
      type: 'Point',
      coordinates,
    }));
    const { text, notes } = await run(collection(points), job);
    expect(JSON.parse(text).features.map(({ geometry }) => geometry)).toEqual([
      points[0],
      null,
      points[2],
    ]);
    expect(notes).toEqual(['1 feature is off the map, and written without a geometry.']);
  });
});

describe('lines', () => {
  it('are subdivided across the equator, though the midpoints agree, to the tolerance', async () => {
    const [a, b] = [
      [-40, -40],
      [40, 40],
    ];
    for (const tolerance of [100, 5000]) {
      const { coordinates } = await geometryOf('LineString', [a, b], { ...MERCATOR, tolerance });
      const errors = coordinates.slice(1).map(([x, y], k) => {
        const [u, v] = [(x + coordinates[k][0]) / 2 / R, (y + coordinates[k][1]) / 2 / R];
        return (
          R *
          distanceToArc(
            unit(u / RADIANS, Math.atan(Math.sinh(v)) / RADIANS),
            unit(...a),
            unit(...b),
          )
        );
      });
      expect(Math.max(...errors)).toBeLessThan(tolerance);
      expect(Math.max(...errors)).toBeGreaterThan(tolerance / 10);
    }
  });

  it('are cut where their geodesic meets the antimeridian, with z between its ends', async () => {
    const { type, coordinates } = await geometryOf('LineString', [
      [170, 40, 100],
      [-170, 40, 200],
    ]);
    const top = Math.atan(Math.tan(40 * RADIANS) / Math.cos(10 * RADIANS)) / RADIANS;
    expect(type).toBe('MultiLineString');
    expect(coordinates.map((part) => [part[0], part.at(-1)])).toEqual([
      [
        [170, 40, 100],
        [180, ...near([top, 150], 7)],
      ],
      [
        [-180, ...near([top, 150], 7)],
        [-170, 40, 200],
      ],
    ]);
    const heights = coordinates.flat().map(([, , z]) => z);
    expect(heights).toEqual(heights.toSorted((a, b) => a - b));
  });

  it('end at the horizon', async () => {
    const { coordinates } = await geometryOf(
      'LineString',
      [
        [0, 0],
        [150, 0],
      ],
      ORTHOGRAPHIC,
    );
    expect(coordinates.at(-1)).toEqual(near([R, 0], 3));
  });

  it('are parted at a pole that is a line, and not at one that is a point', async () => {
    const line = [
      [20, 70],
      [-160, 70],
    ];
    expect((await geometryOf('LineString', line)).coordinates).toEqual([
      [
        [20, 70],
        [20, 90],
      ],
      [
        [-160, 90],
        [-160, 70],
      ],
    ]);
    expect((await geometryOf('LineString', line, { to: `+proj=sinu +R=${R}` })).type).toBe(
      'LineString',
    );
  });

  it('keep what lies beyond the usual edge of a map, if it can be projected', async () => {
    const { coordinates } = await geometryOf(
      'LineString',
      [
        [10, 80],
        [10, 88],
      ],
      MERCATOR,
    );
    expect(coordinates.at(-1)).toEqual(near(mercator(10, 88)));
  });

  it('are straight in a projected source, or when asked', async () => {
    const { coordinates } = await geometryOf(
      'LineString',
      [mercator(-120, 49), mercator(100, 49)],
      { from: 'EPSG:3857' },
    );
    expect(coordinates.some(([lon]) => Math.abs(lon) < 1)).toBe(true);
    const asked = await geometryOf(
      'LineString',
      [
        [-120, 49],
        [-95, 49],
      ],
      { edges: 'straight' },
    );
    for (const [, lat] of [...coordinates, ...asked.coordinates])
      expect(Math.abs(lat - 49) * RADIANS * R).toBeLessThan(100);
  });
});

describe('polygons', () => {
  it('give the same map, wound either way', async () => {
    const reversed = structuredClone(world);
    for (const { geometry } of reversed.features)
      for (const ring of polygonsOf(geometry).flat()) ring.reverse();
    for (const job of [{ ...ORTHOGRAPHIC, format: 'svg' }, EQUAL_AREA])
      expect((await textOf(reversed, job)) === (await textOf(world, job))).toBe(true);
  });

  it.each([
    ['Fiji', 0],
    ['Russia', 0],
    ['Antarctica', 0],
    ['Antarctica', 77.7],
    ['Brazil', 130],
    ['South Africa', -152],
  ])(
    '%s is cut and closed about the meridian %d, with its area and no streak',
    async (name, lon) => {
      const [{ geometry }] = await featuresOf(country(name), {
        to: `${EQUAL_AREA.to} +lon_0=${lon}`,
        tolerance: 10,
      });
      expect(totalArea(geometry) / areaOnGlobe(country(name).geometry)).toBeCloseTo(1, 4);
      const positions = polygonsOf(geometry).flat(2);
      for (const side of [-1, 1])
        expect(positions.some(([x]) => Math.abs(x - side * Math.PI * R) < 0.01)).toBe(true);
      for (const ring of polygonsOf(geometry).flat()) {
        expect(ring.at(-1)).toEqual(ring[0]);
        const streaks = ring
          .slice(1)
          .filter(([x, y], k) => Math.abs(x - ring[k][0]) > R / 4 && y > -R + 0.01);
        expect(streaks).toEqual([]);
      }
    },
  );

  it('that were cut already keep their vertices', async () => {
    const ring = [
      [179.9, 10, 1],
      [180, 10, 2],
      [180, 10.05, 3],
      [180, 10.1, 4],
      [179.9, 10, 1],
    ];
    expect(await geometryOf('Polygon', [ring])).toEqual({ type: 'Polygon', coordinates: [ring] });
  });

  const zone = (south, north) => (Math.sin(north * RADIANS) - Math.sin(south * RADIANS)) / 2;
  const parallel = (lat) => Array.from({ length: 721 }, (_, k) => [k / 2 - 180, lat]);
  it.each([
    ['the whole globe', [box(-180, -90, 180, 90)], 1],
    ['a zone', [box(-180, -30, 180, 50)], zone(-30, 50)],
    ['a zone from 0° to 360°', [box(0, -30, 360, 50)], zone(-30, 50)],
    ['a lune of 200°', [box(-100, -90, 100, 90)], 200 / 360],
    [
      'a cap that is closed through its pole',
      [[...parallel(-60), [180, -90], [-180, -90]]],
      zone(-90, -60),
    ],
    ['a cap that is not', [parallel(60)], zone(60, 90)],
    ['what is between two rings around the poles', [parallel(-40), parallel(60)], zone(-40, 60)],
    ['the globe with a hole', [box(-180, -90, 180, 90), parallel(-60)], zone(-60, 90)],
  ])('may be %s', async (_, rings, part) => {
    for (const to of [
      EQUAL_AREA.to,
      `${EQUAL_AREA.to} +lon_0=33`,
      `+proj=ob_tran +o_proj=cea +o_lat_p=40 +R=${R}`,
    ]) {
      const geometry = await geometryOf('Polygon', rings, { to });
      expect(totalArea(geometry) / (4 * Math.PI * R * R), to).toBeCloseTo(part, 4);
    }
  });

  it('lose the slit that a flat map gave them', async () => {
    const cap = [...parallel(-60), [180, -75], [180, -90], [-180, -90]];
    const to = `+proj=ortho +lat_0=-90 +R=${R}`;
    for (const [ring, radii] of [
      [cap, [60]],
      [box(-180, -70, 180, -50), [50, 70]],
    ]) {
      const { coordinates } = await geometryOf('Polygon', [ring], { to });
      const latitudes = coordinates.map((own) => [
        ...new Set(own.map(([x, y]) => Math.round(Math.acos(Math.hypot(x, y) / R) / RADIANS))),
      ]);
      expect(latitudes).toEqual(radii.map((lat) => [lat]));
    }
  });

  it('are closed along the horizon, and may cover all that is in view', async () => {
    const half = await geometryOf('Polygon', [box(0, -90, 170, 90)], ORTHOGRAPHIC);
    const all = await geometryOf('Polygon', [box(-100, -90, 100, 90)], ORTHOGRAPHIC);
    expect([half, all].map((geometry) => totalArea(geometry) / (Math.PI * R * R))).toEqual(
      near([0.5, 1], 4),
    );
    expect(all.coordinates[0].length).toBeLessThan(2000);
  });

  it("stop at the edge of Mercator's square if they hold a pole", async () => {
    const [{ geometry }] = await featuresOf(country('Antarctica'), MERCATOR);
    expect(
      Math.min(
        ...polygonsOf(geometry)
          .flat(2)
          .map(([, y]) => y),
      ),
    ).toBeCloseTo(-Math.PI * R, 2);
  });

  it('keep a hole with the part that it is in', async () => {
    const { coordinates } = await geometryOf('Polygon', [
      box(170, -10, -170, 10),
      box(-178, -2, -174, 2),
    ]);
    const sides = coordinates.map((rings) =>
      rings.map((ring) => [Math.sign(ring[0][0]), Math.sign(areaOf(ring))]),
    );
    expect(sides.sort((a, b) => a.length - b.length)).toEqual([
      [[1, 1]],
      [
        [-1, 1],
        [-1, -1],
      ],
    ]);
  });

  it('are cut on the datum of the target', async () => {
    const to = '+proj=longlat +ellps=intl +towgs84=265,385,-194';
    const { coordinates } = await geometryOf('Polygon', [box(179, -17, -179, -16)], { to });
    const ranges = coordinates.map(([ring]) =>
      [Math.min, Math.max].map((extreme) => extreme(...ring.map(([lon]) => lon))),
    );
    expect(ranges.sort((a, b) => a[0] - b[0])).toEqual([
      [-180, expect.closeTo(-178.9964, 3)],
      [expect.closeTo(179.0036, 3), 180],
    ]);
  });
});

it.runIf(EXHAUSTIVE).each(listProjections())(
  'the world goes to $name in bounded work',
  async ({ definition }) => {
    const features = await featuresOf(world, { to: definition });
    const positions = features.flatMap(({ geometry }) => polygonsOf(geometry).flat(2));
    expect(positions.length).toBeGreaterThan(100);
    expect(positions.length).toBeLessThan(300_000);
    expect(positions.flat().every(Number.isFinite)).toBe(true);
  },
);
