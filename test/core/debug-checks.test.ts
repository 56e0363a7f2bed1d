import {
  BitwiseOr,
  LogicalAnd,
  LogicalOr,
  MDRangePolicy,
  Max,
  MaxLoc,
  Min,
  MinLoc,
  Prod,
  Sum,
  TeamPolicy,
  View,
  capture,
  initialize,
  parallelFor,
  parallelReduce,
  parallelScan,
  sort,
} from 'granum';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { fromText } from '../support/oracle.js';

beforeAll(() => initialize({ debug: true }));

const ramp = (length, at = (k) => k + 1) => View.from(Array.from({ length }, (_, k) => at(k)));

function logged() {
  const lines = [];
  const log = vi.spyOn(console, 'log').mockImplementation((line) => lines.push(line));
  onTestFinished(() => log.mockRestore());
  return lines;
}

describe('a reducer in debug mode', () => {
  const MISMATCH = 'not combine values as its reducer does';
  const reduce = (step, reducer, x = ramp(20)) =>
    parallelReduce('k', x.length, fromText(`(i, r, { x }) => ${step}`), { x }, reducer);

  it('is reported with the values that show the mistake', async () => {
    await expect(parallelReduce('k', 1000, (i, most) => Math.max(most, i))).rejects.toThrow(
      `"k" does ${MISMATCH}: iteration 2 turns the running value 1 into 2, and the reducer into 3.\n` +
        'Pass the reducer that does the same, such as Max for Math.max',
    );
  });

  it.each([
    ['Math.min(r, x[i])', Sum],
    ['Math.min(r, 1e12 * x[i])', Sum],
    ['Math.max(r, -x[i])', Sum],
    ['r * x[i]', Sum],
    ['r + x[i]', Max],
    ['Math.min(r, x[i])', Max],
    ['r && x[i] > 5', LogicalOr],
    ['x[i]', Sum],
    ['[r[0] + x[i], Math.max(r[1], x[i])]', [Sum, Sum]],
    ['x[i] < r.value ? { value: x[i], index: i } : r', MaxLoc],
  ])('is wrong for %s', async (step, reducer) => {
    await expect(reduce(step, reducer)).rejects.toThrow(MISMATCH);
  });

  it.each([
    ['r + 1e17 * x[i] + 3 - 1e17 * x[i]', Sum],
    ['Math.fround(r + x[i] / 7)', Sum],
    ['r * x[i] * 1e30 / 3', Prod],
    ['i === 7 ? x[i] : r', Sum],
    ['x[i] < 0 ? r + 1 : r', Sum],
    ['(r + (x[i] < 0 ? 1 : 0)) | 0', Sum],
    ['x[i] % 3 ? i : r', Max],
    ['r < 20 ? r : x[i] < 0 ? i : Infinity', Min],
    ['(r | (1 << (i + 12))) >>> 0', BitwiseOr],
    ['r && x[i] > 0', LogicalAnd],
    ['x[i] % 4 < r.value ? { value: x[i] % 4, index: i } : r', MinLoc],
    ['r + BigInt(i)', { init: () => 0n, join: (a, b) => a + b }],
  ])('is right for %s', async (step, reducer) => {
    const x = [...ramp(20)];
    const expected = x.reduce(
      (r, _, i) => fromText(`(i, r, x) => ${step}`)(i, r, x),
      reducer.init(),
    );
    expect(await reduce(step, reducer)).toEqual(expected);
  });

  it('may round in its own way, as that of a variance does', async () => {
    const moments = {
      init: () => ({ n: 0, mean: 0, m2: 0 }),
      join(a, b) {
        const [n, gap] = [a.n + b.n, b.mean - a.mean];
        const share = n ? b.n / n : 0;
        return { n, mean: a.mean + gap * share, m2: a.m2 + b.m2 + gap * gap * a.n * share };
      },
    };
    const step = `{
      const mean = r.mean + (x[i] - r.mean) / (r.n + 1);
      return { n: r.n + 1, mean, m2: r.m2 + (x[i] - r.mean) * (x[i] - mean) };
    }`;
    const { m2 } = await reduce(
      step,
      moments,
      ramp(500, (k) => 1e9 + Math.sin(k)),
    );
    expect(m2 / 500).toBeCloseTo(0.5, 2);
  });

  it('is checked in a scan, which still writes and logs once', async () => {
    const [lines, x] = [logged(), ramp(4)];
    const highest = (i, most, final, { x }) => {
      console.log(i);
      const next = Math.max(most, x[i]);
      if (final) x[i] += next;
      return next;
    };
    expect(await parallelScan(4, highest, { x }, Max)).toBe(4);
    expect([lines, [...x]]).toEqual([
      [0, 1, 2, 3],
      [2, 4, 6, 8],
    ]);
    await expect(parallelScan(4, highest, { x })).rejects.toThrow(MISMATCH);
  });

  describe.each(['auto', 4, 16])('in a team of %s', (size) => {
    const policy = new TeamPolicy(3, size);

    it.each(['parallelReduce', 'parallelScan'])('is checked in %s', (method) => {
      const out = View.zeros([3]);
      const workunit = fromText(`(team, { out, reducer }) => {
          const most = team.${method}(9, (j, most) => Math.max(most, j), reducer);
          team.single(() => { out[team.leagueRank] = most; });
        }`);
      parallelFor(policy, workunit, { out, reducer: Max });
      expect([...out]).toEqual([8, 8, 8]);
      expect(() => parallelFor(policy, workunit, { out, reducer: Sum })).toThrow(
        `has a team.${method} that does ${MISMATCH}`,
      );
    });

    it.each(['vectorReduce', 'vectorScan'])('need only give %s a fitting start', async (method) => {
      const run = (pick) =>
        parallelReduce(
          policy,
          fromText(
            `(team, top) => Math.max(top, team.${method}(9, (j, r) => Math.${pick}(r, j + 1)))`,
          ),
          Max,
        );
      expect(await run('max')).toBe(9);
      await expect(run('min')).rejects.toThrow(`has a team.${method} that does ${MISMATCH}`);
    });

    it('is checked over the league', async () => {
      const most = (team, most) => Math.max(most, team.leagueRank + 1);
      expect(await parallelReduce(policy, most, Max)).toBe(3);
      await expect(parallelReduce(policy, most)).rejects.toThrow(MISMATCH);
    });
  });
});

