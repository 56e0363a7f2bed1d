// Random polygons against an oracle that knows no cut: a convex polygon on the globe is what lies
// to the left of each of its edges.

import fc from 'fast-check';
import { initialize } from 'granum';
import { createTransformer, listProjections } from 'granum/projections';
import { beforeAll, describe, expect, it } from 'vitest';
import { Reprojector } from '../../../tools/granum/project/map/reprojector.js';
import { cross, dot, unit } from '../../kernels/tessellation/sampling.js';
import { Random } from '../../support/random.js';
import { EXHAUSTIVE } from '../../support/system.js';
import { areaOf, polygonsOf, windingOf } from './support.js';

const TOLERANCE = 3e-4;
const MAPS = [
  '+proj=eqc',
  '+proj=eqc +lon_0=150',
  '+proj=merc',
  '+proj=igh',
  '+proj=ortho +lat_0=30 +lon_0=-90',
  '+proj=ortho +lat_0=90',
  '+proj=aeqd +lat_0=-45 +lon_0=15',
  '+proj=ob_tran +o_proj=eqc +o_lat_p=30 +lon_0=60',
].map((definition) => `${definition} +R=6371000`);
const ALL = listProjections().map(({ definition }) => definition);

/** Most vertices are on a grid, so that many lie on a pole, a cut or a horizon. */
const degrees = (limit) =>
  fc.oneof(
    { weight: 2, arbitrary: fc.constantFrom(-limit, 0, limit) },
    { weight: 5, arbitrary: fc.integer({ min: -limit / 10, max: limit / 10 }).map((k) => 10 * k) },
    {
      weight: 2,
      arbitrary: fc.integer({ min: -limit * 997, max: limit * 997 }).map((k) => k / 997),
    },
  );
const place = fc.tuple(degrees(180), degrees(90));

/** The unit normals of a triangle's edges, pointing inward, or nothing if it is too flat. */
function normalsOf(corners) {
  const [a, b, c] = corners.map((corner) => unit(...corner));
  const volume = dot(cross(a, b), c);
  if (Math.abs(volume) < 0.01) return undefined;
  return [cross(a, b), cross(b, c), cross(c, a)].map((normal) =>
    normal.map((value) => (Math.sign(volume) * value) / Math.hypot(...normal)),
  );
}

/** The same triangle, halfway to its centre. */
function shrunk(corners) {
  const vectors = corners.map((corner) => unit(...corner));
  return vectors.map((own) => {
    const [x, y, z] = own.map(
      (value, k) => 2 * value + vectors[0][k] + vectors[1][k] + vectors[2][k],
    );
    return [Math.atan2(y, x), Math.atan2(z, Math.hypot(x, y))].map(
      (angle) => (angle * 180) / Math.PI,
    );
  });
}

beforeAll(() => initialize({ space: 'serial', codegen: 'js' }));

describe.each(EXHAUSTIVE ? [...MAPS, ...ALL] : MAPS.filter((_, k) => k % 3 === 0))(
  '%s',
  (definition) => {
    it('shows a polygon exactly where it is on the globe', async () => {
      const transformer = await createTransformer('+proj=longlat +R=6371000', definition);
      const { domain, kernel } = transformer.target;
      const reprojector = new Reprojector(transformer, {
        tolerance: TOLERANCE,
        edges: 'geodesic',
        trims: true,
      });
      const random = new Random(6);
      const probes = Array.from({ length: 150 }, () => {
        const { west, east, south, north } = random.pick(domain.lobes);
        const within = (low, high) => low + (0.03 + 0.94 * random.next()) * (high - low);
        const { x, y } = domain.frame.inverse(within(west, east), within(south, north));
        const given = transformer.datumShift.inverse(x, y);
        return { vector: unit(given.x, given.y), ...kernel.forward(x, y) };
      });

      const property = async (corners, hasHole) => {
        const triangles = hasHole ? [corners, shrunk(corners)] : [corners];
        const sides = triangles.map(normalsOf);
        fc.pre(sides.every(Boolean));
        const coordinates = triangles.map((ring) =>
          [...ring, ring[0]].map((corner) => [...corner]),
        );
        const feature = { geometry: { type: 'Polygon', coordinates }, place: 1 };
        await reprojector.reproject([feature]);
        const polygons = polygonsOf(feature.geometry);
        for (const [shell, ...holes] of polygons) {
          expect(shell.at(-1)).toEqual(shell[0]);
          expect(holes.every((hole) => areaOf(hole) < 0)).toBe(true);
        }
        const wrong = probes.filter(({ vector, x, y }) => {
          const depths = sides.map((normals) =>
            Math.min(...normals.map((normal) => dot(normal, vector))),
          );
          if (depths.some((depth) => Math.abs(depth) < TOLERANCE)) return false;
          const windings = polygons.map((rings) =>
            rings.reduce((sum, ring) => sum + windingOf(ring, x, y), 0),
          );
          const expected = depths[0] > 0 && !(depths[1] > 0) ? [1] : [];
          return windings.filter(Boolean).join() !== expected.join();
        });
        expect(wrong.length).toBe(0);
      };
      await fc.assert(fc.asyncProperty(fc.tuple(place, place, place), fc.boolean(), property), {
        seed: Number(process.env.SEED ?? 6),
        numRuns: EXHAUSTIVE && MAPS.includes(definition) ? 600 : 40,
      });
    });
  },
);
