import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, readdirSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { node, project, runScript, scratchFolder } from '../support/programs.js';
import { HAS_GPU } from '../support/system.js';

const ON_GPU = { GRANUM_SPACE: 'webgpu', GRANUM_ADAPTER: process.env.GRANUM_ADAPTER };
const START = `const x = G.View.zeros([1000], { label: 'x' });
const scale = (label, policy = 1000) => G.parallelFor(label, policy, (i, { x }) => { x[i] = 2 * x[i] + 1; }, { x });`;

const textsIn = (folder) =>
  readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'));

/** Runs a script with a tool, which must write one file. */
function profile(tool, source, env = {}) {
  const folder = join(scratchFolder(), 'new');
  const run = runScript(`${START}\n${source}`, {
    GRANUM_TOOLS: tool,
    GRANUM_TOOLS_OUTPUT: folder,
    ...env,
  });
  const texts = textsIn(folder);
  expect(texts, run.stderr).toHaveLength(1);
  return { ...run, text: texts[0], file: () => JSON.parse(texts[0]) };
}

describe('the timer', () => {
  it('prints a table, and writes what LDMS reads, also after process.exit', () => {
    const { stderr, status, text, file } = profile(
      'TIMER',
      `G.pushRegion('outer'); G.pushRegion('inner');
      for (let k = 0; k < 3; k++) scale('two\\nlines "start-time": 0');
      G.popRegion();
      await G.parallelReduce('chain', 8, (i, sum, { x }) => (x[i + 1] = x[i]), { x });
      process.exit(4);`,
      {
        SLURM_JOB_ID: '6865328',
        SLURM_JOB_NAME: 'run.sh',
        SLURM_PROCID: '3',
        LDMS_COMPONENT_ID: '10001',
        LDMS_INSTANCE_DATA: 'N=2',
      },
    );
    expect(status).toBe(4);
    expect(stderr).toMatch(/^"two\\nlines.* outer\/inner +for +wasm +3( +\d+\.\d+){5}$/m);
    expect(stderr).toMatch(/^outer +region +1 /m);
    expect(stderr).toContain('chain ran on slower code: one iteration may read an element of `x`');
    const { 'kokkos-kernel-data': data, granum } = file();
    expect(data).toMatchObject({
      'job-id': 6865328,
      'job-name': 'run.sh',
      'job-tag': 'N=2',
      'app-id': 0,
      'mpi-rank': 3,
      'component-id': 10001,
      hostname: hostname(),
      'unique-kernel-calls': 2,
    });
    expect(text).toMatch(/\n +"start-time": \d{10}\.\d+,\n +"end-time": \d{10}\.\d+,/);
    expect(Math.abs(data['end-time'] - Date.now() / 1000)).toBeLessThan(60);
    expect(data['total-kernel-times'] + data['total-non-kernel-times']).toBeCloseTo(
      data['end-time'] - data['start-time'],
      4,
    );
    const at = data['kernel-perf-info'].findIndex(
      (kernel) => kernel['kernel-name'] === 'two\nlines "start-time": 0',
    );
    const kernel = data['kernel-perf-info'][at];
    expect(kernel).toMatchObject({
      region: 'outer/inner',
      'call-count': 3,
      'kernel-type': 'PARALLEL-FOR',
      'time-per-call': kernel['total-time'] / 3,
    });
    expect(granum).toMatchObject({
      format: 1,
      kernels: { [at]: { generator: 'wasm', bytes: 3 * 16_000 } },
    });
    expect(granum.kernels[at]['compile-time']).toBeGreaterThan(0);
  });

  it('writes after an uncaught error, with a job id that LDMS accepts', () => {
    const { status, file } = profile('timer', `scale('k'); throw new Error('oops');`);
    expect([status, file()['kokkos-kernel-data']['job-id'] > 0]).toEqual([1, true]);
  });

  it('says at the start that it cannot write, and the run goes on', () => {
    const { stdout, stderr } = runScript(`${START} scale('k'); console.log('done');`, {
      GRANUM_TOOLS: 'timer',
      GRANUM_TOOLS_OUTPUT: 'main.mjs/in',
    });
    expect([stdout, stderr]).toEqual([
      'done\n',
      expect.stringContaining('Set GRANUM_TOOLS_OUTPUT to another folder'),
    ]);
  });

  it('keeps a bounded number of rows', () => {
    const { file } = profile('timer', `for (let k = 0; k < 10_500; k++) scale('step ' + k, 1);`);
    const kernels = file()['kokkos-kernel-data']['kernel-perf-info'];
    expect([
      kernels.length,
      kernels.find((kernel) => kernel['kernel-name'] === '(others)')['call-count'],
    ]).toEqual([10_001, 500]);
  });
});

describe.skipIf(process.platform === 'win32')('Ctrl-C', () => {
  it.each([
    ['a loop that never yields', `for (;;) scale('k');`, [null, 'SIGINT']],
    ['a program that waits', 'setInterval(() => {}, 1000);', [null, 'SIGINT']],
    [
      'a program with a listener of its own',
      'setInterval(() => {}, 1000);',
      [7, null],
      `process.on('SIGINT', () => process.exit(7));`,
    ],
  ])('ends %s, and the files are written', async (_, rest, ending, listener = '') => {
    const folder = project({
      'main.mjs': `import * as G from 'granum'; ${START} scale('k'); ${listener} (await import('node:fs')).writeSync(1, 'ready'); ${rest}`,
    });
    const env = { ...process.env, GRANUM_TOOLS: 'timer,memory', GRANUM_TOOLS_OUTPUT: 'out' };
    const child = spawn(process.execPath, ['main.mjs'], {
      cwd: folder,
      env,
      timeout: 30_000,
      killSignal: 'SIGKILL',
    });
    await once(child.stdout, 'data');
    child.kill('SIGINT');
    expect(await once(child, 'exit')).toEqual(ending);
    expect(textsIn(join(folder, 'out')).map((text) => JSON.parse(text).granum.tool)).toEqual([
      'memory',
      'timer',
    ]);
  });
});

describe('the trace', () => {
  const tracksOf = ({ traceEvents }) => {
    const names = new Map(
      traceEvents
        .filter(({ name }) => name === 'thread_name')
        .map(({ tid, args }) => [tid, args.name]),
    );
    return (track) => traceEvents.filter(({ ph, tid }) => ph === 'X' && names.get(tid) === track);
  };
  // Times are rounded to nanoseconds, and threads read another clock.
  const holds = (outer, inner) =>
    outer.ts - 50 <= inner.ts && inner.ts + inner.dur <= outer.ts + outer.dur + 50;

  it('nests regions and kernels, and has a track for each thread', () => {
    const { file } = profile(
      'trace',
      `await G.initialize();
      G.pushRegion('outer'); G.pushRegion('inner');
      const wait = (i, { arrived }) => { arrived.atomicAdd(1); while (arrived.atomicAdd(0) < 2); };
      G.parallelFor('meet', new G.RangePolicy(0, 2, { chunkSize: 1 }), wait, { arrived: G.View.zeros([], { dtype: 'int32' }) });
      G.popRegion(); G.markEvent('</script>');`,
      { GRANUM_NUM_THREADS: '2' },
    );
    const on = tracksOf(file());
    const [meet, inner, outer] = on('program');
    expect([meet, inner, outer].map(({ name }) => name)).toEqual(['meet', 'inner', 'outer']);
    expect([
      holds(outer, inner),
      holds(inner, meet),
      holds(meet, on('thread 0')[0]),
      holds(meet, on('thread 1')[0]),
    ]).toEqual([true, true, true, true]);
    expect(file().traceEvents).toContainEqual(
      expect.objectContaining({ ph: 'i', name: '</script>' }),
    );
  });

  it.skipIf(!HAS_GPU)('has the GPU and its transfers', () => {
    const on = tracksOf(
      profile('trace', `x.fill(0.1); scale('a'); scale('b'); await x.sync();`, ON_GPU).file(),
    );
    expect(on('GPU').map(({ name }) => name)).toEqual(['a', 'b']);
    expect(on('transfers').map(({ name, args }) => [name, args.bytes])).toEqual([
      ['x to webgpu', 8000],
      ['x to host', 8000],
    ]);
  });

  it('is bounded, and says what it dropped', () => {
    const { file, stderr } = profile(
      'trace',
      `G.pushRegion('all'); for (let k = 0; k < 250_000; k++) G.markEvent('e');`,
    );
    const { traceEvents, granum } = file();
    expect([
      granum.dropped,
      traceEvents.length < 200_100,
      traceEvents.some(({ name }) => name === 'all'),
    ]).toEqual([50_001, true, true]);
    expect(stderr).toContain('dropped 50001');
  });
});

describe('the memory tool', () => {
  it('finds the high-water mark, who had it, and what was never freed', () => {
    const { file, stderr } = profile(
      'memory',
      `const make = (label, length) => G.View.zeros([length], { label, dtype: 'uint8' });
      make('early', 5000).dispose();
      const [a, b] = [make('pair', 3000), make('pair', 3000)];
      a.dispose();
      make('late', 1000).dispose();
      globalThis.kept = [x, b];`,
    );
    expect(file().spaces).toEqual([
      {
        space: 'host',
        'high-water-bytes': 14_000,
        'unfreed-bytes': 11_000,
        labels: [
          ['x', 1, 8000, 8000, 1, 8000],
          ['pair', 2, 6000, 6000, 1, 3000],
          ['early', 1, 0, 5000, 0, 0],
          ['late', 1, 0, 1000, 0, 0],
        ].map((row) =>
          Object.fromEntries(
            [
              'label',
              'allocations',
              'bytes-at-high-water',
              'peak-bytes',
              'unfreed',
              'unfreed-bytes',
            ].map((key, k) => [key, row[k]]),
          ),
        ),
      },
    ]);
    expect(stderr).toContain('a high-water mark of 13.7 KiB, and 10.7 KiB never freed');
  });
});

describe('the stats', () => {
  const COUNTING = `import * as P from 'granum/profiling';
    await G.initialize();
    const odd = new P.Counter('odd');
    const count = (i, { odd }) => { if (i & 1) odd.increment(); };
    G.parallelFor('count', new G.RangePolicy(0, 1000, { chunkSize: 10 }), count, { odd });`;

  it('summarize counters over threads and timers over samples, and are appended on demand', () => {
    const { text } = profile(
      'stats',
      `${COUNTING}
      odd.increment(7);
      for (const value of [2, 4, 4, 4, 5, 5, 7, 9]) P.addSample('residual', value);
      await P.outputStats('first');
      odd.increment(100);
      await P.resetStats();
      odd.increment(3);
      P.startTimer('block')[Symbol.dispose]();
      P.startTimer('open');`,
      { GRANUM_STATS_FILE: 'stats.txt', GRANUM_STATS_THREADS: 'yes', GRANUM_NUM_THREADS: '3' },
    );
    const [, first, last] = text.split('Granum stats: ');
    expect(first).toMatch(/^first \(format 1, job/);
    expect(first).toMatch(/^odd +3 +\d+ +169 +\d+ +\S+ +507$/m);
    expect(first).toMatch(/^granum.tiles +3 .* 100$/m);
    expect(first).toMatch(/^residual +8 +2 +5 +9 +2 +40$/m);
    expect(first).toMatch(/imbalance\ncount +3 .*\d%\n[^]*Thread 2\n/);
    expect(last).toMatch(/^odd +3 .* 3\n[^]*^block +1 .*\nopen +1 /m);
    expect(last).not.toContain('residual');
  });

  it.skipIf(!HAS_GPU)('count on the GPU', () => {
    expect(
      runScript(`${COUNTING} await G.fence();`, { ...ON_GPU, GRANUM_TOOLS: 'stats' }).stderr,
    ).toMatch(/^odd +1 .* 500$/m);
  });

  it('leave no atomics in a kernel when they are off', () => {
    const folder = project({
      'main.mjs': `import * as G from 'granum'; ${COUNTING} P.stopTimer('none'); console.log(!/atomic/.test(G.explain(9, count, { odd }).schedule));`,
    });
    expect(node(['main.mjs'], folder)).toMatchObject({ stdout: 'true\n', stderr: '' });
  });
});
