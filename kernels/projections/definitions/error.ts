/** A definition that cannot be used. The message names the cause and the fix. */
export class ProjectionError extends Error {
  override name = 'ProjectionError';
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++)
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + (a[i] === b[j] ? 0 : 1)));
    row = next;
  }
  return row[b.length];
}

/** A sentence that offers the name that was probably meant, or else all of them. */
export function suggest(given: string, names: Iterable<string>): string {
  const all = [...names];
  const distances = all.map((name) => editDistance(given.toLowerCase(), name.toLowerCase()));
  const least = Math.min(...distances);
  if (least <= Math.min(2, given.length / 3))
    return `Did you mean ${all[distances.indexOf(least)]}?`;
  return `Use one of: ${all.join(', ')}.`;
}

/** The entry of `table` for a name that a definition gave as `what`. */
export function lookUp<T>(table: Readonly<Record<string, T>>, name: string, what: string): T {
  if (Object.hasOwn(table, name)) return table[name];
  throw new ProjectionError(`Unknown ${what} "${name}". ${suggest(name, Object.keys(table))}`);
}
