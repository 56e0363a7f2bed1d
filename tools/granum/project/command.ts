// `granum project`: its flags, and what it prints.

import { readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { parseArgs } from 'node:util';
import { initialize } from 'granum';
import { convert, type Job } from './convert.js';
import { FORMATS, type Format } from './dataset.js';
import { Progress } from './progress.js';
import { fileError } from './write/output.js';

const USAGE = 'granum project IN --to CRS [--from CRS] [--tolerance 100m] [-o OUT]';

const HELP = `Usage: ${USAGE}

Reprojects GeoJSON, line-delimited GeoJSON, TopoJSON or CSV, or draws it as a map.
IN and OUT may be -, for standard input and output.

  --to CRS           an EPSG code, a PROJ string, WKT or a .prj file
  --from CRS         the input's system; by default its "crs", or EPSG:4326
  --tolerance 100m   how far a line may stray, in mm, cm, m, km or ft
  --edges KIND       geodesic (the default for degrees) or straight
  -o, --output OUT   a file, which is replaced only by a whole result
  --format NAME      ${FORMATS.join(', ')}; by default as OUT's name or the input
  -q, --quiet        no progress and no notes

Reading
  --columns X,Y[,Z]  a table's coordinates, by name or number; or one column of WKT
  --decimal MARK     point or comma, for numbers such as 1,234
  --encoding NAME    for text that is not Unicode, such as windows-1252
  --layer NAME       one object of a TopoJSON file; by default all

Drawing
  --width 1600       the picture's width in pixels
  --fit WHAT         map or data; by default the map if the data spans half of it

Examples
  granum project stations.csv --to EPSG:32633 -o utm.csv
  granum project world.json --to '+proj=ortho +lat_0=40 +lon_0=10' -o globe.svg`;

const EXTENSIONS: Record<Format, string[]> = {
  geojson: ['.geojson', '.json'],
  geojsonl: ['.geojsonl', '.geojsons', '.ndjson', '.jsonl', '.ndgeojson', '.geojsonseq'],
  csv: ['.csv'],
  tsv: ['.tsv'],
  svg: ['.svg'],
};

const METERS: Record<string, number> = { mm: 1e-3, cm: 1e-2, m: 1, km: 1e3, ft: 0.3048 };

const TEXT = { type: 'string' } as const;
const OPTIONS = {
  to: TEXT,
  from: TEXT,
  tolerance: TEXT,
  edges: TEXT,
  output: { type: 'string', short: 'o', default: '-' },
  format: TEXT,
  columns: TEXT,
  decimal: TEXT,
  encoding: TEXT,
  layer: TEXT,
  width: TEXT,
  fit: TEXT,
  quiet: { type: 'boolean', short: 'q' },
  help: { type: 'boolean', short: 'h' },
} as const;

type Flags = ReturnType<typeof parseArgs<{ options: typeof OPTIONS; allowPositionals: true }>>;

function invalid(flag: string, given: string, wanted: string): never {
  throw new Error(`--${flag} is ${JSON.stringify(given)}, but must be ${wanted}.`);
}

function oneOf<T extends string>(
  flag: string,
  given: string | undefined,
  valid: readonly T[],
): T | undefined {
  if (given === undefined) return undefined;
  return (
    valid.find((name) => name === given.toLowerCase()) ??
    invalid(flag, given, `one of ${valid.join(', ')}`)
  );
}

function metersOf(given: string): number {
  const [, number, unit = 'm'] =
    /^([\d.]+(?:e[+-]?\d+)?)\s*(mm|cm|m|km|ft)?$/.exec(given.trim().toLowerCase()) ?? [];
  const meters = Number(number) * METERS[unit];
  return meters > 0
    ? meters
    : invalid('tolerance', given, 'a length above 0, such as 100m, 5cm or 2km');
}

function formatOf(path: string): Format | undefined {
  const extension = extname(path).toLowerCase();
  const format = FORMATS.find((name) => EXTENSIONS[name].includes(extension));
  if (format || !extension) return format;
  throw new Error(
    `Cannot write ${extension} files. End the name in one of .${FORMATS.join(', .')}, or give --format.`,
  );
}

function definitionOf(given: string): string {
  if (!/\.(prj|wkt)$/i.test(given)) return given;
  try {
    return readFileSync(given, 'utf8').trim();
  } catch (error) {
    throw fileError('read', given, error);
  }
}

function encodingOf(given: string): string {
  try {
    return new TextDecoder(given).encoding;
  } catch {
    return invalid('encoding', given, 'a name such as windows-1252, latin2 or shift_jis');
  }
}

function columnsOf(given: string): string[] {
  const names = given.split(',').map((name) => name.trim());
  const isValid = names.length <= 3 && names.every(Boolean) && new Set(names).size === names.length;
  return isValid ? names : invalid('columns', given, 'X,Y or X,Y,Z, or one column of WKT');
}

function widthOf(given: string): number {
  const width = Number(given.replace(/px$/, ''));
  return width >= 16 && width <= 1e5 ? width : invalid('width', given, 'from 16 to 100000 pixels');
}

function jobOf({ values, positionals }: Flags): Job {
  if (positionals.length > 1) {
    const fix = positionals.some((word) => word.startsWith('+'))
      ? 'Put a PROJ string in quotes.'
      : 'Name the output with -o.';
    throw new Error(
      `There is one input, but ${positionals.map((word) => JSON.stringify(word)).join(' and ')} were given. ${fix}`,
    );
  }
  if (!positionals.length && process.stdin.isTTY)
    throw new Error(`Name the input.\nUsage: ${USAGE}`);
  if (!values.to) throw new Error(`Name the target system, as in --to EPSG:3857.\nUsage: ${USAGE}`);
  const optional = <T>(given: string | undefined, read: (given: string) => T): T | undefined =>
    given === undefined ? undefined : read(given);
  const format = oneOf('format', values.format, FORMATS) ?? formatOf(values.output);
  if (format !== 'svg' && (values.width ?? values.fit) !== undefined)
    throw new Error(
      '--width and --fit are for pictures. Write to an .svg file, or give --format svg.',
    );
  const decimal = oneOf('decimal', values.decimal, ['point', 'comma']);
  return {
    input: positionals[0] ?? '-',
    output: values.output || invalid('output', '', 'a path, or -'),
    format,
    to: definitionOf(values.to),
    from: optional(values.from, definitionOf),
    tolerance: optional(values.tolerance, metersOf),
    edges: oneOf('edges', values.edges, ['geodesic', 'straight']),
    columns: optional(values.columns, columnsOf),
    decimal: decimal && (decimal === 'point' ? '.' : ','),
    encoding: optional(values.encoding, encodingOf),
    layer: values.layer,
    width: optional(values.width, widthOf),
    fit: oneOf('fit', values.fit, ['map', 'data']),
  };
}

function flagsOf(args: string[]): Flags {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    const [cause] = (error as Error).message.split(/\.\s/);
    throw new Error(`${cause}. \`granum project --help\` lists the options.`, { cause: error });
  }
}

/** `granum project`. */
export async function run(args: string[]): Promise<void> {
  const flags = flagsOf(args);
  if (flags.values.help) return console.log(HELP);
  const job = jobOf(flags);
  const { quiet } = flags.values;
  const sharesTerminal = job.output === '-' && process.stdout.isTTY;
  await initialize();
  try {
    const { notes } = await convert(
      job,
      quiet || sharesTerminal ? undefined : new Progress(process.stderr),
    );
    for (const note of quiet ? [] : notes) console.error(`granum: ${note}`);
  } catch (error) {
    // The next program of a pipe, such as `head`, has all that it wants.
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
  }
}
