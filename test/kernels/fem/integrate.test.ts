import { View } from 'granum';
import { CellGeometry, CellTools, Data, TensorData, TensorPoints, cubature } from 'granum/fem';
import { hcurlBasis, hdivBasis, hgradBasis, integrate, integrateCompressed } from 'granum/fem';
import { expect, it } from 'vitest';
import { onEveryBackend } from '../../support/backends.js';
import {
  INTREPID2,
  dot,
  entries,
  expectClose,
  onBackends,
  onHost,
  sum,
  tabulated,
  times,
  upTo,
} from './support.js';

const distorted = (topology) =>
  CellGeometry.fromNodes(topology, INTREPID2[`linear ${topology}`].nodes);

/** The same rule with no factors, which rules out sum factorization. */
const unfactored = ({ points, weights }) => ({
  points: new TensorPoints([points.toView()]),
  weights: new TensorData([Data.from(weights.toView())]),
});

/** Enough cells for SIMD, threads and a remainder. Cell c is a known one times 1 + c / 8. */
function scaledCopies(topology, count) {
  const [nodes] = INTREPID2[`hgrad ${topology} 2`].nodes;
  const cells = upTo(count).map((c) => nodes.map((node) => node.map((x) => x * (1 + c / 8))));
  return CellGeometry.fromNodes(topology, cells);
}

onEveryBackend('integrate', () => {
  it("gives Intrepid2's matrix for each of many cells", async () => {
    const { stiffness } = INTREPID2['hgrad quadrilateral 2'];
    const found = await integrate(
      scaledCopies('quadrilateral', 53),
      hgradBasis('quadrilateral', 2),
      'stiffness',
    );
    const probe = stiffness.map((_, j) => Math.sin(j + 1));
    const images = (await entries(found)).map((matrix) => times(matrix, probe));
    await expectClose(
      images,
      images.map(() => stiffness),
    );
  });
});

onBackends('weighted forms', () => {
  const K = [
    [2, 0.5, -1],
    [0.25, 3, 0],
    [0.75, 1, 4],
  ];

  it.each(['hexahedron', 'tetrahedron'])(
    'on a %s give ∇u · K ∇v for linear u and v',
    async (topology) => {
      const [mesh, basis] = [scaledCopies(topology, 19), hgradBasis(topology, 2)];
      const coefficient = Data.from(K, {
        shape: [19, 3, 3],
        variation: ['constant', 'general', 'general'],
      });
      const matrices = await entries(await integrate(mesh, basis, 'stiffness', { coefficient }));
      const volumes = (await entries(await integrate(mesh, basis, 'load'))).map(sum);
      const nodes = await entries(CellTools.mapToPhysicalFrame(mesh, basis.getDofCoords()));
      const along = (c, d) => nodes[c].map((node) => node[d]);
      await expectClose(
        tabulated(
          [19, 3, 3],
          (c, i, j) => dot(along(c, i), times(matrices[c], along(c, j))) / volumes[c],
        ),
        volumes.map(() => K),
      );
      await expectClose(
        volumes,
        volumes.map((_, c) => volumes[0] * (1 + c / 8) ** 3),
      );
    },
  );

  it('take a function of the position, also in a workset', async () => {
    const mesh = CellGeometry.uniformGrid([0, 0], [4, 1], [4, 1]);
    const options = { coefficient: ([x, y]) => x * y, cells: [1, 3], cubature: 4 };
    for (const form of ['mass', 'load']) {
      const found = await entries(
        await integrate(mesh, hgradBasis('quadrilateral', 1), form, options),
      );
      await expectClose(found.map(sum), [0.75, 1.25]);
    }
  });

  it('store one matrix for each kind of cell', async () => {
    const mesh = CellGeometry.uniformGrid([0, 0], [1, 1], [3e4, 3e4], {
      subdivision: 'twoTrianglesRight',
    });
    const coefficient = Data.from([1, 2, 3], { shape: [mesh.numCells], variation: ['modular'] });
    const found = await integrateCompressed(mesh, hgradBasis('triangle', 1), 'stiffness', {
      coefficient,
    });
    const half = [
      [0.5, -0.5, 0],
      [-0.5, 1, -0.5],
      [0, -0.5, 0.5],
    ];
    expect(found.shape).toEqual([1.8e9, 3, 3]);
    await expectClose(
      found.view,
      tabulated([6, 3, 3], (c, i, j) => (1 + (c % 3)) * half[i][j]),
    );
  });
});

