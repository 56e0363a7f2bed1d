// The forms that a batch takes, and kernels inside a user's workunit.

import {
  ALL,
  View,
  capture,
  explain,
  finalize,
  initialize,
  parallelFor,
  registerTool,
} from 'granum';
import {
  createProjection,
  createTransformer,
  getProjectionMethod,
  listProjections,
  registerProjection,
} from 'granum/projections';
import { afterAll, describe, expect, it } from 'vitest';
import { onEveryBackend } from '../../support/backends.js';
import { angular, inBatch, onHost, onSweptBackends, planar, scatter, worst } from './support.js';

/** x is twice the longitude and y three times the latitude, but for rounding. */
const LINEAR = `+proj=linear +R=${180 / Math.PI}`;
registerProjection({
  name: 'linear',
  title: 'Linear',
  setup(parameters) {
    const height = parameters.number('height', 3);
    return {
      forward: capture(
        () => [height],
        (lambda, phi) => ({ x: 2 * lambda, y: height * phi }),
      ),
      inverse: capture(
        () => [height],
        (x, y) => ({ x: x / 2, y: y / height }),
      ),
    };
  },
});

const rounded = async (values) =>
  Array.from(values instanceof View ? await values.toTypedArray() : values, (value) =>
    Number(value.toFixed(4)),
  );

onSweptBackends('a batch', () => {
  it('works in place on Views and typed arrays, and fails a point alone', async () => {
    const { forward, inverse } = await createProjection(LINEAR);
    for (const make of [(values) => View.from(values), (values) => Float64Array.from(values)]) {
      const [x, y] = [make([1, 2, 180, -180]), make([10, 91, -90, 0])];
      const result = await forward(x, y, { out: { x, y } });
      expect(result.x).toBe(x);
      expect([await rounded(x), await rounded(y)]).toEqual([
        [2, NaN, 360, -360],
        [30, NaN, -270, 0],
      ]);
      await inverse(x, y, { out: { x: y, y: x } });
      expect([await rounded(y), await rounded(x)]).toEqual([
        [1, NaN, 180, -180],
        [10, NaN, -90, 0],
      ]);
    }
  });

  it('maps interleaved points and keeps their other numbers', async () => {
    const { forwardInterleaved, inverseInterleaved } = await createProjection(LINEAR);
    expect(await rounded(await forwardInterleaved([1, 2, 3, 4]))).toEqual([2, 6, 6, 12]);
    const flat = await forwardInterleaved([1, 2, 7, 3, 4, 8], { stride: 3 });
    expect(await rounded(flat)).toEqual([2, 6, 7, 6, 12, 8]);
    expect(await inverseInterleaved(flat, { stride: 3, out: flat })).toBe(flat);
    expect(await rounded(flat)).toEqual([1, 2, 7, 3, 4, 8]);

    const rows = View.from([
      [1, 2, 7],
      [3, 4, 8],
    ]);
    const copy = await forwardInterleaved(rows);
    await forwardInterleaved(rows, { out: rows });
    expect(copy.shape).toEqual([2, 3]);
    for (const view of [copy, rows]) expect(await rounded(view)).toEqual([2, 6, 7, 6, 12, 8]);
  });
});

onEveryBackend('a kernel', () => {
  it('gives in a workunit what it gives on the host', async () => {
    const { kernel } = await createTransformer('EPSG:4326', 'EPSG:32633');
    const points = scatter(100, [12, -80, 18, 84]);
    const [x, y] = points.map((axis) => View.from(axis));
    const out = View.zeros([2, 100]);
    parallelFor(
      100,
      (i, { kernel, x, y, out }) => {
        const point = kernel.forward(x[i], y[i]);
        out[0][i] = point.x;
        out[1][i] = point.y;
      },
      { kernel, x, y, out },
    );
    const expected = onHost(kernel.forward, points);
    expect(worst(planar, await out.toArray(), expected)).toBeLessThan(1e-5);
  });
});

