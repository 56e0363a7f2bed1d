import fc from 'fast-check';
import { CellGeometry, Data, TensorData, TensorPoints, cubature, integrate } from 'granum/fem';
import { hcurlBasis, hdivBasis, hgradBasis } from 'granum/fem';
import { describe, expect, it } from 'vitest';
import { EXHAUSTIVE } from '../../support/system.js';
import {
  casesOf,
  dot,
  entries,
  expectClose,
  onBackends,
  onHost,
  tabulated,
  times,
  upTo,
} from './support.js';

const SPACES = {
  hgrad: [hgradBasis, 'grad'],
  hdiv: [hdivBasis, 'div'],
  hcurl: [hcurlBasis, 'curl'],
};

const CASES = Object.keys(SPACES).flatMap((space) =>
  casesOf(space).map(([name, known]) => [space, name, known]),
);

onBackends('bases', () => {
  describe.each(CASES)('%s %s', (space, name, known) => {
    const [topology, degree, variant] = name.split(' ');
    const [make, derivative] = SPACES[space];
    const ordering = variant === 'classic' ? variant : 'tensor';
    const pointType = variant === 'lobatto' ? variant : undefined;
    const basis = () =>
      make(topology, Number(degree), space === 'hgrad' ? { ordering, pointType } : {});

    /** Intrepid2's number for each field. In two cases it has another order, and the nodes tell. */
    const numbers = async () => {
      if (!/hgrad tetrahedron|hdiv quadrilateral/.test(`${space} ${topology}`))
        return upTo(known.dofCoords.length);
      return (await entries(basis().getDofCoords())).map((node) =>
        known.dofCoords.findIndex((other) => other.every((x, d) => Math.abs(x - node[d]) < 1e-9)),
      );
    };
    const ordered = async (list) => (await numbers()).map((field) => list[field]);

    it("has Intrepid2's nodes, values and derivatives", async () => {
      expect(new Set(await numbers()).size).toBe(known.dofCoords.length);
      await expectClose(basis().getDofCoords(), await ordered(known.dofCoords), 'nodes');
      await expectClose(basis().getValues(known.points), await ordered(known.values), 'values');
      const derivatives = (await ordered(known.derivatives)).map((row) =>
        row.map((x) => [x].flat()),
      );
      await expectClose(basis().getValues(known.points, derivative), derivatives, 'derivatives');
    });

    it("has Intrepid2's mass and stiffness matrices", async () => {
      const mesh = CellGeometry.fromNodes(topology, known.nodes);
      const rule = known.cubaturePoints && {
        points: new TensorPoints([known.cubaturePoints]),
        weights: new TensorData([Data.from(known.cubatureWeights)]),
      };
      const probe = (await numbers()).map((j) => Math.sin(j + 1));
      for (const form of ['mass', 'stiffness']) {
        const [matrix] = await entries(await integrate(mesh, basis(), form, { cubature: rule }));
        await expectClose(times(matrix, probe), await ordered(known[form]), form);
      }
    });
  });

  it('keep the factors of tensor points, with the same entries', async () => {
    const { points } = cubature('hexahedron', [2, 0, 4]);
    const basis = hcurlBasis('hexahedron', 2);
    const [values, curls] = [basis.getValues(points), basis.getValues(points, 'curl')];
    expect(values.axialComponents).toBe(true);
    expect(values.getComponent(0).components.map(({ shape }) => shape)).toEqual([
      [2, 2],
      [3, 1],
      [3, 3],
    ]);
    await expectClose(curls, await entries(basis.getValues(points.toView(), 'curl')));
  });
});

onHost('H(grad) bases of high degree', () => {
  it.each([
    ['line', 24, 'lobatto'],
    ['triangle', 8, 'equispaced'],
    ['quadrilateral', 9, 'lobatto'],
    ['tetrahedron', 6, 'equispaced'],
    ['hexahedron', 5, 'equispaced'],
  ])(
    'on a %s reproduce a polynomial of degree %d and its gradient',
    async (topology, degree, pointType) => {
      const basis = hgradBasis(topology, degree, { pointType });
      const nodes = await entries(basis.getDofCoords());
      const third = fc.integer({ min: 0, max: 333 }).map((n) => n / 1000);
      const vector = fc.tuple(...nodes[0].map(() => third));
      const property = fc.asyncProperty(vector, vector, async (point, slope) => {
        const columns = nodes.map((_, f) => basis.evaluate(f, point));
        const values = nodes.map((node) => (0.5 + dot(slope, node)) ** degree);
        const t = 0.5 + dot(slope, point);
        await expectClose(
          upTo(point.length + 1).map((k) =>
            dot(
              values,
              columns.map((column) => column[k]),
            ),
          ),
          [t ** degree, ...slope.map((s) => s * degree * t ** (degree - 1))],
        );
      });
      await fc.assert(property, { seed: 3, numRuns: EXHAUSTIVE ? 200 : 10 });
    },
  );

  it('are 1 at their own node and 0 at the others, also at the apex of a pyramid', async () => {
    for (const basis of [
      hgradBasis('pyramid', 1),
      hgradBasis('tetrahedron', 2, { ordering: 'classic' }),
    ]) {
      const { cardinality: n } = basis;
      await expectClose(
        basis.getValues(basis.getDofCoords()),
        tabulated([n, n], (i, j) => +(i === j)),
      );
    }
  });

  it('name the cause of bad input', () => {
    expect(() => hgradBasis('wedge', 2)).toThrow(/only the basis of degree 1/);
    expect(() => hgradBasis('line', 0)).toThrow(/degree must be a whole number of at least 1/);
    expect(() => hgradBasis('line', 3, { ordering: 'classic' })).toThrow(/ends at degree 2/);
    expect(() => hgradBasis('triangle', 3, { pointType: 'lobatto' })).toThrow(
      /no 'lobatto' points/,
    );
    expect(() => hdivBasis('triangle', 1)).toThrow(/Valid values: quadrilateral, hexahedron/);
    expect(() => hdivBasis('hexahedron', 1).getValues([0, 0, 0], 'curl')).toThrow(
      /values: value, div/,
    );
  });
});
