import { ALL, View, initialize, registerTool } from 'granum';
import { createProjection } from 'granum/projections';
import { tessellateProjected, tessellateUnprojected } from 'granum/tessellation';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { fromEveryBackend } from '../../support/backends.js';
import { EXHAUSTIVE } from '../../support/system.js';
import { angle, tessellate, unit } from './sampling.js';

const mercator = await createProjection('+proj=merc +R=6371000');
const flight = { lon: [-74, 139.7], lat: [40.7, 35.7] };
const options = { toleranceMeters: 100 };

/** The bytes of the Views that are alive, and the most that were. */
function watchMemory() {
  const bytes = { live: 0, peak: 0 };
  onTestFinished(
    registerTool({
      allocateData: (event) => (bytes.peak = Math.max(bytes.peak, (bytes.live += event.bytes))),
      deallocateData: (event) => (bytes.live -= event.bytes),
    }),
  );
  return bytes;
}

beforeAll(() => initialize({ space: 'serial', codegen: 'js' }));

describe('arguments', () => {
  it('may be arrays, typed arrays or strided Views, which are left as they were', async () => {
    const table = View.from([
      [-74, 41],
      [140, 36],
    ]);
    const results = [];
    for (const lines of [
      { lon: [-74, 140], lat: [41, 36] },
      { lon: Float32Array.of(-74, 140), lat: Int16Array.of(41, 36), offsets: Uint32Array.of(0, 2) },
      {
        lon: table.subview(ALL, 0),
        lat: table.subview(ALL, 1),
        offsets: View.from(Int32Array.of(0, 2)),
      },
    ])
      results.push(await (await tessellateProjected(mercator, lines, options)).y.toArray());
    expect(results).toEqual([results[0], results[0], results[0]]);
    expect(await table.toArray()).toEqual([
      [-74, 41],
      [140, 36],
    ]);
  });

  it('may have no lines, empty lines and lines of one vertex', async () => {
    expect(await tessellate('projected', mercator, [], options)).toEqual([]);
    expect(
      await tessellate(
        'unprojected',
        mercator,
        [
          [],
          [[0, 0]],
          [],
          [
            [0, 0],
            [0, 0],
          ],
          [],
        ],
        options,
      ),
    ).toEqual([
      [],
      [[0, 0]],
      [],
      [
        [0, 0],
        [0, 0],
      ],
      [],
    ]);
  });

  it("give metres on the projection's globe, or on the Earth for a unit sphere", async () => {
    const count = async (radius, options) =>
      (
        await tessellateProjected(
          await createProjection(`+proj=merc +R=${radius}`),
          flight,
          options,
        )
      ).x.length;
    expect(await count(1737400, options)).toBe(await count(1, { toleranceRadians: 100 / 1737400 }));
    expect(await count(1, options)).toBe(await count(1, { toleranceRadians: 100 / 6371008.8 }));
    expect(await count(1, options)).toBeGreaterThan(await count(1737400, options));
  });

  it('may have z, which goes evenly along each edge', async () => {
    const [chain] = await tessellate(
      'projected',
      mercator,
      [
        [
          [-74, 40.7, 10],
          [139.7, 35.7, 20],
        ],
      ],
      options,
    );
    const [start, end] = [unit(-74, 40.7), unit(139.7, 35.7)];
    for (const [x, y, z] of chain) {
      const place = unit(...Object.values(mercator.kernel.inverse(x, y)));
      expect(z).toBeCloseTo(10 + (10 * angle(start, place)) / angle(start, end), 10);
    }
  });

  it.each([
    [flight, {}, /Give one tolerance/],
    [flight, { toleranceMeters: 1, toleranceRadians: 1 }, /Give one tolerance/],
    [flight, { toleranceRadians: 9e-14 }, /at least 1e-13/],
    [flight, { toleranceMeters: NaN }, /`toleranceMeters` is NaN.*at least 6.371e-7/],
    [flight, { toleranceMeters: '5' }, /is "5", but must be a number/],
    [flight, { ...options, maxVertices: -1 }, /`maxVertices` is -1/],
    [{ x: [0], y: [0] }, options, /`lon` must be a View of one axis/],
    [{ ...flight, lat: View.zeros([2, 1]) }, options, /`lat` must be a View of one axis/],
    [{ ...flight, z: [1] }, options, /`lon` has 2 elements and `z` has 1/],
    [
      { ...flight, offsets: [0, 1] },
      options,
      /end at the number of vertices, 2, but goes from 0 to 1/,
    ],
    [{ ...flight, offsets: [0, 3, 2] }, options, /element 2 is 2, after 3/],
    [{ ...flight, offsets: [0, 0.5, 2] }, options, /whole numbers/],
  ])('are refused with the cause: %#', (lines, options, message) =>
    expect(tessellateProjected(mercator, lines, options)).rejects.toThrow(message),
  );

  it('are refused if the projection was not awaited', () =>
    expect(
      tessellateUnprojected(createProjection('EPSG:3857'), { x: [], y: [] }, options),
    ).rejects.toThrow(/awaited result of createProjection/));
});

describe('size', () => {
  it('may be the limit, but not one more', async () => {
    const { length } = (await tessellateProjected(mercator, flight, options)).x;
    await tessellateProjected(mercator, flight, { ...options, maxVertices: length });
    await expect(
      tessellateProjected(mercator, flight, { ...options, maxVertices: length - 1 }),
    ).rejects.toThrow(`would have ${length} vertices, and the limit is ${length - 1}`);
  });

  it('is refused long before it is reached, and nothing is left', async () => {
    // These would need about 2e8 vertices, or 3 GB.
    const lines = Array.from({ length: 100 }, (_, k) => [
      [-60, 20 + k / 2],
      [70, 40],
    ]);
    const bytes = watchMemory();
    await expect(
      tessellate('projected', mercator, lines, { toleranceRadians: 1e-13 }),
    ).rejects.toThrow(/at least [\d,]+ vertices, and the limit is 10,000,200/);
    expect(bytes.peak).toBeLessThan(3e7);
    expect(bytes.live).toBeLessThanOrEqual(0);
  });

  it('takes memory in proportion, and passes a forecast at its exact limit', async () => {
    const bytes = watchMemory();
    let maxVertices;
    for (const toleranceRadians of [1e-7, 1e-9, 1e-11, 1e-11]) {
      Object.assign(bytes, { live: 0, peak: 0 });
      const { x } = await tessellateProjected(mercator, flight, { toleranceRadians, maxVertices });
      expect(bytes.peak / x.length).toBeLessThan(300);
      if (toleranceRadians === 1e-11) maxVertices = x.length;
    }
    expect(maxVertices).toBeGreaterThan(2 ** 17);
  });
});

it.runIf(EXHAUSTIVE)('gives the same bits on every host space and generator', async () => {
  const [first, ...others] = await fromEveryBackend(async () =>
    (await tessellateProjected(mercator, flight, { toleranceMeters: 0.05 })).x.toTypedArray(),
  );
  for (const other of others)
    expect(Buffer.compare(Buffer.from(other.buffer), Buffer.from(first.buffer))).toBe(0);
});
