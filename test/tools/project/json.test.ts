import fc from 'fast-check';
import { initialize } from 'granum';
import { beforeAll, describe, expect, it } from 'vitest';
import { JsonSplitter } from '../../../tools/granum/project/read/json-stream.js';
import { compact, membersOf } from '../../../tools/granum/project/read/json-text.js';
import { collection, featuresOf, textOf } from './support.js';

const point = { type: 'Point', coordinates: [12.5, 55.25, -3] };
const town = { type: 'Feature', id: 'a', properties: { name: 'Køge "]}' }, geometry: point };
const towns = { type: 'FeatureCollection', features: [town, town] };
const [line, pretty] = [JSON.stringify(town), JSON.stringify(towns, null, 2)];

beforeAll(() => initialize({ space: 'serial', codegen: 'js' }));

describe('GeoJSON', () => {
  it.each([
    ['indented, with CRLF', pretty.replaceAll('\n', '\r\n')],
    ['a byte-order mark', `\ufeff${pretty}`],
    ['UTF-16', Buffer.from(`\ufeff${pretty}`, 'utf16le')],
    ['big-endian UTF-16 with no mark', Buffer.from(pretty, 'utf16le').swap16()],
    ['a feature on each line', `${line}\n\n${line}`],
    ['record separators', `\x1e${line}\n\x1e${line}\n`],
    ['a bare array', `[${line},${line}]`],
    ['two collections', `{"features":[${line}],"type":"FeatureCollection"}\n`.repeat(2)],
  ])('is read with %s', async (_, content) => {
    expect(await featuresOf(content)).toEqual(towns.features);
  });

  it('keeps ids, properties and foreign members to the letter, and drops boxes', async () => {
    const members =
      '"id":9007199254740993,"properties":{"b":1.0,"2020":[1e400],"__proto__":"x y"},"note":null';
    const text = await textOf(
      `{"type":"FeatureCollection","name":"n","bbox":[0,0,1,1],"features":[{"type":"Feature",${members},"bbox":[0,0,1,1],"geometry":null}],"after":2.50}`,
    );
    expect(text).toBe(
      `{"type":"FeatureCollection","features":[\n{"type":"Feature",${members},"geometry":null}\n],"name":"n","after":2.50}\n`,
    );
  });

  it('keeps each type of geometry, empty ones and values after z, also through WKT', async () => {
    const ring = [
      [0, 0, 1],
      [0.01, 0, 2],
      [0, 0.01, 3],
      [0, 0, 1],
    ];
    const geometries = [
      { type: 'Point', coordinates: [1, 2, 3, 4] },
      { type: 'Point', coordinates: [] },
      { type: 'MultiPoint', coordinates: ring },
      { type: 'LineString', coordinates: ring },
      { type: 'MultiLineString', coordinates: [ring] },
      { type: 'Polygon', coordinates: [ring] },
      { type: 'MultiPolygon', coordinates: [[ring]] },
      { type: 'GeometryCollection', geometries: [point, { type: 'Polygon', coordinates: [] }] },
    ];
    const given = collection(geometries);
    expect(await featuresOf(given)).toEqual(given.features);
    expect(await featuresOf(await textOf(given, { format: 'csv' }))).toEqual(given.features);
    expect(await featuresOf(collection([]))).toEqual([]);
  });

  it('names its system, and is read by that name unless --from overrides it', async () => {
    for (const to of ['EPSG:32633', '+proj=merc +lon_0=5']) {
      const projected = JSON.parse(await textOf(towns, { to }));
      const [{ geometry }] = await featuresOf(projected);
      expect(geometry.coordinates).toEqual(
        point.coordinates.map((value) => expect.closeTo(value, 9)),
      );
      expect(
        (await featuresOf(projected, { from: 'EPSG:3857' }))[0].geometry.coordinates[0],
      ).toBeLessThan(8);
    }
  });

  it.each([
    ['', /it is empty/],
    [pretty.slice(0, -30), /line \d+: the JSON that starts here never ends/],
    [`${line}\n${line.replace(':', ' ')}`, /line 2: this is not valid JSON/],
    [`${line}\n{"a":"b\n`, /line 2: a string lacks its closing quote/],
    [`{"features":[${line},\n]}`, /line 2: .* Remove the comma/],
    [`{"features":[${line}\n${line}]}`, /line 2: a comma should come here/],
    [`// towns\n${line}`, /JSON has no comments/],
    [{ rows: [] }, /not GeoJSON or TopoJSON/],
    [{ type: 'FeatureCollection' }, /needs an array of "features"/],
    [{ type: 'Circle' }, /"Circle", but that of a geometry is one of Point/],
    [{ type: 'Point', coordinates: ['1', 2] }, /must be numbers in the form \[x, y\]/],
    [
      {
        type: 'Polygon',
        coordinates: [
          [1, 2],
          [3, 4],
        ],
      },
      /in the form \[\[\[x, y\]\]\]/,
    ],
    [{ type: 'LineString', coordinates: [[1, 2]] }, /only one position/],
    [
      { type: 'Point', coordinates: [35, 139] },
      /\(35, 139\) is not a longitude and a latitude. Are the two swapped/,
    ],
    [{ type: 'Point', coordinates: [5e5, 6e6] }, /name its system with --from/],
    [
      { ...towns, crs: { properties: { name: 'urn:ogc:def:crs:EPSG::3857' } } },
      /give --from EPSG:3857/,
    ],
    [{ crs: { properties: { name: 'EPSG:1' } }, ...towns }, /the "crs" of .*--from can override/],
    ['<kml/>', /it is XML/],
    [Buffer.from('PK\x03\x04 and more'), /ZIP archive or an Excel workbook/],
  ])('is refused with the cause: %#', (content, message) =>
    expect(textOf(content)).rejects.toThrow(message),
  );
});

