import fc from 'fast-check';
import { MDRangePolicy, View, explain, parallelFor, parallelReduce } from 'granum';
import { Data } from 'granum/fem';
import { expect, it } from 'vitest';
import { EXHAUSTIVE } from '../../support/system.js';
import {
  INTREPID2,
  entries,
  expectClose,
  onBackends,
  onHost,
  sum,
  tabulated,
  upTo,
} from './support.js';

const BLOCK = 'blockPlusDiagonal';
const BILLION = 1e9;

const diagonal = (values, leading = []) =>
  Data.from(values, {
    shape: [...leading, values.length, values.length],
    variation: [...leading.map(() => 'constant'), BLOCK, BLOCK],
  });

onBackends('Data', () => {
  const { data } = INTREPID2;
  const shape = [4, 2, 3, 3];
  const operands = () => [
    Data.from(data.a, { shape, variation: ['modular', 'constant', 'general', 'general'] }),
    Data.from(data.b, { shape, variation: ['constant', 'general', 'general', 'general'] }),
  ];

  it('packs a block and a diagonal as Intrepid2 does', async () => {
    const variation = ['modular', 'constant', BLOCK, BLOCK];
    await expectClose(Data.from(data.m, { shape, variation, lastNonDiagonal: 1 }), data.block);
  });

  it.each(['Sum', 'Difference', 'Product', 'Quotient'])("gives Intrepid2's %s", async (name) => {
    const [a, b] = operands();
    const result = Data.allocateInPlaceCombinationResult(a, b);
    result[`storeInPlace${name}`](a, b);
    expect(result.view.size).toBe(data.stored);
    await expectClose(result, data[name.toLowerCase()]);
  });

  it("gives Intrepid2's matrix products", async () => {
    const [a, b] = operands();
    const v = Data.from(data.v, {
      shape: [4, 2, 3],
      variation: ['constant', 'general', 'general'],
    });
    const image = Data.allocateMatVecResult(a, v);
    image.storeMatVec(a, v);
    await expectClose(image, data.matVec);
    for (const k of upTo(4)) {
      const options = { transposeA: !!(k & 1), transposeB: !!(k & 2) };
      const product = Data.allocateMatMatResult(a, b, options);
      product.storeMatMat(a, b, options);
      await expectClose(product, data.matMat[k]);
    }
  });

  it('works by the stored size on a billion cells', async () => {
    const [a, b] = [diagonal([1, 2, 3], [BILLION, 8]), diagonal([4, 5, 6], [BILLION, 8])];
    const product = Data.allocateMatMatResult(a, b);
    product.storeMatMat(a, b);
    product.storeInPlaceCombination(product, a, (x, y) => x - 2 * y);
    product.applyOperator((x) => x * x);
    expect(product.isDiagonal()).toBe(true);
    expect(await product.view.toArray()).toEqual([4, 36, 144]);
    await product.sync();
    expect([product.get(BILLION - 1, 7, 2, 2), product.get(5, 0, 2, 1)]).toEqual([144, 0]);

    const long = Data.from([1, 2, 3], { shape: [2, BILLION], variation: ['constant', 'modular'] });
    const squares = Data.allocateDotProductResult(long, long);
    squares.storeDotProduct(long, long);
    expect(await entries(squares)).toEqual(Array(2).fill(333_333_333 * 14 + 1));
  });

  it('is read and written in a workunit', async () => {
    const [a] = operands();
    const traces = Data.zeros([4, { extent: 9, variation: 'constant' }]);
    parallelFor(
      4,
      (c, { a, traces }) => {
        let trace = 0;
        for (let i = 0; i < a.extent(2); i++) trace += a.get(c, 1, i, i);
        traces.set(c, 8, trace);
      },
      { a, traces },
    );
    await expectClose(
      traces.view,
      upTo(4).map((c) => sum(upTo(3).map((i) => data.a[c % 2][i][i]))),
    );
  });

  it('has up to seven axes', async () => {
    const extents = [2, 1, 2, 3, 2, 1, 3];
    const label = (...indices) => Number(indices.join(''));
    const a = Data.from(tabulated(extents, label));
    const b = Data.from([1, 2], {
      shape: extents,
      variation: [...Array(6).fill('constant'), 'modular'],
    });
    const product = Data.allocateInPlaceCombinationResult(a, b);
    product.storeInPlaceProduct(a, b);
    await expectClose(
      product.view,
      tabulated(extents, (...at) => label(...at) * (1 + (at[6] % 2))),
    );
  });

  it('reports an index beyond a constant axis in a kernel', async () => {
    const a = Data.constant(1, [5]);
    await expect(parallelReduce(6, (c, s, { a }) => s + a.get(c), { a })).rejects.toThrow(
      /index 5 is out of range for axis 0 of a Data, whose extent is 5/,
    );
  });

  it('changes an extent, and keeps the common entries', async () => {
    const a = Data.from(
      [
        [1, 2],
        [3, 4],
      ],
      { shape: [2, 5, 2], variation: ['general', 'constant', 'general'] },
    );
    a.setExtent(1, 1);
    a.setExtent(0, 3);
    a.setExtent(2, 1);
    expect(await entries(a)).toEqual([[[1]], [[3]], [[0]]]);
    a.clear();
    expect(await entries(a)).toEqual([[[0]], [[0]], [[0]]]);
  });
});

