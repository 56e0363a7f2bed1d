// GeoJSON (RFC 7946) as types. They fit those of @types/geojson, which users need not have.

/** A GeoJSON geometry. */
export type Geometry =
  | { type: 'Point'; coordinates: number[] }
  | { type: 'LineString'; coordinates: number[][] }
  | { type: 'Polygon'; coordinates: number[][][] }
  | { type: 'MultiPoint'; coordinates: number[][] }
  | { type: 'MultiLineString'; coordinates: number[][][] }
  | { type: 'MultiPolygon'; coordinates: number[][][][] }
  | { type: 'GeometryCollection'; geometries: Geometry[] };

/** A GeoJSON FeatureCollection. It names its CRS, as GDAL does, if that is not longitude and latitude. */
export interface FeatureCollection<Properties> {
  type: 'FeatureCollection';
  crs?: { type: 'name'; properties: { name: string } };
  features: { type: 'Feature'; geometry: Geometry | null; properties: Properties }[];
}

/** A GeoJSON geometry or Feature. It is checked when it is read, so a literal needs no `as const`. */
export interface GeoJsonRow {
  readonly type: string;
  readonly coordinates?: readonly unknown[];
  readonly geometries?: readonly GeoJsonRow[];
  readonly geometry?: GeoJsonRow | null;
  readonly properties?: unknown;
  readonly id?: unknown;
  readonly bbox?: unknown;
  readonly crs?: unknown;
}

/** A FeatureCollection, a list of geometries or Features, or one; or the text or bytes of a file. */
export type GeoJsonInput =
  | (GeoJsonRow & { readonly features?: readonly GeoJsonRow[]; readonly name?: unknown })
  | Iterable<GeoJsonRow | null | undefined>
  | string
  | Uint8Array;
