// The text of a note's list.

import type { Use } from './scopes.js';

/** How many namespaces deep a member of an import is followed, as in `math.vec3.add`. */
const MAX_MEMBERS = 2;

function spell([name, ...members]: readonly string[]): string {
  const access = (key: string): string =>
    /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
  return name + members.map(access).join('');
}

/**
 * An import may be an object or a namespace. A bundler turns a namespace's `vec3.add` into a plain
 * `add`, so both `vec3` and `vec3 && vec3.add` are listed: the guard is for an import that has no
 * value yet. Where the object survives, the compiler uses it and ignores the longer entry.
 */
function entriesFor({ path, binding }: Use): string[] {
  if (binding === 'variable') return [path[0]];
  const shortest = binding === 'namespace' ? Math.min(2, path.length) : 1;
  const longest = Math.min(path.length, shortest + MAX_MEMBERS);
  const prefixes: string[] = [];
  const entries: string[] = [];
  for (let length = shortest; length <= longest; length++) {
    prefixes.push(spell(path.slice(0, length)));
    entries.push(prefixes.join(' && '));
  }
  return entries;
}

/** A function that returns what these uses name, such as `() => [a, b, vec3.add]`. */
export function listOf(uses: readonly Use[]): string {
  return `() => [${[...new Set(uses.flatMap(entriesFor))].join(', ')}]`;
}
