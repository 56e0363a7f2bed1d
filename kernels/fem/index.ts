// Finite elements after Intrepid2: compressed containers, cell geometry, bases and integration.

export type { Numbers } from './arguments.js';
export { hgradBasis } from './bases/hgrad.js';
export type { HgradBasis, HgradOptions, NodeOrdering, PointType } from './bases/hgrad.js';
export { hcurlBasis, hdivBasis } from './bases/vector-basis.js';
export type { VectorBasis, VectorBasisOptions } from './bases/vector-basis.js';
export { CellError } from './cell-error.js';
export * as CellTools from './cell-tools.js';
export { Data, type DataStructure } from './containers/data.js';
export type { DimensionInfo, Operation, Variation } from './containers/dimensions.js';
export type { Transposes } from './containers/products.js';
export { TensorData } from './containers/tensor-data.js';
export { TensorPoints, type Points } from './containers/tensor-points.js';
export { VectorData, type VectorComponent } from './containers/vector-data.js';
export { CellGeometry, type NodeOptions } from './geometry/cell-geometry.js';
export type { InversionOptions } from './geometry/frames.js';
export type { GridOptions, Subdivision } from './geometry/grids.js';
export type { InclusionOptions } from './geometry/inclusion.js';
export type { Workset } from './geometry/mesh.js';
export type { Orientations } from './geometry/orientations.js';
export type { Coefficient } from './integration/coefficient.js';
export type { Basis, Form } from './integration/fields.js';
export { integrate, integrateCompressed, type IntegrateOptions } from './integration/integrate.js';
export { cubature, type Cubature } from './reference/cubature.js';
export type { SubcellParametrization } from './reference/reference-tools.js';
export type { Topology } from './reference/topology.js';
