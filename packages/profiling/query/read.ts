// Reads the timer's files, and those of Kokkos Tools' timers in their older and newer forms.

import { readFile, readdir, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { FORMAT } from '../tools/output.js';
import { Table, type Cell, type Row } from './table.js';

/** Many runs and ranks, in LDMS's two schemas. Times are in seconds. */
export interface Profiles {
  /** `kokkos_app`: a row for each process. */
  readonly app: Table;
  /** `kokkos_kernel`: a row for each kernel and region of each process. */
  readonly kernel: Table;
}

type Fields = Readonly<Record<string, unknown>>;

const JOB =
  'job_id job_name app_id job_tag start_time end_time mpi_rank hostname user_id component_id'.split(
    ' ',
  );
const TOTALS =
  'total_app_time total_kernel_times total_non_kernel_times percent_in_kernels unique_kernel_calls'.split(
    ' ',
  );
const KERNEL =
  'kernel_name kernel_type region call_count total_time time_per_call generator compile_time bytes_per_second'.split(
    ' ',
  );
const TEXTS = [
  'job_name',
  'job_tag',
  'hostname',
  'kernel_name',
  'kernel_type',
  'region',
  'generator',
];

/** What other versions call some fields. */
const OTHER_NAMES: Partial<Record<string, string>> = {
  job_tag: 'inst-data',
  total_kernel_times: 'total-kernel-time',
  total_non_kernel_times: 'total-non-kernel-time',
};

const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && !!value && !Array.isArray(value);

function cellsOf(fields: Fields, names: readonly string[]): Record<string, Cell> {
  const cell = (name: string): Cell => {
    const key = name.replaceAll('_', '-');
    const value = fields[key] ?? fields[OTHER_NAMES[name] ?? key] ?? null;
    if (
      value === null ||
      (TEXTS.includes(name) ? typeof value === 'string' : Number.isFinite(value))
    )
      return value as Cell;
    throw new Error(
      `its "${key}" is ${JSON.stringify(value).slice(0, 40)}, and not ${TEXTS.includes(name) ? 'a text' : 'a number'}`,
    );
  };
  return Object.fromEntries(names.map((name) => [name, cell(name)]));
}

function parse(bytes: Uint8Array): unknown {
  const [first, second] = bytes;
  const encoding =
    first === 0xfe || (!first && second)
      ? 'utf-16be'
      : first === 0xff || (first && !second)
        ? 'utf-16le'
        : 'utf-8';
  // C's printf writes the share of a run of no length as nan.
  const text = new TextDecoder(encoding)
    .decode(bytes)
    .replace(/^(\s*"percent-in-kernels"\s*:\s*)-?(nan|inf)/m, '$1null');
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new Error(`it is truncated, or not JSON (${(cause as Error).message.split('\n')[0]})`, {
      cause,
    });
  }
}

/** The rows of one file; none if it is another tool's. */
function rowsOf(
  file: string,
  json: unknown,
  mustBeOne: boolean,
): { app: Row; kernels: Row[] } | undefined {
  const root = isFields(json) ? json : {};
  const own = isFields(root.granum) ? root.granum : {};
  const data = isFields(root['kokkos-kernel-data']) ? root['kokkos-kernel-data'] : root;
  const list = data['kernel-perf-info'] ?? data['kernel-data'];
  if (!Array.isArray(list)) {
    if (own.tool || (!mustBeOne && data === root)) return undefined;
    throw new Error('it is no timer\'s file: it has no list "kernel-perf-info" or "kernel-data"');
  }
  if (Number(own.format) > FORMAT)
    throw new Error(`it has the format ${String(own.format)}, which needs a newer Granum`);
  const job = cellsOf(data, JOB);
  job.job_id ??= 0;
  job.mpi_rank ??= 0;
  const totals = cellsOf(data, TOTALS);
  const duration =
    job.end_time && job.start_time
      ? Number(job.end_time) - Number(job.start_time)
      : totals.total_app_time;
  const kernels = list.map((entry: unknown, k) => {
    const more: unknown = Array.isArray(own.kernels) && own.kernels[k];
    const fields = { ...(isFields(more) && more), ...(isFields(entry) && entry) };
    const cells = cellsOf(fields, KERNEL);
    if (cells.kernel_name === null || cells.total_time === null)
      throw new Error(`its kernel number ${k + 1} has no "kernel-name" or no "total-time"`);
    cells.kernel_type = (cells.kernel_type as string | null)?.replace('-', '_') ?? null;
    if (typeof fields.bytes === 'number' && cells.total_time)
      cells.bytes_per_second = fields.bytes / Number(cells.total_time);
    return { ...job, ...cells, file };
  });
  return {
    app: { ...job, ...totals, duration, file },
    kernels: kernels.filter((row: Row) => row.kernel_type !== 'REGION'),
  };
}

async function naming<T>(path: string, action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (cause) {
    const reason =
      (cause as NodeJS.ErrnoException).code === 'ENOENT'
        ? 'there is no such file'
        : (cause as Error).message;
    throw new Error(`Cannot read the profile ${JSON.stringify(path)}: ${reason}.`, { cause });
  }
}

/** Reads timer files. A folder stands for those that are in it. */
export async function readProfiles(paths: string | readonly string[]): Promise<Profiles> {
  const given = [paths].flat();
  const found = new Map<string, ReturnType<typeof rowsOf>>();
  for (const path of given) {
    const names = await naming(path, async () =>
      (await stat(path)).isDirectory() ? readdir(path) : undefined,
    );
    const files = names
      ?.filter((name) => /\.json$/i.test(name) && !name.startsWith('.'))
      .sort()
      .map((name) => join(path, name));
    for (const file of files ?? [path])
      found.set(
        resolve(file),
        await naming(file, async () => rowsOf(file, parse(await readFile(file)), !files)),
      );
  }
  const profiles = [...found.values()].flatMap((profile) => profile ?? []);
  if (!profiles.length)
    throw new Error(
      `There is no timer's file in ${given.join(', ') || 'nothing'}. Run the program with GRANUM_TOOLS=timer.`,
    );
  return {
    app: new Table(
      [...JOB, ...TOTALS, 'duration', 'file'],
      profiles.map(({ app }) => app),
    ),
    kernel: new Table(
      [...JOB, ...KERNEL, 'file'],
      profiles.flatMap(({ kernels }) => kernels),
    ),
  };
}
