import type { View } from 'granum';

/** A View of one axis, a typed array or an array. */
export type Numbers = View<NumericType, 1> | ArrayLike<number>;
type NumericType = Exclude<View['dtype'], 'bool' | 'int64' | 'uint64'>;

export type Vector = View<'float64', 1>;
export type Indices = View<'int32', 1>;

/** A projection's two functions of one point, in degrees and map units. NaN is off the map. */
export interface PointMaps {
  forward(lon: number, lat: number): { x: number; y: number };
  inverse(x: number, y: number): { x: number; y: number };
}

/** What tessellation needs of a projection. The result of `createProjection` has all of it. */
export interface TessellationProjection {
  /** Functions that a workunit can call. */
  readonly kernel: PointMaps;
  /** The distance after which each axis repeats, or 0. `inverse` must accept any turn. */
  readonly period?: { readonly x: number; readonly y: number };
  /** The globe's radius in metres, for `toleranceMeters`. By default the Earth's mean radius. */
  readonly radius?: number;
}

interface Lines {
  /** A value at each vertex, such as a height, to interpolate along the edges. */
  readonly z?: Numbers;
  /** Line k has the vertices from `offsets[k]` to before `offsets[k + 1]`. By default one line. */
  readonly offsets?: Numbers;
}

/** Polylines whose edges are geodesics, in degrees. */
export interface GeodesicLines extends Lines {
  readonly lon: Numbers;
  readonly lat: Numbers;
}

/** Polylines whose edges are straight on the map. */
export interface PlanarLines extends Lines {
  readonly x: Numbers;
  readonly y: Numbers;
}

/** Views with the two coordinates `Axis`, and `z` if the `Input` has it. */
export type Tessellated<Axis extends string, Input> = Record<Axis, Vector> & {
  offsets: Indices;
} & (Input extends { readonly z: Numbers } ? { z: Vector } : { z?: Vector });

/** How far the result may be from the true line, on the globe, and how large it may be. */
export type TessellationOptions = (
  | { readonly toleranceMeters: number; readonly toleranceRadians?: undefined }
  | { readonly toleranceRadians: number; readonly toleranceMeters?: undefined }
) & {
  /** A larger result is refused. By default 10 million more than the input has. */
  readonly maxVertices?: number;
};
