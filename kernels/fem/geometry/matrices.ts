// Matrices of up to 3 × 3, in the kernel language.

import { capture } from 'granum';

/** A square matrix, by rows. */
export type Matrix = readonly (readonly number[])[];

/** The cofactors. Divided by the determinant, they are the transpose of the inverse. */
export function cofactors(m: Matrix): number[][] {
  if (m.length === 1) return [[1]];
  if (m.length === 2) {
    return [
      [m[1][1], -m[1][0]],
      [-m[0][1], m[0][0]],
    ];
  }
  const others = [
    [1, 2],
    [2, 0],
    [0, 1],
  ];
  return others.map(([a, b]) => others.map(([c, d]) => m[a][c] * m[b][d] - m[a][d] * m[b][c]));
}

export const determinant = capture(
  () => [cofactors],
  (m: Matrix): number =>
    cofactors(m)[0]
      .map((cofactor, j) => cofactor * m[0][j])
      .reduce((sum, term) => sum + term),
);

/**
 * The product of the columns' lengths bounds the determinant (Hadamard), and a float64 of 44 bits
 * gets it wrong by a few 2⁻⁴⁴ of that. Below this share, its sign is noise.
 */
const FLATNESS = 2 ** -40;

/**
 * Whether `det`, the determinant of `m`, is positive beyond rounding. Stretching `m` changes
 * nothing.
 */
export const isSound = capture(
  () => [FLATNESS],
  (m: Matrix, det: number): boolean => {
    const lengthOf = (j: number): number =>
      m.map((row) => Math.abs(row[j])).reduce((sum, size) => sum + size);
    return det / FLATNESS > m.map((_, j) => lengthOf(j)).reduce((bound, length) => bound * length);
  },
);
