// A team's vector loops on a GPU, against the same functions as debug mode runs them.

import {
  BitwiseXor,
  LogicalOr,
  Max,
  MaxLoc,
  MinLoc,
  MinMax,
  Prod,
  TeamPolicy,
  View,
  explain,
  fence,
  finalize,
  initialize,
  parallelFor,
  parallelReduce,
} from 'granum';
import { useDevice } from 'granum/webgpu';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { GPU } from '../support/backends.js';
import { fromText, range } from '../support/oracle.js';
import { HAS_GPU } from '../support/system.js';
import { newDevice } from './devices.js';

const [ROWS, COLUMNS] = [14, 11];
const REDUCERS = { BitwiseXor, LogicalOr, Max, MaxLoc, MinLoc, MinMax, Prod };

/** Whole numbers, whose sums are the same in any order. The rows of `starts` have 0 to 6 items. */
function operands(dtype = 'float64') {
  const starts = [0];
  for (let i = 0; i < ROWS; i++) starts.push(starts[i] + ((i * 5) % 7));
  const columns = range(starts[ROWS], (k) => (k * 7) % COLUMNS);
  const A = range(ROWS, (i) => range(COLUMNS, (j) => ((i * 3 + j * j) % 7) - 2));
  const x = range(COLUMNS, (j) => j + 1);
  return {
    A: View.from(A, { dtype }),
    x: View.from(x, { dtype }),
    y: View.zeros([ROWS], { dtype }),
    flat: View.zeros([2 * ROWS * COLUMNS], { dtype }),
    counts: View.zeros([COLUMNS], { dtype: 'int32' }),
    starts: View.from(starts, { dtype: 'int32' }),
    columns: View.from(columns, { dtype: 'int32' }),
  };
}

const ARGUMENTS = `{ A, x, y, flat, counts, starts, columns, n, ${Object.keys(REDUCERS)} }`;
const argumentsOf = (views) => ({ ...views, ...REDUCERS, n: COLUMNS });
const contents = (views) => Promise.all(Object.values(views).map((view) => view.toArray()));

/** Two teams of three share seven rows each, so that their members take unequal numbers. */
const policyOf = (vectorLength = 4) =>
  new TeamPolicy(2, 3, {
    vectorLength,
    scratch: { tile: { shape: [3, COLUMNS] }, own: { shape: [COLUMNS], perThread: true } },
  });
const eachRow = (text) =>
  `(team, ${ARGUMENTS}) => { team.parallelFor(7, (r) => { const i = 7 * team.leagueRank + r; ${text} }); }`;
const eachMember = (text) =>
  `(team, ${ARGUMENTS}) => { const i = 3 * team.leagueRank + team.teamRank; ${text} }`;

const DOT = 'team.vectorReduce(n, (j, sum) => sum + A[i][j] * x[j])';

