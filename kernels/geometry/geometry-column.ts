import { NULL } from './column/arrays.js';
import { checkSameCrs, codeOf, crsOf, type CrsInput } from './column/crs.js';
import { checkOptions, choiceOf, flagOf, show } from './column/options.js';
import { numberOf, type Rule } from './column/per-row.js';
import { pointStorage, type Numbers } from './column/points.js';
import { concatRows } from './column/select.js';
import { toArrays, toStorage } from './column/storage.js';
import type { ArrowInput, ArrowTable } from './formats/arrow-types.js';
import type { FeatureCollection, GeoJsonInput, Geometry } from './formats/geojson-types.js';
import { readArrow, type ArrowReadOptions } from './formats/read-arrow.js';
import { readGeoJson } from './formats/read-geojson.js';
import { WkbReader, type Wkb } from './formats/read-wkb.js';
import { WktReader } from './formats/read-wkt.js';
import { readRows, type Parsed, type ReadOptions } from './formats/rows.js';
import { writeArrow, type ArrowWriteOptions } from './formats/write-arrow.js';
import { writeGeoJson } from './formats/write-geojson.js';
import { WkbWriter, toHex } from './formats/write-wkb.js';
import { writeWkt } from './formats/write-wkt.js';
import { GeosColumn } from './geos/whole-methods.js';

/** The options of `toWKB`. */
export interface WkbOptions {
  /** Gives hexadecimal digits in place of bytes. */
  readonly hex?: boolean;
  /** By default `little`. */
  readonly byteOrder?: 'little' | 'big';
  /** `iso`, the default, or PostGIS's `extended`. They differ for heights and SRIDs. */
  readonly flavor?: 'iso' | 'extended';
  /** Writes the column's EPSG code into each row, which makes the flavor `extended`. */
  readonly includeSrid?: boolean;
}

const DECIMALS: Rule = {
  words: 'a whole number from 0 to 100',
  test: (value) => Number.isInteger(value) && value >= 0 && value <= 100,
};