describe('a batch', () => {
  afterAll(finalize);

  it('computes float32 coordinates in float64, and takes columns and no points at all', async () => {
    const { forward, kernel } = await createProjection('EPSG:32633');
    const out = { x: new Float32Array(1), y: new Float32Array(1) };
    await forward(Float32Array.of(12.5), Float32Array.of(55.25), { out });
    expect(out.x[0]).toBe(Math.fround(kernel.forward(12.5, 55.25).x));
    const rows = View.from([[12.5, 55.25]]);
    const { y } = await forward(rows.subview(ALL, 0), rows.subview(ALL, 1), { space: 'serial' });
    expect(y.get(0)).toBeCloseTo(kernel.forward(12.5, 55.25).y, 6);
    expect((await forward([], [])).x.shape).toEqual([0]);
  });

  it('is one launch from one projected system to another', async () => {
    const { forward } = await createTransformer('EPSG:27700', 'EPSG:3035');
    const labels = [];
    const stop = registerTool({ beginParallelFor: ({ label }) => labels.push(label) });
    await forward([4e5], [3e5]);
    stop();
    expect(labels).toEqual(['tmerc to laea forward']);
  });

  it.each(['EPSG:32633', 'EPSG:2154', 'EPSG:5070', 'EPSG:3857'])(
    'to %s is vectorized',
    async (target) => {
      await initialize({ space: 'serial', codegen: 'wasm' });
      const { kernel } = await createTransformer('EPSG:4326', target);
      const [x, y] = [View.zeros([99]), View.zeros([99])];
      for (const map of [kernel.forward, kernel.inverse]) {
        const { vectorized, checks } = explain(
          99,
          (i, { map, x, y }) => void (y[i] = map(x[i], x[i]).y),
          { map, x, y },
        );
        expect({ vectorized, checks }).toEqual({ vectorized: true, checks: 0 });
      }
    },
  );

  it('says what is wrong with its arguments', async () => {
    const { forward, forwardInterleaved } = await createProjection(LINEAR);
    const one = new Float64Array(1);
    for (const [call, message] of [
      [() => forward(1, 2), /For one point, use kernel.forward/],
      [() => forward([1], [1, 2]), /x has 1 elements and y has 2/],
      [() => forward(['1'], [1]), /x\[0\] is not a number/],
      [() => forward(View.zeros([1, 1]), one), /rank 2/],
      [() => forward(one, one, { out: { x: one, y: one } }), /one array/],
      [
        () => forward(one, one, { out: { x: one, y: new Int32Array(1) } }),
        /out.y cannot hold fractions/,
      ],
      [
        () => forward(one, one, { out: { x: new Float64Array(2), y: one } }),
        /out.x has the shape \[2\]/,
      ],
      [() => forwardInterleaved([1, 2, 3]), /does not hold points of 2/],
      [() => forwardInterleaved([1, 2], { stride: 1 }), /from 2 up/],
    ])
      await expect(call()).rejects.toThrow(message);
  });
});

describe('a registered method', () => {
  afterAll(finalize);

  it('gets the whole pipeline: meridian, scale, false origin, unit and aspect', async () => {
    const { kernel, bounds } = await createProjection(
      `${LINEAR} +height=1 +lon_0=10 +k_0=5 +x_0=100 +to_meter=2`,
    );
    expect(await rounded(Object.values(kernel.forward(13, 4)))).toEqual([65, 10]);
    expect(await rounded([bounds.width, bounds.height])).toEqual([1800, 450]);
    expect(kernel.inverse(951, 0)).toEqual({ x: NaN, y: NaN });
    const oblique = await createProjection(`+proj=ob_tran +o_${LINEAR.slice(1)} +o_lat_p=60`);
    const [x, y] = await inBatch(oblique.inverse, [[0], [0]]);
    expect(angular(x[0], y[0], 0, 30)).toBeLessThan(1e-6);
  });

  it('is listed, is checked for unknown parameters, and cannot replace another', async () => {
    expect(listProjections().at(-1)).toEqual({
      name: 'linear',
      title: 'Linear',
      definition: '+proj=linear',
    });
    await expect(createProjection(`${LINEAR} +hieght=1`)).rejects.toThrow(/Did you mean height/);
    const method = getProjectionMethod('linear');
    for (const name of ['merc', 'longlat'])
      expect(() => registerProjection({ ...method, name })).toThrow(/exists/);
    expect(() => registerProjection({ name: 'nothing' })).toThrow(/setup/);
  });
});
