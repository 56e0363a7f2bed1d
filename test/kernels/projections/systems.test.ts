// EPSG codes, WKT and datum shifts, against PROJ.

import { finalize, initialize } from 'granum';
import { createProjection, createTransformer } from 'granum/projections';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { EXHAUSTIVE } from '../../support/system.js';
import {
  HAS_PROJ,
  SWEPT_BACKENDS,
  angular,
  askProj,
  inBatch,
  onHost,
  planar,
  scatter,
  worst,
} from './support.js';

/** One for each method, unit, order of axes and prime meridian that matters. */
const CODES = [
  32633, 32756, 3857, 3395, 3388, 2154, 27572, 2263, 6200, 3310, 3035, 3408, 9311, 3031, 5041,
  32661, 28992, 2056, 3375, 29873, 3078, 2046, 5513, 5514, 2065, 2066, 3139, 8044, 5880, 6933, 4087,
  8857, 3295, 3993, 6247, 27200, 31467,
];
const FRACTIONS = [
  [0.13, 0.71],
  [0.5, 0.5],
  [0.94, 0.08],
  [0.02, 0.97],
];

/** The worst error in metres, either way, of a definition of the system that PROJ answered for. */
async function errorOf(
  definition,
  { x, y },
  expected,
  run = ({ kernel }, way, input) => onHost(kernel[way], input),
) {
  const projection = await createProjection(definition);
  const forward =
    projection.metersPerUnit * worst(planar, await run(projection, 'forward', [x, y]), expected);
  return Math.max(forward, worst(angular, await run(projection, 'inverse', expected), [x, y]));
}

describe.skipIf(!HAS_PROJ)('EPSG codes', () => {
  let systems;
  beforeAll(() => {
    const [all] = askProj([['codes']]);
    const codes = [...CODES, ...all.filter((_, k) => EXHAUSTIVE || k % 61 === 0)];
    const answers = askProj(codes.map((code) => ['system', code, FRACTIONS]));
    systems = answers.map((answer, k) => ({ code: codes[k], ...answer }));
  }, 300_000);
  afterAll(finalize);

  it('are within 1 mm of PROJ, or name the method that is missing', async () => {
    const [wrong, refused] = [[], []];
    for (const system of systems) {
      try {
        const error = await errorOf(system.code, system, system.forward);
        if (!(error < 1e-3)) wrong.push(`${system.code}: ${error}`);
      } catch (error) {
        expect(error.message).toMatch(/uses the method/);
        refused.push(system.code);
      }
    }
    expect(wrong).toEqual([]);
    expect(refused.length).toBeLessThan(systems.length / 50);
    expect(refused.filter((code) => CODES.includes(code))).toEqual([]);
  });

  it.each(SWEPT_BACKENDS)(
    'are within 1 mm on $space with $codegen',
    { timeout: 900_000 },
    async (backend) => {
      await initialize(backend);
      const run = (projection, way, input) => inBatch(projection[way], input);
      for (const system of systems.slice(0, EXHAUSTIVE ? CODES.length : 3))
        expect(await errorOf(system.code, system, system.forward, run), system.code).toBeLessThan(
          1e-3,
        );
    },
  );
});

describe.skipIf(!HAS_PROJ)('WKT', () => {
  it('in each dialect reads as it does in PROJ', async () => {
    const dialects = ['WKT1_GDAL', 'WKT1_ESRI', 'WKT2_2019'];
    const answers = askProj(CODES.map((code) => ['system', code, FRACTIONS, dialects]));
    const written = answers.flatMap((system) =>
      system.texts.map((each) => ({ ...system, ...each })),
    );
    expect(written.length).toBeGreaterThan(2.5 * CODES.length);
    for (const system of written)
      expect(await errorOf(system.text, system, system.forward), system.text).toBeLessThan(1e-3);
  });

  it("of ESRI's world maps reads as their PROJ strings do", async () => {
    const names = [
      'moll',
      'robin',
      'eck4',
      'sinu',
      'mill +R_A',
      'igh',
      'ortho +lat_0=50 +f=0',
      'gall',
      'natearth',
      'aitoff',
      'wintri +lat_1=40',
      'eqdc +lat_1=20 +lat_2=60',
      'gnom +lat_0=80',
      'aeqd +lat_0=30',
      'stere +lat_0=30',
      'ortho +lat_0=50',
    ];
    const definitions = names.map((name) => `+proj=${name} +lon_0=10 +ellps=WGS84`);
    const [x, y] = scatter(5, [-20, 20, 40, 70]);
    const answers = askProj(
      definitions.flatMap((each) => [
        ['wkt', each, 'WKT1_ESRI'],
        ['project', each, x, y],
      ]),
    );
    for (let k = 0; k < answers.length; k += 2)
      expect(await errorOf(answers[k], { x, y }, answers[k + 1].forward), answers[k]).toBeLessThan(
        1e-3,
      );
  });
});

