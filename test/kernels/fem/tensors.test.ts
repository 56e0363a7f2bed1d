import { View, parallelFor } from 'granum';
import { Data, TensorData, TensorPoints, VectorData } from 'granum/fem';
import { expect, it } from 'vitest';
import { INTREPID2, entries, expectClose, onBackends, onHost, tabulated } from './support.js';

const { tensors } = INTREPID2;
const tensor = (...parts) => new TensorData(parts.map((part) => Data.from(part)));

onBackends('tensor containers', () => {
  it('move the first component fastest', async () => {
    expect(await entries(tensor([1, 2], [10, 100, 1000]))).toEqual([10, 20, 100, 200, 1000, 2000]);
  });

  it("have Intrepid2's entries", async () => {
    const [xy, xz] = [tensor(tensors.x, tensors.y), tensor(tensors.x, tensors.z)];
    await expectClose(xy, tensors.xy);
    await expectClose(VectorData.axial([xy, xz]), tensors.axial);
    await expectClose(new TensorPoints([tensors.s, tensors.t]), tensors.points);
  });

  it('index a separate first component alone, and resize it', async () => {
    const cells = Data.from([1, 2], { shape: [4], variation: ['modular'] });
    const measure = new TensorData([cells, tensor([1, 3], [10, 100])], {
      separateFirstComponent: true,
    });
    measure.setFirstComponentExtent(3);
    expect(await entries(measure)).toEqual(
      [1, 2, 1].map((c) => [10, 30, 100, 300].map((w) => c * w)),
    );
  });

  it('give a component of lower rank no say on the later axes', async () => {
    const expected = [
      [10, 20],
      [100, 200],
    ];
    expect(await entries(tensor([[1, 2]], [10, 100]))).toEqual(expected);
  });

  it('join families of different sizes with components of several coordinates', async () => {
    const plane = tabulated([2, 3, 2], (f, p, d) => 100 * f + 10 * p + d + 1);
    const vectors = new VectorData([
      [Data.from(plane), null],
      [null, Data.constant(7, [1, 3])],
    ]);
    await expectClose(
      vectors,
      tabulated([3, 3, 3], (f, p, d) => (f < 2 ? (plane[f][p][d] ?? 0) : d === 2 ? 7 : 0)),
    );
    expect([vectors.numDimsForComponent(0), vectors.numFieldsInFamily(1)]).toEqual([2, 1]);
    expect([vectors.familyFieldOrdinalOffset(1), vectors.familyForFieldOrdinal(2)]).toEqual([2, 1]);
    expect(vectors.axialComponents).toBe(true);
    expect([vectors.getComponent(1).shape, vectors.getComponent(0, 1)]).toEqual([[1, 3], null]);
  });

  it("take the components' own indices in a workunit", async () => {
    const [xy, points] = [tensor(tensors.x, tensors.y), new TensorPoints([tensors.s, tensors.t])];
    const out = View.zeros([6, 2]);
    parallelFor(
      6,
      (i, { xy, points, out }) => {
        const own = [0, 1].map((k) => xy.getTensorComponentIndex(k, 0, i));
        out[i][0] = xy.getByComponents(own, [2, 1]);
        out[i][1] = points.getByComponents([i % 3, Math.floor(i / 3)], 2);
      },
      { xy, points, out },
    );
    await expectClose(
      out,
      tensors.xy.map((row, i) => [row[5], tensors.points[i][2]]),
    );
  });
});

onHost('tensor containers on the host', () => {
  it('select components', async () => {
    const some = tensor([1, 2], [3], [10, 100]).select([2, 0]);
    await some.sync();
    expect(tabulated(some.shape, (i) => some.get(i))).toEqual([10, 100, 20, 200]);
  });

  it('name the cause of bad input', () => {
    const [wide, narrow] = [Data.zeros([2, 3]), Data.zeros([2, 2])];
    const cases = [
      [() => new TensorData([]), /one or more Data/],
      [() => new TensorData([wide, wide], { separateFirstComponent: true }), /ranks are \[2, 2\]/],
      [() => tensor([1, 2], [3, 4]).get(4), /out of range/],
      [() => tensor([1], [2]).get(0, 0), /rank 1 takes one index/],
      [() => tensor([1], [2]).setFirstComponentExtent(3), /single or separate/],
      [() => new TensorPoints([[1, 2]]).get(0, 1), /index 1 is out of range/],
      [
        () => new VectorData([[wide, narrow]]),
        /Component 1 of family 0 .* \[2, 3\], but has \[2, 2\]/,
      ],
      [() => new VectorData([[wide, null]]), /Component 1 .* null throughout/],
      [() => new VectorData([[wide], [wide]]).getComponent(0), /several families/],
      [() => new VectorData([[wide]]).get(2, 0, 0), /index 2 is out of range/],
    ];
    for (const [action, message] of cases) expect(action).toThrow(message);
  });
});
