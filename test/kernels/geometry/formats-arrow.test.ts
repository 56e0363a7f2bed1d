import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { GeometryColumn } from 'granum/geometry';
import { describe, expect, test } from 'vitest';
import { failureOf, geometries, rows, runs } from './formats-support.js';
import { SAMPLES, countries } from './support.js';

const { fromArrow, fromWKT } = GeometryColumn;
const { Field, Float64, List, Struct, vectorFromArray } = arrow;
const throughFile = (table) => arrow.tableFromIPC(arrow.tableToIPC(table, 'file'));
const plainOf = (table) => JSON.parse(JSON.stringify([...table.getChildAt(0)]));

const struct = (names, Type = Float64) =>
  new Struct([...names].map((name) => new Field(name, new Type(), true)));
const interleaved = (names) =>
  new arrow.FixedSizeList(names.length, new Field(names, new Float64(), true));
const list = (type, name = 'item') => new List(new Field(name, type, true));

/** A table of an id and a column with GeoArrow's metadata. */
function tableOf(vector, encoding, metadata = {}, name = 'shape') {
  const entries = new Map([
    ['ARROW:extension:name', `geoarrow.${encoding}`],
    ['ARROW:extension:metadata', JSON.stringify(metadata)],
  ]);
  const id = vectorFromArray(Int32Array.from({ length: vector.length }));
  const fields = [new Field('id', id.type), new Field(name, vector.type, true, entries)];
  const children = [id.data[0], vector.data[0]];
  const data = arrow.makeData({ type: new Struct(fields), length: vector.length, children });
  return new arrow.Table(new arrow.RecordBatch(new arrow.Schema(fields), data));
}

describe('writing', () => {
  test("Arrow's own reader sees GeoJSON's nesting, with GeoArrow's names", async () => {
    const table = throughFile(await countries().toArrow({ encoding: 'geoarrow' }));
    const expected = (await countries().toGeoJSON()).map(({ type, coordinates }) =>
      type === 'Polygon' ? [coordinates] : coordinates,
    );
    expect(plainOf(table)).toEqual(expected);
    const [field] = table.schema.fields;
    const names = (each) => [each.name, ...(each.type.children?.flatMap(names) ?? [])];
    expect(names(field)).toEqual(['geometry', 'polygons', 'rings', 'vertices', 'xy']);
    expect(Object.fromEntries(field.metadata)).toEqual({
      'ARROW:extension:name': 'geoarrow.multipolygon',
      'ARROW:extension:metadata': '{"crs":"EPSG:4326","crs_type":"authority_code"}',
    });
  });

  test('separated points are a struct, with NaN for what is missing', async () => {
    const column = fromWKT(['POINT Z (1 2 3)', null, 'POINT EMPTY', 'POINT (4 5)']);
    const table = await column.toArrow({ encoding: 'geoarrow', interleaved: false, column: 'at' });
    expect([...table.getChild('at')].map((row) => row && row.toArray())).toEqual([
      [1, 2, 3],
      null,
      [NaN, NaN, NaN],
      [4, 5, NaN],
    ]);
    expect(await fromArrow(table).toWKT()).toEqual(await column.toWKT());
  });

  test('mixed types need WKB or WKT', async () => {
    const write = (texts, options) => fromWKT(texts).toArrow({ encoding: 'geoarrow', ...options });
    await expect(write(SAMPLES)).rejects.toThrow('row 1 is a LineString after a Point');
    await expect(write([SAMPLES[6]])).rejects.toThrow('row 0 is a GeometryCollection');
    await expect(write([], { encoding: 'wkb', interleaved: true })).rejects.toThrow('only with');
    expect(plainOf(await write(SAMPLES, { encoding: 'wkt' }))).toEqual(SAMPLES);
  });
});

describe('what is written comes back, in any chunks and slices', () => {
  async function check(given, options, begin, end) {
    const table = await GeometryColumn.fromGeoJSON(given, { crs: 3857 }).toArrow(options);
    const cut = table.concat(throughFile(table)).slice(begin, begin + end);
    const column = fromArrow(cut);
    expect(await column.toGeoJSON()).toEqual([...given, ...given].slice(begin, begin + end));
    expect(column.crs).toBe('EPSG:3857');
  }

  test.each(['wkb', 'wkt'])('as %s', (encoding) =>
    fc.assert(
      fc.asyncProperty(rows, fc.nat(3), fc.nat(12), (given, ...cut) =>
        check(given, { encoding }, ...cut),
      ),
      runs(40),
    ),
  );

  const types = ['Point', 'LineString', 'Polygon'].flatMap((type) => [type, `Multi${type}`]);
  test.each(types)('as nested lists of %s', (type) => {
    const row = fc.oneof(geometries(2), geometries(3)).filter((each) => each.type === type);
    const some = fc.array(fc.option(row), { maxLength: 10 });
    return fc.assert(
      fc.asyncProperty(some, fc.boolean(), fc.nat(9), fc.nat(20), (given, interleaved, ...cut) =>
        check(given, { encoding: 'geoarrow', interleaved }, ...cut),
      ),
      runs(25),
    );
  });
});

