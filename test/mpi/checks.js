// Runs on any number of ranks. Each expected value is computed from the ranks' numbers alone.

import assert from 'node:assert/strict';
import * as G from 'granum';
import { commWorld, decompose } from 'granum/mpi';

const { View, ALL } = G;
const world = await commWorld();
const { rank, size } = world;
const { space } = await G.initialize();
const range = (n) => Array.from({ length: n }, (_, k) => k);
const [next, previous, last] = [(rank + 1) % size, (rank + size - 1) % size, size - 1];

/** A View that a kernel has written, so that on a GPU the host lacks it. */
function made(data, options = {}) {
  const source = View.from(data, options);
  const view = View.zeros(source.shape, { dtype: source.dtype, layout: source.layout });
  const [to, from] = [view, source].map((of) => of.restride({ shape: [of.size], strides: [1] }));
  G.parallelFor(to.length, (i, { to, from }) => void (to[i] = from[i]), { to, from });
  return view;
}

const has = async (view, expected) => assert.deepEqual(await view.toArray(), expected);

const CHECKS = {
  async values() {
    const ordered = { init: () => [1, 0], join: ([a, b], [c, d]) => [a * c, b * c + d] };
    const cases = [
      [G.Sum, (r) => r + 0.5],
      [G.Prod, (r) => r + 2],
      [G.Min, (r) => (r === last ? NaN : r)],
      [G.Max, (r) => -r],
      [G.MinMax, (r) => ({ max: r, min: r })],
      [G.MinLoc, (r) => ({ value: r % 2 ? 0 : 1, index: 10 - r })],
      [G.MaxLoc, (r) => ({ value: 1, index: r })],
      [G.LogicalAnd, (r) => r < 1],
      [G.LogicalOr, (r) => r === 1],
      [G.BitwiseAnd, (r) => ~(1 << r)],
      [G.BitwiseOr, (r) => 1 << r],
      [G.BitwiseXor, (r) => r + 5],
      [ordered, (r) => [10, r + 1]],
      [{ init: () => 0n, join: (a, b) => a + b }, (r) => 2n ** 60n + BigInt(r)],
    ];
    for (const [reducer, of] of cases) {
      const upTo = (end) => range(end).map(of).reduce(reducer.join, reducer.init());
      assert.deepEqual(await world.allReduce(of(rank), reducer), upTo(size));
      assert.deepEqual(
        await world.reduce(of(rank), reducer, { root: last }),
        rank === last ? upTo(size) : undefined,
      );
      assert.deepEqual(await world.scan(of(rank), reducer), upTo(rank + 1));
      assert.deepEqual(await world.exclusiveScan(of(rank), reducer), upTo(rank));
    }
    assert.deepEqual(await world.allReduce({ n: 1, top: [rank] }, { n: G.Sum, top: [G.Max] }), {
      n: size,
      top: [last],
    });
    const settings = new Map([
      ['name', 'ü"\n'],
      ['sizes', Float64Array.of(1, 2)],
    ]);
    assert.deepEqual(
      await world.broadcast(rank === last ? settings : undefined, { root: last }),
      settings,
    );
    const texts = range(size).map((r) => 'x'.repeat(r));
    assert.deepEqual(await world.allGather(texts[rank]), texts);
    assert.deepEqual(await world.gather(texts[rank]), rank ? undefined : texts);
    assert.equal(await world.scatter(rank ? undefined : texts), texts[rank]);
  },

  async reductions() {
    const integers = ['int8', 'uint8', 'int16', 'uint16', 'int32', 'uint32', 'int64', 'uint64'];
    const joins = {
      Sum: (a, b) => a + b,
      Prod: (a, b) => a * b,
      Min: (a, b) => (b < a ? b : a),
      Max: (a, b) => (b > a ? b : a),
      BitwiseAnd: (a, b) => a & b,
      BitwiseOr: (a, b) => a | b,
      BitwiseXor: (a, b) => a ^ b,
    };
    for (const dtype of space === 'webgpu' ? ['int16'] : integers) {
      const bits = Number(/\d+/.exec(dtype));
      const wrap = (n) => BigInt[dtype[0] === 'u' ? 'asUintN' : 'asIntN'](bits, n);
      // Long enough for MPI's vector code, and wide enough to wrap.
      const of = (r) =>
        range(200).map((k) => wrap(BigInt(k + 1) * 0x9e3779b97f4a7c15n ** BigInt(r + 1)));
      for (const [name, join] of Object.entries(joins)) {
        const expected = range(size)
          .map(of)
          .reduce((a, b) => a.map((x, k) => wrap(join(x, b[k]))));
        const result = await world.allReduce(made(of(rank), { dtype }), G[name]);
        assert.deepEqual((await result.toArray()).map(BigInt), expected, `${name} of ${dtype}`);
      }
    }
    const total = (size * last) / 2;
    for (const dtype of ['float32', 'float64']) {
      const x = made(
        [
          [rank, 1],
          [rank === last ? NaN : 0, -rank],
        ],
        { dtype, layout: 'left' },
      );
      await has(await world.allReduce(x, G.Max), [
        [last, 1],
        [NaN, -0],
      ]);
      await has(
        await world.exclusiveScan(x.subview(0), G.Min),
        rank ? [0, 1] : [Infinity, Infinity],
      );
      const onRoot = await world.reduce(x.subview(0), G.Sum, { root: last });
      assert.deepEqual(await onRoot?.toArray(), rank === last ? [total, size] : undefined);
      const row = x.subview(0);
      assert.equal(await world.scan(row, G.Sum, { out: row }), row);
      await has(row, [(rank * (rank + 1)) / 2, rank + 1]);
    }
    await has(await world.allReduce(made([rank === 0, true]), G.LogicalAnd), [size === 1, true]);
    await has(await world.exclusiveScan(made([rank], { dtype: 'int16' }), G.Max), [
      rank ? rank - 1 : -32768,
    ]);
    await has(await world.allReduce(View.zeros([0])), []);
  },

  async distribution() {
    const A = made([
      [rank, 1, 2],
      [3, 4, rank],
    ]);
    await world.broadcast(A.subview(ALL, [0, 3, 2]), { root: last });
    await has(A, [
      [last, 1, 2],
      [3, 4, last],
    ]);
    await has(await world.broadcast(rank ? undefined : made([[1], [2]])), [[1], [2]]);
    const rowsOf = (r) => range(r + 1).map((k) => [r, k]);
    const rows = range(size).flatMap(rowsOf);
    await has(await world.allGather(made(rowsOf(rank), { layout: 'left' })), rows);
    assert.deepEqual(
      await (await world.gather(made(rank)))?.toArray(),
      rank ? undefined : range(size),
    );
    const more = [...rows, [8, 9]];
    const part = await world.scatter(rank === last ? made(more) : undefined, { root: last });
    const lengths = await world.allGather(part.length);
    assert.ok(Math.max(...lengths) - Math.min(...lengths) <= 1);
    await has(await world.allGather(part), more);
  },

  async messages() {
    // Too long to be buffered, so that neither may wait before the other has begun.
    const n = 100_000;
    const [mine, theirs] = [made(range(n).map((k) => k + rank)), View.zeros([n])];
    const [, status] = await Promise.all([world.send(mine, next), world.receive(theirs, previous)]);
    assert.deepEqual(status, { source: previous, tag: 0, count: n });
    const offBy = await G.parallelReduce(n, (i, sum, { x, by }) => sum + Math.abs(x[i] - i - by), {
      x: theirs,
      by: previous,
    });
    assert.equal(offBy, 0);

    const into = made(
      [
        [-1, -1],
        [-1, -1],
        [-1, -1],
      ],
      { layout: 'left' },
    );
    const receive = world.startReceive(into, 'any', { tag: 'any' });
    assert.equal(receive.test(), false);
    await world.barrier();
    // Idle Views are moved to make room, and one that is disposed of is reused, but not while MPI has them.
    const backwards = made([1, 2, rank]);
    const send = world.startSend(
      backwards.restride({ shape: [3], strides: [-1], offset: 2 }),
      next,
      { tag: 7 },
    );
    backwards.dispose();
    for (let k = 0; k < 200; k++) View.zeros([10_000]).fill(9);
    assert.deepEqual(await receive.wait(), { source: previous, tag: 7, count: 3 });
    await send.wait();
    await has(into, [
      [previous, 2],
      [1, -1],
      [-1, -1],
    ]);
    await world.barrier();
  },

  async halos() {
    // A launch on one column while the other's halo arrives, in memory that no launch has had yet.
    const line = decompose(world, [2 * size], { periodic: true });
    const both = View.from([0, rank + 1, rank + 1, 0].map((value) => [value, 0]));
    const exchange = line.exchangeHalo(both.subview(ALL, 0), { corners: false });
    G.parallelFor(4, (i, { v }) => void (v[i] = 9), { v: both.subview(ALL, 1) });
    await exchange;
    await has(
      both,
      [previous + 1, rank + 1, rank + 1, next + 1].map((value) => [value, 9]),
    );

    const shape = [7, 6, 9];
    const cases = [
      [{}, true],
      [{ periodic: true, halo: [1, 2, 1] }, true],
      [{ periodic: [false, true, true], grid: [1, 0, 1] }, false],
      [{ periodic: true, halo: [0, 1, 2], grid: [0, 1, 0] }, true],
    ];
    for (const [options, corners] of space === 'webgpu' ? cases.slice(1, 2) : cases) {
      const block = decompose(world, shape, options);
      const { begin, end, halo, localShape } = block;
      const periodic = shape.map(
        (_, axis) => options.periodic?.[axis] ?? options.periodic ?? false,
      );
      const code = (at) =>
        [0, 1].map((c) =>
          at.reduce((sum, k, axis) => 10 * sum + ((k + shape[axis]) % shape[axis]), c + 1),
        );
      const box = (extents, of, at = []) =>
        at.length === 3
          ? of(at)
          : range(extents[at.length]).map((k) => box(extents, of, [...at, k]));
      const field = (isFilled) =>
        box(localShape, (local) => {
          const at = local.map((k, axis) => k + begin[axis] - halo[axis]);
          const outside = range(3).filter(
            (axis) => at[axis] < begin[axis] || at[axis] >= end[axis],
          );
          const exists = at.every((k, axis) => periodic[axis] || (k >= 0 && k < shape[axis]));
          return !outside.length || (isFilled && exists && (corners || outside.length === 1))
            ? code(at)
            : [0, 0];
        });
      const views = ['right', 'left'].map((layout) => made(field(false), { layout }));
      await Promise.all(views.map((view) => block.exchangeHalo(view, { corners })));
      for (const view of views) await has(view, field(true));
      assert.deepEqual(
        await (await block.gather(views[1]))?.toArray(),
        rank ? undefined : box(shape, code),
      );
    }
  },

  async groups() {
    const group = await world.split(rank % 2, -rank);
    assert.deepEqual(
      await group.allGather(rank),
      range(size)
        .filter((r) => r % 2 === rank % 2)
        .reverse(),
    );
  },

  async errors() {
    const x = View.zeros([2]);
    await assert.rejects(world.send(x, size), /The rank to send to must be a rank from 0 to/);
    await assert.rejects(world.send(x, 0, { tag: -1 }), /A tag must be/);
    await assert.rejects(world.receive([0], 0), /must be a View/);
    await assert.rejects(world.allReduce(1, G.MinLoc), /takes an object as its value, and has 1/);
    await assert.rejects(world.allReduce(x, G.BitwiseOr), /cannot join elements of float64/);
    await assert.rejects(
      world.allReduce(x, G.Sum, { out: View.zeros([3]) }),
      /shape \[2\], but is .* \[3\]/,
    );
    await assert.rejects(world.allReduce(1, { root: 0 }), /The reducer of allReduce must be/);
    assert.throws(() => decompose(world, [4], { halo: 5 }), /Cannot cut \[4\] into/);
    await assert.rejects(
      decompose(world, [9, 9]).exchangeHalo(x),
      /must start with the block's localShape/,
    );
    if (size > 1) {
      const ring = decompose(world, [size], { periodic: true });
      const exchange = ring.exchangeHalo(View.zeros([3, rank ? 2 : 1]));
      if (!rank) await assert.rejects(exchange, /longer than the 1 elements/);
      else if (previous && next) await exchange;
      else await assert.rejects(exchange, /The halo from rank 0 is too short/);
    }
    const sent = world.send(View.zeros([3]), next);
    await assert.rejects(world.receive(x, previous), /longer than the 2 elements/);
    await sent;
    await assert.rejects(world.allGather({ x }), /a View, in whose place you can send/);
    await assert.rejects(world.allReduce(Promise.resolve(1)), /Await it first/);
    if (size === 1) return;
    await assert.rejects(
      world.allReduce(x, rank ? G.Max : G.Sum),
      /by sum, and rank 1 has .* by max/,
    );
    const uneven = View.zeros([1, rank ? 3 : 2]);
    await assert.rejects(
      world.allReduce(uneven),
      /rank 0 has allReduce on float64 of shape \[1, 2\] by sum, and rank 1 has .* \[1, 3\]/,
    );
    await assert.rejects(
      world.broadcast(x, { root: rank }),
      /with the root 0, and rank 1 has .* root 1/,
    );
    await assert.rejects(world.gather(uneven), /may differ only in their first extent/);
  },
};

for (const check of Object.values(CHECKS)) await check();
const passed = await world.allReduce(Object.keys(CHECKS).length);
if (!rank) console.log(`${passed} passed on ${size}`);
