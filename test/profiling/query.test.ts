import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { diffProfiles, kernelStats, readProfiles } from 'granum/profiling';
import { describe, expect, it } from 'vitest';
import { Table } from '../../packages/profiling/query/table.js';
import { ROOT, node, runScript, scratchFolder } from '../support/programs.js';
import { available, isInstalled } from '../support/system.js';

const HOSTILE = `=1+1,"</td><img src=x onerror="document.title='run'">`;

/** A file in the form that Kokkos Tools' LDMS timer writes. */
function timerFile(job, rank, times) {
  const inKernels = Object.values(times).reduce((a, b) => a + b);
  return JSON.stringify({
    'kokkos-kernel-data': {
      ...{
        'job-id': job,
        'mpi-rank': rank,
        'component-id': 9 - rank,
        'start-time': 1000 * job,
        'end-time': 1000 * job + 20,
      },
      ...{
        'total-app-time': inKernels + 1,
        'total-kernel-times': inKernels,
        'total-non-kernel-times': 1,
      },
      'kernel-perf-info': Object.entries(times).map(([name, time]) => ({
        'kernel-name': name,
        'call-count': 4,
        'total-time': time,
        'time-per-call': time / 4,
        'kernel-type': 'PARALLEL-FOR',
      })),
    },
  });
}

/** The folders `a` and `b`, with a job each. */
function runs() {
  const folder = scratchFolder();
  const jobs = { a: [1, [2, 6, 4]], b: [2, [5, 7]] };
  for (const [name, [job, times]] of Object.entries(jobs)) {
    mkdirSync(join(folder, name));
    times.forEach((force, rank) =>
      writeFileSync(
        join(folder, name, `${rank}.json`),
        timerFile(job, rank, { force, halo: 1, [HOSTILE]: 0.5 / job }),
      ),
    );
  }
  writeFileSync(join(folder, 'a/package.json'), '{}');
  return folder;
}

const command = (folder, ...args) =>
  node([join(ROOT, 'dist/tools/granum/main.js'), 'profile', ...args], folder);
const json = (folder, ...args) => JSON.parse(command(folder, ...args, '--format', 'json').stdout);

