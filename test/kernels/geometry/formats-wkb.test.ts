import fc from 'fast-check';
import { GeometryColumn } from 'granum/geometry';
import { describe, expect, test } from 'vitest';
import { edited, edits, expectSurvival, failureOf, rows, runs } from './formats-support.js';
import { HAS_SHAPELY, SAMPLES, countries, python } from './support.js';

const { fromWKB, fromWKT } = GeometryColumn;
const [ONE, TWO, THREE] = ['3FF0', '4000', '4008'].map((head) => head.padEnd(16, '0'));
/** Hexadecimal digits with spaces between the fields. All of these are big-endian. */
const hex = (text) => text.replaceAll(' ', '');
const POINT = `00 00000001 ${ONE} ${TWO}`;

describe('reading', () => {
  test.each([
    [POINT, 'POINT (1 2)'],
    [`00 000003E9 ${ONE} ${TWO} ${THREE}`, 'POINT Z (1 2 3)'],
    [`00 80000001 ${ONE} ${TWO} ${THREE}`, 'POINT Z (1 2 3)'],
    [`00 000007D1 ${ONE} ${TWO} ${THREE}`, 'POINT (1 2)'],
    [`00 40000001 ${ONE} ${TWO} ${THREE}`, 'POINT (1 2)'],
    [`00 00000BB9 ${ONE} ${TWO} ${THREE} ${ONE}`, 'POINT Z (1 2 3)'],
    [`00 E0000001 000010E6 ${ONE} ${TWO} ${THREE} ${ONE}`, 'POINT Z (1 2 3)'],
    ['00 00000001 7FF8000000000000 7FF8000000000000', 'POINT EMPTY'],
    [`01 04000000 02000000 ${POINT} ${POINT}`, 'MULTIPOINT ((1 2), (1 2))'],
    [`\\x${POINT.toLowerCase()}\r\n`, 'POINT (1 2)'],
    [`0x${POINT}`, 'POINT (1 2)'],
  ])('%s is %s', async (text, expected) => {
    expect(await fromWKB([hex(text)], { dropM: true }).toWKT()).toEqual([expected]);
  });

  test('bytes may be a Buffer in a pool, an ArrayBuffer or part of an array', async () => {
    const buffer = Buffer.from(hex(POINT), 'hex');
    const forms = [buffer, Uint8Array.from(buffer).buffer, Uint8Array.of(9, ...buffer).subarray(1)];
    expect(await fromWKB(forms).toWKT()).toEqual(Array(3).fill('POINT (1 2)'));
  });
});

