// Tangents and normals of physical cells. The Jacobians must be those at points on the subcell.

import { capture } from 'granum';
import { checkShape } from '../arguments.js';
import { Data, allocate, operand } from '../containers/data.js';
import { general } from '../containers/dimensions.js';
import { fill } from '../containers/sweep.js';
import {
  getReferenceEdgeTangent,
  getReferenceFaceTangents,
  getReferenceSideNormal,
  normalTo,
} from '../reference/reference-tools.js';
import { referenceCell, type Topology } from '../reference/topology.js';
import { Matrices } from './jacobians.js';

interface Vectors {
  readonly matrices: Matrices;
  readonly tangents: readonly number[][];
  readonly wanted: 'tangent' | 'normal';
}

const coordinateAt = capture(
  () => [normalTo],
  ([c, p, d]: number[], { matrices, tangents, wanted }: Vectors): number => {
    const jacobian = matrices.at([c, p]);
    const images = tangents.map((tangent) =>
      jacobian.map((row) => row.reduce((sum, x, j) => sum + x * tangent[j], 0)),
    );
    return wanted === 'tangent' ? images[0][d] : normalTo(images)[d];
  },
);

function checkJacobian(topology: Topology, jacobian: Data<4>): number {
  const { dimension: D } = referenceCell(topology);
  checkShape(`The Jacobian of a ${topology}`, operand(jacobian).shape, ['C', 'P', D, D]);
  return D;
}

function map(topology: Topology, jacobian: Data<4>, what: Omit<Vectors, 'matrices'>): Data<3> {
  const dimension = checkJacobian(topology, jacobian);
  const matrices = new Matrices(jacobian);
  const result = allocate([...matrices.leading, general(dimension)], jacobian);
  fill(`fem.${what.wanted}s`, result, coordinateAt, { matrices, ...what });
  return result as Data<3>;
}

/** The images (C, P, D) of an edge's reference tangent, which are not normalized. */
export const getPhysicalEdgeTangents = (
  topology: Topology,
  jacobian: Data<4>,
  edge: number,
): Data<3> =>
  map(topology, jacobian, {
    tangents: [getReferenceEdgeTangent(topology, edge)],
    wanted: 'tangent',
  });

/** The images (C, P, 3) of a face's two reference tangents. */
export function getPhysicalFaceTangents(
  topology: Topology,
  jacobian: Data<4>,
  face: number,
): [u: Data<3>, v: Data<3>] {
  const [u, v] = getReferenceFaceTangents(topology, face).map((tangent) =>
    map(topology, jacobian, { tangents: [tangent], wanted: 'tangent' }),
  );
  return [u, v];
}

/** A face's outward normals (C, P, 3), whose lengths are the surface's measure at the points. */
export const getPhysicalFaceNormals = (
  topology: Topology,
  jacobian: Data<4>,
  face: number,
): Data<3> =>
  map(topology, jacobian, { tangents: getReferenceFaceTangents(topology, face), wanted: 'normal' });

/** A side's outward normals (C, P, D), whose lengths are the side's measure at the points. */
export function getPhysicalSideNormals(
  topology: Topology,
  jacobian: Data<4>,
  side: number,
): Data<3> {
  const dimension = checkJacobian(topology, jacobian);
  if (dimension === 3) return getPhysicalFaceNormals(topology, jacobian, side);
  const [cells, points] = jacobian.shape;
  if (dimension === 1)
    return Data.constant(getReferenceSideNormal(topology, side)[0], [cells, points, 1]);
  const tangents = [getReferenceEdgeTangent(topology, side)];
  return map(topology, jacobian, { tangents, wanted: 'normal' });
}
