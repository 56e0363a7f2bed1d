// Each method against PROJ, at points all over its domain.

import { createProjection, listProjections } from 'granum/projections';
import { beforeAll, describe, expect, it } from 'vitest';
import { EXHAUSTIVE } from '../../support/system.js';
import { SAMPLES } from './definitions.js';
import {
  HAS_PROJ,
  onSweptBackends,
  angular,
  askProj,
  inBatch,
  onHost,
  planar,
  scatter,
  worst,
} from './support.js';

const COUNT = EXHAUSTIVE ? 2000 : 150;
/** Methods of our own, each with the definition that is the same map in PROJ. */
const PRESETS = {
  plate_carree: '+proj=eqc',
  behrmann: '+proj=cea +lat_ts=30',
  hobo_dyer: '+proj=cea +lat_ts=37.5',
  gall_ortho: '+proj=cea +lat_ts=45',
  polar: '+proj=aeqd +lat_0=90',
};

const cases = [
  ...SAMPLES.map(([definition, area]) => ({ definition, same: definition, area })),
  ...Object.entries(PRESETS).map(([name, same]) => ({
    definition: `+proj=${name} +ellps=GRS80`,
    same: `${same} +ellps=GRS80`,
    area: undefined,
  })),
].map((each, seed) => ({ ...each, points: scatter(COUNT, each.area, seed), expected: [] }));

/** Values that a batch may hold beside good points, and that must not disturb them. */
const HOSTILE = [
  [NaN, 0, Infinity, 0, 1e30, 0, -3e38],
  [0, NaN, 0, -Infinity, 0, 1e30, -3e38],
];

/**
 * The worst errors in metres. The inverse must bring PROJ's image back to the point itself, since
 * PROJ's own inverses of equal-area maps are off by up to 1.6 mm.
 */
async function errors({ definition, points, expected }, run) {
  const projection = await createProjection(definition);
  const mapped = points.map((axis) => axis.map((value, i) => value + 0 * expected[0][i]));
  const withHostile = async (direction, input) => {
    const result = await run(
      projection,
      direction,
      input.map((axis, k) => [...HOSTILE[k], ...axis]),
    );
    expect(result.flatMap((axis) => axis.splice(0, HOSTILE[0].length))).toEqual(
      Array(14).fill(NaN),
    );
    return result;
  };
  return {
    forward:
      projection.metersPerUnit * worst(planar, await withHostile('forward', points), expected),
    inverse: worst(angular, await withHostile('inverse', expected), mapped),
  };
}

describe.skipIf(!HAS_PROJ)('each method is within 1 mm of PROJ', () => {
  beforeAll(() => {
    const answers = askProj(cases.map(({ same, points }) => ['project', same, ...points]));
    cases.forEach((each, k) => (each.expected = answers[k].forward));
  });

  const check = (run) => async (sample) => {
    expect(sample.expected[0].filter(Number.isFinite).length).toBeGreaterThan(COUNT / 3);
    const { forward, inverse } = await errors(sample, run);
    expect(forward).toBeLessThan(1e-3);
    expect(inverse).toBeLessThan(1e-3);
  };

  it.each(cases)(
    'on the host: $definition',
    check(({ kernel }, direction, input) => onHost(kernel[direction], input)),
  );

  onSweptBackends('in a batch', () => {
    it.each(cases)(
      '$definition',
      check((projection, direction, input) => inBatch(projection[direction], input)),
    );
  });
});

it('has a sample of every method', () => {
  const sampled = new Set(cases.map(({ definition }) => /proj=(\w+)/.exec(definition)[1]));
  expect(listProjections().filter(({ name }) => !sampled.has(name))).toEqual([]);
});
