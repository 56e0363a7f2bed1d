import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, describe, expect, it } from 'vitest';
import { workspace } from '../../packages/core/launch/workspace.js';
import { nodePlatform } from '../../packages/threads/node/crew.js';
import { ThreadsSpace } from '../../packages/threads/threads-space.js';
import { runScript } from '../support/programs.js';

let space;
afterEach(() => space?.finalize());

/** A job of two tiles. The worker's runs `action`; the caller's waits for that to begin. */
function job(action, onCaller = () => {}) {
  const started = new Int32Array(new SharedArrayBuffer(4));
  const source = `return { run(_, [started]) { Atomics.store(started, 0, 1); Atomics.notify(started, 0); ${action} } };`;
  return {
    label: 'test',
    tiles: 2,
    grain: 1,
    schedule: 'static',
    started,
    run() {
      Atomics.wait(started, 0, 0, 20_000);
      onCaller();
    },
    portable: {
      code: { generator: 'js', source },
      entry: 'run',
      slotsAddress: workspace().slotsAddress,
      arrays: [{ dtype: 'int32', buffer: started.buffer }],
    },
  };
}

describe('the threads space', () => {
  it.each([
    ['throws', 'throw new Error("boom")', 'A worker threw while "test" ran: Error: boom'],
    ['exits', 'process.exit(1)', 'A worker died while "test" ran'],
    ['is terminated', 'for (;;);', 'A worker died while "test" ran'],
  ])(
    'gives an error when a worker %s, and the next launch has a worker again',
    async (how, action, message) => {
      const created = new Promise((resolve) => process.once('worker', resolve));
      space = new ThreadsSpace(nodePlatform, 2);
      await space.start();
      const worker = await created;
      expect(() =>
        space.execute(job(action, () => how === 'is terminated' && worker.terminate())),
      ).toThrow(message);
      await space.start();
      const next = job('');
      space.execute(next);
      expect(next.started[0]).toBe(1);
    },
  );

  it('replaces a worker that dies while idle', async () => {
    const created = new Promise((resolve) => process.once('worker', resolve));
    space = new ThreadsSpace(nodePlatform, 2);
    await space.start();
    await (await created).terminate();
    await space.start();
    await sleep(20);
    const next = job('');
    space.execute(next);
    expect(next.started[0]).toBe(1);
  });

  const LAUNCH = 'console.log(await G.parallelReduce(1e7, (i, sum) => sum + (i & 1)));';

  it.each(['await G.initialize();', ''])(
    'lets the process exit by itself, with its own code, after `%s`',
    (start) => {
      const { stdout, status } = runScript(`${start} ${LAUNCH} process.exitCode = 7;`, {
        GRANUM_NUM_THREADS: '3',
      });
      expect([stdout, status]).toEqual(['5000000\n', 7]);
    },
  );

  it('uses no CPU while idle', () => {
    const { stdout } = runScript(`
      await G.initialize({ threads: 4, codegen: 'wasm' }); ${LAUNCH}
      const pause = () => new Promise((resolve) => setTimeout(resolve, 500));
      await pause();
      const before = process.cpuUsage();
      await pause();
      const { user, system } = process.cpuUsage(before);
      console.log((user + system) / 1000);`);
    expect(Number(stdout.split('\n')[1])).toBeLessThan(50);
  });

  it('runs small launches on the caller, without starting a worker', () => {
    const { stdout } = runScript(
      `
      process.on('worker', () => console.log('worker'));
      console.log(await G.parallelReduce(100, (i, sum) => sum + i));
      await new Promise(setImmediate); ${LAUNCH}`,
      { GRANUM_NUM_THREADS: '2' },
    );
    expect(stdout.split('\n')[0]).toBe('4950');
    expect(stdout).toContain('worker');
  });
});
