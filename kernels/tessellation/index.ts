export { tessellateProjected, tessellateUnprojected } from './tessellate.js';
export type {
  GeodesicLines,
  PlanarLines,
  Tessellated,
  TessellationOptions,
  TessellationProjection,
} from './types.js';
