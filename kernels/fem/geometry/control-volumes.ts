// Barycentres, and the parts of a cell that belong to each of its vertices.

import { MDRangePolicy, Min, View, capture, parallelFor, parallelReduce } from 'granum';
import { upTo } from '../arguments.js';
import { refuseUnsound } from '../cell-error.js';
import { cubature } from '../reference/cubature.js';
import { lists, referenceCell, type Topology } from '../reference/topology.js';
import { meshOf, type CellGeometry } from './cell-geometry.js';
import { CellMap, referencePoints, shapesAt, type NodeShapes } from './cell-map.js';
import { determinant, isSound } from './matrices.js';
import { spanOf, vertexNodesOf, type Workset } from './mesh.js';

interface Moments {
  readonly map: CellMap;
  readonly shapes: NodeShapes;
  readonly weights: View<'float64'>;
  readonly centers: View<'float64', 2>;
}

const findCenter = capture(
  () => [determinant, isSound],
  (c: number, unsound: number, { map, shapes, weights, centers }: Moments): number => {
    const nodes = map.gather(c);
    const moments = Array.from({ length: map.axes }, () => 0);
    let [volume, sound] = [0, true];
    for (let p = 0; p < weights.length; p++) {
      const { offset, jacobian } = map.apply(nodes, (n) => shapes.at(c, p, n));
      const det = determinant(jacobian);
      const measure = det * weights.get(p);
      sound &&= isSound(jacobian, det);
      volume += measure;
      for (let d = 0; d < moments.length; d++) moments[d] += measure * offset[d];
    }
    map.origin(c).forEach((x, d) => (centers[c][d] = x + moments[d] / volume));
    return sound ? unsound : Math.min(unsound, c);
  },
);

/**
 * Each cell's centre of mass, (C, D). Rejects with a `CellError` if one is inverted or degenerate.
 */
export async function getBarycenters(
  geometry: CellGeometry,
  workset: Workset = {},
): Promise<View<'float64', 2>> {
  const mesh = meshOf(geometry, workset);
  const [first, cells] = spanOf(mesh, workset);
  const dimension = geometry.shape[2];
  const rule = cubature(geometry.topology, mesh.affine ? 1 : (dimension + 1) * mesh.basis.degree);
  const centers = View.zeros([cells, dimension], { label: 'barycenters' });
  const shapes = shapesAt(mesh, referencePoints(mesh, rule.points));
  const args = { map: CellMap.of(mesh, first), shapes, weights: rule.weights.toView(), centers };
  refuseUnsound(first + (await parallelReduce('fem.getBarycenters', cells, findCenter, args, Min)));
  return centers;
}

/**
 * For each vertex, its neighbours along the axes of its sub-control volume. A vertex of a prism's
 * top has the one below it last, and lies in its volume's top.
 */
const NEIGHBOURS: Partial<Record<Topology, string>> = {
  line: '1 0',
  triangle: '12 20 01',
  quadrilateral: '13 20 31 02',
  tetrahedron: '123 203 013 021',
  hexahedron: '134 205 316 027 570 641 752 463',
  wedge: '123 204 015 450 531 342',
};

const BOXES = ['line', 'quadrilateral', 'hexahedron'] as const;

/** For each vertex and each corner of its volume, the vertices of the subcell that it is amid. */
function cornersOf(topology: Topology): (readonly number[])[][] {
  const { subcells, dimension, vertices } = referenceCell(topology);
  const text = NEIGHBOURS[topology];
  if (!text) {
    throw new RangeError(
      "Four edges meet at a pyramid's apex, so its sub-control volume is no hexahedron. " +
        'Split each pyramid into two tetrahedra.',
    );
  }
  return lists(text).map((neighbours, v) => {
    const isTop = topology === 'line' ? v === 1 : vertices.length > 4 && vertices[v][2] > 0;
    return referenceCell(BOXES[dimension - 1]).vertices.map((corner) => {
      const toward = neighbours.filter((_, d) => corner[d] > 0 !== (isTop && d === dimension - 1));
      return subcells[toward.length].find((all) => [v, ...toward].every((w) => all.includes(w)))!;
    });
  });
}

/**
 * The corners (C, V, 2ᴰ, D) of the hypercube that each vertex has in each cell. They are the vertex
 * and the means of the vertices of its edges, faces and cell; a quadrilateral has its barycentre.
 */
export async function getSubcvCoords(
  geometry: CellGeometry,
  workset: Workset = {},
): Promise<View<'float64', 4>> {
  const mesh = meshOf(geometry, workset);
  const [first, cells] = spanOf(mesh, workset);
  if (mesh.basis.degree > 1)
    throw new RangeError('Sub-control volumes need straight edges. Use a geometry of degree 1.');
  const [, count, dimension] = geometry.shape;
  const nodes = vertexNodesOf(mesh);
  const shares = View.from(
    cornersOf(geometry.topology).map((corners) =>
      corners.map((among) =>
        upTo(count).map((n) => +among.includes(nodes.indexOf(n)) / among.length),
      ),
    ),
  );
  const centers =
    geometry.topology === 'quadrilateral' ? await getBarycenters(geometry, workset) : undefined;
  const corners = View.zeros([cells, count, 2 ** dimension, dimension], { label: 'subcv' });
  parallelFor(
    'fem.getSubcvCoords',
    new MDRangePolicy([0, 0, 0, 0], [cells, count, 2 ** dimension, dimension]),
    (c, v, k, d, { source, first, shares, centers, corners }) => {
      let x = 0;
      for (let n = 0; n < shares.shape[2]; n++)
        x += shares[v][k][n] * source.coordinate(first + c, n, d);
      corners[c][v][k][d] = centers && k === 2 ? centers[c][d] : x;
    },
    { source: mesh.source, first, shares, centers, corners },
  );
  return corners;
}