const SPREAD = {
  'a loop over its own elements': eachMember('team.vectorFor(n, (j) => { A[i][j] += x[j]; });'),
  'a range that ends at a fraction, and a count of its items': eachMember(`
    let items = 0;
    team.vectorFor([2, x[i] * 1.5], (j) => { A[i][j] = items++; });
    y[i] = items;`),
  'ranges whose ends are negative, fractions or NaN': eachRow(`
    y[i] = team.vectorReduce(A[i][3] * 1.5, (j, sum) => sum + x[j]);
    y[i] += team.vectorReduce([-2, A[i][3] / A[i][3]], (j, sum) => sum + 100 * x[j + 2]);`),
  'ranges that are computed from an integer View': eachRow(`
    const [begin, end] = [starts[i], starts[i + 1]];
    team.vectorFor([3 * begin, 3 * end], (k) => { flat[k] = k + i; });
    y[i] = team.vectorReduce([Math.max(3, begin - 1), end + 1], (k, sum) => sum + k * x[1]);
    y[i] += team.vectorReduce([begin + 1, end], (k, sum) => sum + k * columns[k]);`),
  'a matrix-vector product': eachRow(`y[i] += ${DOT};`),
  'ragged rows': eachRow(`
    const row = [starts[i], starts[i + 1]];
    y[i] = team.vectorReduce(row, (k, sum) => sum + k * x[columns[k]]);
    team.vectorFor(row, (k) => { flat[k] = y[i] + k; });
    team.vectorFor(row[1] - row[0], (k) => { flat[row[0] + k + 100] = k; });
    team.vectorFor([5, 2], (k) => { flat[k] = -1; });`),
  'loops that read what came before them': eachRow(`
    const old = A[i][0]++;
    const total = ${DOT};
    team.vectorFor(n, (j) => { team.scratch.tile[team.teamRank][j] = A[i][j] * total + old; });
    team.vectorFor(n, (j) => { A[i][j] = team.scratch.tile[team.teamRank][n - 1 - j]; });
    team.threadSingle(() => { counts.atomicAdd(0, 1); y[i] += A[i][3]; });`),
  'neighbouring elements of a flat View': eachRow(`
    team.vectorFor(n, (j) => { flat[2 * (i * n + j)] = j; flat[2 * (i * n + j) + 1] = i; });`),
  'a scan in place': eachRow(`
    y[i] = team.vectorScan(n, (j, sum, final) => {
      const value = A[i][j];
      if (final) A[i][j] = sum;
      return sum + value;
    });`),
  'a ragged scan, and one of maxima': eachMember(`
    team.vectorScan([starts[i], starts[i + 1]], (k, sum, final) => {
      sum += columns[k];
      if (final && sum > 3) flat[k] = sum;
      return sum;
    });
    team.vectorScan(n, (j, top) => (A[i][j] = Math.max(top, (j * i) % 5)), Max);`),
  'other reducers': eachRow(`
    const { min, max } = team.vectorReduce(n, (j, both) => MinMax.join(both, { min: A[i][j], max: A[i][j] }), MinMax);
    const bits = team.vectorReduce(n, (j, bits) => bits ^ (j * i), BitwiseXor);
    const any = team.vectorReduce(n, (j, any) => A[i][j] > 3 || any, LogicalOr);
    y[i] = min + 10 * max + 100 * bits + (any ? 0.5 : 0);`),
  'the places of extremes, with ties': eachRow(`
    const low = team.vectorReduce(n, (j, low) => A[i][j] < low.value ? { value: A[i][j], index: j } : low, MinLoc);
    const high = team.vectorReduce(n, (j, high) => MaxLoc.join(high, { value: A[i][j], index: n - j }), MaxLoc);
    y[i] = low.index + 100 * high.index;`),
  'a body that does not do what its reducer does': eachRow(
    'y[i] = team.vectorReduce(n, (j, top) => Math.max(top, A[i][j]));',
  ),
  "a sum in the member's variable, and atomics": eachRow(`
    let total = i;
    team.vectorFor(n, (j) => { if (j !== i) total -= x[j]; counts.atomicAdd(columns[j + i], j); });
    y[i] = total;`),
  'items with loops and arrays of their own': eachRow(`
    team.vectorFor(n, (j) => {
      const bins = new Int32Array(3);
      for (let k = 0; k < j; k++) bins[(k * i) % 3] += k;
      A[i][j] = bins[j % 3];
    });`),
  'branches and jumps that differ between members': eachMember(`
    team.single(() => { y[13 - team.leagueRank] = ${DOT}; });
    team.barrier();
    for (let k = 0; k < i + 2; k++) {
      if (k === 1) continue;
      if (i & 1) y[i] += ${DOT};
      else team.vectorFor(n, (j) => { A[i][j] += k; });
      if (y[i] > 150) return;
      if (k === 4) break;
    }
    y[i] += y[13 - team.leagueRank];`),
  "a team's reduction of its members' sums": `(team, total, ${ARGUMENTS}) => {
    const sum = team.parallelReduce(7, (r, sum) => { const i = 7 * team.leagueRank + r; return sum + ${DOT}; });
    return total + sum * (team.teamRank + 1);
  }`,
};

