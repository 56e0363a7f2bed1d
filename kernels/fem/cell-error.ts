/** A cell that is inverted or degenerate, has a wrong node, or defeats Newton's method. */
export class CellError extends RangeError {
  override readonly name = 'CellError';

  constructor(
    /** The number of the first such cell. */
    readonly cell: number,
    problem: string,
  ) {
    super(`Cell ${cell} ${problem}`);
  }
}

/** Throws for the lowest cell that a kernel found unsound, which is Infinity if there is none. */
export function refuseUnsound(cell: number): void {
  if (cell === Infinity) return;
  throw new CellError(
    cell,
    'is inverted or degenerate: the determinant of its Jacobian is not positive. ' +
      "Check its nodes' coordinates, and that their order is that of the reference cell.",
  );
}