/** A column of geometries of any types, with empties and nulls, in one coordinate system. */
export class GeometryColumn extends GeosColumn {
  static #of({ arrays, crs }: Parsed): GeometryColumn {
    return new GeometryColumn(toStorage(arrays), crs);
  }

  /** Reads well-known text, one string a row. */
  static fromWKT(
    texts: Iterable<string | null | undefined>,
    options: ReadOptions = {},
  ): GeometryColumn {
    return GeometryColumn.#of(readRows('fromWKT', WktReader, texts, options));
  }

  /** Reads well-known binary, as bytes or hexadecimal digits. */
  static fromWKB(
    rows: Iterable<Wkb | null | undefined>,
    options: ReadOptions = {},
  ): GeometryColumn {
    return GeometryColumn.#of(readRows('fromWKB', WkbReader, rows, options));
  }

  /** Reads GeoJSON, with a row for each Feature or geometry. */
  static fromGeoJSON(data: GeoJsonInput, options: ReadOptions = {}): GeometryColumn {
    return GeometryColumn.#of(readGeoJson(data, options));
  }

  /** Points, with a copy of these coordinates. */
  static fromXY(
    x: Numbers,
    y: Numbers,
    options: { readonly z?: Numbers; readonly crs?: CrsInput } = {},
  ): GeometryColumn {
    checkOptions('fromXY', options, ['z', 'crs']);
    const crs = crsOf(options.crs);
    return new GeometryColumn(pointStorage(x, y, options.z), crs);
  }

  /** Reads a column of Apache Arrow in any of GeoArrow's encodings. */
  static fromArrow(data: ArrowInput, options: ArrowReadOptions = {}): GeometryColumn {
    return GeometryColumn.#of(readArrow(data, options));
  }

  /** The rows of some columns with one CRS, one after another. */
  static async concat(columns: readonly GeometryColumn[]): Promise<GeometryColumn> {
    if (!Array.isArray(columns) || !columns.every((column) => column instanceof GeometryColumn))
      throw new TypeError(`concat takes an array of GeometryColumns, not ${show(columns)}.`);
    const crs = columns[0]?.crs;
    const all = await Promise.all(columns.map(({ storage }) => toArrays(storage)));
    for (const column of columns) await checkSameCrs('concat', crs, column.crs);
    return GeometryColumn.#of({ arrays: concatRows(all), crs });
  }

  /** Each row's well-known text. Numbers are exact, unless `roundingPrecision` limits the decimals. */
  async toWKT(options: { readonly roundingPrecision?: number } = {}): Promise<(string | null)[]> {
    checkOptions('toWKT', options, ['roundingPrecision']);
    const { roundingPrecision } = options;
    if (roundingPrecision !== undefined) numberOf('roundingPrecision', roundingPrecision, DECIMALS);
    const arrays = await toArrays(this.storage);
    return Array.from(arrays.types, (_, row) => writeWkt(arrays, row, roundingPrecision));
  }

  /** Each row's well-known binary. */
  toWKB(options?: WkbOptions & { hex?: false }): Promise<(Uint8Array | null)[]>;
  /** Each row's well-known binary, in hexadecimal digits. */
  toWKB(options: WkbOptions & { hex: true }): Promise<(string | null)[]>;
  toWKB(options: WkbOptions): Promise<(Uint8Array | string | null)[]>;
  async toWKB(options: WkbOptions = {}): Promise<(Uint8Array | string | null)[]> {
    checkOptions('toWKB', options, ['hex', 'byteOrder', 'flavor', 'includeSrid']);
    const isHex = flagOf('hex', options.hex);
    const hasSrid = flagOf('includeSrid', options.includeSrid);
    const { byteOrder = 'little', flavor = hasSrid ? 'extended' : 'iso' } = options;
    const style = {
      isLittle: choiceOf('byteOrder', byteOrder, ['big', 'little']) === 1,
      isExtended: choiceOf('flavor', flavor, ['iso', 'extended']) === 1,
      srid: hasSrid ? codeOf(this.crs) : undefined,
    };
    if (hasSrid && !(style.isExtended && style.srid))
      throw new RangeError(
        '`includeSrid` needs the flavor "extended", and an EPSG code as the CRS.',
      );
    const arrays = await toArrays(this.storage);
    const writer = new WkbWriter(arrays, style);
    return Array.from(arrays.types, (type, row) => {
      if (type === NULL) return null;
      return isHex ? toHex(writer.bytesOf(row)) : writer.bytesOf(row);
    });
  }

  /** Each row's GeoJSON geometry. */
  async toGeoJSON(): Promise<(Geometry | null)[]> {
    const arrays = await toArrays(this.storage);
    return Array.from(arrays.types, (_, row) => writeGeoJson(arrays, row));
  }

  /** A GeoJSON FeatureCollection, with an object of properties for each row if they are given. */
  async toFeatureCollection<Properties extends object | null = Record<string, unknown>>(
    properties?: readonly Properties[],
  ): Promise<FeatureCollection<Properties>> {
    if (
      properties !== undefined &&
      !(Array.isArray(properties) && properties.length === this.size)
    ) {
      throw new RangeError(
        `toFeatureCollection takes properties for each of ${this.size} rows, not ${show(properties)}.`,
      );
    }
    const features = (await this.toGeoJSON()).map((geometry, row) => ({
      type: 'Feature' as const,
      geometry,
      properties: properties ? properties[row] : ({} as Properties),
    }));
    const code = codeOf(this.crs);
    if (!this.crs || code === 4326) return { type: 'FeatureCollection', features };
    const name = code ? `urn:ogc:def:crs:EPSG::${code}` : this.crs;
    return { type: 'FeatureCollection', crs: { type: 'name', properties: { name } }, features };
  }

  /** An Arrow table with this column and its CRS. It needs the package `apache-arrow`. */
  async toArrow(options: ArrowWriteOptions = {}): Promise<ArrowTable> {
    return writeArrow(await toArrays(this.storage), this.crs, options);
  }

  override toString(): string {
    const facts = [`${this.size} ${this.size === 1 ? 'row' : 'rows'}`];
    if (this.crs) facts.push(codeOf(this.crs) ? this.crs : show(this.crs));
    return `GeometryColumn(${[...facts, ...(this.disposed ? ['disposed'] : [])].join(', ')})`;
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }
}
