import { View, parallelReduce, registerTool } from 'granum';
import { CellGeometry, CellTools, cubature } from 'granum/fem';
import { expect, it } from 'vitest';
import {
  casesOf,
  entries,
  expectClose,
  onBackends,
  onHost,
  sum,
  tabulated,
  upTo,
} from './support.js';

const SUBDIVISIONS = [
  ['twoTrianglesRight', 2],
  ['twoTrianglesLeft', 2],
  ['fourTriangles', 2],
  ['fiveTetrahedra', 3],
  ['sixTetrahedra', 3],
  ['sixPyramids', 3],
];

const numbersOf = (mesh) => tabulated(mesh.shape.slice(0, 2), (c, n) => mesh.cellToNode(c, n));

/** The same cells, given node by node. Fails if one number has two positions, or none. */
async function spelledOut(mesh) {
  const [cells, positions] = [numbersOf(mesh), await entries(mesh)];
  const nodes = [];
  cells.forEach((row, c) => row.forEach((n, k) => (nodes[n] ??= positions[c][k])));
  await expectClose(
    cells.map((row) => row.map((n) => nodes[n])),
    positions,
  );
  expect(new Set(nodes.map(String)).size).toBe(mesh.numNodes);
  return CellGeometry.fromNodes(mesh.topology, nodes, cells);
}

async function measureOf(mesh) {
  const { points, weights } = cubature(mesh.topology, 2);
  const jacobian = mesh.getJacobian(points);
  const det = CellTools.allocateJacobianDet(jacobian);
  CellTools.setJacobianDet(det, jacobian);
  return mesh.computeCellMeasure(det, weights);
}

onBackends('CellGeometry', () => {
  it.each(casesOf('grid'))("has Intrepid2's grid: %s", async (name, known) => {
    const [first, ordering] = name.split(' ');
    const options = /Tri|Tet/.test(first) ? { subdivision: first } : { ordering };
    const mesh = CellGeometry.uniformGrid(known.origin, known.extents, known.counts, options);
    await expectClose(mesh, known.nodes);
    await expectClose(mesh.getJacobian(1), known.jacobian);
    expect(mesh.getJacobian(1).view.size).toBe(known.stored);
  });

  it('allocates as much for a billion cells as for eight', async () => {
    const build = async (side) => {
      let bytes = 0;
      const stop = registerTool({ allocateData: (event) => void (bytes += event.bytes) });
      const mesh = CellGeometry.uniformGrid([1e6, 0, 0], [1, 2, 4], [side, side, side]);
      const jacobian = mesh.getJacobian(cubature('hexahedron', 4).points);
      const inverse = CellTools.allocateJacobianInv(jacobian);
      await CellTools.setJacobianInv(inverse, jacobian);
      const measure = await measureOf(mesh);
      stop();
      return { bytes, mesh, inverse, measure };
    };
    const small = await build(2);
    const { bytes, mesh, inverse, measure } = await build(1000);
    expect(bytes).toBeGreaterThan(0);
    expect(bytes).toBe(small.bytes);
    expect([inverse.shape, measure.shape]).toEqual([
      [1e9, 27, 3, 3],
      [1e9, 8],
    ]);
    await expectClose(inverse.view, [2000, 1000, 500]);
    await measure.sync();
    await expectClose(measure.get(1e9 - 1, 7) * 1e9, 1);
    expect([mesh.get(1e9 - 1, 6, 2), mesh.cellToNode(1e9 - 1, 6)]).toEqual([4, 1001 ** 3 - 1]);
  });

  it('is read in a workunit, and follows its nodes', async () => {
    const nodes = View.from([
      [0, 0],
      [2, 0],
      [0, 1],
      [2, 1],
    ]);
    const mesh = CellGeometry.fromNodes('triangle', nodes, new Uint16Array([0, 1, 2, 1, 3, 2]));
    nodes.set(3, 0, 5);
    const add = (c, total, { mesh }) => total + mesh.get(c, 1, 0) + 10 * mesh.cellToNode(c, 0);
    expect(await parallelReduce(2, add, { mesh })).toBe(17);
  });

  it('extrudes a mesh into cells whose Jacobians are a block and a diagonal', async () => {
    const base = CellGeometry.fromNodes(
      'quadrilateral',
      [
        [0, 0],
        [2, 0],
        [3, 2],
        [0, 1],
      ],
      [[0, 1, 2, 3]],
    );
    const mesh = base.extrude([0, 1, 3]);
    const { points } = cubature('hexahedron', 2);
    const [compact, full] = [mesh, await spelledOut(mesh)].map((cells) =>
      cells.getJacobian(points),
    );
    expect(compact.view.shape).toEqual([2, 8, 5]);
    await expectClose(compact, await entries(full));
    const [inverse, expected] = [compact, full].map(CellTools.allocateJacobianInv);
    await CellTools.setJacobianInv(inverse, compact);
    await CellTools.setJacobianInv(expected, full);
    await expectClose(inverse, await entries(expected));
    await expectClose(sum(await entries(await measureOf(mesh))), 3 * 3.5);
  });
});

