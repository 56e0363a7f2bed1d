import { inspect } from 'node:util';
import { ALL, StructView, View, finalize, initialize, parallelFor } from 'granum';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { STRUCT_CASES, expectAsPlainRecords } from '../conformance/struct-cases.js';

const FIELDS = { at: ['float64', 2], mass: 'float32', id: 'int64' };
const RECORDS = [
  { at: [1, 2], mass: 0.5, id: 7n },
  { at: [3, 4], mass: 1.5, id: -8n },
];

describe('a StructView', () => {
  it('stores each field as a View, with its options', () => {
    const s = StructView.zeros([4, 5], FIELDS, { label: 's', layout: 'left', space: 'serial' });
    expect(s).toMatchObject({ shape: [4, 5], rank: 2, length: 4, size: 20 });
    expect(s.fields.at).toBeInstanceOf(View);
    expect(
      Object.values(s.fields).map((v) => [v.label, v.dtype, v.shape, v.layout, v.space]),
    ).toEqual([
      ['s.at', 'float64', [4, 5, 2], 'left', 'serial'],
      ['s.mass', 'float32', [4, 5], 'left', 'serial'],
      ['s.id', 'int64', [4, 5], 'left', 'serial'],
    ]);
  });

  it('has a rank of 0, or no records', async () => {
    const one = StructView.zeros([], FIELDS);
    one.fields.mass.set(2);
    expect(await one.toArray()).toEqual({ at: [0, 0], mass: 2, id: 0n });
    expect(await StructView.from([], FIELDS).toArray()).toEqual([]);
  });

  it('copies records in and out, iterates over them and prints one', async () => {
    const s = StructView.from(RECORDS, FIELDS);
    expect(await StructView.from(s, FIELDS).toArray()).toEqual(RECORDS);
    expect([...s].map(({ at, ...rest }) => ({ at: [...at], ...rest }))).toEqual(RECORDS);
    expect(inspect(s[1])).toMatch(/mass: 1.5,\s+id: -8n/);
  });

  it('shares its memory with its rows and subviews', async () => {
    const s = StructView.zeros([2, 3], { k: 'int8' });
    s[1][0].k = 1;
    s.subview(ALL, 2)[0] = { k: 2 };
    s.subview([1, 2], [1, 3])[0][0].k = 259;
    expect(await s.fields.k.toArray()).toEqual([
      [0, 0, 2],
      [1, 3, 0],
    ]);
  });

  it('reads all of a record before it assigns any', async () => {
    const s = StructView.from([{ a: [1, 2], b: [3, 4] }], { a: ['int8', 2], b: ['int8', 2] });
    s[0] = { a: s[0].b, b: s[0].a };
    expect(() => (s[0] = { a: [0, 0], b: [0] })).toThrow('b must be an array of length 2');
    expect(await s.toArray()).toEqual([{ a: [3, 4], b: [1, 2] }]);
  });

  it('frees every field, unless it is a subview', () => {
    const s = StructView.from(RECORDS, FIELDS);
    s.subview(ALL).dispose();
    expect(s[0].mass).toBe(0.5);
    s[Symbol.dispose]();
    expect(Object.values(s.fields).map(({ disposed }) => disposed)).toEqual([true, true, true]);
    expect(() => s[0]).toThrow('disposed');
  });

  it.each([
    [[[2]], "A StructView's fields must be like"],
    [[[2], null], 'but is null'],
    [[[2], {}], "A StructView's fields must be like"],
    [[[2], ['float64']], "A StructView's fields must be like"],
    [[2, FIELDS], "A StructView's shape must be"],
    [[[2], { a: 'double' }], 'The dtype of the field a is "double", which is unknown'],
    [[[2], { a: [3, 'float64'] }], 'The dtype of the field a is 3'],
    [[[2], { a: { b: 'int8' } }], 'The dtype of the field a is an object'],
    [[[2], { a: ['int8', 1.5] }], /With the field a, the shape must be .* but is \[2, 1.5\]/],
    [[[1, 1, 1, 1, 1, 1, 1, 1], FIELDS], /With the field at, the shape .* at most 8/],
    [[[2], FIELDS, { dtype: 'int8' }], 'A StructView has no option "dtype"'],
  ])('refuses zeros(...%j)', (args, message) => {
    expect(() => StructView.zeros(...args)).toThrow(message);
  });

  it('refuses bad indices, unknown fields and incomplete records', () => {
    const s = StructView.from(RECORDS, FIELDS);
    expect(() => s[2]).toThrow('The index 2 is out of range for the View "at"');
    expect(() => s[0.5]).toThrow('The index 0.5 is out of range');
    expect(() => s[0].at[2]).toThrow('The index 2 is out of range');
    expect(() => s.subview(0, 0)).toThrow('2 indices or slices of a StructView, whose rank is 1');
    expect(() => (s[0].charge = 1)).toThrow('charge');
    expect(() => (s[0] = { at: [1, 2], id: 1n })).toThrow('The field mass must be a number');
    expect(() => (s[0].at = [1, 'a'])).toThrow('The field at[1] must be a number');
    expect(() => (StructView.zeros([2, 2], FIELDS)[0] = RECORDS[0])).toThrow('needs 2 indices');
  });
});

describe('a StructView in debug mode', () => {
  beforeAll(() => initialize({ debug: true }));
  afterAll(finalize);

  it.each(Object.entries(STRUCT_CASES))('%s', (_, workunit) => expectAsPlainRecords(workunit));

  it('has its races found', () => {
    const s = StructView.zeros([2], FIELDS, { label: 's' });
    expect(() => parallelFor(2, (i, { s }) => void (s[0].at[1] = i), { s })).toThrow(
      'element [0, 1] of the View "s.at"',
    );
  });
});
