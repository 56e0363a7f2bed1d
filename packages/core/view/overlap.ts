// Whether two sets of elements in one memory can meet.

/** Elements of `size` bytes between the bytes `start` and `end`, a multiple of `step` apart. */
export interface Footprint {
  readonly start: number;
  readonly end: number;
  readonly size: number;
  readonly step: number;
}

const gcd = (a: number, b: number): number => (b ? gcd(b, a % b) : Math.abs(a));

/** The number of which the distance between any two elements is a multiple. */
export const stepOf = (shape: readonly number[], strides: readonly number[]): number =>
  strides.reduce((step, stride, axis) => (shape[axis] > 1 ? gcd(step, stride) : step), 0);

/** False if their ranges are apart, or if they interleave as two columns of a matrix do. */
export function mayMeet(first: Footprint, second: Footprint): boolean {
  const [a, b] = first.start <= second.start ? [first, second] : [second, first];
  if (b.start >= a.end || b.start === b.end) return false;
  const period = gcd(a.step, b.step) || Infinity;
  const shift = (b.start - a.start) % period;
  return shift < a.size || period - shift < b.size;
}
