// Finds the geometry in Arrow data, with its encoding and CRS (geoarrow.org, geoparquet.org).

import { TYPE_NAMES } from '../column/arrays.js';
import { crsOf } from '../column/crs-name.js';
import { checkOptions, choiceOf, show } from '../column/options.js';
import { BOX, MIXED, NativeReader, axesOf, type NativeRow } from './arrow-native.js';
import {
  EXTENSION_METADATA,
  EXTENSION_NAME,
  LIST_NAMES,
  TYPE_IDS,
  type ArrowField,
  type ArrowType,
  type ArrowVector,
} from './arrow-types.js';
import { WkbReader } from './read-wkb.js';
import { WktReader } from './read-wkt.js';
import { agreedCrs, readRows, type Parsed, type ReadOptions } from './rows.js';

/** By their index, the geometry types and then MIXED and BOX. */
const ENCODINGS = [
  'wkb',
  'point',
  'linestring',
  'polygon',
  'multipoint',
  'multilinestring',
  'multipolygon',
  'geometrycollection',
  'geometry',
  'box',
  'wkt',
] as const;

/** The options of `fromArrow`. */
export interface ArrowReadOptions extends ReadOptions {
  /** The name of a table's column. By default the only one that is marked as geometry. */
  readonly column?: string;
  /** GeoArrow's name of the encoding, for data whose metadata and type do not tell. */
  readonly encoding?: (typeof ENCODINGS)[number];
  /** Takes edges as straight, though the metadata says that they follow the globe. */
  readonly edges?: 'planar';
}

/** What the metadata says of a column. */
interface Description {
  readonly encoding?: string;
  readonly crs?: unknown;
  readonly edges?: string;
}

interface Table {
  readonly schema: { fields: readonly ArrowField[]; metadata: ReadonlyMap<string, string> };
  getChildAt(index: number): ArrowVector;
}

function parseMetadata<T>(key: string, text: string | undefined): Partial<T> {
  try {
    return (text && JSON.parse(text)) || {};
  } catch (cause) {
    throw new SyntaxError(`The Arrow metadata "${key}" is not JSON: ${show(text)}.`, { cause });
  }
}

/** A table that was read from GeoParquet describes its geometry under the key `geo`. */
function parquetMetadata({
  schema,
}: Table): Partial<{ primary_column: string; columns: Record<string, Description> }> {
  return parseMetadata('geo', schema.metadata.get('geo'));
}

function describe(table: Table, { name, metadata }: ArrowField): Description {
  const encoding = /^(?:geoarrow|ogc)\.(.*)/.exec(metadata.get(EXTENSION_NAME) ?? '')?.[1];
  const { columns = {} } = parquetMetadata(table);
  const parquet = Object.hasOwn(columns, name) && { crs: 'OGC:CRS84', ...columns[name] };
  if (!encoding) return parquet || {};
  return {
    ...parquet,
    ...parseMetadata<Description>(EXTENSION_METADATA, metadata.get(EXTENSION_METADATA)),
    encoding,
  };
}

function indexOfColumn(table: Table, wanted: string | undefined): number {
  const { fields } = table.schema;
  const names = fields.map(({ name }) => name);
  const marked = fields.filter((field) => describe(table, field).encoding).map(({ name }) => name);
  const candidates = marked.length ? marked : names;
  const name =
    wanted ??
    parquetMetadata(table).primary_column ??
    (candidates.length === 1 ? candidates[0] : candidates.find((name) => name === 'geometry'));
  if (name !== undefined && names.includes(name)) return names.indexOf(name);
  const problem = name === undefined ? 'It is not clear which column' : `No column ${show(name)}`;
  throw new RangeError(
    `${problem} holds the geometry. Pass { column } with one of ${names.map(show).join(', ')}.`,
  );
}

