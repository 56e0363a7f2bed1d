import type { Elements } from './arrays.js';
import type { Definition } from './kernel.js';

/**
 * A float may be off by this fraction of its own magnitude plus the mean magnitude in its array.
 * That covers sums in another order, fused multiply-add, and float32 against the oracle's float64.
 */
const TOLERANCES = { float64: 1e-10, float32: 1e-4 };

/** The bytes of a typed array, with no copy. */
export const bytesOf = ({ buffer, byteOffset, byteLength }: Elements): Buffer =>
  Buffer.from(buffer, byteOffset, byteLength);

function matcher(expected: Elements, own?: number): (a: never, b: never) => boolean {
  if (!(expected instanceof Float64Array || expected instanceof Float32Array))
    return (a, b) => a === b;
  const tolerance = own ?? TOLERANCES[expected instanceof Float64Array ? 'float64' : 'float32'];
  let mean = 0;
  for (let i = 0; i < expected.length; i++)
    if (Number.isFinite(expected[i])) mean += Math.abs(expected[i]) / expected.length;
  return (a: number, b: number) =>
    Number.isFinite(b) ? Math.abs(a - b) <= tolerance * (Math.abs(b) + mean) : Object.is(a, b);
}

/** In words, how an array differs from the oracle's by more than rounding explains, if it does. */
export function difference(
  name: string,
  actual: Elements,
  expected: Elements,
  { tolerance, outliers = 0 }: Pick<Definition, 'tolerance' | 'outliers'> = {},
): string | undefined {
  if (bytesOf(actual).equals(bytesOf(expected))) return undefined;
  const matches = matcher(expected, tolerance);
  let [wrong, first] = [0, 0];
  for (let i = 0; i < expected.length; i++)
    if (!matches(actual[i] as never, expected[i] as never) && !wrong++) first = i;
  if (wrong <= outliers * expected.length) return undefined;
  return (
    `element ${first} of ${name} is ${actual[first]} and not ${expected[first]} ` +
    `(${wrong} of ${expected.length} differ)`
  );
}
