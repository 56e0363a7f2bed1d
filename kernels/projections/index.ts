export { equalEarth } from './equal-earth.js';
export type { Point } from './point.js';
