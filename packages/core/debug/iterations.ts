import type { Domain } from '../policy.js';

/** Visits the iterations in order. It changes the array of indices from one to the next. */
export function eachIteration(
  { axes, begin, end }: Domain,
  visit: (indices: readonly number[]) => void,
): void {
  const indices = [...begin];
  const descend = (depth: number): void => {
    if (depth === axes.length) return visit(indices);
    const axis = axes[depth];
    for (indices[axis] = begin[axis]; indices[axis] < end[axis]; indices[axis]++)
      descend(depth + 1);
  };
  descend(0);
}

/** An iteration in words, as in "iteration (3, 4)" or "team 2". */
export function iterationName({ teams }: Domain, indices: readonly number[]): string {
  if (teams) return `team ${indices[0]}`;
  return `iteration ${indices.length > 1 ? `(${indices.join(', ')})` : indices[0]}`;
}
