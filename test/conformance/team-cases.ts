// Programs on teams with known answers. Debug mode runs them too.

import { Max, TeamPolicy, View, parallelFor, parallelReduce } from 'granum';
import { expect } from 'vitest';
import { range } from '../support/oracle.js';

// The composition of maps x ↦ a·x + b modulo a prime, which is not commutative.
const Compose = {
  init: () => [1, 0],
  join: ([a, b], [c, d]) => [(a * c) % 10007, (b * c + d) % 10007],
};

export const TEAM_CASES = {
  async 'multiplies a matrix and a vector'() {
    const [rows, cols] = [37, 101];
    const args = {
      A: View.from(range(rows, (r) => range(cols, (j) => r - j))),
      x: View.from(range(cols)),
      y: View.zeros([rows]),
      calls: View.zeros([1], { dtype: 'int32' }),
      cols,
    };
    parallelFor(
      new TeamPolicy(rows, 'auto'),
      (team, { A, x, y, calls, cols }) => {
        const r = team.leagueRank;
        const dot = team.parallelReduce(cols, (j, sum) => sum + A[r][j] * x[j]);
        team.single(() => {
          y[r] = dot;
          calls.atomicAdd(0, 1);
        });
      },
      args,
    );
    expect(await args.y.toArray()).toEqual(range(rows, (r) => 5050 * r - 338_350));
    expect(await args.calls.toArray()).toEqual([rows]);
  },

  async 'transposes tiles in scratch memory, which starts as zeros'() {
    const scratch = {
      tile: { shape: [4, 4], dtype: 'int16' },
      own: { shape: [2], perThread: true },
    };
    const out = View.zeros([20, 4, 4]);
    parallelFor(
      new TeamPolicy(20, 4, { scratch }),
      (team, { out }) => {
        const { tile, own } = team.scratch;
        const i = team.teamRank;
        own[i & 1] += i;
        team.vectorFor(4, (j) => void (tile[i][j] += team.leagueRank + 100 * i + 1000 * j));
        team.barrier();
        const column = tile.subview('all', i);
        for (let j = 0; j < column.length; j++)
          out[team.leagueRank][i][j] = column[j] + own[0] / 8 + own[1] / 16;
      },
      { out },
    );
    expect(await out.toArray()).toEqual(
      range(20, (r) =>
        range(4, (i) => range(4, (j) => r + 100 * j + 1000 * i + i / (i & 1 ? 16 : 8))),
      ),
    );
  },

  async 'scans and reduces in order, over members and over lanes'() {
    const step = (j) => [(j % 97) + 2, j % 13];
    const prefix = (n) =>
      range(n, (j) => j + 3).reduce((map, j) => Compose.join(map, step(j)), [1, 0]);
    for (const size of ['auto', 5]) {
      const out = View.zeros([2, 73]);
      const last = await parallelReduce(
        new TeamPolicy(2, size, 8),
        (team, top, { out, Compose, step }) => {
          const row = out[team.leagueRank];
          const visit = (j, map, final) => {
            if (final) row[j - 3] = map[1];
            return Compose.join(map, step(j));
          };
          const total = team.parallelScan([3, 73], visit, Compose);
          const again = team.parallelReduce([3, 73], (j, map) => visit(j, map, false), Compose);
          team.single(() => {
            row[70] = total[1];
            row[71] = team.vectorReduce([3, 74], (j, map) => visit(j, map, false), Compose)[1];
            row[72] = team.vectorScan(5, (j, sum) => sum + j) + team.vectorLength;
          });
          return Math.max(top, again[1]);
        },
        { out, Compose, step },
        Max,
      );
      expect(await out.toArray()).toEqual(range(2, () => [...range(72, (n) => prefix(n)[1]), 18]));
      expect(last).toBe(prefix(70)[1]);
    }
  },

  async 'halves a tree with barriers in a loop, and broadcasts'() {
    const out = View.zeros([3, 8]);
    const total = await parallelReduce(
      new TeamPolicy(3, 8, {
        scratch: { sums: { shape: [8] }, hits: { shape: [], dtype: 'int32' } },
      }),
      (team, total, { out, skipped }) => {
        if (team.leagueRank === skipped) return total;
        const [{ sums, hits }, rank] = [team.scratch, team.teamRank];
        const local = new Int32Array(3);
        local[rank % 3] = rank;
        sums[rank] = rank * (team.leagueRank + 1);
        hits.atomicAdd(2);
        for (let gap = team.teamSize >> 1; gap > 0; gap >>= 1) {
          team.barrier();
          if (rank >= gap) continue;
          sums[rank] += sums[rank + gap];
        }
        const { sum } = team.broadcast({ sum: rank ? -1 : sums[0] });
        const fifth = team.broadcast(rank * rank, 5);
        if (rank === 6) return total + 1;
        out[team.leagueRank][rank] = sum + fifth + hits.get() + local[rank % 3];
        return total + 10;
      },
      { out, skipped: 1 },
    );
    expect(await out.toArray()).toEqual(
      range(3, (r) => range(8, (k) => (r === 1 || k === 6 ? 0 : 28 * (r + 1) + 41 + k))),
    );
    expect(total).toBe(142);
  },
};
