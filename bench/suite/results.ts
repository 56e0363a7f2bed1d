// What the suite measured, and the ratios that its targets are about.

import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { geometricMean, type Timing } from '../measure.js';
import { BUILDS, type ContenderName } from './contenders.js';
import type { Outcome } from './contest.js';
import type { Size } from './kernel.js';

/** One kernel at one size. */
export interface Row extends Outcome {
  readonly name: string;
  readonly group: string;
  readonly size: Size;
}

/** The content of suite.json. */
export interface Results {
  readonly machine: string;
  /** The numbers of threads that were measured. */
  readonly threads: readonly number[];
  readonly rows: readonly Row[];
}

/** A contender, its peer, and the least speed over the peer for the mean and for every kernel. */
export interface Target {
  readonly title: string;
  readonly who: ContenderName;
  readonly peer: ContenderName;
  readonly mean?: number;
  readonly worst?: number;
}

/** The last has no target: it shows what Kokkos itself makes of the same kernels. */
export const TARGETS: readonly Target[] = [
  { title: 'native over C', who: 'native', peer: 'c', mean: 1.5, worst: 0.8 },
  { title: '`fastMath` over fast C', who: 'native-fast', peer: 'c-fast', mean: 1.2, worst: 0.7 },
  { title: 'Wasm over plain JS', who: 'wasm', peer: 'js', mean: 3.5, worst: 0.95 },
  { title: 'Kokkos over C', who: 'kokkos', peer: 'c' },
];

/** A contender's timing. For C it is that of the fastest build, whose name is in `by`. */
export function timingOf(
  { timings }: Outcome,
  who: ContenderName,
  threads: number,
): (Timing & { by: string }) | undefined {
  return (BUILDS[who]?.map(({ name }) => name) ?? [who])
    .filter((by) => `${by}@${threads}` in timings)
    .map((by) => ({ ...timings[`${by}@${threads}`], by }))
    .sort((a, b) => a.median - b.median)[0];
}

/** How many times faster than its peer a contender is. It is 0 if the contender failed. */
export function speedUp(
  row: Outcome,
  { who, peer }: Pick<Target, 'who' | 'peer'>,
  threads: number,
): number | undefined {
  if (`${who}@${threads}` in row.failures) return 0;
  const [ours, theirs] = [timingOf(row, who, threads), timingOf(row, peer, threads)];
  return ours && theirs && theirs.median / ours.median;
}

/** A target's figures over some kernels. The mean is geometric, and leaves failures out. */
export interface Score {
  readonly mean: number;
  readonly worst: number;
  readonly worstKernel: string;
  /** How many kernels were measured, and how many of them are under the target. */
  readonly kernels: number;
  readonly missed: number;
}

/** The score of these rows, if any of them has both the contender and its peer. */
export function scoreOf(rows: readonly Row[], target: Target, threads: number): Score | undefined {
  const ratios = rows
    .map((row) => ({ name: row.name, ratio: speedUp(row, target, threads)! }))
    .filter(({ ratio }) => ratio !== undefined)
    .sort((a, b) => a.ratio - b.ratio);
  if (!ratios.length) return undefined;
  const passed = ratios.map(({ ratio }) => ratio).filter(Boolean);
  return {
    mean: passed.length ? geometricMean(passed) : 0,
    worst: ratios[0].ratio,
    worstKernel: ratios[0].name,
    kernels: ratios.length,
    missed: ratios.filter(({ ratio }) => ratio < (target.worst ?? 0)).length,
  };
}

/** Writes JSON with a line for each row, medians of four digits and spreads in whole percent. */
export function saveResults(path: string, { rows, ...rest }: Results): void {
  const rounded = (key: string, value: number): unknown => {
    if (key === 'median') return Number(value.toPrecision(4));
    return key === 'spread' ? Number(value.toFixed(2)) : value;
  };
  const lines = rows.map((row) => JSON.stringify(row, rounded));
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `${JSON.stringify(rest).slice(0, -1)},"rows":[\n${lines.join(',\n')}\n]}\n`);
}
