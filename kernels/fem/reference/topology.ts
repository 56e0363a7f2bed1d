// The reference cells, numbered as in Shards.

import { oneOf, upTo } from '../arguments.js';

/** The shape of a cell. */
export type Topology =
  'line' | 'triangle' | 'quadrilateral' | 'tetrahedron' | 'hexahedron' | 'wedge' | 'pyramid';

type Lists = readonly (readonly number[])[];

/** A reference cell. */
export interface ReferenceCell {
  readonly dimension: number;
  readonly isSimplex: boolean;
  readonly isHypercube: boolean;
  readonly vertices: Lists;
  /**
   * For each dimension up to its own, each subcell's vertices. Faces run anticlockwise from
   * outside.
   */
  readonly subcells: readonly Lists[];
  /** The nodes of the full quadratic cell, each as the vertices whose mean it is. */
  readonly nodes: Lists;
  /** Its centre of mass. */
  readonly center: readonly number[];
}

/** Lists of one-digit numbers, with spaces between the lists. */
export const lists = (text: string): number[][] =>
  text.match(/\d+/g)?.map((word) => [...word].map(Number)) ?? [];

/** The mean of points. */
export const mean = (points: Lists): number[] =>
  points[0].map((_, d) => points.reduce((sum, point) => sum + point[d], 0) / points.length);

/** `corners` spells each vertex with -, 0 and + for its coordinates. */
function cell(corners: string, edges: string, faces: string, nodes: string): ReferenceCell {
  const vertices = corners.split(' ').map((word) => [...word].map((c) => '-0+'.indexOf(c) - 1));
  const [count, dimension] = [vertices.length, vertices[0].length];
  const points = upTo(count).map((v) => [v]);
  return {
    dimension,
    isSimplex: count === dimension + 1,
    isHypercube: count === 2 ** dimension,
    vertices,
    subcells: [...[points, lists(edges), lists(faces)].slice(0, dimension), [upTo(count)]],
    nodes: [...points, ...lists(nodes)],
    center: mean(vertices),
  };
}

const CELLS: Record<Topology, ReferenceCell> = {
  line: cell('- +', '', '', '01'),
  triangle: cell('00 +0 0+', '01 12 20', '', '01 12 20'),
  quadrilateral: cell('-- +- ++ -+', '01 12 23 30', '', '01 12 23 30 0123'),
  tetrahedron: cell('000 +00 0+0 00+', '01 12 20 03 13 23', '013 123 032 021', '01 12 20 03 13 23'),
  hexahedron: cell(
    '--- +-- ++- -+- --+ +-+ +++ -++',
    '01 12 23 30 45 56 67 74 04 15 26 37',
    '0154 1265 2376 0473 0321 4567',
    '01 12 23 30 04 15 26 37 45 56 67 74 01234567 0321 4567 0473 1265 0154 2376',
  ),
  wedge: cell(
    '00- +0- 0+- 00+ +0+ 0++',
    '01 12 20 34 45 53 03 14 25',
    '0143 1254 0352 021 345',
    '01 12 20 03 14 25 34 45 53 0143 1254 0352',
  ),
  pyramid: {
    ...cell(
      '--0 +-0 ++0 -+0 00+',
      '01 12 23 30 04 14 24 34',
      '014 124 234 304 0321',
      '01 12 23 30 04 14 24 34 0321',
    ),
    center: [0, 0, 0.25],
  },
};

/** Whether a name is that of a topology. */
export const hasReferenceCell = (name: string): name is Topology => Object.hasOwn(CELLS, name);

/** The reference cell of a topology. */
export const referenceCell = (topology: Topology): ReferenceCell =>
  CELLS[oneOf('The topology', topology, Object.keys(CELLS) as Topology[])];

/** The coordinates of the nodes of the full quadratic cell. */
export const quadraticNodes = ({ nodes, vertices }: ReferenceCell): number[][] =>
  nodes.map((among) => mean(among.map((v) => vertices[v])));

/** The position of `point` among `points`, to rounding. */
export const indexOfPoint = (points: Lists, point: readonly number[]): number =>
  points.findIndex((other) => other.every((x, d) => Math.abs(x - point[d]) < 1e-10));
