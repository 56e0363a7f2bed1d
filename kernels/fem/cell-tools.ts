// The members of the namespace CellTools.

export { getBarycenters, getSubcvCoords } from './geometry/control-volumes.js';
export {
  mapToPhysicalFrame,
  mapToReferenceFrame,
  mapToReferenceSubcell,
} from './geometry/frames.js';
export { checkPointsetInclusion, checkPointwiseInclusion } from './geometry/inclusion.js';
export {
  allocateJacobianDet,
  allocateJacobianInv,
  setJacobianDet,
  setJacobianDetInv,
  setJacobianInv,
} from './geometry/jacobians.js';
export {
  getPhysicalEdgeTangents,
  getPhysicalFaceNormals,
  getPhysicalFaceTangents,
  getPhysicalSideNormals,
} from './geometry/tangents.js';
export {
  checkPointInclusion,
  getReferenceCellCenter,
  getReferenceEdgeTangent,
  getReferenceFaceNormal,
  getReferenceFaceTangents,
  getReferenceNode,
  getReferenceSideNormal,
  getReferenceSubcellNodes,
  getReferenceSubcellVertices,
  getReferenceVertex,
  getSubcellCount,
  getSubcellParametrization,
  getSubcellVertexOrdinals,
} from './reference/reference-tools.js';
export { hasReferenceCell } from './reference/topology.js';
