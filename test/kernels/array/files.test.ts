import { spawnSync } from 'node:child_process';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { registerTool } from 'granum';
import * as np from 'granum/array';
import { expect, it, onTestFinished } from 'vitest';
import { scratchFolder } from '../../support/programs.js';
import { available } from '../../support/system.js';

const python = (script, cwd) =>
  spawnSync('/usr/bin/python3', ['-c', script], { cwd, encoding: 'utf8' });
const HAS_NUMPY = available('python3-numpy', python('import numpy').status === 0);

function npy(text, data = 0) {
  const length = Buffer.alloc(4);
  length.writeUInt32LE(text.length);
  return Buffer.concat([
    Buffer.from('\x93NUMPY\x02\x00', 'latin1'),
    length,
    Buffer.from(text),
    Buffer.alloc(data),
  ]);
}

const header = (descr, shape, order = 'False') =>
  `{'descr': ${descr}, 'fortran_order': ${order}, 'shape': ${shape}, }\n`;

function countAllocations() {
  const seen = [];
  onTestFinished(registerTool({ allocateData: ({ bytes }) => seen.push(bytes) }));
  return seen;
}

it.skipIf(!HAS_NUMPY)('writes what NumPy reads, in either order and endianness', async () => {
  const folder = scratchFolder();
  const a = np.flip(np.reshape(np.arange(6), [2, 3]));
  for (const dtype of ['bool', 'int16', 'uint64', 'float32', 'float64'])
    for (const order of ['C', 'F'])
      for (const endian of ['little', 'big'])
        await np.save(join(folder, `${dtype} ${order} ${endian}.npy`), np.astype(a, dtype), {
          order,
          endian,
        });
  const script = `
import numpy as np, pathlib
for path in pathlib.Path().iterdir():
    dtype, order, endian = path.stem.split()
    a = np.load(path)
    assert a.dtype == np.dtype(dtype).newbyteorder(endian) and a.flags[order], path
    print((a == np.array([[5, 4, 3], [2, 1, 0]], dtype)).all())`;
  expect(python(script, folder)).toMatchObject({ stderr: '', stdout: 'True\n'.repeat(20) });
});

it('loads what it saves, also in several chunks, and leaves no other file', async () => {
  const folder = scratchFolder();
  const url = pathToFileURL(join(folder, 'a b.npy'));
  for (const a of [
    np.asarray(7n),
    np.zeros([0, 2]),
    np.transpose(np.reshape(np.arange(2_100_000), [3, -1])),
  ]) {
    await np.save(url, a, { endian: 'big' });
    const [back, decoded] = [await np.load(url), np.loads(await np.dumps(a))];
    expect([back.dtype, np.flags(back)]).toEqual([a.dtype, np.flags(a)]);
    expect([await np.arrayEqual(back, a), await np.arrayEqual(decoded, a)]).toEqual([true, true]);
  }
  await expect(np.save(url, 'text')).rejects.toThrow('must be a View');
  await expect(np.save(join(folder, 'no/a.npy'), [1])).rejects.toThrow(/cannot write ".*no.a.npy"/);
  await expect(np.load(folder)).rejects.toThrow('not a regular file');
  expect([readdirSync(folder), (await np.load(url, { dtype: 'int32' })).dtype]).toEqual([
    ['a b.npy'],
    'int32',
  ]);
});

it('writes bare elements as bytes or text', async () => {
  const path = join(scratchFolder(), 'a');
  await np.tofile(np.transpose(np.reshape(Uint8Array.of(1, 2, 3, 4), [2, 2])), path);
  expect([...readFileSync(path)]).toEqual([1, 3, 2, 4]);
  await np.tofile([0.5, -2], path, { sep: ', ' });
  expect(readFileSync(path, 'utf8')).toBe('0.5, -2');
});

it("reads other writers' headers", async () => {
  const text = '{"shape":(1L,2L),"fortran_order":False,"descr":"<i2"}';
  expect(await np.loads(npy(text, 4)).toArray()).toEqual([[0, 0]]);
  const flags = Buffer.concat([npy(header("'|b1'", '(2,)')), Buffer.of(255, 0)]);
  expect([...(await np.loads(flags).toTypedArray())]).toEqual([1, 0]);
});

it.each([
  ['nothing', Buffer.of(), 'empty'],
  ['text', Buffer.from('1,2,3\n'), 'does not start with'],
  ['an archive', Buffer.from('PK\x03\x04'), '.npz'],
  ['a cut header', npy(header("'<f8'", '(1,)')).subarray(0, 30), 'ends within its header'],
  ['a later version', Buffer.from('\x93NUMPY\x04\x00\0\0\0\0', 'latin1'), 'version is 4.0'],
  [
    'a header of 4 GB',
    Buffer.from('\x93NUMPY\x02\x00\xff\xff\xff\xff', 'latin1'),
    'claims 4294967295 bytes',
  ],
  ['a long header', npy(header("'<f8'", '(1,)').padEnd(10_001), 8), 'the limit is 10000'],
  [
    'a shape with no data',
    npy(header("'<f8'", '(1000000000,)'), 8),
    'takes 8000000000 bytes, but 8 follow',
  ],
  ['too much data', npy(header("'<f8'", '(1,)'), 9), 'but 9 follow'],
  ['a shape that overflows', npy(header("'<f8'", '(4294967296, 4294967296, 0)')), 'too large'],
  ['a negative extent', npy(header("'<f8'", '(-1,)')), 'damaged'],
  ['nine axes', npy(header("'|u1'", `(${'1, '.repeat(9)})`), 1), '9 axes'],
  ['code', npy(header("'<f8'", '(1,)', 'print(1)'), 8), 'damaged'],
  ['an order that is no boolean', npy(header("'<f8'", '(1,)', '0'), 8), 'True or False'],
  ['a missing key', npy("{'descr': '<f8', 'shape': ()}", 8), 'has the keys'],
  ['pickled objects', npy(header("'|O'", '(1,)'), 8), "its dtype is '|O'"],
  ['complex numbers', npy(header("'<c16'", '(1,)'), 16), "'<c16'"],
  ['records', npy(header("[('x', '<f8')]", '(1,)'), 8), 'structured'],
])('refuses %s before it allocates', async (_, bytes, message) => {
  const [path, allocations] = [join(scratchFolder(), 'bad.npy'), countAllocations()];
  writeFileSync(path, bytes);
  expect(() => np.loads(bytes)).toThrow(message);
  await expect(np.load(path)).rejects.toThrow(message);
  expect(allocations).toEqual([]);
});

it('never allocates more than the data, whichever byte of a header is damaged', async () => {
  const good = await np.dumps(np.zeros([3, 4]));
  const allocations = countAllocations();
  const damage = fc.property(fc.nat(75), fc.nat(255), (at, byte) => {
    try {
      expect(np.nbytes(np.loads(good.with(at, byte)))).toBe(96);
    } catch (error) {
      expect(error.message).toMatch(/^Cannot read the data as \.npy: /);
    }
  });
  fc.assert(damage, { seed: 9, numRuns: 1500 });
  expect(Math.max(...allocations)).toBe(96);
});