onHost('grids', () => {
  it.each(SUBDIVISIONS)(
    '%s tiles its box, and equals its cells one by one',
    async (subdivision, D) => {
      const [origin, extents, counts] = [
        [1, -2, 3],
        [2, 3, 5],
        [3, 2, 2],
      ].map((all) => all.slice(0, D));
      const mesh = CellGeometry.uniformGrid(origin, extents, counts, { subdivision });
      const plain = await spelledOut(mesh);
      await expectClose(sum(await entries(await measureOf(mesh))), D === 2 ? 6 : 30);
      const probes = tabulated(
        [20, D],
        (p, d) => origin[d] + extents[d] * ((Math.sqrt(2 + 3 * d) * (p + 1)) % 1),
      );
      const inside = await entries(CellTools.checkPointwiseInclusion(plain, probes));
      expect(probes.map((_, p) => inside.filter((row) => row[p]).length)).toEqual(
        probes.map(() => 1),
      );

      const [point, workset] = [[origin.map(() => 0.2)], { cells: [3, 11] }];
      expect(mesh.getJacobian(point, workset).dimensions[0].variation).toBe('modular');
      await expectClose(
        mesh.getJacobian(point, workset),
        (await entries(plain.getJacobian(point))).slice(3, 11),
      );
      for (const name of ['edges', 'faces']) {
        const expected = await entries(plain.getOrientations()[name]);
        expect(await entries(mesh.getOrientations(workset)[name])).toEqual(expected.slice(3, 11));
      }
    },
  );

  it('has the same orientations in both node orders', async () => {
    const [classic, tensor] = ['classic', 'tensor'].map((ordering) =>
      CellGeometry.uniformGrid([0, 0, 0], [1, 1, 1], [2, 1, 1], { ordering }).getOrientations(),
    );
    expect(await entries(tensor.faces)).toEqual(await entries(classic.faces));
    expect((await entries(tensor.edges))[1]).toEqual([0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 0, 0]);
  });

  it('places the planes of a tensor grid, as an extruded line does', async () => {
    const mesh = CellGeometry.tensorGrid([
      [0, 1, 4],
      [2, 2.5, 3.5],
    ]);
    const extruded = CellGeometry.tensorGrid([[0, 1, 4]]).extrude([2, 2.5, 3.5]);
    for (const each of [mesh, extruded])
      await expectClose(each.getJacobian(9).view, [
        [0.5, 0.25],
        [1.5, 0.25],
        [0.5, 0.5],
        [1.5, 0.5],
      ]);
    expect(numbersOf(extruded)).toEqual(numbersOf(mesh));
    expect(upTo(2).map((d) => mesh.numCellsInDimension(d))).toEqual([2, 2]);
  });

  it('name the cause of bad input', () => {
    const { uniformGrid, tensorGrid, fromNodes } = CellGeometry;
    const corners = [
      [0, 0],
      [1, 0],
      [0, 1],
    ];
    const cases = [
      [() => uniformGrid([0], [1, 1], [2]), /of one length/],
      [() => uniformGrid([0], [-1], [2]), /positive extents/],
      [() => uniformGrid([0], [1], [0]), /count of cells along axis 0/],
      [() => uniformGrid([0], [1], [2], { subdivision: 'sixPyramids' }), /does not fit a 1D grid/],
      [
        () => uniformGrid([0], [1], [2], { order: 'tensor' }),
        /Valid values: subdivision, ordering/,
      ],
      [() => uniformGrid([0], [1], [2]).get(2, 0, 0), /index 2 is out of range/],
      [() => tensorGrid([[0, 1, 1]]), /increase, but number 2 is 1/],
      [
        () =>
          fromNodes('triangle', corners, [
            [0, 1, 2],
            [1, 2, 3],
          ]),
        /^Cell 1 has the node 3/,
      ],
      [
        () => fromNodes('triangle', corners, View.from([[0, 1, -1]], { dtype: 'int32' })),
        /^Cell 0 has the node -1/,
      ],
      [() => fromNodes('triangle', corners, [[0, 1, 1.5]]), /^Cell 0 has the node 1.5/],
      [
        () => fromNodes('triangle', corners, [[0, 1, 2, 0]]),
        /3 or 6 nodes, but each cell here has 4/,
      ],
      [() => fromNodes('tetrahedron', corners, [[0, 1, 2, 0]]), /shape \[N, 3\], but has \[3, 2\]/],
      [() => fromNodes('triangle', [corners]).getOrientations(), /with cellToNodes/],
      [() => uniformGrid([0, 0, 0], [1, 1, 1], [1, 1, 1]).extrude([0, 1]), /not a hexahedron/],
    ];
    for (const [action, message] of cases) expect(action).toThrow(message);
  });
});
