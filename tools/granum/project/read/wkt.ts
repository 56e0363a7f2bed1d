// Geometries in well-known text, which is how a table holds lines and polygons.

import { InputError, excerpt } from '../dataset.js';
import { DEPTHS } from './geometry.js';

const TYPES = new Map(
  [...DEPTHS.keys(), 'GeometryCollection'].map((type) => [type.toUpperCase(), type]),
);

/** The GeoJSON of a cell, still unchecked, or null for an empty cell. */
export function parseWkt(text: string, line: number): unknown {
  const tokens = text.toUpperCase().match(/[(),]|[^\s(),]+/g) ?? [];
  let at = 0;
  const fail = (wanted: string): never => {
    const found = at < tokens.length ? excerpt(tokens[at]) : 'its end';
    throw new InputError(
      `${excerpt(text)} is not WKT: ${wanted} should be in place of ${found}.`,
      line,
    );
  };
  const takes = (token: string): boolean => tokens[at] === token && ++at > 0;
  const list = <T>(item: () => T): T[] => {
    if (takes('EMPTY')) return [];
    if (!takes('(')) fail('"("');
    const items = [item()];
    while (takes(',')) items.push(item());
    return takes(')') ? items : fail('")"');
  };
  const position = (): number[] => {
    const numbers: number[] = [];
    while (Number.isFinite(Number(tokens[at]))) numbers.push(Number(tokens[at++]));
    return numbers.length > 1 ? numbers : fail('a number');
  };
  const point = (): number[] => {
    const [only = [], second] = list(position);
    return second ? fail('one position') : only;
  };
  const nested = (depth: number): unknown => (depth ? list(() => nested(depth - 1)) : position());
  const geometry = (): unknown => {
    const type = TYPES.get(tokens[at]) ?? fail('a type such as POINT');
    at++;
    if (takes('M'))
      throw new InputError('WKT with M and no Z has no form in GeoJSON. Add Z, or drop M.', line);
    if (!takes('Z')) takes('ZM');
    if (type === 'GeometryCollection') return { type, geometries: list(geometry) };
    if (type === 'Point') return { type, coordinates: point() };
    // The points of a MULTIPOINT may have brackets of their own.
    if (type === 'MultiPoint')
      return { type, coordinates: list(() => (tokens[at] === '(' ? point() : position())) };
    return { type, coordinates: nested(DEPTHS.get(type)!) };
  };
  const result = tokens.length ? geometry() : null;
  return at < tokens.length ? fail('the end') : result;
}