describe('profiles', () => {
  it('give each kernel its mean, its deviation and its fastest and slowest rank', async () => {
    const folder = runs();
    const { app, kernel } = await readProfiles([join(folder, 'a'), join(folder, 'b')]);
    expect(kernelStats(kernel).rows[0]).toEqual({
      job_id: 1,
      kernel_name: 'force',
      ranks: 3,
      calls: 4,
      mean_time: 4,
      std_time: Math.sqrt(8 / 3),
      min_time: 2,
      min_rank: 0,
      max_time: 6,
      max_rank: 1,
    });
    expect(
      app.where('start_time', '>=', 1500).orderBy('time_job_comp').select('mpi_rank', 'duration')
        .rows,
    ).toEqual([
      { mpi_rank: 1, duration: 20 },
      { mpi_rank: 0, duration: 20 },
    ]);
    expect(app.summarize(['job_id'], ['total_app_time']).column('total_app_time_mean')).toEqual([
      6.5, 8.25,
    ]);
    expect(() => app.select('rank')).toThrow('There is no column "rank". Valid values: job_id,');
  });

  it("are read from our timer, beside its other tools' files, and from the newer form of Kokkos'", async () => {
    const folder = scratchFolder();
    const source = `for (const name of 'ab') { G.pushRegion(name); await G.parallelReduce('sum', 9, (i, s) => s + i); G.popRegion(); }`;
    for (const rank of ['0', '1'])
      runScript(source, {
        GRANUM_TOOLS: 'timer,trace,memory',
        GRANUM_TOOLS_OUTPUT: folder,
        PMI_RANK: rank,
      });
    const ours = await readProfiles(folder);
    expect(kernelStats(ours.kernel).rows).toMatchObject([
      { kernel_name: 'sum', ranks: 2, calls: 2 },
    ]);
    expect(ours.kernel.rows[0]).toMatchObject({
      kernel_type: 'PARALLEL_REDUCE',
      generator: 'wasm',
    });

    const text = `{\n "total-kernel-time" : 0,\n "percent-in-kernels" : -nan,\n "region-data" : [],\n "kernel-data" : [{ "kernel-name": "sum", "total-time": 2e3, "kernel-type": "PARALLEL_FOR" }]\n}`;
    writeFileSync(join(folder, 'new'), Buffer.from(`\ufeff${text}`, 'utf16le'));
    expect(diffProfiles(ours, await readProfiles(join(folder, 'new'))).column('verdict')).toEqual([
      'slower',
      'slower',
    ]);
  });

  it.each([
    [timerFile(1, 0, { k: 1 }).slice(0, -9), 'it is truncated, or not JSON'],
    ['', 'it is truncated, or not JSON'],
    ['[1]', "it is no timer's file"],
    [
      timerFile(1, 0, { k: 1 }).replace('"total-time":1', '"total-time":"1"'),
      'its "total-time" is "1", and not a number',
    ],
    [
      '{ "kernel-data": [], "granum": { "format": 2 } }',
      'it has the format 2, which needs a newer Granum',
    ],
  ])('that are damaged are named (%#)', async (text, reason) => {
    const path = join(scratchFolder(), 'bad.json');
    writeFileSync(path, text);
    await expect(readProfiles(path)).rejects.toThrow(
      `Cannot read the profile ${JSON.stringify(path)}: ${reason}`,
    );
  });

  it('are summarized as the textbook formulas say', () => {
    const rows = fc.array(
      fc.record({ key: fc.nat(2), value: fc.double({ min: 1e6, max: 1e6 + 1, noNaN: true }) }),
      { minLength: 1 },
    );
    const property = fc.property(rows, (given) => {
      for (const { key, value_mean: mean, value_std: deviation } of new Table(
        ['key', 'value'],
        given,
      ).summarize(['key'], ['value']).rows) {
        const values = given.filter((row) => row.key === key).map(({ value }) => value - 1e6);
        const average = (terms) => terms.reduce((a, b) => a + b) / terms.length;
        expect(mean - 1e6).toBeCloseTo(average(values), 8);
        expect(deviation).toBeCloseTo(
          Math.sqrt(average(values.map((value) => (value - average(values)) ** 2))),
          8,
        );
      }
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('granum profile', () => {
  it('filters, groups and orders, as a table, JSON and CSV', () => {
    const folder = runs();
    expect(command(folder, 'a').stdout).toMatch(
      /^job_id +kernel_name .*\n +1 +force +3 +4 +4 +1.63299 +2 +0 +6 +1\n/,
    );
    expect(
      json(
        folder,
        'a',
        'b',
        '--where',
        'kernel_name~for',
        '--where',
        'total_app_time>5',
        '--group-by',
        'job_id',
        '--order-by',
        'job_id:desc',
      ),
    ).toMatchObject([
      { job_id: 2, count: 2, total_time_mean: 6, total_time_std: 1 },
      { job_id: 1, count: 2, total_time_min: 4 },
    ]);
    command(
      folder,
      'b',
      '--from',
      'kokkos_kernel',
      '--order-by',
      'total_time',
      '--limit',
      '1',
      '--select',
      'kernel_name,total_time',
      '-o',
      'out.csv',
    );
    expect(readFileSync(join(folder, 'out.csv'), 'utf8')).toBe(
      `kernel_name,total_time\n"'${HOSTILE.replaceAll('"', '""')}",0.25\n`,
    );
    expect(command(folder, 'a', '--where', 'mpi_rank=first')).toMatchObject({
      status: 1,
      stderr: 'granum: A value for mpi_rank must be a number, but is "first".\n',
    });
  });

  it('shows regressions, and fails a job on them if asked', () => {
    const folder = runs();
    expect(
      json(folder, 'diff', 'a', 'b').map(({ percent, verdict }) => [Math.round(percent), verdict]),
    ).toEqual([
      [50, 'slower'],
      [0, 'same'],
      [-50, 'faster'],
      [32, 'slower'],
    ]);
    expect(
      [[], ['--fail'], ['--fail', '--threshold', '60%']].map(
        (flags) => command(folder, 'diff', 'a', 'b', ...flags).status,
      ),
    ).toEqual([0, 2, 0]);
  });

  it.skipIf(!available('chromium', isInstalled('chromium')))(
    'writes a page that a browser draws, filters and sorts',
    () => {
      const folder = runs();
      command(folder, 'a', '-o', 'report.html');
      const page = readFileSync(join(folder, 'report.html'), 'utf8');
      expect(page).not.toMatch(/<(img|link)|https?:/);
      const probe = `<script>
      const table = document.querySelector('table');
      for (const _ of [1, 2]) table.querySelectorAll('th')[4].click();
      const bars = [...document.querySelectorAll('.chart')[1].querySelectorAll('rect')].map((bar) => bar.getBoundingClientRect().width);
      const rows = [...table.tBodies[0].rows].map((row) => [row.cells[1].textContent, row.offsetHeight > 0]);
      document.body.textContent = encodeURIComponent(JSON.stringify({ title: document.title, ratio: Math.round(bars[0] / bars[1]), rows }));
    </script>`;
      writeFileSync(join(folder, 'probed.html'), page + probe);
      const flags = [
        '--headless',
        '--no-sandbox',
        '--disable-gpu',
        '--window-size=1300,900',
        `--user-data-dir=${join(folder, 'browser')}`,
        '--dump-dom',
      ];
      const { stdout } = spawnSync(
        'chromium',
        [...flags, `${pathToFileURL(join(folder, 'probed.html'))}#halo`],
        { encoding: 'utf8', timeout: 90_000 },
      );
      expect(JSON.parse(decodeURIComponent(/<body>([^<\s]*)/.exec(stdout)[1]))).toEqual({
        title: 'Granum profile',
        ratio: 4,
        rows: [
          [HOSTILE, false],
          ['halo', true],
          ['force', false],
        ],
      });
    },
  );
});
