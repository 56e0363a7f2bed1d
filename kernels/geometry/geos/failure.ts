// What goes wrong in GEOS, in a form that can cross between threads.

import { POINT, type Arrays } from '../column/arrays.js';
import { GeometryError } from '../column/error.js';
import { GeosFailure } from './session.js';

/** Why an operation failed, and on which row, if one can be named. */
export interface Failure {
  readonly cause: string;
  readonly row?: number;
}

/** The cause of an error that was thrown while GEOS ran. */
export function causeOf(error: unknown): string {
  const message = (error instanceof Error ? error.message : String(error))
    .trim()
    .replace(/\.$/, '');
  if (/bad_alloc|length_error/.test(message))
    return 'GEOS has used up its 2 GiB of memory. Simplify the geometry, or split it';
  if (!(error instanceof GeosFailure))
    return `GEOS crashed (${message}). The geometry may be too large or too intricate for it`;
  const hint = /^Topology/.test(message)
    ? '. isValidReason() tells what is wrong with a geometry, and makeValid() repairs it'
    : '';
  return `${message.replace(/^Illegal\w+Exception: /, '')}${hint}`;
}

/** The error for a failure of a method. */
export function errorOf(method: string, { cause, row }: Failure): GeometryError {
  const where = row === undefined ? '' : ` at row ${row}`;
  return new GeometryError(`${method} failed${where}: ${cause}.`, { row });
}

/** Refuses coordinates that are not finite. A point of two NaNs passes, as WKB's empty point. */
export function checkFinite(method: string, arrays: Arrays, whose = 'it'): void {
  const { types, geometryOffsets, partTypes, partOffsets, ringOffsets, x, y } = arrays;
  for (let row = 0, part = 0, k = 0; row < types.length; row++) {
    for (; part < geometryOffsets[row + 1]; part++) {
      for (const end = ringOffsets[partOffsets[part + 1]]; k < end; k++) {
        if (Number.isFinite(x[k]) && Number.isFinite(y[k])) continue;
        if (partTypes[part] === POINT && Number.isNaN(x[k]) && Number.isNaN(y[k])) continue;
        const cause = `${whose} has the coordinate (${x[k]} ${y[k]}). isValid() is false for such rows`;
        throw errorOf(method, { cause, row });
      }
    }
  }
}