const IN_ORDER = {
  'reads an earlier item': ['team.vectorFor([1, n], (j) => { A[i][j] += A[i][j - 1]; });', 'touch'],
  'writes one element': ['team.vectorFor(n, (j) => { y[i] = j; });', 'touch'],
  scatters: ['team.vectorFor(n, (j) => { A[i][columns[j] >> 1] = j; });', 'touch'],
  'keeps its last item': [
    'let last = 0; team.vectorFor(n, (j) => { if (A[i][j] > 0) last = j; }); y[i] = last;',
    'order of its items',
  ],
  'keeps the last of equal items': [
    'y[i] = team.vectorReduce(n, (j, low) => A[i][j] <= low.value ? { value: A[i][j], index: j } : low, MinLoc).index;',
    'order of its items',
  ],
  'is a recurrence': ['y[i] = team.vectorReduce(n, (j, h) => 2 * h + A[i][j]);', 'order of its'],
  'multiplies floats': ['y[i] = team.vectorReduce(n, (j, p) => p * x[j], Prod);', 'order of its'],
  'stops reading at a result': [
    'y[i] = team.vectorReduce(99, (j, any) => any || x[j] > 5, LogicalOr) ? 1 : 0;',
    'order of its items',
  ],
  'starts at a fraction': [
    'y[i] = team.vectorReduce([x[0] / 2, 4], (j, sum) => sum + j);',
    'whole number',
  ],
  'uses perThread scratch': [
    'const { own } = team.scratch; team.vectorFor(n, (j) => { own[j] += j; }); y[i] = own[i % n];',
    'perThread',
  ],
  'takes tickets': [
    'team.vectorFor(n, (j) => { A[i][j] = starts.atomicAdd(i, 1); });',
    'result of an atomic',
  ],
  'scans its own writes': [
    'y[i] = team.vectorScan(n, (j, sum) => { if (j & 1) A[i][j] = sum; return sum + A[i][j]; });',
    'just written',
  ],
};

const launch = (text, policy, views) =>
  (text.startsWith('(team, total') ? parallelReduce : parallelFor)(
    policy,
    fromText(text),
    argumentsOf(views),
  );
const explained = (text, policy, views = operands()) =>
  explain(policy, fromText(text), argumentsOf(views));

async function resultsOf(text, policy, dtype) {
  const views = operands(dtype);
  return [await launch(text, policy, views), await contents(views)];
}