describe('reading what others make', () => {
  const read = (...args) => fromArrow(...args).toWKT();
  const line = [{ x: 0, y: 1 }, { x: 2, y: 3 }]; // prettier-ignore

  test("a Vector's encoding follows from its type, or from the option", async () => {
    const unnamed = vectorFromArray([line, null, []], list(struct('xy', arrow.Float32)));
    expect(() => fromArrow(unnamed)).toThrow("'linestring' } or { encoding: 'multipoint' }");
    expect(await read(unnamed, { encoding: 'linestring' })).toEqual([
      'LINESTRING (0 1, 2 3)',
      null,
      'LINESTRING EMPTY',
    ]);
    const named = vectorFromArray([line], list(struct('yx'), 'points'));
    expect(await read(named)).toEqual(['MULTIPOINT ((0 1), (2 3))']);
    for (const type of [undefined, new arrow.LargeUtf8()])
      expect(await read(vectorFromArray(SAMPLES, type))).toEqual(SAMPLES);
    const bytes = await fromWKT(SAMPLES).toWKB();
    expect(await read(vectorFromArray(bytes, new arrow.LargeBinary()))).toEqual(SAMPLES);
  });

  test('M values are told from heights by their name', async () => {
    const measured = vectorFromArray([[1, 2, 3]], interleaved('xym'));
    expect(() => fromArrow(measured)).toThrow('dropM');
    expect(await read(measured, { dropM: true })).toEqual(['POINT (1 2)']);
    const both = vectorFromArray([[1, 2, 3, 4]], interleaved('xyzm'));
    expect(await read(both, { dropM: true })).toEqual(['POINT Z (1 2 3)']);
  });

  test('unions, collections and boxes are read', async () => {
    const children = [
      vectorFromArray([{ x: 7, y: 8, z: 9 }, null], struct('xyz')).data[0],
      vectorFromArray([line], list(struct('xy'))).data[0],
    ];
    const type = new arrow.DenseUnion(
      [11, 2],
      children.map((c, k) => new Field(`${k}`, c.type, true)),
    );
    const union = arrow.makeData({
      type,
      length: 3,
      typeIds: [2, 11, 11],
      valueOffsets: [0, 0, 1],
      children,
    });
    const mixed = throughFile(tableOf(arrow.makeVector(union), 'geometry'));
    expect(await read(mixed)).toEqual(['LINESTRING (0 1, 2 3)', 'POINT Z (7 8 9)', null]);
    expect(await read(mixed.slice(1))).toEqual(['POINT Z (7 8 9)', null]);
    const lists = arrow.makeData({
      type: list(type),
      length: 2,
      valueOffsets: [0, 1, 1],
      child: union,
    });
    expect(await read(tableOf(arrow.makeVector(lists), 'geometrycollection'))).toEqual([
      'GEOMETRYCOLLECTION (LINESTRING (0 1, 2 3))',
      'GEOMETRYCOLLECTION EMPTY',
    ]);
    const box = { xmin: 0, ymin: 1, xmax: 2, ymax: 3 };
    expect(await read(tableOf(vectorFromArray([box], struct(Object.keys(box))), 'box'))).toEqual([
      'POLYGON ((2 1, 2 3, 0 3, 0 1, 2 1))',
    ]);
  });

  test('the CRS comes from PROJJSON, from text or from GeoParquet', async () => {
    const texts = vectorFromArray(['POINT (1 2)'], new arrow.Utf8());
    const crsOf = (crs) => fromArrow(tableOf(texts, 'wkt', { crs })).crs;
    expect(crsOf({ name: 'UTM', id: { authority: 'EPSG', code: 32633 } })).toBe('EPSG:32633');
    expect(crsOf('{"id":{"authority":"OGC","code":"CRS84"}}')).toBe('EPSG:4326');
    expect([crsOf('+proj=merc'), crsOf(null)]).toEqual(['+proj=merc', undefined]);
    const own = { type: 'EngineeringCRS', name: 'Site' };
    const { schema } = await fromArrow(tableOf(texts, 'wkt', { crs: own })).toArrow();
    expect(JSON.parse(schema.fields[0].metadata.get('ARROW:extension:metadata')).crs).toEqual(own);

    const geom = vectorFromArray(await fromWKT(['POINT (1 2)']).toWKB(), new arrow.Binary());
    const parquet = new arrow.Table({ name: texts, geom });
    expect(() => fromArrow(parquet)).toThrow('Pass { column } with one of "name", "geom"');
    const geo = { primary_column: 'geom', columns: { geom: { encoding: 'WKB' } } };
    parquet.schema.metadata.set('geo', JSON.stringify(geo));
    expect([fromArrow(parquet).crs, await read(parquet)]).toEqual(['EPSG:4326', ['POINT (1 2)']]);
    expect(fromArrow(parquet.batches[0], { column: 'name' }).crs).toBeUndefined();
  });

  test('what cannot be read is refused', async () => {
    const lines = vectorFromArray([line, line], list(struct('xy')));
    const spherical = tableOf(lines, 'linestring', { edges: 'spherical' });
    expect(() => fromArrow(spherical)).toThrow("Pass { edges: 'planar' }");
    expect(fromArrow(spherical, { edges: 'planar' }).size).toBe(2);
    expect(() => fromArrow(tableOf(lines, 'multipolygon'))).toThrow('fewer nested lists');
    expect(() => fromArrow(tableOf(lines, 'point'))).toThrow('no floating-point x and y');
    expect(() => fromArrow(spherical, { column: 'geom' })).toThrow('No column "geom"');
    expect(() => fromArrow(spherical, { column: 'id' })).toThrow('Int32 is no encoding');
    expect(() => fromArrow(arrow.tableToIPC(spherical))).toThrow('tableFromIPC');
    const holed = vectorFromArray([{ x: 1, y: 2 }, { x: 1, y: null }], struct('xy')); // prettier-ignore
    expect(failureOf(() => fromArrow(holed)).message).toMatch(/row 1: a coordinate of it is null/);
    lines.data[0].valueOffsets[2] = 2 ** 30;
    expect(() => fromArrow(lines, { encoding: 'linestring' })).toThrow(
      'row 1: its offsets go from 2 to 1073741824',
    );
  });
});
