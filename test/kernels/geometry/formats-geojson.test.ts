import fc from 'fast-check';
import { GeometryColumn, GeometryError } from 'granum/geometry';
import { expect, test } from 'vitest';
import { failureOf, runs } from './formats-support.js';
import { countries, countryFeatures } from './support.js';

const { fromGeoJSON } = GeometryColumn;
const point = { type: 'Point', coordinates: [1, 2] };
const feature = { type: 'Feature', properties: { name: 'Zürich' }, geometry: point };
const collection = {
  type: 'FeatureCollection',
  features: [feature, { ...feature, geometry: null }],
};

test('the countries come back as they were', async () => {
  const { features } = countryFeatures();
  expect(await countries().toGeoJSON()).toEqual(features.map(({ geometry }) => geometry));
});

test('objects, lists, text and the bytes of files give the same rows', async () => {
  const text = JSON.stringify(collection, null, 2);
  const lines = collection.features.map((each) => JSON.stringify(each));
  const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
  for (const input of [
    collection,
    collection.features,
    [point, undefined],
    new Set([feature, null]),
    text,
    `\ufeff${text.replaceAll('\n', '\r\n')}`,
    `${lines.join('\r\n')}\r\n\r\n`,
    lines.map((line) => `\x1e${line}\n`).join(''),
    Buffer.from(text),
    Buffer.from(text, 'latin1'),
    utf16,
    utf16.subarray(2),
    Buffer.from(utf16).swap16(),
  ])
    expect(await fromGeoJSON(input).toGeoJSON()).toEqual([point, null]);
  for (const one of [point, feature]) expect(await fromGeoJSON(one).toGeoJSON()).toEqual([point]);
});

test('positions of two and three numbers may be mixed, and a fourth is an M value', async () => {
  const line = { type: 'LineString', coordinates: [[0, 0], [1, 1, 5]] }; // prettier-ignore
  expect(await fromGeoJSON([point, line]).toGeoJSON()).toEqual([point, line]);
  const measured = { type: 'Point', coordinates: [1, 2, 3, 4] };
  expect(() => fromGeoJSON(measured)).toThrow('dropM');
  expect(await fromGeoJSON(measured, { dropM: true }).toWKT()).toEqual(['POINT Z (1 2 3)']);
});

test('a FeatureCollection carries properties, and a CRS other than EPSG:4326', async () => {
  const properties = collection.features.map((each) => each.properties);
  const plain = fromGeoJSON(collection, { crs: 4326 });
  expect(await plain.toFeatureCollection(properties)).toEqual(collection);
  const projected = await fromGeoJSON(collection, { crs: 3857 }).toFeatureCollection();
  expect(projected.crs.properties.name).toBe('urn:ogc:def:crs:EPSG::3857');
  expect(fromGeoJSON(JSON.stringify(projected)).crs).toBe('EPSG:3857');
  expect(() => fromGeoJSON(projected, { crs: 4326 })).toThrow('names EPSG:3857');
  await expect(plain.toFeatureCollection([{}])).rejects.toThrow('each of 2 rows');
});

test.each([
  [{ type: 'point', coordinates: [1, 2] }, ': the type is "point", not one of Point'],
  [{ type: 'Topology' }, 'This is TopoJSON'],
  [{ type: 'Feature' }, 'at geometry: expected a geometry, but found undefined'],
  [{ type: 'Point', coordinates: [1] }, 'at coordinates: expected a position'],
  [{ type: 'Point', coordinates: ['1', 2] }, 'at coordinates[0]: expected a number, but found "1"'],
  [{ type: 'Polygon', coordinates: [[0, 0]] }, 'at coordinates[0][0]: expected a position'],
  [{ type: 'MultiLineString', coordinates: [[], [[0, 0]]] }, 'at coordinates[1]: a line has 1'],
  [
    { ...feature, geometry: { type: 'GeometryCollection', geometries: [point, null] } },
    'at geometry.geometries[1]: expected a geometry',
  ],
])('%j is refused with its path', (row, message) => {
  const error = failureOf(() => fromGeoJSON([point, row]));
  expect([error.row, error.message]).toEqual([1, expect.stringContaining(message)]);
});

test('what is no GeoJSON is refused', () => {
  const cycle = { type: 'GeometryCollection', geometries: [] };
  cycle.geometries.push(cycle);
  expect(() => fromGeoJSON(cycle)).toThrow('more than 32 deep');
  expect(() => fromGeoJSON('countries.geojson')).toThrow('not JSON');
  expect(() => fromGeoJSON(`${JSON.stringify(point)}\n{"type"\n`)).toThrow('Row 1 of the');
  expect(() => fromGeoJSON(Promise.resolve(point))).toThrow('lacks an await');
  expect(() => fromGeoJSON({ type: 'FeatureCollection' })).toThrow('`features` is an array');
  expect(() => fromGeoJSON(undefined)).toThrow('takes GeoJSON');
});

test('any coordinates are read or refused', () => {
  const type = fc.constantFrom('Point', 'LineString', 'Polygon', 'MultiPolygon');
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof({ maxDepth: 4 }, fc.nat(1), fc.array(tie('tree'), { maxLength: 4 })),
  }));
  const coordinates = fc.oneof(tree, fc.jsonValue());
  fc.assert(
    fc.property(fc.record({ type, coordinates }), (row) => {
      try {
        return fromGeoJSON([row]).size === 1;
      } catch (error) {
        return error instanceof GeometryError && error.row === 0;
      }
    }),
    runs(1000),
  );
});
