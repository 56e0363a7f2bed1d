import { finalize, initialize } from 'granum';
import { createProjection } from 'granum/projections';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { BACKENDS } from '../../support/backends.js';
import { EXHAUSTIVE } from '../../support/system.js';
import { angle, projectedError, tessellate, unit, unprojectedError } from './sampling.js';

const toleranceRadians = 1e-4;
const isBreak = ([x]) => Number.isNaN(x);

/** The runs of a chain between its breaks. */
const runsOf = (chain) =>
  chain
    .reduce(
      (runs, vertex) => (isBreak(vertex) ? runs.push([]) : runs.at(-1).push(vertex), runs),
      [[]],
    )
    .filter(({ length }) => length);

async function chainOf(method, edge, options = { toleranceRadians }, direction = 'projected') {
  const projection = await createProjection(`+proj=${method} +R=1`);
  const [chain] = await tessellate(direction, projection, [edge], options);
  const placeOf = ([x, y]) => Object.values(projection.kernel.inverse(x, y));
  return { projection, chain, runs: runsOf(chain), placeOf };
}

const isQuick = ({ space, codegen }) => `${space} ${codegen}` === 'serial js';

describe.each(BACKENDS.filter((backend) => EXHAUSTIVE || isQuick(backend)))(
  'on $space with $codegen',
  (backend) => {
    beforeAll(() => initialize(backend));
    afterAll(finalize);

    it('subdivides an edge that crosses the equator symmetrically, though the midpoints agree', async () => {
      const edge = [
        [-30, -30],
        [30, 30],
      ];
      const { projection, chain } = await chainOf('merc', edge);
      expect(chain.length).toBeGreaterThan(16);
      expect(projectedError(projection, edge, chain)).toBeLessThanOrEqual(toleranceRadians);
    });

    it('takes the short way on an axis that wraps, and starts each line anew', async () => {
      const projection = await createProjection('+proj=merc +R=1');
      const around = [170, -170, -60, 60, 170, -170].map((lon) => [lon, 0]);
      const chains = await tessellate(
        'projected',
        projection,
        [
          around,
          [],
          [
            [-170, 0],
            [170, 0],
          ],
        ],
        { toleranceRadians },
      );
      const degrees = chains.map((chain) =>
        chain.map(([x]) => Math.round((x * 180) / Math.PI) + 0),
      );
      expect(degrees).toEqual([[170, 190, 245, 300, 360, 420, 475, 530, 550], [], [-170, -190]]);
    });

    it("follows an edge to within the tolerance of Mercator's pole", async () => {
      const { runs, chain, placeOf } = await chainOf('merc', [
        [20, 60],
        [0, 90],
      ]);
      expect(chain.length).toBeLessThan(2 / Math.sqrt(toleranceRadians));
      expect(runs.length).toBe(1);
      expect(chain.at(-1)).toEqual([NaN, NaN]);
      for (const vertex of runs[0]) expect(placeOf(vertex)[0]).toBeCloseTo(20, 9);
      expect(angle(unit(...placeOf(runs[0].at(-1))), [0, 0, 1])).toBeLessThan(toleranceRadians);
    });

    it('joins antipodal points through the equator at their mean longitude', async () => {
      const { projection, chain } = await chainOf('merc', [
        [-50, 30],
        [130, -30],
      ]);
      const middle = chain.findIndex(([x, y]) => Math.hypot(x - (40 * Math.PI) / 180, y) < 1e-12);
      expect(middle).toBeGreaterThan(0);
      expect(
        projectedError(
          projection,
          [
            [-50, 30],
            [40, 0],
          ],
          chain.slice(0, middle + 1),
        ),
      ).toBeLessThanOrEqual(toleranceRadians);
      expect(
        projectedError(
          projection,
          [
            [40, 0],
            [130, -30],
          ],
          chain.slice(middle),
        ),
      ).toBeLessThanOrEqual(toleranceRadians);
    });

    it('gives NaN for a vertex that is not on the globe, and keeps the other edges', async () => {
      const { chain } = await chainOf('merc', [
        [0, 0],
        [10, 0],
        [NaN, 0],
        [20, 0],
        [30, 0],
        [40, 91],
      ]);
      expect(chain.map(([x]) => Math.round((x * 180) / Math.PI))).toEqual([
        0,
        10,
        NaN,
        20,
        30,
        NaN,
      ]);
    });

    it('stops where the tolerance is below the precision', async () => {
      const edge = [
        [170, 70],
        [170.001, 70],
      ];
      const { projection, chain } = await chainOf('merc', edge, { toleranceRadians: 1e-13 });
      expect(chain.length).toBeLessThan(200);
      expect(chain.some(isBreak)).toBe(false);
      expect(projectedError(projection, edge, chain)).toBeLessThan(
        backend.space === 'webgpu' ? 2e-12 : 1e-13,
      );
      const straight = [chain[0], chain.at(-1)];
      const back = await chainOf('merc', straight, { toleranceRadians: 1e-13 }, 'unprojected');
      expect(back.chain.length).toBeLessThan(200);
    });

    it('keeps +180° and -180° on their sides', async () => {
      for (const lon of [180, -180]) {
        const { chain } = await chainOf('eqearth', [
          [lon, -80],
          [lon, 85],
        ]);
        expect(chain.length).toBeGreaterThan(50);
        expect(chain.every(([x]) => x * lon > 0)).toBe(true);
      }
    });

    it.each([
      ['eqearth', [170, 10], [-160, 40], 180],
      ['igh', [-60, 50], [-20, 60], 40],
    ])('breaks a line once where %s is cut', async (method, a, b, meridian) => {
      const { projection, chain, runs, placeOf } = await chainOf(method, [a, b]);
      expect(chain.filter(isBreak).length).toBe(1);
      expect(projectedError(projection, [a, b], chain)).toBeLessThanOrEqual(toleranceRadians);
      const [before, after] = [placeOf(runs[0].at(-1)), placeOf(runs[1][0])];
      expect(Math.abs(before[0])).toBeCloseTo(meridian, 2);
      expect(angle(unit(...before), unit(...after))).toBeLessThan(toleranceRadians);
    });

    it('ends a line at the horizon, and finds what is in view between hidden ends', async () => {
      const { runs, placeOf } = await chainOf('ortho', [
        [40, 20],
        [150, 30],
      ]);
      expect(runs.length).toBe(1);
      expect(placeOf(runs[0].at(-1))[0]).toBeCloseTo(90, 2);

      const inView = (x, y) => (Math.abs(x) < 10 ? { x, y } : { x: NaN, y: NaN });
      const window = { kernel: { forward: inView, inverse: inView } };
      const [chain, hidden] = await tessellate(
        'projected',
        window,
        [
          [
            [-25, 0],
            [60, 0],
          ],
          [
            [20, 0],
            [170, 0],
          ],
        ],
        { toleranceRadians },
      );
      expect(runsOf(chain).map((run) => [run[0][0], run.at(-1)[0]].map(Math.round))).toEqual([
        [-10, 10],
      ]);
      expect(hidden).toEqual([
        [NaN, NaN],
        [NaN, NaN],
      ]);
    });

    it('follows a hollow outline, all of whose chords are off the map', async () => {
      // The sides of this map curve inward.
      const flared = {
        forward: (lon, lat) => ({ x: lon * (1 + (lat / 90) ** 2), y: lat }),
        inverse: (x, y) => {
          const lon = x / (1 + (y / 90) ** 2);
          return Math.abs(lon) <= 180 + 1e-10 ? { x: lon, y } : { x: NaN, y: NaN };
        },
      };
      const [chain] = await tessellate(
        'projected',
        { kernel: flared },
        [
          [
            [180, -40],
            [180, 45],
          ],
        ],
        { toleranceRadians },
      );
      expect(chain.some(isBreak)).toBe(false);
      expect(chain.length).toBeLessThan(1000);
      for (let k = 1; k < chain.length; k++) {
        const [x, y] = [0, 1].map((axis) => (chain[k - 1][axis] + chain[k][axis]) / 2);
        expect(angle(unit(x / (1 + (y / 90) ** 2), y), unit(180, y))).toBeLessThan(
          toleranceRadians,
        );
      }
    });

    it('unprojects the part of a straight edge that is on the map', async () => {
      const edge = [
        [-2, 0.5, 0],
        [3, 0.5, 1],
      ];
      const { projection, chain, runs } = await chainOf(
        'ortho',
        edge,
        { toleranceRadians },
        'unprojected',
      );
      expect(runs.length).toBe(1);
      expect(
        [runs[0][0], runs[0].at(-1)].map(([lon, lat]) => [lon.toFixed(2), lat.toFixed(2)]),
      ).toEqual([
        ['-90.00', '30.00'],
        ['90.00', '30.00'],
      ]);
      expect(unprojectedError(projection, edge, chain)).toBeLessThanOrEqual(toleranceRadians);
    });
  },
);
