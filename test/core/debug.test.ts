import {
  MDRangePolicy,
  ScatterView,
  TeamPolicy,
  View,
  abort,
  initialize,
  sort,
  parallelFor,
  parallelReduce,
  parallelScan,
} from 'granum';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { TEAM_CASES } from '../conformance/team-cases.js';
import { fromText } from '../support/oracle.js';

beforeAll(() => initialize({ debug: true }));

describe('debug mode', () => {
  it('calls the function itself, for every pattern', async () => {
    const [seen, out] = [[], new Int32Array(3)];
    parallelFor(new MDRangePolicy([0, 0], [2, 2], { order: 'left' }), (i, j) =>
      seen.push(`${i}${j}`),
    );
    expect(seen).toEqual(['00', '10', '01', '11']);
    expect(
      await parallelReduce(4, {
        x: Float64Array.of(1, 2, 3, 4),
        run(i, sum) {
          return sum + this.x[i];
        },
      }),
    ).toBe(10);
    await parallelScan(3, (i, sum, final, { out }) => (final && (out[i] = sum), sum + 2), { out });
    expect([...out]).toEqual([0, 2, 4]);
  });

  it('reports two iterations that add to one element', () => {
    const bins = View.zeros([2, 3], { label: 'bins', layout: 'left' });
    expect(() =>
      parallelFor(
        'histogram',
        9,
        (i, { bins }) => {
          bins[1][(i + 2) % 3] += 1;
        },
        { bins },
      ),
    ).toThrow(
      '"histogram" has a data race on element [1, 2] of the View "bins": iteration 0 writes it, and iteration 3 reads it.',
    );
  });

  it('reports a race through overlapping typed arrays', () => {
    const x = new Float64Array(4);
    expect(() =>
      parallelFor(
        3,
        (i, { a, b }) => {
          a[i] = b[i];
        },
        { a: x, b: x.subarray(1) },
      ),
    ).toThrow('element [1] of `a`: iteration 0 reads it, and iteration 1 writes it');
  });

  it('accepts shared reads, and reports an index out of range', () => {
    const [x, y] = [View.from([5]), View.zeros([3], { label: 'y' })];
    expect(() =>
      parallelFor(
        'k',
        4,
        (i, { x, y }) => {
          y[i] += x[0];
        },
        { x, y },
      ),
    ).toThrow(
      '"k" failed in iteration 3: RangeError: The index 3 is out of range for the View "y", whose extent is 3.',
    );
    expect([...y]).toEqual([5, 5, 5]);
  });
});

describe('debug mode with teams and atomics', () => {
  it.each(Object.keys(TEAM_CASES))('%s', (name) => TEAM_CASES[name]());

  const launch = (size, body) => () =>
    parallelFor(
      'k',
      new TeamPolicy(2, size, { scratch: { tile: { shape: [4] } } }),
      fromText(`(team, { x }) => { const { tile } = team.scratch; ${body} }`),
      { x: View.zeros([4], { label: 'x' }) },
    );

  it.each([
    [
      4,
      'tile[team.teamRank] = tile[3 - team.teamRank];',
      'element [1] of the View "scratch.tile": member 1 of team 0 writes it, and member 2 of team 0 reads it',
    ],
    [
      'auto',
      'team.parallelFor(4, (j) => { tile[j] = j; }); team.parallelFor(4, (j) => tile[3 - j]);',
      'member 3 of team 0 writes it, and member 0 of team 0 reads it.\nPut team.barrier()',
    ],
    [
      'auto',
      'tile[0] += 1;',
      'every member of team 0 reads it, and each member of team 0 writes it',
    ],
    [
      'auto',
      'team.single(() => { x[2] = 1; });',
      '[2] of the View "x": member 0 of team 0 writes it, and member 0 of team 1 writes it',
    ],
    [3, 'if (team.teamRank) team.barrier();', 'only some members may reach'],
  ])('finds the fault in a team of %s: %s', (size, body, message) => {
    expect(launch(size, body)).toThrow(message);
  });

  it('prints once, though a member is called again after each barrier', () => {
    const lines = [];
    const log = vi.spyOn(console, 'log').mockImplementation((line) => lines.push(line));
    parallelFor(new TeamPolicy(1, 2), (team) => {
      for (const phase of 'abc') {
        console.log(phase + team.teamRank);
        team.barrier();
      }
    });
    log.mockRestore();
    expect(lines.join(' ')).toBe('a0 a1 b0 b1 c0 c1');
  });

  it('lets atomics meet each other, but not a plain write', () => {
    const x = View.zeros([1]);
    const scatter = new ScatterView(x);
    parallelFor(5, (i, { x, scatter }) => (x.atomicAdd(0, i), scatter.add(0, 1)), { x, scatter });
    scatter.contribute();
    expect(x[0]).toBe(15);
    expect(() => parallelFor(2, (i, { x }) => (i ? (x[0] = 1) : x.atomicMax(0, 2)), { x })).toThrow(
      'iteration 0 changes it atomically, and iteration 1 writes it',
    );
  });

  it('runs the algorithms, and words an abort as compiled code does', () => {
    const x = View.from([3, -1, 2]);
    sort(x);
    expect([...x]).toEqual([-1, 2, 3]);
    expect(() => parallelFor('k', 1, () => abort('no'))).toThrow('"k" aborts: no.');
  });
});

describe('debug mode with a team of any size', () => {
  const run = (workunit) => parallelFor(new TeamPolicy(1), workunit, { x: new Float64Array(200) });

  it('finds the barrier that a scan needs after a loop', () => {
    const scan = (team, { x }) => {
      team.parallelFor(200, (j) => (x[j] = 1));
      team.parallelScan(200, (j, sum) => sum + x[j]);
    };
    expect(() => run(scan)).toThrow('data race');
  });

  it('accepts work that is shared by rank', () => {
    const share = (team, { x }) => {
      for (let j = team.teamRank; j < 200; j += team.teamSize) x[j] += j;
    };
    expect(() => run(share)).not.toThrow();
  });

  it('watches a loop over the elements of a typed array', () => {
    const sum = (i, { x }) => {
      for (const value of x) x[i] += value;
    };
    expect(() => parallelFor(3, sum, { x: new Float64Array(3) })).toThrow('data race');
  });
});
