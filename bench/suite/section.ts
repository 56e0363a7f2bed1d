// The suite: Granum against C, Kokkos and plain JavaScript, kernel by kernel.

import { readFileSync, writeFileSync } from 'node:fs';
import type { Rounds } from '../measure.js';
import { FAST_C } from './builds.js';
import { drawChart } from './chart.js';
import { entrantsFor, peersFor, type ContenderName } from './contenders.js';
import { contest } from './contest.js';
import { Instance } from './instance.js';
import type { Kernel, Size } from './kernel.js';
import { buildPeers } from './peers.js';
import { kernelTables, progressLine, summaryTable } from './report.js';
import { saveResults, type Results, type Row } from './results.js';

/** What to measure. */
export interface Plan {
  readonly kernels: readonly Kernel[];
  readonly sizes: readonly Size[];
  readonly contenders: readonly ContenderName[];
  readonly threads: readonly number[];
  readonly rounds?: Rounds;
}

const LAST_RUN = 'out/suite.json';

/** Measures each kernel at each size. */
export async function* runSuite(plan: Plan): AsyncGenerator<Row> {
  const { kernels, sizes, contenders, threads, rounds } = plan;
  await buildPeers(kernels, peersFor(contenders, threads));
  for (const size of sizes) {
    for (const kernel of kernels) {
      const instance = new Instance(kernel, size);
      try {
        const entrants = await entrantsFor(instance, contenders, threads);
        const outcome = await contest(instance, entrants, rounds);
        yield { name: kernel.name, group: kernel.group, size, ...outcome };
      } finally {
        instance.dispose();
      }
    }
  }
}

/** Fast math may change a result in C, and then that build is merely left out. */
const hasFailed = ({ failures }: Row): boolean =>
  Object.keys(failures).some((who) => !FAST_C.some(({ name }) => who.startsWith(`${name}@`)));

/**
 * The section of docs/performance.md. `resume` keeps the other rows of the last run, and `write`
 * publishes the chart and the results.
 */
export async function raceSuite(
  plan: Plan,
  { machine, resume, write }: { machine: string; resume?: boolean; write?: boolean },
): Promise<string> {
  const earlier = resume ? (JSON.parse(readFileSync(LAST_RUN, 'utf8')) as Results) : undefined;
  const threads = [...new Set([...(earlier?.threads ?? []), ...plan.threads])].sort(
    (a, b) => a - b,
  );
  const measured = new Map(earlier?.rows.map((row) => [`${row.name} ${row.size}`, row]));
  const results = (): Results => ({ machine, threads, rows: [...measured.values()] });
  for await (const row of runSuite(plan)) {
    console.error(progressLine(row, plan.contenders, plan.threads));
    if (hasFailed(row)) process.exitCode = 1;
    measured.set(`${row.name} ${row.size}`, row);
    saveResults(LAST_RUN, results());
  }
  const { rows } = results();
  const large = rows.filter(({ size }) => size === 'large');
  writeFileSync(
    `${write ? 'docs/images' : 'out'}/suite.svg`,
    drawChart(large.length ? large : rows),
  );
  if (write) saveResults('bench/results/suite.json', results());
  return `${summaryTable(results())}\n\n${kernelTables(results())}`;
}
