import { crsOf, type CrsInput } from './column/crs.js';
import { checkOptions } from './column/options.js';
import { pointStorage, type Numbers } from './column/points.js';
import { toArrays, toStorage } from './column/storage.js';
import type { GeoJsonInput, Geometry } from './formats/geojson-types.js';
import { readGeoJson } from './formats/read-geojson.js';
import { WkbReader, type Wkb } from './formats/read-wkb.js';
import { WktReader } from './formats/read-wkt.js';
import { readRows, type Parsed, type ReadOptions } from './formats/rows.js';
import { writeGeoJson } from './formats/write-geojson.js';
import { writeWkt } from './formats/write-wkt.js';
import { KernelColumn } from './kernel-column.js';

/** A column of geometries of any types, with empties and nulls, in one coordinate system. */
export class GeometryColumn extends KernelColumn {
  private static of({ arrays, crs }: Parsed): GeometryColumn {
    return new GeometryColumn(toStorage(arrays), crs);
  }

  /** Reads well-known text, one string a row. */
  static fromWKT(
    texts: Iterable<string | null | undefined>,
    options: ReadOptions = {},
  ): GeometryColumn {
    return GeometryColumn.of(readRows('fromWKT', WktReader, texts, options));
  }

  /** Reads well-known binary, as bytes or hexadecimal digits. */
  static fromWKB(
    rows: Iterable<Wkb | null | undefined>,
    options: ReadOptions = {},
  ): GeometryColumn {
    return GeometryColumn.of(readRows('fromWKB', WkbReader, rows, options));
  }

  /** Reads GeoJSON, with a row for each Feature or geometry. */
  static fromGeoJSON(data: GeoJsonInput, options: ReadOptions = {}): GeometryColumn {
    return GeometryColumn.of(readGeoJson(data, options));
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

  /** Each row's well-known text. */
  async toWKT(): Promise<(string | null)[]> {
    const arrays = await toArrays(this.storage);
    return Array.from(arrays.types, (_, row) => writeWkt(arrays, row));
  }

  /** Each row's GeoJSON geometry. */
  async toGeoJSON(): Promise<(Geometry | null)[]> {
    const arrays = await toArrays(this.storage);
    return Array.from(arrays.types, (_, row) => writeGeoJson(arrays, row));
  }
}