describe('errors', () => {
  test.each([
    ['', 0, 'it is empty'],
    ['000', 1, 'the last byte has one digit'],
    ['00 0G', 1, '"G" is no hexadecimal digit'],
    ['02 00000001', 0, 'the byte order is 2'],
    ['00 00000063', 1, '99 is no geometry type'],
    ['00 00000008 00000000', 1, 'a curve or surface'],
    [`00 000007D1 ${ONE} ${TWO} ${THREE}`, 1, 'dropM'],
    [`00 00000001 ${ONE}`, 5, 'a point needs 16 bytes, but only 8 are left'],
    [`${POINT} 00`, 21, '1 bytes follow'],
    ['00 00000002 FFFFFFFF', 5, 'declares 4294967295 points'],
    ['00 00000003 7FFFFFFF 00000000', 5, 'declares 2147483647 rings'],
    ['00 00000003 00000001 10000000', 9, 'declares 268435456 points'],
    [`00 00000007 00000003 ${POINT}`, 5, 'declares 3 members'],
    [`00 00000006 00000001 ${POINT}`, 10, 'a MultiPolygon holds a Point'],
    [`00 00000002 00000001 ${ONE} ${TWO}`, 25, 'a line has 1 point'],
    [`${'00 00000007 00000001'.repeat(5000)}${POINT}`, 32 * 9 + 5, 'more than 32 deep'],
  ])('case %# is refused at its byte', (text, position, cause) => {
    const error = failureOf(() => fromWKB([hex(POINT), hex(text)]));
    expect(error).toMatchObject({ row: 1, position });
    expect(error.message).toContain(`row 1 at byte ${position}`);
    expect(error.message).toContain(cause);
  });

  test('arguments are checked', async () => {
    expect(() => fromWKB(Buffer.from(hex(POINT), 'hex'))).toThrow('in brackets');
    expect(() => fromWKB([Buffer.from(hex(POINT))])).toThrow('pass them as a string');
    expect(() => fromWKB([[0, 1]])).toThrow('not a Uint8Array');
    await expect(fromWKT([]).toWKB({ includeSrid: true })).rejects.toThrow('an EPSG code');
    await expect(fromWKT([]).toWKB({ byteOrder: 0 })).rejects.toThrow('"big", "little"');
  });

  test('every truncation is refused', async () => {
    for (const bytes of await fromWKT(SAMPLES.filter(Boolean)).toWKB()) {
      for (let end = 0; end < bytes.length; end++)
        expect(await expectSurvival(fromWKB, bytes.subarray(0, end))).toBe(false);
    }
  });

  test('damaged bytes are read or refused, with their place', async () => {
    const samples = await fromWKT(SAMPLES.filter(Boolean)).toWKB();
    const byte = fc.oneof(fc.nat(8), fc.nat(255));
    const outcomes = new Set();
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...samples), edits(byte), async (bytes, changes) => {
        outcomes.add(await expectSurvival(fromWKB, Uint8Array.from(edited(bytes, changes))));
      }),
      runs(2000),
    );
    expect(outcomes.size).toBe(2);
  });
});

describe('writing', () => {
  test('heights and SRIDs are marked as each flavor does', async () => {
    const column = fromWKT(['POINT Z (1 2 3)'], { crs: 4326 });
    const write = async (options) =>
      (await column.toWKB({ hex: true, byteOrder: 'big', ...options }))[0];
    const numbers = `${ONE}${TWO}${THREE}`;
    expect(await write({})).toBe(hex(`00 000003E9 ${numbers}`));
    expect(await write({ flavor: 'extended' })).toBe(hex(`00 80000001 ${numbers}`));
    expect(await write({ includeSrid: true })).toBe(hex(`00 A0000001 000010E6 ${numbers}`));
    expect(fromWKB([await write({ includeSrid: true })]).crs).toBe('EPSG:4326');
  });

  test('every form comes back', () => {
    const options = fc.record({
      hex: fc.boolean(),
      byteOrder: fc.constantFrom('little', 'big'),
      flavor: fc.constantFrom('iso', 'extended'),
    });
    return fc.assert(
      fc.asyncProperty(rows, options, async (given, style) => {
        const written = await GeometryColumn.fromGeoJSON(given).toWKB(style);
        expect(await fromWKB(written).toGeoJSON()).toEqual(given);
      }),
      runs(150),
    );
  });

  test.runIf(HAS_SHAPELY)('the bytes are those that GEOS writes', async () => {
    const texts = [
      ...SAMPLES.filter((text) => text && !text.includes('POINT EMPTY')),
      'MULTILINESTRING Z ((1 2 3, 4 5 6))',
      ...(await countries().toWKT()).slice(0, 30),
    ];
    const [little, big] = python(
      `result = [[shapely.wkb.dumps(g, hex=True, **options) for g in load(data)]
                 for options in ({}, {'big_endian': True, 'srid': 32633})]`.replace(/\s+/g, ' '),
      texts,
    );
    const column = fromWKT(texts, { crs: 32633 });
    expect(await column.toWKB({ hex: true, flavor: 'extended' })).toEqual(little);
    expect(await column.toWKB({ hex: true, byteOrder: 'big', includeSrid: true })).toEqual(big);
    expect(await fromWKB(big).toWKT()).toEqual(texts);
  });
});