describe('a captured typed array in debug mode', () => {
  it("has its races reported, also as a helper's scratch", () => {
    const scratch = new Float64Array(2);
    const twice = capture(
      () => [scratch],
      (v) => ((scratch[1] = v), scratch[1] + v),
    );
    const out = View.zeros([9]);
    expect(() =>
      parallelFor('k', 9, (i, { out, twice }) => void (out[i] = twice(i)), { out, twice }),
    ).toThrow(
      '"k" has a data race on element [1] of `scratch`: iteration 0 writes it, and iteration 1 writes it.',
    );
  });

  it('needs no list, and may be an argument too', () => {
    const state = { last: new Int32Array(1) };
    const keep = (v) => void (state.last[0] = v);
    expect(() => parallelFor(2, (i) => keep(i))).toThrow(
      'data race on element [0] of `state.last`',
    );
    const both = (i, args) => keep(i + args.state.last.length);
    expect(() => parallelFor(2, both, { state })).toThrow('data race');
  });

  it('is seen to race with an argument on the same memory', () => {
    const x = View.zeros([4]);
    const { data } = x;
    const shift = capture(
      () => [data],
      (i, { x }) => void (x[i] = data[i + 1]),
    );
    expect(() => parallelFor(3, shift, { x })).toThrow(
      'iteration 0 reads it, and iteration 1 writes it',
    );
  });

  it('is changed once, and has its indices checked', () => {
    const x = new Int32Array(6);
    const add = capture(
      () => [x],
      (i, j) => void (x[3 * i + j] += i + 1),
    );
    parallelFor(new MDRangePolicy([0, 0], [2, 3]), add);
    expect([...x]).toEqual([1, 1, 1, 2, 2, 2]);
    expect(() => parallelFor(new MDRangePolicy([0, 0], [3, 3]), add)).toThrow('the index is 6');
  });

  it.each(['auto', 3])('serves a team of %s, which needs its barriers', (size) => {
    const [x, y] = [new Float64Array(8), new Float64Array(8)];
    const mirror = capture(
      () => [x, y],
      (team, { waits }) => {
        const first = 4 * team.leagueRank;
        for (let round = 0; round < 2; round++) {
          team.parallelFor(4, (j) => void (x[first + j] += j + 1));
          if (waits) team.barrier();
          team.parallelFor(4, (j) => void (y[first + j] += x[first + 3 - j]));
          team.barrier();
        }
      },
    );
    parallelFor(new TeamPolicy(2, size), mirror, { waits: true });
    expect([...y]).toEqual([12, 9, 6, 3, 12, 9, 6, 3]);
    expect(() => parallelFor(new TeamPolicy(2, size), mirror, { waits: false })).toThrow(
      'Put team.barrier()',
    );
  });
});

