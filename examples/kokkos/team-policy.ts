import { TeamPolicy, parallelReduce } from 'granum';
import { makeForm } from './form.js';

/** yᵀAx, with a team for each row. */
export function run(rows = 1024, columns = 256): Promise<number> {
  return parallelReduce(
    'yAx',
    new TeamPolicy(rows, 'auto'),
    (team, sum, { y, A, x }) => {
      const j = team.leagueRank;
      const row = team.parallelReduce(x.length, (i, row) => row + A[j][i] * x[i]);
      team.single(() => (sum += y[j] * row));
      return sum;
    },
    makeForm(rows, columns),
  );
}
