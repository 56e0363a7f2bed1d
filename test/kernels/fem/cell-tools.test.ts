import fc from 'fast-check';
import { CellError, CellGeometry, CellTools, Data, cubature, hgradBasis } from 'granum/fem';
import { describe, expect, it } from 'vitest';
import { EXHAUSTIVE } from '../../support/system.js';
import {
  INTREPID2,
  casesOf,
  dot,
  entries,
  expectClose,
  onBackends,
  onHost,
  sum,
  upTo,
} from './support.js';

async function invert(jacobian) {
  const [inverse, det] = [
    CellTools.allocateJacobianInv(jacobian),
    CellTools.allocateJacobianDet(jacobian),
  ];
  CellTools.setJacobianDet(det, jacobian);
  await CellTools.setJacobianInv(inverse, jacobian);
  return { inverse, det };
}

async function volumesOf(mesh) {
  const { points, weights } = cubature(mesh.topology, 6);
  const { det } = await invert(mesh.getJacobian(points));
  return (await entries(await mesh.computeCellMeasure(det, weights))).map(sum);
}

onBackends('CellTools', () => {
  describe.each([...casesOf('linear'), ...casesOf('quadratic')])(
    'on a %s, case %#',
    (topology, known) => {
      const mesh = () => CellGeometry.fromNodes(topology, known.nodes);

      it("gives Intrepid2's Jacobians and maps", async () => {
        const jacobian = mesh().getJacobian(known.points);
        const found = {
          jacobian,
          ...(await invert(jacobian)),
          physical: CellTools.mapToPhysicalFrame(mesh(), known.points),
          reference: await CellTools.mapToReferenceFrame(mesh(), known.targets),
        };
        for (const [name, value] of Object.entries(found))
          await expectClose(value, known[name], name);
      });

      if (!known.sideNormals) return;
      it("gives Intrepid2's tangents, normals and sub-control volumes", async () => {
        const jacobian = Data.from(known.jacobian);
        for (const [e, tangents] of known.edgeTangents.entries())
          await expectClose(CellTools.getPhysicalEdgeTangents(topology, jacobian, e), tangents);
        for (const [s, normals] of known.sideNormals.entries())
          await expectClose(CellTools.getPhysicalSideNormals(topology, jacobian, s), normals);
        for (const [k, tangents] of known.tangentsOfFace1?.entries() ?? [])
          await expectClose(CellTools.getPhysicalFaceTangents(topology, jacobian, 1)[k], tangents);
        if (known.subcv) await expectClose(CellTools.getSubcvCoords(mesh()), known.subcv);
      });

      it("gives Intrepid2's orientations", async () => {
        const cells = known.orientations.map(({ ids }) => ids);
        const found = CellGeometry.fromNodes(topology, known.nodes[0], cells).getOrientations();
        for (const name of ['edges', 'faces'])
          expect(await entries(found[name])).toEqual(known.orientations.map((cell) => cell[name]));
      });
    },
  );

  it('finds the cell of a physical point, also at an apex and far away', async () => {
    const mesh = CellGeometry.uniformGrid([0, 0, 0], [2, 2, 2], [1, 1, 1], {
      subdivision: 'sixPyramids',
    });
    const points = [
      [1, 0.1, 1.2],
      [1, 1, 1],
      [0.9, 1, 1.9],
      [1e6, 0, 0],
      [NaN, 0, 0],
    ];
    const inside = await entries(CellTools.checkPointwiseInclusion(mesh, points));
    const cells = points.map((_, p) => upTo(6).filter((c) => inside[c][p]));
    expect(cells).toEqual([[0], upTo(6), [5], [], []]);
  });

  it('names the first cell that is inverted, degenerate or not a number', async () => {
    const square = [
      [0, 0],
      [1, 0],
      [1, 1],
      [0, 1],
    ];
    const flat = [
      [0, 0],
      [0.1, 0.3],
      [0.3, 0.9],
      [0.2, 0.6],
    ];
    const { points, weights } = cubature('quadrilateral', 2);
    for (const bad of [square.toReversed(), flat, square.with(2, [NaN, 1])]) {
      const cells = upTo(40).map((c) => (c === 21 || c === 33 ? bad : square));
      const mesh = CellGeometry.fromNodes('quadrilateral', cells);
      const error = await invert(mesh.getJacobian(points)).catch((error) => error);
      expect(error).toBeInstanceOf(CellError);
      expect([error.cell, error.message]).toEqual([
        21,
        expect.stringMatching(/^Cell 21 is inverted or/),
      ]);
      await expect(CellTools.getBarycenters(mesh, { cells: [22, 40] })).rejects.toThrow('Cell 33 ');
    }
    const det = Data.from([
      [1, 1, 1, 1],
      [1, -1, 1, 1],
    ]);
    const mesh = CellGeometry.fromNodes('quadrilateral', [square, square]);
    await expect(mesh.computeCellMeasure(det, weights)).rejects.toThrow('Cell 1 ');
  });

  it("names the cell and point where Newton's method fails, and takes a better start", async () => {
    // The second cell is x = ξ² + 3 ξ, which never reaches -5, and reaches 10 at 2 and at -5.
    const mesh = CellGeometry.fromNodes('line', [
      [[-2], [4], [1]],
      [[-2], [4], [0]],
    ]);
    await expect(CellTools.mapToReferenceFrame(mesh, [1, 2, -5])).rejects.toThrow(
      /^Cell 1 has a point, number 2, for which Newton's method did not converge/,
    );
    const options = { cells: [1, 2], initialGuess: [0, -4] };
    await expectClose(CellTools.mapToReferenceFrame(mesh, [10, 10], options), [[[2], [-5]]]);
    await expect(CellTools.mapToReferenceFrame(mesh, [10], { maxIterations: 2 })).rejects.toThrow(
      /Cell 1 .* 2 steps/,
    );
  });
});

