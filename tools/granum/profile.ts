import { extname } from 'node:path';
import { parseArgs } from 'node:util';
import { oneOf } from '../../packages/core/validation.js';
import { writeWhole } from '../../packages/profiling/files.js';
import { diffProfiles, kernelStats } from '../../packages/profiling/query/analyses.js';
import { htmlDiff, htmlReport } from '../../packages/profiling/query/html.js';
import { readProfiles, type Profiles } from '../../packages/profiling/query/read.js';
import { Table, type Comparison } from '../../packages/profiling/query/table.js';

const HELP = `Usage: granum profile FILES... [options]
       granum profile diff BEFORE AFTER [options]

Reads the files of GRANUM_TOOLS=timer and of Kokkos Tools' timers. A folder stands for those in it.
By default it shows each kernel's mean and deviation, and its fastest and slowest rank.

  --from TABLE        kokkos_app or kokkos_kernel, row by row
  --where TEST        such as mpi_rank=0, 'total_time>=0.5' or kernel_name~halo; may be repeated
  --group-by COLUMNS  the mean, deviation, least and greatest of each selected column
  --select COLUMNS    separated by commas
  --order-by COLUMNS  column:desc descends; LDMS's indices, such as time_job_comp, work too
  --limit N
  --format FORMAT     table, csv, json or html; by default what the output's name says
  -o, --output FILE

For diff, which compares each kernel's mean time:

  --threshold PERCENT the change that counts; 10 by default
  --min-time SECONDS  a smaller change is noise; 0.001 by default
  --fail              exit with 2 if anything is slower`;

const FORMATS = ['table', 'csv', 'json', 'html'] as const;
const TEXT = { type: 'string' } as const;
const OPTIONS = {
  ...{
    from: TEXT,
    'group-by': TEXT,
    select: TEXT,
    'order-by': TEXT,
    limit: TEXT,
    format: TEXT,
    threshold: TEXT,
    'min-time': TEXT,
  },
  where: { type: 'string', multiple: true },
  output: { type: 'string', short: 'o' },
  fail: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

type Values = ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>['values'];

const listOf = (text?: string): string[] | undefined => text?.split(',').map((name) => name.trim());

function numberOf(option: string, text?: string): number | undefined {
  const value = text === undefined ? undefined : Number(text.replace(/%$/, '') || NaN);
  if (Number.isNaN(value))
    throw new Error(`--${option} takes a number, and not ${JSON.stringify(text)}.`);
  return value;
}

/** A test on one table's column also keeps the other's rows of the same processes. */
function filtered(profiles: Profiles, tests: readonly string[] = []): Profiles {
  return tests.reduce(({ app, kernel }, test) => {
    const [, name, comparison, value] =
      /^\s*(\w+)\s*(!=|<=|>=|==?|<|>|~)\s*(.*)$/s.exec(test) ?? [];
    if (!name)
      throw new Error(
        `--where takes a column, one of = != < <= > >= ~ and a value, and not ${JSON.stringify(test)}.`,
      );
    const apply = (table: Table): Table =>
      table.where(name, comparison.replace('==', '=') as Comparison, value);
    if (!app.columns.includes(name)) return { app, kernel: apply(kernel) };
    const kept = apply(app);
    const files = new Set(kept.column('file'));
    return {
      app: kept,
      kernel: new Table(
        kernel.columns,
        kernel.rows.filter(({ file }) => files.has(file)),
      ),
    };
  }, profiles);
}

function shaped(given: Table, values: Values, usual: readonly string[] = []): Table {
  const [keys, selected] = [listOf(values['group-by']), listOf(values.select)];
  const order = listOf(values['order-by'])?.map((key) =>
    key.replace(/^(.*):desc$/i, '-$1').replace(/:asc$/i, ''),
  );
  const summarized = keys
    ? given.summarize(
        keys,
        (selected ?? usual).filter((name) => !keys.includes(name)),
      )
    : given;
  const table = summarized
    .orderBy(...(order ?? []))
    .limit(numberOf('limit', values.limit) ?? summarized.rows.length);
  return keys || !selected || selected[0] === '*' ? table : table.select(...selected);
}

async function query(paths: readonly string[], values: Values): Promise<[Table, () => string]> {
  const stray = (['threshold', 'min-time', 'fail'] as const).find((name) => name in values);
  if (stray) throw new Error(`--${stray} belongs to \`granum profile diff BEFORE AFTER\`.`);
  const profiles = filtered(await readProfiles(paths), values.where);
  const named = values.from ?? (values['group-by'] && 'kokkos_kernel');
  const from = named && oneOf('--from', named, ['kokkos_app', 'kokkos_kernel']);
  const table =
    from === 'kokkos_app'
      ? shaped(profiles.app, values, [
          'total_app_time',
          'total_kernel_times',
          'total_non_kernel_times',
        ])
      : shaped(from ? profiles.kernel : kernelStats(profiles.kernel), values, ['total_time']);
  return [table, () => htmlReport(profiles, from ? table : undefined)];
}

async function diff(paths: readonly string[], values: Values): Promise<[Table, () => string]> {
  if (paths.length !== 2)
    throw new Error(`diff compares two files or folders, and was given ${paths.length}.`);
  const [before, after] = (await Promise.all(paths.map(readProfiles))).map((profiles) =>
    filtered(profiles, values.where),
  );
  const table = diffProfiles(before, after, {
    threshold: numberOf('threshold', values.threshold),
    minTime: numberOf('min-time', values['min-time']),
  });
  if (values.fail && table.column('verdict').includes('slower')) process.exitCode = 2;
  return [shaped(table, values), () => htmlDiff(table)];
}

/** `granum profile`. */
export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  if (values.help) return console.log(HELP);
  if (!positionals.length) throw new Error(`Name the files to read.\n\n${HELP}`);
  const { output } = values;
  const implied = FORMATS.find((name) => `.${name}` === extname(output ?? '').toLowerCase());
  const format = oneOf('--format', values.format ?? implied ?? 'table', FORMATS);
  const [table, html] = await (positionals[0] === 'diff'
    ? diff(positionals.slice(1), values)
    : query(positionals, values));
  const text = {
    table: () => String(table),
    csv: () => table.toCSV(),
    json: () => `${JSON.stringify(table, null, 2)}\n`,
    html,
  }[format]();
  if (output === undefined) return void process.stdout.on('error', () => undefined).write(text);
  try {
    writeWhole(output, text);
  } catch (cause) {
    throw new Error(
      `Cannot write ${JSON.stringify(output)}: ${(cause as NodeJS.ErrnoException).code}. Name a file in a folder that exists.`,
      { cause },
    );
  }
}
