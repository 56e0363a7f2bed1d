import { checkOptionNames, invalid } from '../../core/validation.js';
import { Summary } from '../summary.js';
import type { Profiles } from './read.js';
import { Table, type Row } from './table.js';

const totalOf = (table: Table, name: string): number =>
  Summary.of(table.column(name).map(Number)).total;

/**
 * For each job and kernel of a `kokkos_kernel` table: the mean and deviation of its time over the
 * processes that ran it, and the fastest and the slowest rank. The slowest kernel comes first.
 */
export function kernelStats(kernels: Table): Table {
  const rows = kernels.groups('job_id', 'kernel_name').map((group): Row => {
    const processes = group
      .groups('file')
      .map((own) => ({ rank: own.rows[0].mpi_rank, time: totalOf(own, 'total_time') }));
    const { count, mean, deviation, min, max } = Summary.of(processes.map(({ time }) => time));
    const rankOf = (wanted: number): Row[string] =>
      processes.find(({ time }) => time === wanted)!.rank;
    return {
      ...group.select('job_id', 'kernel_name').rows[0],
      ...{
        ranks: count,
        calls: totalOf(group, 'call_count') / count,
        mean_time: mean,
        std_time: deviation,
      },
      ...{ min_time: min, min_rank: rankOf(min), max_time: max, max_rank: rankOf(max) },
    };
  });
  const names =
    'job_id kernel_name ranks calls mean_time std_time min_time min_rank max_time max_rank';
  return new Table(names.split(' '), rows).orderBy('job_id', '-mean_time');
}

/** Options of {@link diffProfiles}. */
export interface DiffOptions {
  /** The change, in percent, above which a kernel counts as slower or faster; 10 by default. */
  readonly threshold?: number;
  /** A change of fewer seconds than this is noise; 0.001 by default. */
  readonly minTime?: number;
}

/**
 * Each kernel's mean time for a process, before and after, and a last row for all kernels. The
 * column `verdict` is `slower`, `faster`, `same`, `new` or `gone`.
 */
export function diffProfiles(before: Profiles, after: Profiles, options: DiffOptions = {}): Table {
  checkOptionNames('diffProfiles', options, ['threshold', 'minTime']);
  const { threshold = 10, minTime = 1e-3 } = options;
  for (const [name, value] of Object.entries({ threshold, minTime }))
    if (!(value >= 0)) throw invalid(name, value, 'a number, not negative');
  const [first, second] = [before, after].map(
    ({ app, kernel }) =>
      new Map(
        kernel
          .groups('kernel_name')
          .map((group) => [
            group.rows[0].kernel_name,
            totalOf(group, 'total_time') / app.rows.length,
          ]),
      ),
  );
  const rowFor = (name: Row[string], was?: number, is?: number): Row => {
    const change = (is ?? 0) - (was ?? 0);
    const percent = was && is !== undefined ? (100 * change) / was : null;
    const counts = Math.abs(change) >= minTime && Math.abs(change) > (threshold / 100) * (was ?? 0);
    const verdict =
      was === undefined
        ? 'new'
        : is === undefined
          ? 'gone'
          : !counts
            ? 'same'
            : change > 0
              ? 'slower'
              : 'faster';
    return { kernel_name: name, before: was ?? null, after: is ?? null, change, percent, verdict };
  };
  const rows = [...new Set([...first.keys(), ...second.keys()])].map((name) =>
    rowFor(name, first.get(name), second.get(name)),
  );
  const all = rowFor(
    '(all kernels)',
    Summary.of(first.values()).total,
    Summary.of(second.values()).total,
  );
  return new Table(Object.keys(all), [
    ...rows.sort((a, b) => Number(b.change) - Number(a.change)),
    all,
  ]);
}
