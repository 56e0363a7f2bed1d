/** One index for each of `R` axes. */
export type Indices<R extends number, Found extends number[] = []> = number extends R
  ? number[]
  : Found['length'] extends R
    ? Found
    : Indices<R, [...Found, number]>;

/** A method takes its rank from `this`, so that a container of any rank is also a plain one. */
export interface Ranked<R extends number> {
  readonly rank: R;
}

/** Refuses an index that no View would check, in a kernel too. `what` names the axis. */
export function checkIndex(index: number, extent: number, what: string): void {
  if (!(Number.isInteger(index) && index >= 0 && index < extent))
    throw new RangeError(
      `The index ${index} is out of range for ${what}, whose extent is ${extent}.`,
    );
}
