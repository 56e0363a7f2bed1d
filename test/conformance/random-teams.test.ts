// Random programs on teams, against the same functions as debug mode runs them.

import { TeamPolicy, View, finalize, initialize, parallelReduce } from 'granum';
import { afterAll, expect, it } from 'vitest';
import { BACKENDS } from '../support/backends.js';
import { fromText, range } from '../support/oracle.js';
import { Random } from '../support/random.js';
import { EXHAUSTIVE } from '../support/system.js';

const FIRST_SEED = Number(process.env.FIRST_SEED ?? 1);
const KERNELS = Number(process.env.KERNELS ?? (EXHAUSTIVE ? 100 : 4));

/** A program with no races. `u` and `v` are the same for all members, and `a`, `b` and `own` are not. */
function randomTeam(random) {
  let loops = 0;
  const oneOf = (...options) => random.pick(options.filter(Boolean))();
  const from = (names) => () =>
    `((${random.pick(names)} * ${1 + random.below(7)} + ${random.pick(names)} + ${random.below(5)}) % 101)`;
  const same = from(['u', 'v', 'team.leagueRank', 'n']);
  const any = from(['u', 'a', 'b', 'rank', 'own[a % 3]']);
  const some = (make) => range(1 + random.below(3), make).join('\n');
  const apart = (depth) =>
    oneOf(
      () => `${random.pick(['a', 'b', 'own[b % 3]'])} = ${any()};`,
      () => `out[team.leagueRank][rank] += ${any()};`,
      () => `a = team.vectorReduce(${any()} % 9, (j, sum) => sum + j * ${any()}) % 101;`,
      () => `team.vectorFor(${any()} % 7, (j) => { rows[row][j] += j + ${any()}; });`,
      () => `b = (b + rows[row][${any()} % 6]) % 101; rows[row][a % 6] = b;`,
      () =>
        `b = team.vectorScan([a % 3, 6], (j, sum) => { const old = rows[row][j]; rows[row][j] = sum % 101; return sum + old; }) % 101;`,
      () => `team.vectorFor(${any()} % 4, (j) => { a = (a * 3 + j) % 101; });`,
      depth && (() => `if (${any()} & 1) { ${some(() => apart(depth - 1))} } else { ${apart(0)} }`),
      depth &&
        (() =>
          `for (let k = ${any()} & 3; k > 0; k--) { ${apart(depth - 1)} if (${any()} < 20) break; }`),
    );
  // Members may leave a loop's step on their own only after its last barrier.
  const tail = (jump) => (random.chance(0.4) ? `if (${any()} & 1) ${jump}\n${apart(1)}` : '');
  const together = (depth, labels) =>
    oneOf(
      () => apart(2),
      () => apart(1),
      () => `${random.pick(['u', 'v'])} = ${same()};`,
      () =>
        `ring[rank] = ${any()}; team.barrier(); b = ring[(rank + 1) % team.teamSize]; team.barrier();`,
      () => `u = team.parallelReduce(${same()} % 9, (j, sum) => sum + j * ${any()}) % 101;`,
      () => `v = team.broadcast(${any()}, ${same()} % team.teamSize);`,
      () =>
        `u = team.parallelScan(n, (j, sum, final) => { if (final) a = (a + sum) % 101; return sum + j + v; }) % 101;`,
      labels.length &&
        (() => `if (${same()} < 30) ${random.pick(['break', 'continue'])} ${random.pick(labels)};`),
      () => `if (${same()} < 8) return sum + ${any()};`,
      depth &&
        (() =>
          `if (${same()} & 1) { ${some(() => together(depth - 1, labels))} } else { ${together(0, labels)} }`),
      depth &&
        (() => {
          const [label, k] = [`L${loops}`, `k${loops++}`];
          return `${label}: for (let ${k} = ${same()} & 3; ${k} > 0; ${k}--) { ${some(() => together(depth - 1, [...labels, label]))} }`;
        }),
      depth &&
        (() =>
          `for (let k = n & 3; k > 0; k--) { a = team.broadcast(${any()}); ${tail('continue;')} }`),
    );
  return `(team, sum, { out, rows, n }) => {
const [{ ring }, rank, own] = [team.scratch, team.teamRank, new Int32Array(3)];
const row = team.leagueRank * team.teamSize + rank;
let [u, v, a, b] = [n, 1, rank, 2];
${range(5, () => together(2, [])).join('\n')}
out[team.leagueRank][rank] += a + b + u + v + own[1];
return sum + a;
}`;
}

afterAll(finalize);

// With 112, a check that all lanes agree on reports a value that they do not.
it.each([...range(KERNELS, (k) => FIRST_SEED + k), 112])(
  'a random team gives what plain JavaScript gives (seed %i)',
  async (seed) => {
    const random = new Random(seed);
    const text = randomTeam(random);
    const [league, size] = [random.pick([2, 19]), random.pick([1, 2, 3, 5])];
    const vectorLength = random.pick([2, 3, 4, 8]);
    const run = async (options) => {
      await initialize({ debug: false, threads: 3, ...options });
      const out = View.zeros([league, size]);
      const rows = View.zeros([league * size, 6], { dtype: 'int32' });
      const policy = new TeamPolicy(league, size, {
        chunkSize: 16,
        vectorLength,
        scratch: { ring: { shape: [size], dtype: 'int32' } },
      });
      const total = await parallelReduce(policy, fromText(text), { out, rows, n: 7 });
      return [total, await out.toArray(), await rows.toArray()];
    };
    const expected = await run({ space: 'serial', debug: true });
    for (const backend of BACKENDS) {
      const isSlow = backend.codegen === 'native' || backend.space === 'webgpu';
      if (!isSlow || seed % 5 === 0)
        expect(await run(backend), `${JSON.stringify(backend)} ${size}\n${text}`).toEqual(expected);
    }
  },
);
