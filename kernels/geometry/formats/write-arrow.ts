// Writes a column as an Arrow table with GeoArrow's metadata.

import type * as Arrow from 'apache-arrow';
import {
  COLLECTION,
  LINE,
  MULTI,
  NULL,
  POINT,
  POLYGON,
  TYPE_NAMES,
  countOf,
  firstCoordinate,
  type Arrays,
} from '../column/arrays.js';
import { MAX_COUNT } from '../column/builder.js';
import { codeOf } from '../column/crs-name.js';
import { GeometryError } from '../column/error.js';
import { checkOptions, choiceOf, flagOf, show } from '../column/options.js';
import { EXTENSION_METADATA, EXTENSION_NAME, LIST_NAMES, type ArrowTable } from './arrow-types.js';
import { WkbWriter } from './write-wkb.js';
import { writeWkt } from './write-wkt.js';

/** The options of `toArrow`. */
export interface ArrowWriteOptions {
  /** `wkb`, the default, and `wkt` hold anything. `geoarrow` is nested lists of one type. */
  readonly encoding?: 'wkb' | 'wkt' | 'geoarrow';
  /** For `geoarrow`: whether x and y alternate in one array, as they do by default. */
  readonly interleaved?: boolean;
  /** The name of the table's column. By default `geometry`. */
  readonly column?: string;
}

type Package = typeof Arrow;
/** What the outermost array has beside its values. */
type Rows = { length: number; nullCount: number; nullBitmap: Uint8Array };

async function load(): Promise<Package> {
  try {
    const arrow = await import('apache-arrow');
    if (typeof arrow.makeData === 'function') return arrow;
    throw new Error('The bundle has a stand-in.');
  } catch (cause) {
    const fix = 'Install it with `npm install apache-arrow`.';
    throw new Error(`toArrow needs the optional package apache-arrow. ${fix}`, { cause });
  }
}

function validityOf({ types }: Arrays): Rows {
  const rows = { length: types.length, nullCount: 0 };
  const nullBitmap = new Uint8Array(Math.ceil(types.length / 64) * 8);
  types.forEach((type, row) =>
    type ? (nullBitmap[row >> 3] |= 1 << (row % 8)) : rows.nullCount++,
  );
  return { ...rows, nullBitmap };
}

/** The offsets of items with these sizes. */
function offsetsOf(count: number, sizeOf: (k: number) => number): Int32Array {
  const offsets = new Int32Array(count + 1);
  for (let k = 0, total = 0; k < count; k++) {
    offsets[k + 1] = total += sizeOf(k);
    if (total > MAX_COUNT)
      throw new RangeError('An Arrow array holds at most 2 GiB. Write the column in slices.');
  }
  return offsets;
}

function serialized(arrow: Package, arrays: Arrays, isText: boolean): Arrow.Data {
  const { types } = arrays;
  const [writer, encoder] = [new WkbWriter(arrays), new TextEncoder()];
  const texts = isText ? Array.from(types, (_, row) => writeWkt(arrays, row)!) : [];
  const sizeOf = (row: number): number => (isText ? texts[row].length : writer.sizeOf(row));
  const valueOffsets = offsetsOf(types.length, (row) => types[row] && sizeOf(row));
  const data = new Uint8Array(valueOffsets[types.length]);
  const view = new DataView(data.buffer);
  types.forEach((type, row) => {
    if (type && isText) encoder.encodeInto(texts[row], data.subarray(valueOffsets[row]));
    else if (type) writer.write(row, view, valueOffsets[row]);
  });
  const common = { ...validityOf(arrays), valueOffsets, data };
  return isText
    ? arrow.makeData({ ...common, type: new arrow.Utf8() })
    : arrow.makeData({ ...common, type: new arrow.Binary() });
}

/** The one type that holds every row. Single geometries among multi ones become multi. */
function commonType({ types }: Arrays): number {
  const single = (type: number): number => (type > POLYGON ? type - MULTI : type);
  const first = types.find((type) => type !== NULL) ?? POINT;
  const row = types.findIndex((t) => t === COLLECTION || (!!t && single(t) !== single(first)));
  if (row < 0) return types.reduce((widest, type) => Math.max(widest, type), first);
  throw new GeometryError(
    `The encoding "geoarrow" holds points, lines or polygons alone, but row ${row} is a ` +
      `${TYPE_NAMES[types[row]]}${types[row] === COLLECTION ? '' : ` after a ${TYPE_NAMES[first]}`}. ` +
      'Use the encoding "wkb".',
    { row },
  );
}

