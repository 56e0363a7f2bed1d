import { CellTools, hgradBasis } from 'granum/fem';
import type { Solution } from './solve.js';

/** A function that is linear on each of many small triangles. */
export interface Surface {
  /** Each is [x, y, value]. */
  readonly points: number[][];
  readonly triangles: number[][];
  /** The outline of each cell of the mesh. */
  readonly cells: number[][][];
}

/** Samples a solution on a plane mesh, with so many `parts` along each edge of a cell. */
export async function surfaceOf(solution: Solution, parts: number): Promise<Surface> {
  const { mesh, basis, unknowns } = solution;
  const lattice = hgradBasis(mesh.topology, parts, { ordering: 'tensor' }).getDofCoords();
  const positions = await CellTools.mapToPhysicalFrame(mesh, lattice).toArray();
  const shapes = (await basis.getValues(lattice).toView().toArray()) as number[][];
  const values = await solution.values.toTypedArray();
  const points = unknowns.ofCell.flatMap((row, c) =>
    positions[c].map((xy, p) => [...xy, row.reduce((u, n, f) => u + values[n] * shapes[f][p], 0)]),
  );

  const widthOf = (row: number): number => parts + 1 - (mesh.topology === 'triangle' ? row : 0);
  const pattern: number[][] = [];
  for (let row = 0, first = 0; row < parts; first += widthOf(row++)) {
    for (let k = 0; k + 1 < widthOf(row); k++) {
      const [here, above] = [first + k, first + widthOf(row) + k];
      pattern.push([here, here + 1, above]);
      if (k + 1 < widthOf(row + 1)) pattern.push([here + 1, above + 1, above]);
    }
  }
  const triangles = positions.flatMap((_, c) =>
    pattern.map((corners) => corners.map((k) => c * lattice.length + k)),
  );
  return { points, triangles, cells: await mesh.toView().toArray() };
}
