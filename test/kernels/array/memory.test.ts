import { setTimeout as sleep } from 'node:timers/promises';
import { initialize, registerTool } from 'granum';
import * as np from 'granum/array';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { runScript } from '../../support/programs.js';
import { CASES, faultsIn } from './cases.js';

beforeAll(() => initialize({ space: 'serial', debug: true }));

/** The allocations since this call that are not yet freed. */
function watchMemory() {
  const live = new Map();
  const tool = {
    allocateData: (event) => live.set(event.id, event),
    deallocateData: ({ id }) => live.delete(id),
  };
  onTestFinished(registerTool(tool));
  return live;
}

it('frees every temporary at once, also after an error', async () => {
  const live = watchMemory();
  const results = [
    np.sum([[1, 2]], { axis: 0 }),
    np.transpose([[1, 2]]),
    np.median({ data: [3, 1, 2], shape: [1, 3] }, { axis: 1 }),
    ...Object.values(await np.unique([2, 1, 2], { returnInverse: true })),
    (await np.groupby([1, 2], ['a', 'b'])).median(),
    np.rolling([1, 2, 3], 2).median(),
    np.coarsen([1, 2, 3], [2], { boundary: 'pad' }).median(),
    (await np.renumber([5, 5, 9])).labels,
    await np.nanargmin([[1, NaN]], { axis: 1 }),
    await np.insert([1, 2], 1, 5),
  ];
  await Promise.all([
    np.std([1, 2]),
    np.allclose([1], [1]),
    np.weightedPercentile([1], [1], 50),
    np.dot([1], [2]),
  ]);
  await expect(np.take([1, 2], [5])).rejects.toThrow();
  await expect(np.nanargmax([NaN])).rejects.toThrow();
  expect(live.size).toBe(results.length);
  for (const result of results) result.dispose();
  expect(live.size).toBe(0);
});

it('leaves nothing behind a scope, whichever function ran in it', async () => {
  const live = watchMemory();
  await np.scope(() =>
    faultsIn(
      Object.values(CASES)
        .flat()
        .filter((_, k) => k % 5 === 0),
    ),
  );
  // The cases' own inputs come from the core, and have no label.
  expect([...live.values()].filter(({ label }) => label)).toEqual([]);
});

it('keeps what a scope returns, and what that is part of', () => {
  const outside = np.ones(2);
  let [dropped, inner] = [];
  const kept = np.scope(() => {
    dropped = np.add(np.asarray(outside), 1);
    inner = np.scope(() => np.exp(dropped));
    expect(inner.disposed).toBe(false);
    return { rows: [np.slice(np.eye(2), 1)], named: new Map([['a', np.negative(dropped)]]) };
  });
  expect([outside, dropped, inner].map(({ disposed }) => disposed)).toEqual([false, true, true]);
  expect([[...kept.rows[0]], [...kept.named.get('a')]]).toEqual([
    [0, 1],
    [-2, -2],
  ]);
  expect(() => np.scope(() => np.reshape((dropped = np.ones(2)), 3))).toThrow('reshape');
  expect(dropped.disposed).toBe(true);
});

it('follows each scope across its awaits, and takes nothing from other tasks', async () => {
  const made = {};
  const task = (name, delay) =>
    np.scope(async () => {
      await sleep(delay / 4);
      made[name] = await np.take([1, 2], [1]);
      await sleep(delay);
      return made[name].get(0);
    });
  const both = Promise.all([task('quick', 4), task('slow', 30)]);
  await sleep(2);
  const bystander = np.ones(1);
  expect(await both).toEqual([2, 2]);
  expect([made.quick, made.slow, bystander].map(({ disposed }) => disposed)).toEqual([
    true,
    true,
    false,
  ]);
});

it.each([
  ['`scope`', 'np.scope(() => np.add(np.multiply(x, 0.5), 1))'],
  ['nothing', 'np.add(np.multiply(x, 0.5), 1)'],
])('keeps the speed and memory of 10,000 operations that are freed by %s', (means, step) => {
  // No await, so no finalizer runs. Kept, the results would take 800 MB.
  const { stdout, stderr } = runScript(
    `import * as np from 'granum/array';
    let x = np.zeros(10_000);
    const [times, sizes] = [[], []];
    for (let round = 0; round < 20; round++) {
      const before = process.cpuUsage();
      for (let k = 0; k < 250; k++) {
        const next = ${step};
        ${means === 'nothing' ? '' : 'x.dispose();'}
        x = next;
      }
      const { user, system } = process.cpuUsage(before);
      times.push(user + system);
      sizes.push(process.memoryUsage.rss() / 1e6);
    }
    const slowdown = Math.min(...times.slice(-5)) / Math.min(...times.slice(1, 6));
    console.log(JSON.stringify({ value: x.get(9), slowdown, growth: sizes.at(-1) - sizes[1] }));`,
    { GRANUM_SPACE: 'serial', GRANUM_CODEGEN: 'wasm' },
  );
  expect(stderr).toBe('');
  const { value, slowdown, growth } = JSON.parse(stdout);
  expect(value).toBe(2);
  expect(growth).toBeLessThan(means === 'nothing' ? 150 : 40);
  expect(slowdown).toBeLessThan(3);
});
