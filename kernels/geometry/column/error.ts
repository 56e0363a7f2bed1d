/** A geometry that cannot be read, or that an operation cannot handle. */
export class GeometryError extends Error {
  override readonly name = 'GeometryError';
  /** The row at fault, counted from 0, if one is. */
  readonly row?: number;
  /** Where in the row, counted from 0: a character of WKT or a byte of WKB. */
  readonly position?: number;

  constructor(message: string, { row, position }: { row?: number; position?: number } = {}) {
    super(message);
    this.row = row;
    this.position = position;
  }
}
