// A number among a kernel's arguments may change at each launch, but a string and the length of an
// array may not. These two types carry numbers in those forms, so that the compiler knows them.

/**
 * A count, as the length of an array. Loops over it unroll, and local arrays can have its length.
 */
export type Fixed = readonly null[];

/** A position in an array, as a string. */
export type Key = `${number}`;

/** A count that kernels are specialized on. */
export const fixed = (count: number): Fixed => Array<null>(count).fill(null);

/** A position that kernels are specialized on. */
export const keyOf = (position: number): Key => `${position}`;
