import { CellGeometry } from 'granum/fem';

/**
 * A block of unit cubes whose nodes are all moved, so that no cell is affine. The peer has it too.
 */
export function distortedBlock(counts: readonly number[]): CellGeometry {
  const grid = CellGeometry.uniformGrid([0, 0, 0], counts, counts);
  const [nx, ny] = counts.map((count) => count + 1);
  const nodes = Float64Array.from({ length: 3 * grid.numNodes }, (_, k) => {
    const n = Math.floor(k / 3);
    return [n % nx, Math.floor(n / nx) % ny, Math.floor(n / nx / ny)][k % 3] + 0.15 * Math.sin(k);
  });
  const cellToNodes = Int32Array.from({ length: 8 * grid.numCells }, (_, k) =>
    grid.cellToNode(k >> 3, k & 7),
  );
  return CellGeometry.fromNodes('hexahedron', nodes, cellToNodes);
}
