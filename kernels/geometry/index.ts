export { GeometryError } from './column/error.js';
export type { Geometry } from './formats/geojson-types.js';
export { GeometryColumn } from './geometry-column.js';
