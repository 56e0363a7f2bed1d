// Collects geometries, one after another, in a column's arrays.

import { COLLECTION, LINE, NULL, POLYGON, type Arrays, type Node, type Shape } from './arrays.js';

/** Offsets are int32. */
export const MAX_COUNT = 2 ** 31 - 2;
/** How many collections and multi geometries may lie within each other. */
export const MAX_DEPTH = 32;

/** What is wrong with a geometry. The reader that catches it adds the row and the position. */
export class Flaw extends Error {}

type Numbers = Uint8Array | Int32Array | Float64Array;

function grown<T extends Numbers>(array: T, needed: number, what: string): T {
  if (needed > MAX_COUNT + 1)
    throw new RangeError(`A column holds at most ${MAX_COUNT} ${what}. Split the data.`);
  const length = Math.min(Math.max(needed, 2 * array.length), MAX_COUNT + 1);
  const larger = new (array.constructor as new (length: number) => T)(length);
  larger.set(array);
  return larger;
}

const isSame = (a: number, b: number): boolean => a === b || (a !== a && b !== b);

/** Each geometry is `open`, its members or rings, and `close`. The outermost makes a row. */
export class Builder {
  rows = 0;
  private parts = 0;
  private rings = 0;
  private coordinates = 0;
  private types = new Uint8Array(8);
  private zRows = new Uint8Array(8);
  private geometryOffsets = new Int32Array(8);
  private partTypes = new Uint8Array(8);
  private partOffsets = new Int32Array(8);
  private ringOffsets = new Int32Array(8);
  private x = new Float64Array(8);
  private y = new Float64Array(8);
  private z?: Float64Array;
  private readonly nesting = new Map<number, Shape>();
  /** The collections and multi geometries that are open. */
  private readonly containers: { type: number; members: Shape[] }[] = [];
  /** The type of the single geometry that is open, or NULL. */
  private single = NULL;
  private hasZ = false;

  /** With `padsRings`, a ring that has collapsed is not refused, but repeats its point. */
  constructor(private readonly padsRings = false) {}

  /** Starts a geometry. */
  open(type: number): void {
    if (type <= POLYGON) this.single = type;
    else if (this.containers.length < MAX_DEPTH) this.containers.push({ type, members: [] });
    else throw new Flaw(`collections are nested more than ${MAX_DEPTH} deep, which is the limit`);
  }

  /** Gives the current row heights. */
  markZ(): void {
    this.hasZ = true;
    this.z ??= new Float64Array(this.x.length).fill(NaN);
  }

  /** Adds a coordinate to the current ring. A height counts after `markZ`. */
  add(x: number, y: number, z = NaN): void {
    const k = this.coordinates++;
    if (k === this.x.length) {
      this.x = grown(this.x, k + 1, 'coordinates');
      this.y = grown(this.y, k + 1, 'coordinates');
      this.z &&= grown(this.z, k + 1, 'coordinates');
    }
    this.x[k] = x;
    this.y[k] = y;
    if (this.z) this.z[k] = z;
  }

  /** Ends a point's coordinate, a line or a polygon's ring. One with no coordinates is left out. */
  endRing(): void {
    const [first, last] = [this.ringOffsets[this.rings], this.coordinates - 1];
    const count = last + 1 - first;
    if (count === 0) return;
    const { x, y, single } = this;
    if (single === LINE && count === 1) throw new Flaw('a line has 1 point, but needs 2 or more');
    if (single === POLYGON && !(isSame(x[first], x[last]) && isSame(y[first], y[last]))) {
      throw new Flaw(
        `a ring starts at (${x[first]} ${y[first]}) and ends at (${x[last]} ${y[last]}). ` +
          'Close it by repeating its first point',
      );
    }
    if (single === POLYGON && count < 3) {
      if (!this.padsRings)
        throw new Flaw(`a ring has ${count} of the 4 points that a closed triangle has`);
      for (let k = count; k < 4; k++) this.add(x[first], y[first], this.z?.[first]);
    }
    if (++this.rings === this.ringOffsets.length)
      this.ringOffsets = grown(this.ringOffsets, this.rings + 1, 'rings');
    this.ringOffsets[this.rings] = this.coordinates;
  }