onHost('integrate', () => {
  it.each([
    ['hgrad', () => hgradBasis('hexahedron', 4)],
    ['hcurl', () => hcurlBasis('hexahedron', 2)],
  ])('gives by sum factorization what the plain sum gives: %s', async (_, make) => {
    const [mesh, rule] = [distorted('hexahedron'), cubature('hexahedron', [2, 4, 6])];
    const weights = tabulated([2, 24, 3, 3], (c, p, i, j) => Math.sin(c + 2 * p + 3 * i + 5 * j));
    const [fast, plain] = await Promise.all(
      [rule, unfactored(rule)].map((each) =>
        integrate(mesh, make(), 'stiffness', { cubature: each, coefficient: Data.from(weights) }),
      ),
    );
    await expectClose(fast, await entries(plain));
  });

  it('gives on affine cells what it gives when it does not know that they are', async () => {
    const grid = CellGeometry.tensorGrid([
      [0, 1, 3, 4],
      [0, 2, 3],
    ]);
    const skewed = (await entries(grid)).map((cell) => cell.map(([x, y]) => [x + y / 3, y]));
    const [affine, plain] = [true, false].map((claimAffine) =>
      CellGeometry.fromNodes('quadrilateral', skewed, undefined, { claimAffine }),
    );
    const basis = hdivBasis('quadrilateral', 2);
    const options = { coefficient: Data.from([1, 2, 3, 4, 5, 6]) };
    await expectClose(
      integrate(affine, basis, 'mass', options),
      await entries(await integrate(plain, basis, 'mass', options)),
    );
  });

  it('gives the load of a vector basis as its mass matrix times the same field', async () => {
    // On a 2 × 1 box, the field (3, 5) has the contravariant components det J × J⁻¹ (3, 5).
    const [mesh, basis] = [
      CellGeometry.uniformGrid([0, 0], [2, 1], [1, 1]),
      hdivBasis('quadrilateral', 1),
    ];
    const [mass] = await entries(await integrate(mesh, basis, 'mass'));
    const load = integrate(mesh, basis, 'load', { coefficient: () => [3, 5] });
    await expectClose(load, [times(mass, [1.5, 1.5, 5, 5])]);
  });

  it('converges to the area of a curved cell, and is exact on a quadratic one', async () => {
    const areaOf = async (degree, map) => {
      const basis = hgradBasis('quadrilateral', degree, { pointType: 'lobatto' });
      const mesh = CellGeometry.curvilinear(basis, [
        (await entries(basis.getDofCoords())).map(map),
      ]);
      return sum(await entries(await integrate(mesh, hgradBasis('quadrilateral', 1), 'mass')));
    };
    await expectClose(
      areaOf(2, ([x, y]) => [x, y * (2 - x * x)]),
      20 / 3,
    );
    const ring = ([r, t]) => [Math.cos(t / 2), Math.sin(t / 2)].map((x) => (2 + r) * x);
    await expectClose(areaOf(10, ring), 4);
  });

  it('takes a rule with more points than sum factorization has room for', async () => {
    const [mesh, basis] = [distorted('quadrilateral'), hgradBasis('quadrilateral', 1)];
    const [fine, finest] = [50, 140].map((cubature) =>
      integrate(mesh, basis, 'stiffness', { cubature }),
    );
    await expectClose(finest, await entries(await fine));
  });

  it('works through a mesh of several batches, and names a bad cell in the last', async () => {
    const count = 2200;
    const cells = tabulated([count, 2, 1], (c, n) => n * (1 + c));
    const nodes = View.from(cells);
    const run = (cells) =>
      integrate(
        CellGeometry.curvilinear(hgradBasis('line', 1), nodes),
        hgradBasis('line', 1),
        'mass',
        {
          cubature: {
            points: new TensorPoints([upTo(1000).map(() => 0)]),
            weights: new TensorData([Data.constant(0.002, [1000])]),
          },
          coefficient: () => 1,
          cells,
        },
      );
    await expectClose(
      (await entries(await run())).map(sum),
      upTo(count).map((c) => 1 + c),
    );
    nodes.set(2190, 1, 0, -1);
    await expect(run([5, count])).rejects.toThrow(/^Cell 2190 is inverted/);
    expect((await run([7, 7])).shape).toEqual([0, 2, 2]);
  });

  it('names the cause of bad input', async () => {
    const [mesh, basis] = [distorted('triangle'), hgradBasis('triangle', 1)];
    const cases = [
      [[mesh, hgradBasis('line', 1), 'mass'], /basis is for a line, but each cell is a triangle/],
      [[mesh, basis, 'laplace'], /Valid values: mass, stiffness, load/],
      [[mesh, 2, 'mass'], /basis must be one from hgradBasis/],
      [[basis, basis, 'mass'], /geometry must be a CellGeometry/],
      [[mesh, basis, 'mass', { weight: 2 }], /Valid values: cells, coefficient, cubature/],
      [
        [mesh, basis, 'mass', { coefficient: Data.zeros([2, 9]) }],
        /shape \[2, 4\], but has \[2, 9\]/,
      ],
      [[mesh, basis, 'mass', { coefficient: () => [1] }], /must return a number/],
      [
        [mesh, basis, 'mass', { cubature: cubature('line', 1) }],
        /shape \[P, 2\], but has \[1, 1\]/,
      ],
    ];
    for (const [args, message] of cases) await expect(integrate(...args)).rejects.toThrow(message);
  });
});
