// The suite's tables, and the line that tells of one kernel.

import { figure, table } from '../markdown.js';
import { CONTENDERS, type ContenderName } from './contenders.js';
import { SIZES, type Size } from './kernel.js';
import { TARGETS, scoreOf, speedUp, timingOf } from './results.js';
import type { Results, Row, Target } from './results.js';

const SIZE_TITLES = { cache: 'In the cache', large: 'Out of the cache' };
const PEER_TITLES: Partial<Record<ContenderName, string>> = {
  c: 'C',
  'c-fast': 'fast C',
  js: 'JS',
};
const TITLES: Partial<Record<ContenderName, string>> = {
  native: 'native',
  'native-fast': '`fastMath`',
  wasm: 'Wasm',
  kokkos: 'Kokkos',
};

const rowsOf = ({ rows }: Results, size: Size): Row[] => rows.filter((row) => row.size === size);
const sizesOf = (results: Results): Size[] => SIZES.filter((size) => rowsOf(results, size).length);

/** A ratio, in italics if it misses its goal. */
export function judged(ratio: number, goal = 0): string {
  const text = ratio ? `${figure(ratio)}×` : 'failed';
  return ratio < goal ? `*${text}*` : text;
}

/** Each target beside what was measured, for each size and number of threads. */
export function summaryTable(results: Results): string {
  const cases = sizesOf(results).flatMap((size) =>
    results.threads.map((count) => ({ size, count })),
  );
  const body = TARGETS.flatMap((target) =>
    cases.flatMap(({ size, count }) => {
      const score = scoreOf(rowsOf(results, size), target, count);
      if (!score) return [];
      const { title, mean, worst } = target;
      const cells = [
        mean ? `${title}: ${mean}×, and ${worst}× for each` : title,
        size,
        String(count),
        judged(score.mean, mean),
        `${judged(score.worst, worst)} ${score.worstKernel}`,
        worst ? `${score.missed} of ${score.kernels}` : '',
      ];
      return [cells];
    }),
  );
  return table(
    ['target', 'size', 'threads', 'geometric mean', 'worst kernel', 'kernels under it'],
    body,
  );
}

interface Column {
  readonly title: string;
  cell(row: Row): string;
}

function peerColumn(peer: ContenderName, threads: number): Column {
  const cell = (row: Row): string => {
    const timing = timingOf(row, peer, threads);
    return timing ? figure(1e6 * timing.median) : '';
  };
  return { title: `${PEER_TITLES[peer]} µs${threads > 1 ? `, ${threads} threads` : ''}`, cell };
}

function ratioColumn(target: Target, threads: number): Column {
  const cell = (row: Row): string => {
    const ratio = speedUp(row, target, threads);
    if (ratio === undefined) return '';
    const spreads = [target.who, target.peer].map(
      (who) => timingOf(row, who, threads)?.spread ?? 0,
    );
    return (
      judged(ratio, target.worst) + (ratio ? ` ±${Math.round(100 * Math.max(...spreads))}%` : '')
    );
  };
  return { title: TITLES[target.who]!, cell };
}

/** One table for each size. A peer's time comes before the speeds of those that race it. */
export function kernelTables(results: Results): string {
  const tables = sizesOf(results).map((size) => {
    const rows = rowsOf(results, size);
    const columns = results.threads.flatMap((count) =>
      [...new Set(TARGETS.map(({ peer }) => peer))].flatMap((peer) => {
        const targets = TARGETS.filter(
          (target) => target.peer === peer && scoreOf(rows, target, count),
        );
        const ratios = targets.map((target) => ratioColumn(target, count));
        return ratios.length ? [peerColumn(peer, count), ...ratios] : [];
      }),
    );
    const head = ['kernel', ...columns.map(({ title }) => title)];
    const body = rows.map((row) => [row.name, ...columns.map(({ cell }) => cell(row))]);
    return `### ${SIZE_TITLES[size]}\n\n${table(head, body)}`;
  });
  return tables.join('\n\n');
}

/** Each contender's microseconds, with its speed over its peer or the build that stands for it. */
export function progressLine(
  row: Row,
  names: readonly ContenderName[],
  threads: readonly number[],
): string {
  const parts = threads.flatMap((count) =>
    CONTENDERS.filter((who) => names.includes(who)).flatMap((who) => {
      const timing = timingOf(row, who, count);
      if (!timing) return [];
      const target = TARGETS.find((target) => target.who === who);
      const ratio = target && speedUp(row, target, count);
      const note = ratio ? `${figure(ratio)}×` : timing.by === who ? '' : timing.by;
      const width = who === 'c-fast' ? 10 : who === 'js' ? 0 : 5;
      return [`${who}@${count} ${figure(1e6 * timing.median).padStart(5)} ${note.padEnd(width)}`];
    }),
  );
  const failures = Object.entries(row.failures).map(
    ([who, reason]) => `\n  ${who} failed: ${reason}`,
  );
  return (
    `${row.name.padEnd(19)} ${row.size} µs | ${parts.join(' | ')}`.trimEnd() + failures.join('')
  );
}
