import {
  KernelError,
  RangePolicy,
  TeamPolicy,
  View,
  abort,
  explain,
  fence,
  parallelFor,
  parallelReduce,
} from 'granum';
import { expect, it } from 'vitest';
import { onEveryBackend } from '../support/backends.js';
import { fromText, range } from '../support/oracle.js';

async function failureOf(...launch) {
  try {
    parallelFor('k', ...launch);
    await fence();
  } catch (error) {
    expect(error).toBeInstanceOf(KernelError);
    return error.message.split('\n')[0];
  }
  return 'no error';
}

const guarded = (i, { out, first, n, what }) => {
  const k = first + i;
  if (!(Number.isInteger(k) && k >= 0 && k < n))
    throw new RangeError(`${k} is no ${what} of ${n}.`);
  out[i] = k;
};

onEveryBackend('throw', () => {
  it('costs no check where it is proved, and reports its numbers where it fails', async () => {
    const args = { out: View.zeros([40]), first: 0, n: 40, what: 'cell' };
    const run = (changes) => failureOf(40, guarded, { ...args, ...changes });
    expect(explain(40, guarded, args).checks).toBe(0);
    expect(await run({})).toBe('no error');
    expect(await run({ n: 39 })).toBe('"k" throws RangeError: 39 is no cell of 39.');
    expect(await run({ first: -1 })).toBe('"k" throws RangeError: -1 is no cell of 40.');
    expect(await run({ first: 0.5, n: 50 })).toMatch(/\.5 is no cell of 50/);
    expect(await run({ n: NaN })).toMatch(/is no cell of NaN/);
  });

  it.each(['<', '<=', '>', '>=', '===', '!=='])(
    'is taken exactly when `i %s n` says',
    async (relation) => {
      for (const test of [`i ${relation} n`, `!(i ${relation} n)`]) {
        const workunit = fromText(`(i, { n }) => { if (${test}) throw Error('no'); }`);
        const holds = fromText(`(i, n) => ${test}`);
        for (const n of [1, 2, 3, 4, 3, 2, 1]) {
          const outcome = await failureOf(new RangePolicy(2, 4), workunit, { n });
          expect(outcome === 'no error').toBe(!holds(2, n) && !holds(3, n));
        }
      }
    },
  );

  it('is proved away as `abort` is, and also when its message reads a View', () => {
    const args = { x: View.zeros([8]), n: 8, abort };
    const aborts = (i, { x, n, abort }) => {
      if (i < 0 || i >= n) abort('outside');
      x[i] = 1;
    };
    const reads = (i, { x, n }) => {
      if (i >= n) throw new Error(`${x[i]}`);
      x[i] = 1;
    };
    expect([aborts, reads].map((workunit) => explain(8, workunit, args).checks)).toEqual([0, 0]);
  });

  it.each(['float64', 'float32'])('shows one computed number in %s', async (dtype) => {
    const x = View.from(
      range(40, (i) => (i === 21 ? -1.5 : i)),
      { dtype },
    );
    const workunit = (i, { x }) => {
      if (x[i] < 0) throw new Error('found ' + x[i] + ' at ' + i);
      else x[i] = 1;
    };
    expect(await failureOf(40, workunit, { x })).toBe('"k" throws Error: found -1.5 at ?.');
  });

  it('leaves a helper in a reduction, and a team', async () => {
    const root = (x) => {
      if (x >= 0) return Math.sqrt(x);
      throw new TypeError('negative');
    };
    const sum = (shift) =>
      parallelReduce(2, (i, sum, { root, shift }) => sum + root(i + shift), { root, shift });
    expect(await sum(0)).toBe(1);
    await expect(sum(-1)).rejects.toThrow('throws TypeError: negative.');
    const member = (team) => {
      if (team.leagueRank === 1 && team.teamRank === 1) throw new Error(`member ${team.teamRank}`);
      team.barrier();
    };
    expect(await failureOf(new TeamPolicy(2, 2), member)).toBe('"k" throws Error: member 1.');
  });

  it.each(['1', 'new Float64Array(2)', '{ message: "a" }'])('refuses %s', async (thrown) => {
    expect(await failureOf(1, fromText(`() => { throw ${thrown}; }`))).toMatch(/throws something/);
  });
});
