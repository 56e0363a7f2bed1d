// Reads GeoJSON objects.

import { COLLECTION, LINE, MULTI, POINT, POLYGON, TYPE_NAMES } from '../column/arrays.js';
import { Flaw } from '../column/builder.js';
import { crsOf } from '../column/crs-name.js';
import { show } from '../column/options.js';
import { parseJson } from './json-text.js';
import { RowReader, agreedCrs, readRows, type Parsed, type ReadOptions } from './rows.js';

type Members = Record<string, unknown>;

const isObject = (value: unknown): value is Members =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Reads geometries and Features. */
export class GeoJsonReader extends RowReader {
  readonly format = 'GeoJSON';
  /** The members and indices that lead from the row to what is being read. */
  private readonly path: (string | number)[] = [];

  read(value: unknown): void {
    this.path.length = 0;
    if (!isObject(value) || value.type !== 'Feature') return this.geometry(value);
    this.path.push('geometry');
    if (value.geometry === null) this.builder.addNull();
    else this.geometry(value.geometry);
  }

  locate(): { words: string } {
    const path = this.path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`));
    return { words: path.length ? ` at ${path.join('').slice(1)}` : '' };
  }

  private geometry(value: unknown): void {
    if (!isObject(value)) throw new Flaw(`expected a geometry, but found ${show(value)}`);
    const type = (TYPE_NAMES as readonly unknown[]).indexOf(value.type);
    if (type < POINT) {
      const hint =
        value.type === 'Topology'
          ? '. This is TopoJSON: convert it with feature() of topojson-client'
          : '';
      throw new Flaw(
        `the type is ${show(value.type)}, not one of ${TYPE_NAMES.slice(1).join(', ')}${hint}`,
      );
    }
    const member = type === COLLECTION ? 'geometries' : 'coordinates';
    this.path.push(member);
    this.body(type, value[member]);
    this.path.pop();
  }

  private each(list: unknown, item: (value: unknown, k: number) => void): void {
    if (!Array.isArray(list)) throw new Flaw(`expected an array, but found ${show(list)}`);
    const last = this.path.length;
    for (let k = 0; k < list.length; k++) item(list[k], (this.path[last] = k));
    this.path.length = last;
  }

  private body(type: number, list: unknown): void {
    const { builder } = this;
    builder.open(type);
    if (type === COLLECTION) this.each(list, (member) => this.geometry(member));
    else if (type > POLYGON) this.each(list, (member) => this.body(type - MULTI, member));
    else if (type === POLYGON) {
      this.each(list, (ring, k) => {
        this.each(ring, this.position);
        builder.endPolygonRing(k);
      });
    } else {
      if (type === LINE) this.each(list, this.position);
      else if (!Array.isArray(list) || list.length) this.position(list);
      builder.endRing();
    }
    builder.close();
  }

  private readonly position = (value: unknown): void => {
    const isList = Array.isArray(value) || ArrayBuffer.isView(value);
    const numbers = value as ArrayLike<number>;
    if (!isList || !(numbers.length >= 2))
      throw new Flaw(`expected a position, [x, y] or [x, y, z], but found ${show(value)}`);
    for (let k = 0; k < numbers.length && k < 3; k++) {
      if (typeof numbers[k] === 'number') continue;
      this.path.push(k);
      throw new Flaw(`expected a number, but found ${show(numbers[k])}`);
    }
    if (numbers.length > 3) this.allowM();
    if (numbers.length > 2) this.builder.markZ();
    this.builder.add(numbers[0], numbers[1], numbers.length > 2 ? numbers[2] : NaN);
  };
}

/** The CRS in the member `crs`, which GeoJSON had before RFC 7946 and GDAL still writes. */
export function namedCrs(data: unknown): string | undefined {
  const properties = isObject(data) && isObject(data.crs) && data.crs.properties;
  const name = isObject(properties) ? (properties.name ?? properties.code) : undefined;
  return typeof name === 'string' || typeof name === 'number' ? crsOf(name) : undefined;
}

function rowsOf(data: unknown): unknown {
  if (typeof data !== 'object' || !data)
    throw new TypeError(`fromGeoJSON takes GeoJSON or its text, not ${show(data)}.`);
  if (data instanceof Promise) throw new TypeError(`fromGeoJSON was given ${show(data)}.`);
  if (Symbol.iterator in data) return data;
  const { type, features } = data as Members;
  if (type !== 'FeatureCollection') return [data];
  if (Array.isArray(features)) return features;
  throw new TypeError(`A FeatureCollection's \`features\` is an array, not ${show(features)}.`);
}

/** The rows of any `GeoJsonInput`. */
export function readGeoJson(input: unknown, options: ReadOptions): Parsed {
  const data = typeof input === 'string' || input instanceof Uint8Array ? parseJson(input) : input;
  const { arrays } = readRows('fromGeoJSON', GeoJsonReader, rowsOf(data), options);
  return { arrays, crs: agreedCrs('fromGeoJSON', options.crs, namedCrs(data)) };
}
