import { View, finalize, initialize, parallelFor } from 'granum';
import { afterAll, describe, expect, it } from 'vitest';
import { ARRAY_TYPES } from '../../packages/compiler/dtype.js';
import { forced } from '../../packages/core/tuning/variant.js';
import { fromText, range } from '../support/oracle.js';
import { EXHAUSTIVE, HAS_COMPILER } from '../support/system.js';

const STRIDES = EXHAUSTIVE ? [2, 3, 4, 5, 6, 7, 8, 9, 12, 16] : [3, 6];
const DTYPES = EXHAUSTIVE ? ['float64', 'float32', 'int16', 'uint8'] : ['float64', 'uint8'];
/** Each makes the lanes another size. */
const FORMS = ['$ + 1', '($ * 70001) >> 9', 'Math.floor($ * scale)'];

describe.skipIf(!HAS_COMPILER)('records that lie side by side', () => {
  afterAll(() => {
    forced.pick = undefined;
    return finalize();
  });

  it.each(DTYPES.flatMap((dtype) => STRIDES.map((stride) => [stride, dtype])))(
    'of %i %s are read and written on lanes as in a plain loop',
    async (stride, dtype) => {
      await initialize({ space: 'serial', codegen: 'native' });
      for (const [k, form] of FORMS.entries()) {
        const vectors = 2 ** ((k + stride) % 3);
        forced.pick = (all) => all.find((one) => one.lanes === 'across' && one.vectors === vectors);
        const at = (place) => `[${stride} * i + ${place % stride}]`;
        // The second form reads only the first member, and so must stop short of the last record's end.
        const source = (place) => `from${at(k === 1 ? 0 : place + 1)} + ${place}`;
        const lines = range(
          stride,
          (place) => `to${at(place)} = ${form.replace('$', `(${source(place)})`)};`,
        );
        const workunit = fromText(`(i, { from, to, scale }) => { ${lines.join(' ')} }`);
        const n = 331;
        const from = ARRAY_TYPES[dtype].from({ length: n * stride }, (_, e) => (e * 7) % 101);
        const expected = new ARRAY_TYPES[dtype](n * stride + 40).fill(9);
        using to = View.from(expected.slice());
        parallelFor(n, workunit, { from: View.from(from), to, scale: 1.5 });
        for (let i = 0; i < n; i++) workunit(i, { from, to: expected, scale: 1.5 });
        expect(await to.toTypedArray(), String(workunit)).toEqual(expected);
      }
    },
  );
});
