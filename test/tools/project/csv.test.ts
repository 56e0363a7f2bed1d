import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { initialize } from 'granum';
import { beforeAll, describe, expect, it } from 'vitest';
import { featuresOf, run, textOf } from './support.js';

const CLEAN = 'name,lat,lon,zip\nKøge €,55.5,12.25,0460\n"Rio, RJ",-22.875,-43.125,\n';
const SEMICOLONS = 'name;lat;lon;zip\nKøge €;55,5;12,25;0460\nRio, RJ;-22,875;-43,125;\n';
const IN_METRES = { from: 'EPSG:3857', to: 'EPSG:3857' };

const feature = (properties, geometry = { type: 'Point', coordinates: [1, 2] }) => ({
  type: 'Feature',
  properties,
  geometry,
});

beforeAll(() => initialize({ space: 'serial', codegen: 'js' }));

describe('a table', () => {
  it.each([
    ['a byte-order mark and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
    ['CR alone', CLEAN.replaceAll('\n', '\r')],
    ['no last newline', CLEAN.trim()],
    ['UTF-16 and tabs', Buffer.from(`\ufeff${SEMICOLONS.replaceAll(';', '\t')}`, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16()],
    ['semicolons and decimal commas', SEMICOLONS],
    ["Excel's line for the separator", `sep=;\n${SEMICOLONS}`],
    ['quoted decimal commas', CLEAN.replace(/(-?\d+)\.(\d+)/g, '"$1,$2"')],
    ['other spellings of the header', CLEAN.replace('lat,lon', 'Lat,LONGITUDE')],
    ['units in the header', CLEAN.replace('lat,lon', 'Latitude (°N),decimalLongitude')],
    ['title rows', `Towns, with "lat, lon\nlat,lon\n,,,\n\n${CLEAN}`],
    ['blank lines', `\n${CLEAN.replaceAll('\n', '\n\n,,,\n  \n')}`],
    ['spaces around cells', CLEAN.replace(/,(?! )/g, ' , ')],
    ['empty columns at the end', CLEAN.replaceAll('\n', ',,\n')],
    ['a short row', CLEAN.replace(/,\n$/, '\n')],
    ['its header repeated', CLEAN.replace('"Rio', '\ufeffname,lat,lon,zip\n"Rio')],
    [
      'minutes and hemispheres',
      CLEAN.replace('55.5,12.25', `55°30'N,E 12°15′00″`).replace('-22.875,-', '22.875 S,−'),
    ],
  ])('with %s reads like a clean one', async (_, content) => {
    expect(await textOf(content)).toBe(CLEAN);
  });

  it('in a code page is refused, unless that is named', async () => {
    const bytes = Buffer.from(CLEAN.replace('€', '\x80'), 'latin1');
    await expect(textOf(bytes)).rejects.toThrow(
      /line 2: the text is not UTF-8.*--encoding windows-1252/,
    );
    expect(await textOf(bytes, { encoding: 'windows-1252' })).toBe(CLEAN);
  });

  it('has its columns chosen by name or number', async () => {
    expect(await textOf('a,b,c\n1,2,3\n', { columns: ['C', 'a'] })).toBe('lat,b,lon\n1,2,3\n');
    expect(await textOf('1,2,x\n3,4,y\n', { columns: ['1', '2'] })).toBe(
      'lon,lat,field_3\n1,2,x\n3,4,y\n',
    );
  });

  it('gets the names of the new axes, and keeps a column that had one', async () => {
    expect(await textOf('x,lon,lat\nold,0,0\n', { to: 'EPSG:3857' })).toBe('x_2,x,y\nold,0,0\n');
  });

  it('becomes features whose properties are text, with z, and with no geometry for no place', async () => {
    expect(await featuresOf('id,x,y,Z,id,\n007,1,2,3.5,b,c\n8,NA,,4,,\n')).toEqual([
      feature({ id: '007', id_2: 'b', field_6: 'c' }, { type: 'Point', coordinates: [1, 2, 3.5] }),
      feature({ id: '8', id_2: '', field_6: '', Z: '4' }, null),
    ]);
    expect((await run('a,lon,lat\nb,,\n')).notes).toEqual(['1 row has no coordinates.']);
    expect(await textOf('lon,lat\n')).toBe('lon,lat\n');
  });

  it.each([
    ['x;y\n1.234.567,5;1 234,5\n', [1234567.5, 1234.5]],
    [`x,y\n"1,234,567.5",1'234.5\n`, [1234567.5, 1234.5]],
    ['x;y\n1.234;5,5\n', [1234, 5.5]],
    ['x;y\n1,234;5,5\n', [1.234, 5.5]],
    ['x,y\n1.234,5E+3\n', [1.234, 5000]],
    ['x;y\n1,234;5\n', [1234, 5], '.'],
  ])('of metres may group digits: %j', async (content, expected, decimal) => {
    const [{ geometry }] = await featuresOf(content, { ...IN_METRES, decimal });
    expect(geometry.coordinates).toEqual(expected.map((value) => expect.closeTo(value, 6)));
  });

  it.each([
    ['a,b\n1,2\n', /no row names columns such as lon and lat.*"a,b".*--columns/],
    ['a,b\n1,2\n', /no row has the columns "a" and "c"/, { columns: ['a', 'c'] }],
    ['from_lon,from_lat,to_lon,to_lat\n1,2,3,4\n', /"from_lon" and "to_lon".*--columns/],
    [
      'Title\n\nlon,lat,a\n1,2,"b\nc"\n\n3,north,d\n',
      /line 7: "north" in the column "lat" is not a latitude/,
    ],
    ['lon,lat\n12N,5\n', /"12N" in the column "lon" is not a longitude/],
    ['lon,lat\n0x10,5\n', /is not a longitude/],
    ['lon,lat\n1,2\n3,\n', /line 3: the row has "lon" but no "lat"/],
    ['lon,lat\n12,5,55,5\n', /line 2: the row has 4 cells, and the header 2.*decimal comma/],
    ['lon,lat,a\n1,2,b\n3,4,"c\n5,6,d\n', /line 3: a cell opens a quote and never closes it/],
    ['x;y\n1,234;5\n', /line 2: "1,234" .* may have decimals or thousands.*--decimal/, IN_METRES],
    ['x,y\n500000,6000000\n', /line 2: .*--from/],
    ['wkt\n"POINT (1 2"\n', /line 2: .* is not WKT/],
    ['lon,lat\n1,2\n', /has no use for --layer/, { layer: 'a' }],
  ])('is refused with the cause: %j', (content, message, job) =>
    expect(textOf(content, job)).rejects.toThrow(message),
  );
});

describe('features as a table', () => {
  it('have a column for each property that any has', async () => {
    const lines = [
      '{"type":"Feature","id":9007199254740993,"properties":{"lon":1.0,"b":{"c": [1]}},"geometry":{"type":"Point","coordinates":[1,2]}}',
      '{"type":"Feature","properties":{"late":true,"b":null},"geometry":{"type":"Point","coordinates":[3,4,5]}}',
    ];
    expect(await textOf(lines.join('\n'), { format: 'csv' })).toBe(
      'id,lon_2,b,late,lon,lat,z\n9007199254740993,1.0,"{""c"":[1]}",,1,2,\n,,,true,3,4,5\n',
    );
  });

  it('keep any text as one cell', async () => {
    const text = fc.string({ unit: fc.constantFrom(...'aé😀 ",;\t\r\n\'\\') });
    const property = async (names, format) => {
      const features = names.map((name) => feature({ name }));
      const table = await textOf({ type: 'FeatureCollection', features }, { format });
      expect(
        parse(table, { delimiter: format === 'csv' ? ',' : '\t' })
          .slice(1)
          .map(([name]) => name),
      ).toEqual(names);
      expect(await featuresOf(table)).toEqual(features);
    };
    await fc.assert(
      fc.asyncProperty(fc.array(text, { minLength: 1 }), fc.constantFrom('csv', 'tsv'), property),
      { seed: 6, numRuns: 30 },
    );
  });

  it('keep what a spreadsheet would run as text, and say so', async () => {
    const [formulas, others] = [
      ['=1+1', '@SUM(A1)', '-2+cmd|x!A1', '+A1'],
      ['-1.5', '+44 (0)20 7946', '@ada', '- none -'],
    ];
    const features = [...formulas, ...others].map((name) => feature({ name }));
    const { text, notes } = await run({ type: 'FeatureCollection', features }, { format: 'csv' });
    expect(
      parse(text)
        .slice(1)
        .map(([name]) => name),
    ).toEqual([...formulas.map((name) => `'${name}`), ...others]);
    expect(notes).toEqual(['4 cells look like formulas, and got a leading apostrophe.']);
  });
});