  /** Ends ring `k` of a polygon, which cannot have holes in an empty shell. */
  endPolygonRing(k: number): void {
    const isEmpty = this.coordinates === this.ringOffsets[this.rings];
    if (k > 0 && !isEmpty && this.rings === this.partOffsets[this.parts])
      throw new Flaw('a polygon has a hole, but its outer ring is empty');
    this.endRing();
  }

  /** Ends the geometry that was opened last. */
  close(): void {
    const { containers, single } = this;
    const shape: Shape = single === NULL ? containers.pop()! : { type: single };
    const isRow = containers.length === 0;
    if (single !== NULL && !(isRow && this.rings === this.partOffsets[this.parts])) this.endPart();
    this.single = NULL;
    if (isRow) {
      if (shape.members?.some(({ members }) => members)) this.nesting.set(this.rows, shape);
      this.endRow(shape.type);
    } else if (containers[0].type === COLLECTION) containers.at(-1)!.members.push(shape);
  }

  /** Adds a null row, in place of whatever the current row has so far, or of the last one. */
  addNull(row = this.rows): void {
    this.rows = row;
    this.nesting.delete(row);
    this.parts = this.geometryOffsets[this.rows];
    this.rings = this.partOffsets[this.parts];
    this.coordinates = this.ringOffsets[this.rings];
    this.containers.length = 0;
    this.single = NULL;
    this.hasZ = false;
    this.endRow(NULL);
  }

  /** Adds a ring of other arrays to the open geometry. */
  copyRing({ ringOffsets, x, y, z }: Arrays, ring: number): void {
    for (let k = ringOffsets[ring]; k < ringOffsets[ring + 1]; k++)
      this.add(x[k], y[k], this.hasZ ? z?.[k] : NaN);
    this.endRing();
  }

  /** Adds a geometry of other arrays. */
  copy(from: Arrays, { type, part, members }: Node): void {
    this.open(type);
    for (const member of members) this.copy(from, member);
    if (part >= 0) {
      for (let ring = from.partOffsets[part]; ring < from.partOffsets[part + 1]; ring++)
        this.copyRing(from, ring);
    }
    this.close();
  }

  /** The rows so far, on the builder's own memory. */
  finish(): Arrays {
    const { rows, parts, rings, coordinates } = this;
    const [types, zRows] = [this.types.subarray(0, rows), this.zRows.slice(0, rows)];
    const hasZ = !!this.z && zRows.includes(1);
    const isMixed = hasZ && zRows.some((flag, row) => !flag && types[row] !== NULL);
    return {
      types,
      geometryOffsets: this.geometryOffsets.subarray(0, rows + 1),
      partTypes: this.partTypes.subarray(0, parts),
      partOffsets: this.partOffsets.subarray(0, parts + 1),
      ringOffsets: this.ringOffsets.subarray(0, rings + 1),
      x: this.x.subarray(0, coordinates),
      y: this.y.subarray(0, coordinates),
      z: hasZ ? this.z!.subarray(0, coordinates) : undefined,
      zRows: isMixed ? zRows : undefined,
      nesting: this.nesting.size ? this.nesting : undefined,
    };
  }

  private endPart(): void {
    const part = this.parts++;
    if (this.parts === this.partOffsets.length) {
      this.partOffsets = grown(this.partOffsets, part + 2, 'parts');
      this.partTypes = grown(this.partTypes, part + 2, 'parts');
    }
    this.partTypes[part] = this.single;
    this.partOffsets[part + 1] = this.rings;
  }

  private endRow(type: number): void {
    const row = this.rows++;
    if (this.rows === this.geometryOffsets.length) {
      this.geometryOffsets = grown(this.geometryOffsets, row + 2, 'rows');
      this.types = grown(this.types, row + 2, 'rows');
      this.zRows = grown(this.zRows, row + 2, 'rows');
    }
    this.types[row] = type;
    this.zRows[row] = +this.hasZ;
    this.geometryOffsets[row + 1] = this.parts;
    this.hasZ = false;
  }
}
