import type { Surface } from './surface.js';

const VTK_TRIANGLE = 5;

/** A surface and its error in VTK's legacy text format, which ParaView and VisIt read. */
export function toVtk({ points, triangles }: Surface, exact: (point: number[]) => number): string {
  const scalars = (name: string, values: number[]): string =>
    [`SCALARS ${name} double 1`, 'LOOKUP_TABLE default', ...values].join('\n');
  return [
    '# vtk DataFile Version 3.0',
    "A solution of Poisson's equation",
    'ASCII',
    'DATASET UNSTRUCTURED_GRID',
    `POINTS ${points.length} double`,
    ...points.map(([x, y]) => `${x} ${y} 0`),
    `CELLS ${triangles.length} ${4 * triangles.length}`,
    ...triangles.map((corners) => `3 ${corners.join(' ')}`),
    `CELL_TYPES ${triangles.length}`,
    ...triangles.map(() => VTK_TRIANGLE),
    `POINT_DATA ${points.length}`,
    scalars(
      'u',
      points.map(([, , u]) => u),
    ),
    scalars(
      'error',
      points.map(([x, y, u]) => u - exact([x, y])),
    ),
    '',
  ].join('\n');
}
