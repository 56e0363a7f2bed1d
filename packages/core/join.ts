import { isSingleReducer } from './reducers.js';

/** What a reducer, or each of several, makes of two values. */
export function joinWith(reducer: object, a: unknown, b: unknown): unknown {
  if (isSingleReducer(reducer)) return reducer.join(a, b);
  const [left, right] = [a, b] as Record<string, unknown>[];
  const parts = Object.entries(reducer).map(
    ([key, part]) => [key, joinWith(part as object, left[key], right[key])] as const,
  );
  return Array.isArray(reducer) ? parts.map(([, value]) => value) : Object.fromEntries(parts);
}
