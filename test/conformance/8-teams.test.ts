import { Max, MinLoc, Sum, TeamPolicy, View, fence, parallelFor, parallelReduce } from 'granum';
import { expect, it } from 'vitest';
import { onEveryBackend } from '../support/backends.js';
import { fromText, range } from '../support/oracle.js';
import { TEAM_CASES } from './team-cases.js';

onEveryBackend('a team', () => {
  it.each(Object.keys(TEAM_CASES))('%s', (name) => TEAM_CASES[name]());

  it('computes in float64 if it has a scratch View of that dtype', async () => {
    const x = View.from([2 ** 24, 1, 1], { dtype: 'float32' });
    const add = ({ scratch: { sum } }, { x }) => {
      for (let j = 0; j < 3; j++) sum[0] += x[j];
      x[0] = sum[0];
    };
    parallelFor(new TeamPolicy(1, 1, { scratch: { sum: { shape: [1] } } }), add, { x });
    expect((await x.toArray())[0]).toBe(2 ** 24 + 2);
  });

  it('runs a league that is longer than one dispatch, and an empty one', async () => {
    const out = View.zeros([70_001], { dtype: 'int32' });
    const mark = (team, { out }) =>
      team.single(() => void (out[team.leagueRank] = team.leagueSize - team.leagueRank));
    parallelFor(new TeamPolicy(70_001, 1), mark, { out });
    parallelFor(new TeamPolicy(0, 1), mark, { out });
    expect((await out.toTypedArray()).findIndex((value, r) => value !== 70_001 - r)).toBe(-1);
    expect(
      await parallelReduce(new TeamPolicy(3000, 1), (team, sum) => sum + team.leagueRank),
    ).toBe(1500 * 2999);
  });

  it('takes several reducers at once', async () => {
    const x = View.from([5, 2, 8, 2, 9, 1, 1]);
    const found = await parallelReduce(
      new TeamPolicy(1, 3),
      (team, _, { x, Sum, MinLoc }) => {
        const [sum, least] = team.parallelReduce(
          7,
          (j, [sum, least]) => [sum + x[j], x[j] < least.value ? { value: x[j], index: j } : least],
          [Sum, MinLoc],
        );
        return 100 * sum + least.index;
      },
      { x, Sum, MinLoc },
      Max,
    );
    expect(found).toBe(2805);
  });

  it.each([
    'if (team.teamRank === 0) team.barrier();',
    'if (team.teamRank > 1) return; team.barrier();',
    'for (let k = 0; k < team.teamRank; k++) team.barrier();',
    'for (let k = 0; k < x.length; k++) { team.barrier(); if (k === team.teamRank) break; }',
    'team.single(() => team.barrier());',
    'team.parallelFor(9, (j) => { x[j] = team.broadcast(j); });',
    'if (x.atomicAdd(0, 1) < 2) team.parallelReduce(3, (j, sum) => sum + j);',
  ])('is refused a barrier that some may miss: %s', (body) => {
    for (const size of ['auto', 4]) {
      const launch = () =>
        parallelFor('k', new TeamPolicy(2, size), fromText(`(team, { x }) => { ${body} }`), {
          x: View.zeros([9], { dtype: 'int32' }),
        });
      expect(launch).toThrow(
        /^"k".* waits for its whole team in a place that only some members may reach.*\n.*\|.*\n.*\^/,
      );
    }
  });

  it('reports an index out of range between barriers, and does not hang', async () => {
    const workunit = (team, { x, bad }) => {
      const { tile } = team.scratch;
      while (team.parallelReduce(4, (j, sum) => sum + tile[j]) < 40) {
        tile[team.teamRank === 2 ? bad : team.teamRank] += x[0];
        team.barrier();
      }
    };
    const run = async (bad) => {
      parallelFor('k', new TeamPolicy(2, 4, { scratch: { tile: { shape: [4] } } }), workunit, {
        x: View.from([1]),
        bad,
      });
      await fence();
    };
    await expect(run(7)).rejects.toThrow(
      'indexes `scratch.tile` out of range: the index is 7, and the extent is 4',
    );
    await run(2);
  });

  it('refuses one of its loops inside another', () => {
    const nested = (team) => team.parallelFor(2, () => team.parallelFor(2, () => {}));
    expect(() => parallelFor(new TeamPolicy(1), nested)).toThrow('Use team.vectorFor');
  });

  it('gives a team of any size the same sums', async () => {
    const A = View.from(range(19, (r) => range(70, (j) => r * j - 40)));
    const sums = (team, total, { A }) => {
      const row = team.parallelReduce(70, (j, sum) => sum + A[team.leagueRank][j]);
      team.single(() => void (total += row));
      return total;
    };
    for (const size of ['auto', 7])
      expect(await parallelReduce(new TeamPolicy(19, size), sums, { A })).toBe(
        171 * 2415 - 19 * 70 * 40,
      );
  });
});