/** The encoding that a type implies. Lines and multipoints, say, differ only in their lists' names. */
function encodingOf(outer: ArrowType): string {
  let type = outer.dictionary ?? outer;
  if (TYPE_IDS.binaries.includes(type.typeId)) return 'wkb';
  if (TYPE_IDS.strings.includes(type.typeId)) return 'wkt';
  if (type.typeId === TYPE_IDS.union) return ENCODINGS[MIXED];
  const lists: string[] = [];
  for (; TYPE_IDS.lists.includes(type.typeId); type = type.children![0].type)
    lists.push(type.children![0].name);
  const fitting = [...TYPE_NAMES.keys()].filter((k) => LIST_NAMES[k]?.length === lists.length);
  if (!axesOf(type) || !fitting.length)
    throw new TypeError(`The Arrow type ${String(outer)} is no encoding of geometries.`);
  const named =
    fitting.length > 1 ? fitting.find((k) => LIST_NAMES[k][0] === lists[0]) : fitting[0];
  if (named) return ENCODINGS[named];
  const choices = fitting.map((k) => `{ encoding: '${ENCODINGS[k]}' }`).join(' or ');
  throw new TypeError(`The Arrow data does not say what it holds. Pass ${choices}.`);
}

/** PROJJSON counts as its EPSG code. Without one it is kept as text, which only names the CRS. */
function crsIn(crs: unknown): string | undefined {
  if (typeof crs === 'string' && /^\s*\{/.test(crs)) return crsIn(parseMetadata('crs', crs));
  if (typeof crs !== 'object' || !crs) return crs ? crsOf(crs as string) : undefined;
  const { id, ids = [id] } = crs as { id?: unknown; ids?: unknown[] };
  const names = (ids as ({ authority?: string; code?: unknown } | undefined)[]).map(
    (each) => `${each?.authority}:${each?.code}`,
  );
  return crsOf(names.find((name) => /^(EPSG:\d+|OGC:CRS84)$/.test(name)) ?? JSON.stringify(crs));
}

function* nativeRows(vector: ArrowVector, type: number): Generator<NativeRow | null> {
  for (const data of vector.data) {
    for (let index = 0; index < data.length; index++) {
      // Arrow's own test trusts a union's ids, so the reader gets to report a bad one.
      const isBad =
        type === MIXED && !(data.typeIds?.[index] in (data.type.typeIdToChildIndex ?? {}));
      yield isBad || data.getValid(index) ? { type, data, index } : null;
    }
  }
}

function locate(input: unknown, column?: string): [ArrowVector, Description] {
  const table = input as Table;
  if (table?.schema && typeof table.getChildAt === 'function') {
    const index = indexOfColumn(table, column);
    return [table.getChildAt(index), describe(table, table.schema.fields[index])];
  }
  const vector = input as ArrowVector;
  if (!vector?.type || !Array.isArray(vector.data)) {
    throw new TypeError(
      `fromArrow takes a Table, RecordBatch or Vector of apache-arrow, not ${show(input)}. ` +
        'Its tableFromIPC() reads the bytes of a file.',
    );
  }
  if (column !== undefined) throw new TypeError('A Vector has no columns. Leave `column` out.');
  return [vector, {}];
}

/** The rows of any `ArrowInput`. */
export function readArrow(input: unknown, options: ArrowReadOptions): Parsed {
  checkOptions('fromArrow', options, ['crs', 'onInvalid', 'dropM', 'column', 'encoding', 'edges']);
  const { column, encoding, edges, ...common } = options;
  const [vector, described] = locate(input, column);
  if (edges !== undefined) choiceOf('edges', edges, ['planar']);
  const name = encoding ?? described.encoding?.toLowerCase() ?? encodingOf(vector.type);
  const type = choiceOf('encoding', name, ENCODINGS);
  if ((edges ?? described.edges ?? 'planar') !== 'planar' && !name.endsWith('point')) {
    throw new RangeError(
      `The Arrow data has ${show(described.edges)} edges, but a column's are straight. ` +
        "Pass { edges: 'planar' } to read it all the same.",
    );
  }
  const crs = agreedCrs('fromArrow', common.crs, crsIn(described.crs));
  return type >= 1 && type <= BOX
    ? readRows('fromArrow', NativeReader, nativeRows(vector, type), { ...common, crs })
    : readRows('fromArrow', name === 'wkb' ? WkbReader : WktReader, vector, { ...common, crs });
}
