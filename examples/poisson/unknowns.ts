// Numbers the fields of all cells, so that neighbours share those on their common boundary.

import { CellTools, type CellGeometry, type HgradBasis } from 'granum/fem';

/** The unknowns of a continuous function on a mesh. */
export interface Unknowns {
  /** The unknown of each field of each cell. */
  readonly ofCell: number[][];
  readonly positions: number[][];
  readonly onBoundary: boolean[];
}

const upTo = (count: number): number[] => Array.from({ length: count }, (_, k) => k);
const ascending = (a: number, b: number): number => a - b;

/**
 * A field's node is a weighted mean of its cell's vertices, and those weights on the vertices'
 * numbers name it in the whole mesh, however the cell is turned. The geometry has degree 1 and the
 * classic ordering, and the basis has equispaced points.
 */
export async function numberUnknowns(mesh: CellGeometry, basis: HgradBasis): Promise<Unknowns> {
  const [cells, vertices, dimension] = mesh.shape;
  const nodes = await basis.getDofCoords().toArray();
  const shares = nodes.map((node) =>
    upTo(vertices)
      .map((v) => ({ v, weight: mesh.basisForNodes.evaluate(v, node)[0] }))
      .map(({ v, weight }) => ({ v, share: Math.round(weight * basis.degree ** dimension) }))
      .filter(({ share }) => share),
  );
  const images = await CellTools.mapToPhysicalFrame(mesh, nodes).toArray();
  const numbers = new Map<string, number>();
  const positions: number[][] = [];
  const corners = upTo(cells).map((c) => upTo(vertices).map((v) => mesh.cellToNode(c, v)));
  const ofCell = corners.map((corner, c) =>
    shares.map((parts, field) => {
      const name = parts
        .map(({ v, share }) => `${corner[v]}:${share}`)
        .sort()
        .join();
      if (!numbers.has(name)) numbers.set(name, positions.push(images[c][field]) - 1);
      return numbers.get(name)!;
    }),
  );

  // A side is on the boundary if only one cell has it.
  const open = new Map<string, number[]>();
  for (const s of upTo(CellTools.getSubcellCount(mesh.topology, dimension - 1))) {
    const side = CellTools.getSubcellVertexOrdinals(mesh.topology, dimension - 1, s);
    const fields = upTo(nodes.length).filter((f) => shares[f].every(({ v }) => side.includes(v)));
    corners.forEach((corner, c) => {
      const name = side
        .map((v) => corner[v])
        .sort(ascending)
        .join();
      if (!open.delete(name))
        open.set(
          name,
          fields.map((field) => ofCell[c][field]),
        );
    });
  }
  const boundary = new Set([...open.values()].flat());
  return { ofCell, positions, onBoundary: positions.map((_, n) => boundary.has(n)) };
}
