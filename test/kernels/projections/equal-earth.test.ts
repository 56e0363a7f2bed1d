import fc from 'fast-check';
import { View, parallelFor } from 'granum';
import { equalEarth } from 'granum/projections';
import { describe, expect, it } from 'vitest';
import fixture from './fixtures/equal-earth.json';

describe('Equal Earth', () => {
  it("gives PROJ's answers, on the host and in a workunit", () => {
    const table = View.from(fixture.map(([lon, lat]) => [lon, lat]));
    parallelFor(
      table.length,
      (i, { table, equalEarth }) => {
        ({ x: table[i][0], y: table[i][1] } = equalEarth.forward(table[i][0], table[i][1]));
      },
      { table, equalEarth },
    );
    fixture.forEach(([lon, lat, x, y], i) => {
      for (const point of [equalEarth.forward(lon, lat), { x: table[i][0], y: table[i][1] }]) {
        expect(Math.hypot(point.x - x, point.y - y)).toBeLessThan(1e-14);
      }
    });
  });

  it('is inverted anywhere on the map', () => {
    const degrees = (limit) =>
      fc.integer({ min: -limit * 1000, max: limit * 1000 }).map((k) => k / 1000);
    fc.assert(
      fc.property(degrees(180), degrees(90), (lon, lat) => {
        const { x, y } = equalEarth.forward(lon, lat);
        const back = equalEarth.inverse(x, y);
        expect(Math.abs(back.x - lon)).toBeLessThan(1e-11);
        // The map is flat at the poles, so there the latitude keeps half of its digits.
        expect(Math.abs(back.y - lat)).toBeLessThan(Math.abs(lat) > 89 ? 1e-5 : 1e-11);
      }),
      {
        seed: 6,
        numRuns: 2000,
        examples: [
          [180, 90],
          [-180, -90],
          [180, 0],
        ],
      },
    );
  });

  it('gives NaN off the globe and off the map', () => {
    const points = [
      equalEarth.forward(0, 91),
      equalEarth.forward(NaN, 0),
      equalEarth.inverse(2.7, 1),
      equalEarth.inverse(0, 1.4),
    ];
    expect(points).toEqual(points.map(() => ({ x: NaN, y: NaN })));
  });
});
