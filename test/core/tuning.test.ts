import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { canAfford } from '../../packages/core/tuning/allowance.js';
import { budget } from '../../packages/core/tuning/budget.js';
import { Trial } from '../../packages/core/tuning/trial.js';
import { runScript, scratchFolder } from '../support/programs.js';
import { HAS_COMPILER } from '../support/system.js';

/** Feeds a trial made-up launches. `timeOf` gets the side and the number of the launch. */
function verdictOf(timeOf, workOf = () => 1) {
  const trial = new Trial(false);
  for (let k = 0; k < 5000; k++) {
    const side = trial.isChallengersTurn;
    const hasWon = trial.add(side, workOf(k), timeOf(side, k) * workOf(k));
    if (hasWon !== undefined) return { hasWon, launches: k + 1 };
  }
  throw new Error('The trial has not ended.');
}

describe('a trial', () => {
  it('picks the faster side, whatever rhythm the program has', () => {
    const cases = fc.record({
      nanoseconds: fc.constantFrom(2e3, 1e5, 3e6, 1e8),
      ratio: fc.constantFrom(0.3, 0.85, 1.15, 4),
      period: fc.integer({ min: 1, max: 7 }),
    });
    const holds = ({ nanoseconds, ratio, period }) =>
      verdictOf(
        (side) => nanoseconds * (side ? ratio : 1),
        (k) => 1 + (k % period),
      ).hasWon ===
      ratio < 1;
    fc.assert(fc.property(cases, holds), { seed: 1 });
  });

  it('keeps the holder against an equal challenger, through outliers', () => {
    expect(verdictOf((side, k) => (!side && k % 5 === 0 ? 9e6 : 1e5)).hasWon).toBe(false);
  });

  it('drops a far slower challenger after a few launches', () => {
    expect(verdictOf((side) => (side ? 1e7 : 1e6)).launches).toBeLessThan(10);
  });
});

it('the budget for tuning is under 5% of a program that runs for ten seconds', () => {
  Object.assign(budget, { earned: 10e9, spent: 0 });
  expect([canAfford(0.2e9), canAfford(0.5e9)]).toEqual([true, false]);
  Object.assign(budget, { earned: 0, spent: 0 });
  expect(canAfford(1)).toBe(false);
});

/** Launches until `explain` says `until`, or for `seconds`. Each launch adds to every sum. */
function tuned(env, until, seconds = 60) {
  const { stdout, stderr } = runScript(
    `const [a, sums] = [G.View.zeros([400, 400]), G.View.zeros([400])];
    a.fill(1);
    const rows = (i, { a, sums }) => {
      for (let j = 0; j < 400; j++) sums[i] += a[i][j];
    };
    const explained = () => G.explain(400, rows, { a, sums });
    let launches = 0;
    for (const end = Date.now() + ${1000 * seconds}; Date.now() < end; ) {
      for (let k = 0; k < 100; k++, launches++) G.parallelFor(400, rows, { a, sums });
      if (${until}.test(explained().schedule)) break;
    }
    await sums.sync();
    const isRight = sums.data.every((sum) => sum === 400 * launches);
    const { schedule, generator } = explained();
    console.log(JSON.stringify({ isRight, schedule, generator }));`,
    { GRANUM_SPACE: 'serial', ...env },
  );
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

describe('tuning', () => {
  it('times other schedules on Wasm, and runs no launch twice', () => {
    expect(tuned({ GRANUM_CODEGEN: 'wasm' }, /times as long/)).toMatchObject({
      isRight: true,
      schedule: expect.stringMatching(/wasm with .* times as long as wasm with/),
    });
  });

  it('is turned off by GRANUM_TUNE=0', () => {
    const env = { GRANUM_CODEGEN: 'wasm', GRANUM_TUNE: '0' };
    expect(tuned(env, /times as long/, 1).schedule).toContain('No others are timed');
  });

  it.skipIf(!HAS_COMPILER)('times native code against Wasm, and a later run recalls it', () => {
    const env = { GRANUM_CACHE_DIR: scratchFolder() };
    expect(tuned(env, /times as long/)).toMatchObject({
      isRight: true,
      schedule: expect.stringMatching(/native with .* times as long as wasm with/),
    });
    expect(tuned(env, /earlier run|times as long/)).toMatchObject({
      isRight: true,
      schedule: expect.stringContaining('an earlier run of the program has timed it'),
    });
  });
});
