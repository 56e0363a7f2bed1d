import { ProjectionError, suggest } from './definitions/error.js';
import type { ProjectionMethod } from './method.js';
import { BUILT_IN } from './methods/index.js';

/** A registered method. */
export interface ProjectionEntry {
  readonly name: string;
  readonly title: string;
  /** A definition that gives a typical map. */
  readonly definition: string;
}

/** The names of `+proj` that mean longitudes and latitudes. */
export const GEOGRAPHIC_NAMES = ['longlat', 'latlong', 'lonlat', 'latlon'];

const ALIASES = new Map([['etmerc', 'tmerc']]);
const RESERVED = [...GEOGRAPHIC_NAMES, ...ALIASES.keys(), 'ob_tran', 'pipeline'];

const methods = new Map(BUILT_IN.map((method) => [method.name, method]));

/** Adds a method, which definitions can then name in `+proj` or `+o_proj`. */
export function registerProjection(method: ProjectionMethod): void {
  if (typeof method?.name !== 'string' || typeof method.setup !== 'function')
    throw new TypeError('registerProjection takes an object with a name, a title and setup().');
  const { name } = method;
  if (!/^[a-z]\w*$/i.test(name))
    throw new ProjectionError(`"${name}" cannot follow +proj=. Use letters, digits and _.`);
  if (RESERVED.includes(name) || (methods.get(name) ?? method) !== method)
    throw new ProjectionError(`A projection named "${name}" exists. Choose another name.`);
  methods.set(name, method);
}

/** The method that `+proj=name` means. */
export function getProjectionMethod(name: string): ProjectionMethod {
  const method = methods.get(ALIASES.get(name) ?? name);
  if (method) return method;
  throw new ProjectionError(
    `Unknown projection "${name}". ${suggest(name, [...methods.keys(), 'longlat'])} To add your own, call registerProjection.`,
  );
}

/** Every registered method, the built-in ones first. */
export function listProjections(): ProjectionEntry[] {
  return [...methods.values()].map(({ name, title, example }) => ({
    name,
    title,
    definition: [`+proj=${name}`, example].filter(Boolean).join(' '),
  }));
}