/** Random axes and stored numbers, and the entries that they mean, worked out without Data. */
function randomData(shape) {
  const kinds = fc.tuple(...shape.map(() => fc.constantFrom('constant', 2, 3, 'general')));
  const squares = upTo(shape.length - 1).filter((k) => shape[k] === shape[k + 1]);
  const pair = fc.constantFrom(-2, ...squares, ...squares);
  return fc.tuple(kinds, pair, fc.nat(3), fc.nat(99)).map(([kinds, pair, size, seed]) => {
    const side = Math.min(size, shape[pair] ?? 0);
    const periods = kinds.map((kind, k) =>
      kind === 'constant' ? 1 : kind === 'general' ? shape[k] : kind,
    );
    const axes = shape.map((extent, k) => {
      if (k === pair || k === pair + 1)
        return { extent, variation: BLOCK, lastNonDiagonal: side - 1 };
      const kind = kinds[k];
      return kind > 0
        ? { extent, variation: 'modular', modulus: kind }
        : { extent, variation: kind };
    });
    const at = (...indices) => {
      const [i, j] = [indices[pair], indices[pair + 1]];
      if (i !== j && Math.max(i, j) >= side) return 0;
      const own = indices.map((n, k) => (axes[k].variation === BLOCK ? n : n % periods[k]));
      return 2 + Math.sin(own.reduce((hash, n) => 7 * hash + n, seed));
    };
    const make = () => {
      const data = Data.zeros(axes, { layout: seed % 2 ? 'left' : 'right' });
      tabulated(shape, (...indices) => data.set(...indices, at(...indices)));
      return data;
    };
    return { axes, at, make };
  });
}