onHost('identities of cells', () => {
  it.each(casesOf('linear'))(
    'the flux of x through the sides of a %s is D times its volume',
    async (topology, { nodes }) => {
      const mesh = CellGeometry.fromNodes(topology, nodes);
      const dimension = mesh.shape[2];
      const flux = nodes.map(() => 0);
      for (const side of upTo(CellTools.getSubcellCount(topology, dimension - 1))) {
        const corners = CellTools.getReferenceSubcellVertices(topology, dimension - 1, side);
        const rule =
          dimension > 1 && cubature(['line', 'triangle', 'quadrilateral'][corners.length - 2], 4);
        const points = rule
          ? CellTools.mapToReferenceSubcell(topology, rule.points, dimension - 1, side)
          : corners;
        const weights = rule ? await entries(rule.weights) : [1];
        const normals = await entries(
          CellTools.getPhysicalSideNormals(topology, mesh.getJacobian(points), side),
        );
        const x = await entries(CellTools.mapToPhysicalFrame(mesh, points));
        x.forEach(
          (row, c) => (flux[c] += sum(row.map((at, p) => weights[p] * dot(at, normals[c][p])))),
        );
      }
      await expectClose(
        flux.map((total) => total / dimension),
        await volumesOf(mesh),
      );
    },
  );

  it.each(['line', 'wedge'])('the sub-control volumes of a %s fill it', async (topology) => {
    const mesh = CellGeometry.fromNodes(topology, INTREPID2[`linear ${topology}`].nodes);
    const corners = await entries(await CellTools.getSubcvCoords(mesh));
    const parts = CellGeometry.fromNodes(topology === 'line' ? 'line' : 'hexahedron', corners[1]);
    await expectClose(sum(await volumesOf(parts)), (await volumesOf(mesh))[1]);
  });

  it('the barycentres of a frustum and of a pyramid are those of the textbook', async () => {
    const square = (half, z) => [
      [-half, -half, z],
      [half, -half, z],
      [half, half, z],
      [-half, half, z],
    ];
    const frustum = CellGeometry.fromNodes('hexahedron', [[...square(2, 0), ...square(1, 1)]]);
    await expectClose(CellTools.getBarycenters(frustum), [
      [0, 0, (16 + 2 * 8 + 3 * 4) / (4 * (16 + 8 + 4))],
    ]);
    const pyramid = CellGeometry.fromNodes('pyramid', [[...square(1, 0), [4, 0, 8]]]);
    await expectClose(CellTools.getBarycenters(pyramid), [[1, 0, 2]]);
  });

  it('a cubic cell maps as its polynomial does, and back', async () => {
    const basis = hgradBasis('triangle', 3);
    const dofs = await entries(basis.getDofCoords());
    const unit = fc.integer({ min: 0, max: 1000 }).map((n) => n / 1000);
    const property = fc.asyncProperty(
      unit,
      unit,
      unit,
      fc.integer({ min: -20, max: 20 }),
      async (s, t, bend, power) => {
        const size = 2 ** power;
        const map = ([x, y]) => [size * (x + 0.3 * bend * y ** 3), size * (y - 0.2 * bend * x * x)];
        const mesh = CellGeometry.curvilinear(basis, [dofs.map(map)]);
        const [x, y] = [s * (1 - t), t];
        const jacobian = mesh.getJacobian([[x, y]]);
        const reciprocal = CellTools.allocateJacobianDet(jacobian);
        await CellTools.setJacobianDetInv(reciprocal, jacobian);
        await expectClose(
          reciprocal.get(0, 0) * size * size,
          1 / (1 + 0.36 * bend * bend * x * y * y),
        );
        await expectClose(CellTools.mapToReferenceFrame(mesh, [map([x, y])]), [[[x, y]]]);
      },
    );
    await fc.assert(property, { seed: 11, numRuns: EXHAUSTIVE ? 1000 : 50 });
  });

  it('bad input gets its cause named', async () => {
    const mesh = CellGeometry.fromNodes('pyramid', INTREPID2['linear pyramid'].nodes);
    await expect(CellTools.getSubcvCoords(mesh)).rejects.toThrow(/pyramid's apex/);
    expect(() => mesh.getJacobian(3)).toThrow(/not affine. Pass the points/);
    expect(() => mesh.getJacobian([[0, 0]])).toThrow(/shape \[P, 3\], but has \[1, 2\]/);
    expect(() => mesh.getJacobian([[[0, 0, 0]]])).toThrow(/shape \[2, P, 3\], but has \[1, 1, 3\]/);
    expect(() => mesh.setJacobian(Data.zeros([3, 1, 3, 3]), [[0, 0, 0]])).toThrow(
      /allocateJacobianData/,
    );
    expect(() => mesh.getJacobian([0, 0, 0], { cells: [1, 3] })).toThrow(
      /end of a workset .* 1 to 2/,
    );
    expect(() => CellTools.allocateJacobianInv(Data.zeros([1, 1, 2, 3]))).toThrow(/\[C, P, D, D\]/);
  });
});