describe.each(['auto', 4])('a variable of a team of %s in debug mode', (size) => {
  const run = (body) =>
    parallelReduce(
      'k',
      new TeamPolicy(1, size, { scratch: { tile: { shape: [64] } } }),
      fromText(`(team, sum, { x, out }) => { let s = 0; ${body}; return sum; }`),
      { x: ramp(8), out: View.zeros([8]) },
    );
  const SHARE = 'team.parallelFor(8, (j) => { s += x[j]; });';
  const FIND = 'team.single(() => { s = x[3]; });';

  it.each([
    [`${SHARE} team.single(() => { out[0] = s; })`, 'parallelFor'],
    [`${SHARE} team.single(() => { sum += s; })`, 'parallelFor'],
    [`${SHARE} team.parallelFor(8, (j) => { out[j] = x[j] / s; })`, 'parallelFor'],
    [`${SHARE} if (team.teamRank === 0) out[0] = s`, 'parallelFor'],
    ['team.parallelFor(8, (j) => { s += x[j]; out[j] = s; })', 'parallelFor'],
    [
      'team.parallelFor(8, (j) => { if (x[j] > 6) s = 1; }); team.single(() => { if (s) out[0] = 1; })',
      'parallelFor',
    ],
    [`${FIND} team.parallelFor(8, (j) => { out[j] = s; })`, 'single'],
    [
      `${FIND} const all = team.parallelReduce(8, (j, r) => r + s); team.single(() => { sum += all; })`,
      'single',
    ],
  ])("is not the whole team's: %s", async (body, method) => {
    await expect(run(body)).rejects.toThrow(`"k" assigns \`s\` in team.${method}, and each member`);
  });

  it('may be a field', async () => {
    await expect(
      run(
        'const a = { s }; team.parallelFor(8, (j) => { a.s += j; }); team.single(() => { out[0] = a.s; })',
      ),
    ).rejects.toThrow('assigns a variable from outside in team.parallelFor');
  });

  it.each([
    'team.parallelFor(8, (j) => { sum += x[j]; }); team.single(() => { sum += 0; })',
    `${SHARE} sum += s`,
    `${SHARE} out.atomicAdd(0, s); team.barrier(); team.single(() => { sum += out[0]; })`,
    `${SHARE} const { tile } = team.scratch; tile[team.teamRank] = s; team.barrier();
      team.single(() => { sum += s; for (let k = 1; k < team.teamSize; k++) sum += tile[k]; })`,
    `${SHARE} const all = team.parallelReduce(team.teamSize, (j, r) => r + s); team.single(() => { sum += all; })`,
    `${FIND} s = team.broadcast(s); team.parallelFor(9, (j) => { sum += s; })`,
    `${FIND} team.single(() => { out[0] = s; sum += 9 * s; })`,
    'team.parallelFor(8, (j) => { s = x[j]; if (s > 99) s = 0; out[j] = s; sum += s; })',
    'team.vectorFor(8, (j) => { s += x[j]; }); team.single(() => { sum += s; })',
  ])('may be its own: %s', async (body) => {
    expect(await run(body)).toBe(36);
  });
});

describe('a stride of 0 in debug mode', () => {
  const repeated = (length) => View.zeros([1]).restride({ shape: [length], strides: [0] });

  it('is refused for atomics, also in a kernel that does not compile', () => {
    const x = repeated(4);
    const workunits = [
      (i, { x }) => void x.atomicAdd(i, 1),
      (i, { x }) => void x.atomicAdd(i, Math.random()),
    ];
    for (const workunit of workunits)
      expect(() => parallelFor(4, workunit, { x })).toThrow('whose strides [0] repeat elements');
  });

  it.each([4, 1024])('is refused for a sort of %i', (length) => {
    expect(() => sort(repeated(length))).toThrow('whose strides [0] repeat elements');
  });
});

describe('a forgotten return', () => {
  it.each([true, false])('is named, with debug mode %s', async (debug) => {
    await initialize({ debug });
    onTestFinished(() => initialize({ debug: true }));
    const message = /does not return the running value[^]*Is a `return` missing\?/;
    const add = fromText('(i, sum) => { sum += i; }');
    await expect(parallelReduce(3, add)).rejects.toThrow(message);
    await expect(parallelScan(3, add)).rejects.toThrow(message);
    for (const method of ['parallelReduce', 'vectorScan']) {
      const nested = fromText(`(team, { add }) => { team.${method}(3, add); }`);
      expect(() => parallelFor(new TeamPolicy(1), nested, { add })).toThrow(message);
    }
  });
});
