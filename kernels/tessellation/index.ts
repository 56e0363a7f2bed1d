export { tessellateProjected, tessellateUnprojected } from './tessellate.js';
export type {
  GeodesicLines,
  PlanarLines,
  TessellationOptions,
  TessellationProjection,
} from './types.js';
