// The other suites have too few cells to fill a batch of SIMD lanes, or to share between threads.

import { finalize, initialize } from 'granum';
import { CellGeometry, CellTools, Data, hgradBasis, integrate } from 'granum/fem';
import { afterEach, expect, it } from 'vitest';
import { HOST_BACKENDS, fromEveryBackend } from '../../support/backends.js';
import { EXHAUSTIVE } from '../../support/system.js';
import { entries, expectClose, tabulated } from './support.js';

const SIDE = EXHAUSTIVE ? 6 : 9;

/** Something of each kind of kernel. */
async function compute(dimension) {
  const box = [0, SIDE, SIDE].map((n) => Array(dimension).fill(n));
  const grid = CellGeometry.uniformGrid(...box);
  const moved = (await entries(grid)).map((cell, c) =>
    cell.map((node, n) => node.map((x, d) => x + 0.15 * Math.sin(c + 3 * n + d))),
  );
  const mesh = CellGeometry.fromNodes(grid.topology, moved);
  const subdivision = dimension === 2 ? 'fourTriangles' : 'sixTetrahedra';
  const simplices = CellGeometry.tensorGrid(
    box[0].map(() => [0, 1, 3, 4, 6]),
    { subdivision },
  );
  const points = tabulated([3, dimension], (p, d) => 0.4 * p + 0.3 * d - 0.5);
  const jacobian = mesh.getJacobian(points);
  const inverse = CellTools.allocateJacobianInv(jacobian);
  await CellTools.setJacobianInv(inverse, jacobian);
  const identity = Data.allocateMatMatResult(jacobian, inverse);
  identity.storeMatMat(jacobian, inverse);
  const images = CellTools.mapToPhysicalFrame(mesh, points);
  const linear = hgradBasis(simplices.topology, 1);
  const results = [
    identity,
    await CellTools.mapToReferenceFrame(mesh, images),
    CellTools.checkPointwiseInclusion(mesh, points),
    simplices.getOrientations().edges,
    await integrate(mesh, hgradBasis(mesh.topology, 2), 'stiffness'),
    await integrate(simplices, linear, 'stiffness'),
    await integrate(simplices, linear, 'mass', { coefficient: ([x, y]) => 1 + x * y }),
  ];
  return { points, results: await Promise.all(results.map(entries)) };
}

afterEach(finalize);

it.each(EXHAUSTIVE ? [2, 3] : [2])('every host generator gives the same bits in %dD', async (D) => {
  const backends = HOST_BACKENDS.filter(({ codegen }) => EXHAUSTIVE || codegen !== 'native');
  const [first, ...others] = await fromEveryBackend(() => compute(D), backends);
  const [identity, reference] = first.results;
  await expectClose(
    identity,
    tabulated([SIDE ** D, 3, D, D], (c, p, i, j) => +(i === j)),
  );
  await expectClose(
    reference,
    reference.map(() => first.points),
  );
  for (const other of others) expect(JSON.stringify(other) === JSON.stringify(first)).toBe(true);
});

it('the debug mode finds no race, and the same results', async () => {
  await initialize({ space: 'serial', codegen: 'js' });
  const compiled = await compute(2);
  await initialize({ debug: true });
  expect(await compute(2)).toEqual(compiled);
});
