import { CellGeometry, hgradBasis } from 'granum/fem';
import { numberUnknowns } from './unknowns.js';

/** The four parts of a cell, by the nodes of its quadratic form. */
const PARTS = {
  triangle: ['035', '314', '542', '345'],
  quadrilateral: ['0487', '4158', '8526', '7863'],
};

/** Cuts each cell of a plane mesh into four. */
export async function refine(mesh: CellGeometry): Promise<CellGeometry> {
  const topology = mesh.topology as keyof typeof PARTS;
  const quadratic = hgradBasis(topology, 2, { ordering: 'classic' });
  const { ofCell, positions } = await numberUnknowns(mesh, quadratic);
  const cells = ofCell.flatMap((nodes) =>
    PARTS[topology].map((part) => [...part].map((digit) => nodes[Number(digit)])),
  );
  return CellGeometry.fromNodes(topology, positions, cells);
}
