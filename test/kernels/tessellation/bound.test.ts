import fc from 'fast-check';
import { initialize } from 'granum';
import { createProjection, listProjections } from 'granum/projections';
import { beforeAll, describe, expect, it } from 'vitest';
import { Random } from '../../support/random.js';
import { EXHAUSTIVE } from '../../support/system.js';
import { projectedError, tessellate, unprojectedError } from './sampling.js';

const EDGES = Number(process.env.EDGES ?? (EXHAUSTIVE ? 150 : 20));
/** Far from their centres, these do not invert their own points, so no bound can be measured. */
const INEXACT = ['tmerc', 'utm', 'sterea'];
const QUICK = ['merc', 'igh', 'aea'];

/** Edges between random places of a map's domain: long ones, and some of a few degrees. */
function randomEdges({ domain }, random, reach) {
  const place = () => {
    const { west, east, south, north } = random.pick(domain.lobes);
    if (reach < 1 && domain.horizon)
      return [360 * random.next(), 90 - reach * domain.horizon * random.next()];
    return [
      reach * (west + random.next() * (east - west)),
      south + random.next() * (north - south),
    ];
  };
  return Array.from({ length: EDGES }, () => {
    const [a, b] = [place(), place()];
    const part = random.pick([1, 1, 0.3, 0.03]);
    return [a, a.map((value, axis) => value + part * (b[axis] - value))].map(([lon, lat]) => {
      const { x, y } = domain.frame.inverse(lon, lat);
      return [x, y];
    });
  });
}

beforeAll(() => initialize({ space: 'serial', codegen: 'js' }));

describe.each(listProjections().filter(({ name }) => EXHAUSTIVE || QUICK.includes(name)))(
  '$name',
  ({ name, definition }) => {
    it.each(['projected', 'unprojected'])(
      'keeps %s edges within the tolerance',
      async (direction) => {
        const projection = await createProjection(definition);
        const isProjected = direction === 'projected';
        const onMap = ([lon, lat], end) => [
          ...Object.values(projection.kernel.forward(lon, lat)),
          end,
        ];
        const edges = randomEdges(
          projection,
          new Random(6),
          INEXACT.includes(name) ? 1 / 3 : 1,
        ).map((edge) => (isProjected ? edge : edge.map(onMap)));
        // The oracle takes a straight edge as it is given, not the short way.
        const map = isProjected ? projection : { kernel: projection.kernel };
        let worst = 0;
        for (const toleranceRadians of EXHAUSTIVE ? [1e-2, 1e-3, 1e-4, 1e-5] : [1e-2, 1e-4]) {
          const chains = await tessellate(direction, map, edges, { toleranceRadians });
          const errorOf = isProjected ? projectedError : unprojectedError;
          chains.forEach(
            (chain, k) =>
              (worst = Math.max(worst, errorOf(projection, edges[k], chain) / toleranceRadians)),
          );
        }
        if (process.env.EDGES) console.log(name, direction, worst.toFixed(4));
        expect(worst).toBeLessThanOrEqual(1);
        // Nor are edges halved for nothing. The gnomonic map draws geodesics straight.
        if (name !== 'gnom') expect(worst).toBeGreaterThan(0.5);
      },
    );
  },
);

it('keeps any edge within any tolerance, and its ends in place', async () => {
  const projection = await createProjection('+proj=eqc +R=1');
  const degrees = (limit) =>
    fc.oneof(
      fc.integer({ min: -limit / 15, max: limit / 15 }).map((k) => 15 * k),
      fc.integer({ min: -limit * 1e4, max: limit * 1e4 }).map((k) => k / 1e4),
    );
  const place = fc.tuple(degrees(180), degrees(90));
  const property = async (a, b, exponent) => {
    const isAntipodal = a[1] === -b[1] && (Math.abs(a[1]) === 90 || Math.abs(a[0] - b[0]) === 180);
    fc.pre(!isAntipodal);
    const toleranceRadians = 10 ** (-exponent / 10);
    const [chain] = await tessellate('projected', projection, [[a, b]], { toleranceRadians });
    expect(chain.flat().every(Number.isFinite)).toBe(true);
    expect(projectedError(projection, [a, b], chain)).toBeLessThanOrEqual(toleranceRadians);
    expect(chain[0][0]).toBeCloseTo((a[0] * Math.PI) / 180, 14);
    expect(Math.cos(chain.at(-1)[0] - (b[0] * Math.PI) / 180)).toBeCloseTo(1, 14);
    expect(chain.at(-1)[1]).toBeCloseTo((b[1] * Math.PI) / 180, 14);
  };
  await fc.assert(fc.asyncProperty(place, place, fc.integer({ min: 10, max: 50 }), property), {
    seed: 6,
    numRuns: EXHAUSTIVE ? 3000 : 60,
  });
});

it('keeps the smallest tolerance', async () => {
  const projection = await createProjection('+proj=merc +R=1');
  const edge = [
    [10, 50],
    [10.01, 50.003],
  ];
  const [chain] = await tessellate('projected', projection, [edge], { toleranceRadians: 1e-13 });
  expect(chain.length).toBeGreaterThan(100);
  expect(projectedError(projection, edge, chain)).toBeLessThanOrEqual(1e-13);
});