/** The offsets of each list, outermost first, and for points the coordinate of each, or -1. */
function nestingOf(arrays: Arrays, type: number): { lists: Int32Array[]; points?: Int32Array } {
  const { types, geometryOffsets, partTypes, partOffsets, ringOffsets } = arrays;
  const through = (outer: Int32Array, inner: Int32Array): Int32Array => outer.map((k) => inner[k]);
  if (type === POINT) {
    const at = (row: number): number => (countOf(arrays, row) ? firstCoordinate(arrays, row) : -1);
    return { lists: [], points: Int32Array.from(types.keys(), at) };
  }
  if (type === POINT + MULTI) {
    const at = (part: number): number =>
      partOffsets[part] < partOffsets[part + 1] ? ringOffsets[partOffsets[part]] : -1;
    return { lists: [geometryOffsets], points: Int32Array.from(partTypes.keys(), at) };
  }
  const isLinear = type === LINE || type === LINE + MULTI;
  const parts = isLinear ? [through(partOffsets, ringOffsets)] : [partOffsets, ringOffsets];
  if (type > POLYGON) return { lists: [geometryOffsets, ...parts] };
  return { lists: [through(geometryOffsets, parts[0]), ...parts.slice(1)] };
}

function coordinateData(
  arrow: Package,
  axes: readonly Float64Array[],
  isInterleaved: boolean,
  rows: Partial<Rows>,
): Arrow.Data {
  const { length } = axes[0];
  const field = (name: string): Arrow.Field => new arrow.Field(name, new arrow.Float64(), false);
  const numbers = (data: Float64Array): Arrow.Data =>
    arrow.makeData({ type: new arrow.Float64(), data });
  const names = 'xyz'.slice(0, axes.length);
  if (!isInterleaved) {
    const type = new arrow.Struct([...names].map(field));
    return arrow.makeData({ type, length, ...rows, children: axes.map(numbers) });
  }
  const values = new Float64Array(length * axes.length);
  axes.forEach((axis, a) => axis.forEach((value, k) => (values[k * axes.length + a] = value)));
  const type = new arrow.FixedSizeList(axes.length, field(names));
  return arrow.makeData({ type, length, ...rows, child: numbers(values) });
}

function native(arrow: Package, arrays: Arrays, type: number, isInterleaved: boolean): Arrow.Data {
  const { lists, points } = nestingOf(arrays, type);
  const axes = (arrays.z ? [arrays.x, arrays.y, arrays.z] : [arrays.x, arrays.y]).map((axis) =>
    points ? Float64Array.from(points, (k) => (k < 0 ? NaN : axis[k])) : axis,
  );
  const rows = validityOf(arrays);
  return lists.reduceRight<Arrow.Data>(
    (child, valueOffsets, depth) =>
      arrow.makeData({
        type: new arrow.List(new arrow.Field(LIST_NAMES[type][depth], child.type, false)),
        length: valueOffsets.length - 1,
        ...(depth === 0 && rows),
        valueOffsets,
        child,
      }),
    coordinateData(arrow, axes, isInterleaved, lists.length ? {} : rows),
  );
}

function crsMetadata(crs: string | undefined): object {
  if (crs?.startsWith('{')) return { crs: JSON.parse(crs), crs_type: 'projjson' };
  return codeOf(crs) ? { crs, crs_type: 'authority_code' } : { crs };
}

/** A table whose one column takes the arrays over. */
export async function writeArrow(
  arrays: Arrays,
  crs: string | undefined,
  options: ArrowWriteOptions,
): Promise<ArrowTable> {
  checkOptions('toArrow', options, ['encoding', 'interleaved', 'column']);
  const { encoding = 'wkb', column = 'geometry' } = options;
  const isNative = choiceOf('encoding', encoding, ['wkb', 'wkt', 'geoarrow']) === 2;
  const isInterleaved = flagOf('interleaved', options.interleaved, true);
  if (!isNative && options.interleaved !== undefined)
    throw new TypeError("`interleaved` has a meaning only with { encoding: 'geoarrow' }.");
  if (typeof column !== 'string') throw new TypeError(`\`column\` is ${show(column)}, not a name.`);
  const type = isNative ? commonType(arrays) : NULL;
  const arrow = await load();
  const data = isNative
    ? native(arrow, arrays, type, isInterleaved)
    : serialized(arrow, arrays, encoding === 'wkt');
  const metadata = new Map([
    [EXTENSION_NAME, `geoarrow.${TYPE_NAMES[type]?.toLowerCase() ?? encoding}`],
    [EXTENSION_METADATA, JSON.stringify(crsMetadata(crs))],
  ]);
  const schema = new arrow.Schema([new arrow.Field(column, data.type, true, metadata)]);
  const row = new arrow.Struct(schema.fields);
  const batch = arrow.makeData({ type: row, length: data.length, nullCount: 0, children: [data] });
  return new arrow.Table(schema, new arrow.RecordBatch(schema, batch));
}