describe('TopoJSON', () => {
  const topology = (arcs) => ({
    type: 'Topology',
    transform: { scale: [0.5, 0.25], translate: [10, 0] },
    arcs: [
      [
        [0, 0],
        [2, 0],
      ],
    ],
    objects: {
      roads: {
        type: 'GeometryCollection',
        geometries: [{ type: 'LineString', id: 7, properties: { a: 1 }, arcs }],
      },
      town: { type: 'Point', coordinates: [4, 4, 9] },
    },
  });

  it('gives the features of every object, or of one', async () => {
    const road = {
      type: 'Feature',
      id: 7,
      properties: { a: 1 },
      geometry: {
        type: 'LineString',
        coordinates: [
          [11, 0],
          [10, 0],
        ],
      },
    };
    const town = {
      type: 'Feature',
      properties: {},
      geometry: { type: 'Point', coordinates: [12, 1, 9] },
    };
    expect(await featuresOf(topology([-1]))).toEqual([road, town]);
    expect(await featuresOf(topology([-1]), { layer: 'town' })).toEqual([town]);
  });

  it('is refused for a missing arc or object', async () => {
    await expect(textOf(topology([1]))).rejects.toThrow(
      'geometry 1 of "roads": it uses the arc 1, and the topology has 1',
    );
    await expect(textOf(topology([0]), { layer: 'x' })).rejects.toThrow('one of "roads", "town"');
  });
});

it('takes any JSON apart as JSON.parse does, wherever the chunks end', () => {
  const object = fc.dictionary(
    fc.oneof(fc.string(), fc.constant('features')),
    fc.jsonValue({ maxDepth: 2 }),
    { noNullPrototype: true },
  );
  fc.assert(
    fc.property(
      fc.array(object),
      fc.integer({ min: 1, max: 40 }),
      fc.nat(2),
      (features, size, indent) => {
        const text = JSON.stringify(
          { before: [['features']], features, after: '\\' },
          null,
          indent,
        );
        const splitter = new JsonSplitter();
        const pieces = [];
        for (let at = 0; at < text.length; at += size)
          pieces.push(...splitter.push(text.slice(at, at + size)));
        splitter.finish();
        const items = pieces.filter(({ kind }) => kind === 'item');
        expect(
          items.map(({ json }) => membersOf(json).map(([name, value]) => [name, compact(value)])),
        ).toEqual(
          features.map((one) =>
            Object.entries(one).map(([name, value]) => [name, JSON.stringify(value)]),
          ),
        );
        expect(JSON.parse(pieces.at(-1).json)).toEqual({
          before: [['features']],
          features: [],
          after: '\\',
        });
      },
    ),
    { seed: 6, numRuns: 200 },
  );
});
