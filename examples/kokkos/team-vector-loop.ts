import { MDRangePolicy, TeamPolicy, View, parallelFor, parallelReduce } from 'granum';

/** The sum of yᵀAx over many elements: a team for each, a member for each row, and lanes along it. */
export function run(rows = 64, columns = 32, elements = 100): Promise<number> {
  const A = View.zeros([elements, rows, columns], { label: 'A' });
  const [y, x] = [View.zeros([elements, rows]).fill(1), View.zeros([elements, columns]).fill(2)];
  parallelFor(
    'fill A',
    new MDRangePolicy([0, 0, 0], [elements, rows, columns]),
    (e, j, i, { A }) => void (A[e][j][i] = j + i),
    { A },
  );
  return parallelReduce(
    'yAx',
    new TeamPolicy(elements, 'auto', 32),
    (team, sum, { y, A, x }) => {
      const e = team.leagueRank;
      const form = team.parallelReduce(A.extent(1), (j, form) => {
        const row = team.vectorReduce(A.extent(2), (i, row) => row + A[e][j][i] * x[e][i]);
        return form + y[e][j] * row;
      });
      team.single(() => (sum += form));
      return sum;
    },
    { y, A, x },
  );
}
