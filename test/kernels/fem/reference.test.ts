import { CellTools, cubature } from 'granum/fem';
import { describe, expect, it } from 'vitest';
import { EXHAUSTIVE } from '../../support/system.js';
import {
  TOPOLOGIES,
  casesOf,
  entries,
  expectClose,
  onBackends,
  onHost,
  sum,
  tabulated,
  upTo,
} from './support.js';

onBackends('reference cells', () => {
  describe.each(casesOf('reference'))('%s', (topology, known) => {
    const dimension = known.center.length;
    const subcells = (at) =>
      Promise.all(
        upTo(dimension - 1).map((k) =>
          Promise.all(upTo(CellTools.getSubcellCount(topology, k + 1)).map((s) => at(k + 1, s))),
        ),
      );

    it("has Intrepid2's nodes, subcells, tangents and normals", async () => {
      const { getReferenceEdgeTangent: edge, getReferenceFaceTangents: face } = CellTools;
      const found = {
        center: CellTools.getReferenceCellCenter(topology),
        nodes: CellTools.getReferenceSubcellNodes(topology, dimension, 0),
        subcellVertices: subcells((d, s) => CellTools.getReferenceSubcellVertices(topology, d, s)),
        subcellNodes: subcells((d, s) => CellTools.getReferenceSubcellNodes(topology, d, s)),
        subcellPoints: subcells((d, s) =>
          entries(CellTools.mapToReferenceSubcell(topology, known.parameters[d - 1], d, s)),
        ),
        tangents: subcells((d, s) => (d === 1 ? edge : face)(topology, s)),
        normals: known.normals.map((_, s) => CellTools.getReferenceSideNormal(topology, s)),
      };
      for (const [name, value] of Object.entries(found))
        await expectClose(value, known[name], name);
      expect(known.nodes.map((_, n) => CellTools.getReferenceNode(topology, n))).toEqual(
        known.nodes,
      );
    });

    it('includes the points that Intrepid2 does, and its own nodes', async () => {
      const { probes, inside, nodes } = known;
      expect(probes.map((point) => CellTools.checkPointInclusion(topology, point))).toEqual(inside);
      expect(await entries(CellTools.checkPointwiseInclusion(topology, probes))).toEqual(inside);
      expect(await CellTools.checkPointsetInclusion(topology, nodes)).toBe(true);
      const swollen = nodes.map((node) => node.map((x) => 1.001 * x));
      expect(await CellTools.checkPointsetInclusion(topology, swollen)).toBe(false);
      expect(await CellTools.checkPointsetInclusion(topology, swollen, { threshold: 0.01 })).toBe(
        true,
      );
    });
  });
});

const factorial = (n) => (n ? n * factorial(n - 1) : 1);
const overLine = (a) => (a % 2 ? 0 : 2 / (a + 1));
const overSimplex = (...powers) =>
  powers.reduce((product, a) => product * factorial(a), 1) / factorial(sum(powers) + powers.length);

/** The integral of x^a y^b z^c. */
const MOMENTS = {
  line: overLine,
  triangle: overSimplex,
  quadrilateral: (a, b) => overLine(a) * overLine(b),
  tetrahedron: overSimplex,
  hexahedron: (a, b, c) => overLine(a) * overLine(b) * overLine(c),
  wedge: (a, b, c) => overSimplex(a, b) * overLine(c),
  pyramid: (a, b, c) =>
    (overLine(a) * overLine(b) * factorial(c) * factorial(a + b + 2)) / factorial(a + b + c + 3),
};

onHost('cubature', () => {
  it.each(TOPOLOGIES)('on a %s is exact for each monomial up to its degree', async (topology) => {
    for (const degree of EXHAUSTIVE ? upTo(16) : [0, 1, 4, 7]) {
      const rule = cubature(topology, degree);
      const [points, weights] = [await entries(rule.points), await entries(rule.weights)];
      expect(weights.every((weight) => weight > 0)).toBe(true);
      expect(points.every((point) => CellTools.checkPointInclusion(topology, point, 0))).toBe(true);
      const ratios = tabulated(
        points[0].map(() => degree + 1),
        (...powers) => {
          if (sum(powers) > degree) return 1;
          const terms = points.map((x, p) =>
            x.reduce((term, t, d) => term * t ** powers[d], weights[p]),
          );
          const exact = MOMENTS[topology](...powers);
          return exact ? sum(terms) / exact : 1 + sum(terms);
        },
      ).flat(2);
      await expectClose(
        ratios,
        ratios.map(() => 1),
        `degree ${degree}`,
      );
    }
  });

  it('holds at the highest degree, and takes a degree for each axis', async () => {
    const { points, weights } = cubature('quadrilateral', [200, 1]);
    const [x, w] = [await entries(points), await entries(weights)];
    expect(points.shape).toEqual([101, 2]);
    await expectClose(sum(x.map(([t], p) => w[p] * t ** 200)) * 201, 4);
  });

  it('and the reference cells name the cause of bad input', () => {
    expect(() => cubature('hex', 2)).toThrow(/'hex'. Valid values: line, triangle/);
    expect(() => cubature('line', 1.5)).toThrow(/whole number from 0 to 200/);
    expect(() => cubature('wedge', [1, 1, 1])).toThrow(/shape \[2\], but has \[3\]/);
    expect(() => CellTools.getReferenceEdgeTangent('triangle', 3)).toThrow(/edge .* from 0 to 2/);
    expect(() => CellTools.getReferenceFaceNormal('triangle', 0)).toThrow(/has no faces/);
    expect(['wedge', 'toString'].map(CellTools.hasReferenceCell)).toEqual([true, false]);
  });
});
