import { View } from 'granum';
import {
  NULL,
  POINT,
  TYPE_NAMES,
  countOf,
  firstCoordinate,
  rowHasZ,
  type Arrays,
  type GeometryType,
} from './column/arrays.js';
import { crsOf, type CrsInput } from './column/crs.js';
import { GeometryError } from './column/error.js';
import { explode, pickMembers, ringsOf } from './column/members.js';
import { checkOptions, flagOf, show } from './column/options.js';
import { FINITE, WHOLE, numberOf, perRow, readNumbers, valueAt } from './column/per-row.js';
import type { Numbers } from './column/points.js';
import { takeRows } from './column/select.js';
import { readRange, toArrays, toStorage } from './column/storage.js';
import type { Geometry } from './formats/geojson-types.js';
import { writeGeoJson } from './formats/write-geojson.js';
import { KernelColumn } from './kernel-column.js';

/** A truth value for each row. */
export type Mask = View<'bool', 1> | ArrayLike<boolean> | Uint8Array;

/** The coordinates of a column, and the row of each. */
export interface Coordinates {
  /** x and y, and z if it was asked for, which is NaN in rows without heights. */
  readonly coordinates: View<'float64', 2>;
  readonly rows: View<'int32', 1>;
}

/** The members of a column's rows, and the row that each came from. */
export interface Exploded<Column> {
  readonly geometries: Column;
  readonly rows: View<'int32', 1>;
}

/** The operations of a column that select rows, take them apart, or tell what they are. */
export abstract class RowColumn extends KernelColumn {
  /** @internal A column of this class and CRS with a copy of the arrays. */
  protected withRows(arrays: Arrays): this {
    return this.derive(toStorage(arrays));
  }

  /** One row as GeoJSON. A negative row counts from the end. */
  async get(row: number): Promise<Geometry | null> {
    const at = this.#rowAt('row', row);
    return writeGeoJson(await readRange(this.storage, at, at + 1), 0);
  }

  /** Each row as GeoJSON. */
  async *[Symbol.asyncIterator](): AsyncGenerator<Geometry | null, void> {
    const arrays = await toArrays(this.storage);
    for (let row = 0; row < this.size; row++) yield writeGeoJson(arrays, row);
  }

  /** The rows from `begin` to before `end`, which count as in an array's `slice`. */
  async slice(begin = 0, end: number = this.size): Promise<this> {
    const clamp = (name: string, given: number): number => {
      const row = given === Infinity ? given : numberOf(name, given, WHOLE);
      return Math.max(0, Math.min(row < 0 ? row + this.size : row, this.size));
    };
    const first = clamp('begin', begin);
    return this.withRows(await readRange(this.storage, first, Math.max(first, clamp('end', end))));
  }

  /** These rows, in this order. A negative row counts from the end; with `allowFill`, -1 is null. */
  async take(rows: Numbers, options: { readonly allowFill?: boolean } = {}): Promise<this> {
    checkOptions('take', options, ['allowFill']);
    const allowFill = flagOf('allowFill', options.allowFill);
    const [indices, arrays] = await Promise.all([
      readNumbers('rows', rows),
      toArrays(this.storage),
    ]);
    for (let k = 0; k < indices.length; k++) {
      const row = indices[k];
      if ((row >>> 0 === row && row < this.size) || (allowFill && row === -1)) continue;
      if (allowFill && row < 0)
        throw new RangeError(`\`rows[${k}]\` is ${row}, but with allowFill the least is -1.`);
      indices[k] = this.#rowAt(`rows[${k}]`, row);
    }
    return this.withRows(takeRows(arrays, new Int32Array(indices)));
  }

  /** The rows for which the mask is true. */
  async filter(mask: Mask): Promise<this> {
    const isMask =
      mask instanceof View
        ? mask.rank === 1 && /bool|uint8/.test(mask.dtype)
        : mask instanceof Uint8Array ||
          (Array.isArray(mask) && mask.every((value) => typeof value === 'boolean'));
    if (!isMask) {
      throw new TypeError(
        `filter takes a View or an array of booleans, not ${show(mask)}. For row numbers, use take.`,
      );
    }
    if (mask.length !== this.size)
      throw new RangeError(`The mask has ${mask.length} elements for ${this.size} rows.`);
    const [flags, arrays] = await Promise.all([
      mask instanceof View ? mask.toTypedArray() : mask,
      toArrays(this.storage),
    ]);
    const rows: number[] = [];
    for (let row = 0; row < this.size; row++) if (flags[row]) rows.push(row);
    return this.withRows(takeRows(arrays, rows));
  }

  /** The same coordinates, said to be in this CRS, or in none. `toCrs` transforms them. */
  setCrs(crs: CrsInput | null, options: { readonly allowOverride?: boolean } = {}): this {
    checkOptions('setCrs', options, ['allowOverride']);
    if (crs === undefined) throw new TypeError('setCrs takes a CRS, or null for none.');
    const next = crsOf(crs);
    if (!flagOf('allowOverride', options.allowOverride) && this.crs && next !== this.crs) {
      throw new RangeError(
        `The column has the CRS ${show(this.crs)} already. Call toCrs() to transform it, or ` +
          'pass { allowOverride: true } to change the label and keep the coordinates.',
      );
    }
    return this.derive(this.storage, { crs: next });
  }

  /** The name of each row's type. */
  async geomType(): Promise<(GeometryType | null)[]> {
    return Array.from(await this.storage.types.toTypedArray(), (type) => TYPE_NAMES[type]);
  }

  /** Whether each row is null. */
  isna(): Promise<View<'bool', 1>> {
    return this.#flags('isna', ({ types }, row) => types[row] === NULL);
  }

