export type { Bounds } from './bounds.js';
export { ProjectionError } from './definitions/error.js';
export type { Definition } from './definitions/read.js';
export type { Distortion } from './distortion.js';
export type { Domain } from './domain.js';
export { WGS84, type Ellipsoid } from './geodesy/ellipsoid.js';
export { createUtm, createWebMercator, utmCodeAt } from './grids.js';
export { createOblique, type Aspect } from './oblique.js';
export type { Formulas, MethodParameters, Outline, ProjectionMethod, Region } from './method.js';
export type {
  BatchOptions,
  CoordinateArray,
  CoordinateInput,
  Coordinates,
  InterleavedArray,
  InterleavedOptions,
  Mapping,
} from './pipeline/batch.js';
export type { Point, PointFunction, PointKernel } from './point.js';
export { createProjection, type Projection } from './projection.js';
export {
  getProjectionMethod,
  listProjections,
  registerProjection,
  type ProjectionEntry,
} from './registry.js';
export { createTransformer, type Transformer } from './transformer.js';
