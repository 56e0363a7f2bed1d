// Checks the geometry of parsed JSON.

import { InputError, excerpt, type Geometry, type Member, type Position } from '../dataset.js';

/** For each type, how many arrays are around a position. */
export const DEPTHS = new Map([
  ['Point', 0],
  ['MultiPoint', 1],
  ['LineString', 1],
  ['MultiLineString', 2],
  ['Polygon', 2],
  ['MultiPolygon', 3],
]);

/** Members that describe the coordinates as they were, or that are written anew. */
const REPLACED = new Set(['type', 'bbox', 'crs']);

/** The members that pass through, beside those in `used`. */
export function keptMembers(members: readonly Member[], ...used: string[]): Member[] {
  return members.filter(([name]) => !REPLACED.has(name) && !used.includes(name));
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

const show = (value: unknown): string =>
  typeof value === 'string' ? excerpt(value) : (JSON.stringify(value)?.slice(0, 60) ?? 'nothing');

/** A parsed value as a geometry. A ring that lacks its last position gets it. */
export function checkGeometry(value: unknown, place: number | string): Geometry | null {
  if (value === null || value === undefined) return null;
  const fail = (problem: string): never => {
    throw new InputError(problem, place);
  };
  if (!isObject(value))
    return fail(`a geometry must be an object or null, and not ${show(value)}.`);
  delete value.bbox;
  delete value.crs;
  const { type, coordinates, geometries } = value;
  if (type === 'GeometryCollection') {
    if (!Array.isArray(geometries))
      return fail('a GeometryCollection needs an array of "geometries".');
    value.geometries = geometries.flatMap((part) => checkGeometry(part, place) ?? []);
    return value as unknown as Geometry;
  }
  const depth = DEPTHS.get(type as string);
  if (depth === undefined) {
    const types = [...DEPTHS.keys(), 'GeometryCollection'].join(', ');
    return fail(
      `the "type" is ${show(type)}, but that of a geometry is one of ${types}. ` +
        'The other types are Feature, FeatureCollection and Topology, spelled just so.',
    );
  }

  const check = (nested: unknown, level: number): void => {
    const items = Array.isArray(nested) ? (nested as unknown[]) : undefined;
    if (!items || (level === 0 && (items.length < 2 || !items.every(Number.isFinite)))) {
      const form = `${'['.repeat(depth + 1)}x, y${']'.repeat(depth + 1)}`;
      return fail(
        `the coordinates of a ${type} must be numbers in the form ${form}. Found ${show(nested)}.`,
      );
    }
    if (level === 0) return;
    for (const item of items) check(item, level - 1);
    if (level > 1 || type === 'MultiPoint' || !items.length) return;
    const path = items as Position[];
    if (path.length === 1) fail(`a ${type} has a line or ring of only one position.`);
    const [first, last] = [path[0], path[path.length - 1]];
    const isOpen = first[0] !== last[0] || first[1] !== last[1];
    if (isOpen && (type as string).endsWith('Polygon')) path.push([...first]);
  };
  if (!Array.isArray(coordinates) || coordinates.length) check(coordinates, depth);
  return value as unknown as Geometry;
}