  /** Whether each row is not null. */
  notna(): Promise<View<'bool', 1>> {
    return this.#flags('notna', ({ types }, row) => types[row] !== NULL);
  }

  /** Whether each row is a geometry with no coordinates. A null is not. */
  isEmpty(): Promise<View<'bool', 1>> {
    return this.#flags('isEmpty', (all, row) => all.types[row] !== NULL && !countOf(all, row));
  }

  /** Whether each row has heights. */
  hasZ(): Promise<View<'bool', 1>> {
    return this.#flags('hasZ', rowHasZ);
  }

  /** False for each row, as a column holds no measures. */
  hasM(): Promise<View<'bool', 1>> {
    return this.#flags('hasM', () => false);
  }

  /** The x of each row, in a column of points. */
  x(): Promise<View<'float64', 1>> {
    return this.#ordinates('x');
  }

  /** The y of each row, in a column of points. */
  y(): Promise<View<'float64', 1>> {
    return this.#ordinates('y');
  }

  /** The height of each row, or NaN, in a column of points. */
  z(): Promise<View<'float64', 1>> {
    return this.#ordinates('z');
  }

  /** Every coordinate, in order, with its row. */
  async getCoordinates(options: { readonly includeZ?: boolean } = {}): Promise<Coordinates> {
    checkOptions('getCoordinates', options, ['includeZ']);
    const width = flagOf('includeZ', options.includeZ) ? 3 : 2;
    const arrays = await toArrays(this.storage);
    const { x, y, z } = arrays;
    const [values, rows] = [new Float64Array(x.length * width), new Int32Array(x.length)];
    for (let row = 0, k = 0; row < this.size; row++) {
      for (const end = firstCoordinate(arrays, row + 1); k < end; k++) {
        rows[k] = row;
        values[k * width] = x[k];
        values[k * width + 1] = y[k];
        if (width === 3) values[k * width + 2] = z ? z[k] : NaN;
      }
    }
    return {
      coordinates: View.from(values, { shape: [x.length, width], label: 'coordinates' }),
      rows: View.from(rows, { label: 'rows' }),
    };
  }

  /** The size of the grid that `setPrecision` put each row on, or 0. */
  async getPrecision(): Promise<View<'float64', 1>> {
    const { types, gridSizes } = await toArrays(this.storage);
    const sizes = Float64Array.from(types, (type, row) => (type ? (gridSizes?.[row] ?? 0) : NaN));
    return View.from(sizes, { label: 'getPrecision' });
  }

  /** A member of each row, counted from the end if negative, or null if it has no such member. */
  async getGeometry(index: number | Numbers): Promise<this> {
    const [indices, arrays] = await Promise.all([
      perRow('index', index, this.size, WHOLE),
      toArrays(this.storage),
    ]);
    return this.withRows(pickMembers(arrays, (row) => valueAt(indices, row)));
  }

  /** A row for each member of a multi geometry or collection, and the row that each came from. */
  async explode(): Promise<Exploded<this>> {
    const { arrays, rows } = explode(await toArrays(this.storage));
    return { geometries: this.withRows(arrays), rows: View.from(rows, { label: 'rows' }) };
  }

  /** Each polygon's outer ring, as a LineString. Other types give null. */
  async exterior(): Promise<this> {
    return this.withRows(ringsOf(await toArrays(this.storage), 'exterior'));
  }

  /** Each polygon's holes, as a MultiLineString. Other types give null. */
  async interiors(): Promise<this> {
    return this.withRows(ringsOf(await toArrays(this.storage), 'interiors'));
  }

  /** The geometries without their heights. */
  async force2d(): Promise<this> {
    return this.derive({ ...this.storage, z: undefined, zRows: undefined });
  }

  /** The geometries with this height wherever they have none. */
  async force3d(z: number | Numbers = 0): Promise<this> {
    const [given, arrays] = await Promise.all([
      perRow('z', z, this.size, FINITE),
      toArrays(this.storage),
    ]);
    const heights = arrays.z ?? new Float64Array(arrays.x.length).fill(NaN);
    for (let row = 0, k = 0; row < this.size; row++) {
      for (const end = firstCoordinate(arrays, row + 1); k < end; k++)
        if (Number.isNaN(heights[k])) heights[k] = valueAt(given, row);
    }
    return this.withRows({ ...arrays, z: heights, zRows: undefined });
  }

  #rowAt(name: string, row: number): number {
    if (Number.isInteger(row) && row >= -this.size && row < this.size)
      return row < 0 ? row + this.size : row;
    throw new RangeError(
      `\`${name}\` is ${show(row)}, which is no row of a column of ${this.size}.`,
    );
  }

  async #flags(
    label: string,
    test: (arrays: Arrays, row: number) => boolean,
  ): Promise<View<'bool', 1>> {
    const arrays = await toArrays(this.storage);
    const flags = arrays.types.map((_, row) => +test(arrays, row));
    return View.from(flags, { dtype: 'bool', label });
  }

  async #ordinates(axis: 'x' | 'y' | 'z'): Promise<View<'float64', 1>> {
    const arrays = await toArrays(this.storage);
    const row = arrays.types.findIndex((type) => type > POINT);
    if (row >= 0) {
      throw new GeometryError(
        `${axis}() needs a column of points, but row ${row} is a ${TYPE_NAMES[arrays.types[row]]}. ` +
          'Use getCoordinates(), or centroid() first.',
        { row },
      );
    }
    const [from, values] = [arrays[axis], new Float64Array(this.size).fill(NaN)];
    for (let k = 0; from && k < this.size; k++)
      if (countOf(arrays, k)) values[k] = from[firstCoordinate(arrays, k)];
    return View.from(values, { label: axis });
  }
}