describe.skipIf(!HAS_GPU)('vector loops on a GPU', () => {
  const MIXED = eachRow(`${IN_ORDER['reads an earlier item'][0]} y[i] = ${DOT};`);
  const ALONE = `(team, total, ${ARGUMENTS}) => team.vectorReduce(n, (j, sum) => sum + x[j]) + total`;
  const NESTED = ['A[i][j] =', 'y[i] = 2 * y[i] +'].map((start) =>
    eachRow(`team.vectorFor(n, (j) => { ${start} team.vectorReduce(j, (k, s) => s + x[k]); });`),
  );
  const expected = new Map();
  beforeAll(async () => {
    await initialize({ space: 'serial', debug: true });
    const ordered = Object.values(IN_ORDER).map(([text]) => eachRow(text));
    for (const text of [...Object.values(SPREAD), ...ordered, ...NESTED, MIXED])
      expected.set(text, await resultsOf(text, policyOf()));
    await finalize();
    useDevice(await newDevice());
    await initialize({ ...GPU, debug: false });
  });
  afterAll(finalize);

  it.each(Object.entries(SPREAD))('spreads %s', async (_, text) => {
    const { schedule, lanes } = explained(text, policyOf());
    expect(schedule).toMatch(/4 invocations for each member; vector loops spread: (\d) of \1$/);
    expect(lanes).toBe(12);
    expect(await resultsOf(text, policyOf())).toEqual(expected.get(text));
  });

  it.each(Object.entries(IN_ORDER))('keeps in order a loop that %s', async (_, [body, reason]) => {
    const text = eachRow(body);
    const { schedule, lanes } = explained(text, policyOf());
    expect([schedule, lanes]).toEqual([expect.stringContaining(reason), 3]);
    expect(await resultsOf(text, policyOf())).toEqual(expected.get(text));
  });

  it('spreads one loop beside another that stays in order', async () => {
    expect(explained(MIXED, policyOf()).schedule).toMatch(/spread: 1 of 2; .* in order, because/);
    expect(await resultsOf(MIXED, policyOf())).toEqual(expected.get(MIXED));
  });

  it.each([
    ['outer', NESTED[0], 'inside one that is spread'],
    ['inner', NESTED[1], 'touch'],
  ])('spreads the %s of two nested loops', async (_, text, reason) => {
    expect(explained(text, policyOf()).schedule).toMatch(new RegExp(`spread: 1 of 2; .*${reason}`));
    expect(await resultsOf(text, policyOf())).toEqual(expected.get(text));
  });

  it('says so if a loop that only counts is gone', () => {
    const text = eachRow('y[i] = team.vectorReduce(n, (j, count) => count + 1);');
    expect(explained(text, policyOf()).schedule).toContain('no vector loop is left');
  });

  it('keeps in order a loop whose Views overlap', () => {
    const text = eachMember('team.vectorFor(n, (j) => { flat[j] = x[j]; });');
    const data = new Float64Array(20);
    const views = { ...operands(), flat: data.subarray(1), x: data };
    expect(explained(text, policyOf(), views).lanes).toBe(3);
  });

  it.each(['a scan in place', 'the places of extremes, with ties'])(
    'spreads %s in float32, over more lanes than items',
    async (name) => {
      const text = SPREAD[name];
      expect(explained(text, policyOf(13), operands('float32')).lanes).toBe(39);
      expect(await resultsOf(text, policyOf(13), 'float32')).toEqual(expected.get(text));
    },
  );

  it('reduces over more teams of one than there are workgroups', async () => {
    expect(await launch(ALONE, new TeamPolicy(2500, 1, 4), operands())).toBe(2500 * 66);
  });

  it("takes as many lanes as a workgroup's invocations and memory allow", async () => {
    const text = eachRow(`team.scratch.pad[r] = 1; y[i] = ${DOT};`);
    const [, views] = expected.get(SPREAD['a matrix-vector product']);
    for (const [size, vectorLength, pad, lanes, reason] of [
      [3, 1, 8, 3, 'the vector length is 1'],
      [64, 32, 8, 256, 'cut, because a workgroup has at most 256'],
      [200, 4, 8, 200, 'in order, because a workgroup has at most 256'],
      [8, 32, 1900, 64, "cut, because a workgroup's memory"],
      [8, 32, 2040, 8, "in order, because a workgroup's memory"],
    ]) {
      const policy = new TeamPolicy(2, size, { vectorLength, scratch: { pad: { shape: [pad] } } });
      expect(explained(text, policy)).toMatchObject({
        lanes,
        schedule: expect.stringContaining(reason),
      });
      expect((await resultsOf(text, policy))[1]).toEqual(views);
    }
  });

  it('hands every bit of a number from lane to lane', async () => {
    const views = operands();
    const fractions = range(ROWS, (i) => range(COLUMNS, (j) => 1 + (i + j + 1) * 2 ** -52));
    views.A = View.from(fractions);
    const text = eachRow(`
      y[i] = team.vectorReduce(n, (j, top) => Math.max(top, A[i][j]), Max);
      const top = team.vectorReduce(n, (j, top) => Math.max(top, x[j] + 1e-20), Max);
      team.vectorFor(n, (j) => { if (x[j] + 1e-20 === top) counts.atomicAdd(j, 1); });`);
    await launch(text, policyOf(), views);
    expect(await views.y.toArray()).toEqual(fractions.map((row) => row.at(-1)));
    expect((await views.counts.toArray()).at(-1)).toBe(ROWS);
  });

  it.each([
    ['in a later lane', 'y[i] = team.vectorReduce(n, (j, sum) => sum + x[j === 6 ? 99 : j]);'],
    ['in a scan', 'team.vectorScan(n, (j, sum) => (A[i][j] = sum + x[j === 6 ? 99 : j]));'],
    ['before the loop', `const k = x[columns[0] + 99]; y[i] = k + ${DOT};`],
    [
      'that a loop waits for',
      `let sum = 0;
       while (sum < 66) sum = team.vectorReduce(n, (j, sum) => sum + x[j === 6 ? 99 : j]);
       y[i] = sum;`,
    ],
  ])('reports a bad index %s, and stores no result', async (_, body) => {
    const [text, views] = [eachRow(body), operands()];
    expect(explained(text, policyOf()).lanes).toBe(12);
    launch(text, policyOf(), views);
    await expect(fence()).rejects.toThrow(/99/);
    expect(await views.y.toArray()).toEqual(range(ROWS, () => 0));
  });
});