onHost('Data of any structure', () => {
  const check = (...parts) =>
    fc.assert(fc.asyncProperty(...parts), { seed: 7, numRuns: EXHAUSTIVE ? 300 : 14 });
  const expectEntries = async (data, shape, entry) => {
    await data.sync();
    expect(data.shape).toEqual(shape);
    await expectClose(
      tabulated(shape, (...at) => data.get(...at)),
      tabulated(shape, entry),
    );
  };
  const cube = [7, 4, 4];

  it('adds and multiplies as its entries do', () =>
    check(randomData(cube), randomData(cube), fc.boolean(), async (a, b, adds) => {
      const [x, y] = [a.make(), b.make()];
      const result = Data.allocateInPlaceCombinationResult(x, y, adds ? 'sum' : 'product');
      result[adds ? 'storeInPlaceSum' : 'storeInPlaceProduct'](x, y);
      await expectEntries(result, cube, (...at) =>
        adds ? a.at(...at) + b.at(...at) : a.at(...at) * b.at(...at),
      );
    }));

  it('multiplies matrices as dense ones do', () =>
    check(
      randomData([4, 4, 4]),
      randomData([4, 4, 4]),
      fc.boolean(),
      fc.boolean(),
      async (a, b, transposeA, transposeB) => {
        const [x, y] = [a.make(), b.make()];
        const result = Data.allocateMatMatResult(x, y, { transposeA, transposeB });
        result.storeMatMat(x, y, { transposeA, transposeB });
        const read = ({ at }, turned, c, i, j) => (turned ? at(c, j, i) : at(c, i, j));
        await expectEntries(result, [4, 4, 4], (c, i, j) =>
          sum(upTo(4).map((k) => read(a, transposeA, c, i, k) * read(b, transposeB, c, k, j))),
        );
      },
    ));

  it('multiplies a vector by a transposed matrix that is not square', () =>
    check(randomData([5, 5, 2]), randomData([5, 5]), async (a, b) => {
      const [x, y] = [a.make(), b.make()];
      const result = Data.allocateMatVecResult(x, y, { transpose: true });
      result.storeMatVec(x, y, { transpose: true });
      await expectEntries(result, [5, 2], (c, i) =>
        sum(upTo(5).map((k) => a.at(c, k, i) * b.at(c, k))),
      );
    }));

  it('contracts as a dense sum does', () =>
    check(randomData([5, 5, 5]), randomData([5, 5, 5]), async (a, b) => {
      const [x, y] = [a.make(), b.make()];
      const result = Data.allocateContractionResult(x, y, 2);
      result.storeContraction(x, y);
      await expectEntries(result, [5], (c) =>
        sum(tabulated([5, 5], (i, j) => a.at(c, i, j) * b.at(c, i, j))),
      );
    }));

  it('combines moduli by their least common multiple, and keeps zeros where it can', () => {
    const [two, three] = [2, 3].map((modulus) =>
      Data.zeros([{ extent: 100, variation: 'modular', modulus }]),
    );
    expect(Data.allocateInPlaceCombinationResult(two, three).getVariationModulus(0)).toBe(6);
    const [d, one] = [diagonal([1, 2, 3]), Data.constant(1, [3, 3])];
    const sizeOf = (...args) => Data.allocateInPlaceCombinationResult(...args).view.size;
    expect([sizeOf(d, d), sizeOf(d, one), sizeOf(one, d, 'product')]).toEqual([3, 9, 3]);
    expect([sizeOf(d, one, 'quotient'), sizeOf(one, d, 'quotient')]).toEqual([3, 9]);
    expect([d.underlyingMatchesLogical(), Data.from([[1]]).underlyingMatchesLogical()]).toEqual([
      false,
      true,
    ]);
  });

  it('spends no instruction in the loop on a constant axis', () => {
    const out = View.zeros([64, 8]);
    const codeFor = (a) => {
      const copy = (c, p, { a, out }) => void (out[c][p] = a.get(c, p));
      const { checks, ir } = explain(new MDRangePolicy([0, 0], [64, 8]), copy, { a, out });
      expect(checks).toBe(0);
      return ir;
    };
    const general = codeFor(Data.zeros([64, 8]));
    const byCell = codeFor(Data.zeros([64, { extent: 8, variation: 'constant' }]));
    expect(byCell.split('\n').length).toBeLessThanOrEqual(general.split('\n').length);
    expect(codeFor(Data.constant(1, [64, 8])).split('\n').length).toBeLessThan(
      general.split('\n').length,
    );
  });

  it('names the cause of bad input', () => {
    const [d, full] = [diagonal([1, 2]), Data.zeros([2, 2])];
    const cases = [
      [() => Data.zeros([]), /rank of a Data must be .* from 1 to 7/],
      [() => Data.from([1], { shape: [3], variation: ['general'] }), /shape \[3\], but has \[1\]/],
      [() => Data.from([1], { shape: [1], variation: ['GENERAL'] }), /Valid values: constant/],
      [
        () => Data.from([1, 2], { shape: [2, 3], variation: [BLOCK, BLOCK] }),
        /two neighbouring axes/,
      ],
      [() => full.storeInPlaceSum(d, Data.zeros([2, 3])), /same extents.*\[2, 2\] and \[2, 3\]/],
      [() => d.storeInPlaceSum(d, full), /Make it with Data.allocateInPlaceCombinationResult/],
      [() => Data.constant(0, [2, 2]).storeInPlaceSum(full, full), /needs the axes \[2 general/],
      [() => d.applyOperator(Math.cos), /turns 0 into 1/],
      [() => full.storeMatMat(full, d), /cannot overwrite an operand/],
      [() => Data.allocateMatVecResult(full, Data.zeros([3])), /2 columns with 3 rows/],
      [() => full.storeInPlaceSum(full.view, full), /must be a Data/],
      [() => Data.constant(1, [4]).get(4), /index 4 is out of range/],
      [() => d.get(0, 0, 0), /rank 2 takes one index for each axis/],
      [() => parallelFor(1, (i, { d }) => void d.get(i), { d }), /rank 2 takes one index/],
      [() => d.get(0, 2), /index 2 is out of range/],
    ];
    for (const [action, message] of cases) expect(action).toThrow(message);
  });
});