const BESSEL = '+ellps=bessel +towgs84=598.1,73.7,418.2,0.202,0.045,-2.455,6.7';
const BRITAIN = [-5, 50.5, 1, 58];
const PAIRS = [
  [
    `+proj=tmerc +lon_0=9 +x_0=3500000 ${BESSEL}`,
    '+proj=utm +zone=32 +ellps=intl +towgs84=-87,-98,-121',
    [3.3e6, 5.3e6, 3.7e6, 6e6],
  ],
  ['EPSG:4326', 'EPSG:27700', BRITAIN],
  ['EPSG:4258', 'EPSG:27700', BRITAIN],
  ['EPSG:4326', `+proj=longlat ${BESSEL}`, [-180, -90, 180, 90]],
  ['EPSG:4326', '+proj=longlat +R=6371000 +towgs84=0,0,0', [-180, -90, 180, 90]],
  ['EPSG:4326', '+proj=utm +zone=30 +datum=OSGB36', BRITAIN],
  ['EPSG:4277', '+proj=merc +R=6378137 +nadgrids=@null', BRITAIN],
  ['EPSG:4277', '+proj=utm +zone=30 +ellps=intl', BRITAIN],
  ['EPSG:3857', 'EPSG:28992', [4.5e5, 6.7e6, 7e5, 7e6]],
  ['EPSG:4326', 'EPSG:2169', [5.8, 49.5, 6.4, 50.1]],
  ['EPSG:4326', 'EPSG:4230', [-8, 37.5, -1, 43]],
  ['EPSG:4326', 'EPSG:4269', [-160, 19, -100, 45]],
  ['EPSG:4326', 'EPSG:3107', [130, -37, 140, -27]],
  ['EPSG:28355', 'EPSG:7855', [3e5, 5.8e6, 7e5, 7e6]],
  ['EPSG:2056', 'EPSG:25832', [2.5e6, 1.1e6, 2.8e6, 1.28e6]],
  ['EPSG:4326', 'EPSG:31281', [9.6, 46.8, 11.8, 47.5]],
  ['EPSG:4805', 'EPSG:4312', [28, 46.8, 33, 48]],
  ['EPSG:4326', '+proj=longlat +datum=WGS84 +lon_wrap=180', [-179, -80, 179, 80]],
  [
    'EPSG:4326',
    '+proj=ob_tran +o_proj=longlat +o_lat_p=39.25 +o_lon_p=0 +lon_0=18 +datum=WGS84',
    [-30, 30, 50, 70],
  ],
].map(([source, target, area]) => ({
  source,
  target,
  points: scatter(40, area),
  answer: undefined,
}));

async function expectLikeProj({ source, target, points, answer }, run) {
  const transformer = await createTransformer(source, target);
  for (const [way, side, input] of [
    ['forward', 'target', points],
    ['inverse', 'source', answer.forward],
  ]) {
    const error = worst(planar, await run(transformer, way, input), answer[way]);
    expect(error * transformer[side].metersPerUnit, `${source} to ${target}, ${way}`).toBeLessThan(
      1e-3,
    );
  }
}

describe.skipIf(!HAS_PROJ)('a transformer', () => {
  beforeAll(() => {
    const answers = askProj(
      PAIRS.map(({ source, target, points }) => ['transform', source, target, ...points]),
    );
    PAIRS.forEach((pair, k) => (pair.answer = answers[k]));
  });
  afterAll(finalize);
  const hosted = ({ kernel }, way, input) => onHost(kernel[way], input);

  it.each(PAIRS)('from $source to $target is within 1 mm of PROJ', (pair) =>
    expectLikeProj(pair, hosted),
  );

  it.each(SWEPT_BACKENDS)(
    'shifts datums on $space with $codegen',
    { timeout: 900_000 },
    async (backend) => {
      await initialize(backend);
      for (const pair of EXHAUSTIVE ? PAIRS : PAIRS.filter(({ target }) => target === 'EPSG:4230'))
        await expectLikeProj(pair, (transformer, way, input) => inBatch(transformer[way], input));
    },
  );

  it('finds the datum of WKT by its name, its code or its own shift', async () => {
    const bound = `+proj=utm +zone=30 ${BESSEL}`;
    const texts = askProj([
      ...['WKT1_ESRI', 'WKT1_GDAL', 'WKT2_2019'].map((dialect) => ['wkt', 'EPSG:27700', dialect]),
      ...['WKT1_GDAL', 'WKT2_2019'].map((dialect) => ['wkt', bound, dialect]),
      ['wkt', 'EPSG:7405', 'WKT1_ESRI'],
      ['wkt', 'EPSG:7405', 'WKT2_2019'],
    ]);
    const points = scatter(5, BRITAIN);
    const [british, own] = askProj(
      ['EPSG:27700', bound].map((to) => ['transform', 4326, to, ...points]),
    );
    for (const target of texts) {
      const answer = /Airy/.test(target) ? british : own;
      await expectLikeProj({ source: 4326, target, points, answer }, hosted);
    }
  });
});
