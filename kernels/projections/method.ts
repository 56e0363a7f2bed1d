// What a projection method gives to the pipeline, and what it gets from it.

import type { Ellipsoid } from './geodesy/ellipsoid.js';
import type { PointKernel } from './point.js';

/** The parameters of a definition. One that is missing and has no fallback is an error. */
export interface MethodParameters {
  has(name: string): boolean;
  /** Whether a switch such as `+south` is on. */
  flag(name: string): boolean;
  text(name: string, fallback?: string): string;
  number(name: string, fallback?: number): number;
  /** An angle in radians, as the fallback is. */
  angle(name: string, fallback?: number): number;
  /** An angle in radians, which must lie from pole to pole. */
  latitude(name: string, fallback?: number): number;
}

/** A range of longitudes and latitudes, in degrees. */
export interface Region {
  readonly west: number;
  readonly east: number;
  readonly south: number;
  readonly north: number;
}

/** The part of the globe that a map shows, in degrees from the central meridian. */
export interface Outline {
  /** The regions on which the map is continuous. By default, the whole globe is one. */
  readonly lobes?: readonly Region[];
  /** The map is the cap of this radius around a point, by default on the central meridian. */
  readonly cap?: {
    readonly longitude?: number;
    readonly latitude: number;
    readonly radius: number;
  };
  /** The lobes are in the frame whose equator is the central meridian. */
  readonly isTransverse?: boolean;
  /** The formulas go on beyond the outline, to infinity or with growing error. */
  readonly isTrimmed?: boolean;
}

/**
 * Kernel functions between radians from the central meridian and a plane whose unit is the
 * semi-major axis. The pipeline rejects a longitude or latitude that is out of range, either way.
 */
export interface Formulas extends PointKernel {
  /** The factor on the plane, if the method fixes it. Otherwise it is `+k_0`. */
  readonly scale?: number;
  /** `+lon_0` in degrees, and `+x_0` and `+y_0` in metres, where the method fixes them. */
  readonly origin?: {
    readonly longitude?: number;
    readonly easting?: number;
    readonly northing?: number;
  };
  /** The length after which an axis repeats. */
  readonly period?: { readonly x?: number; readonly y?: number };
  /** The poles that have no image. */
  readonly infiniteAt?: 'north' | 'south' | 'poles';
  readonly outline?: Outline;
}

/** A kind of projection, such as Mercator's. */
export interface ProjectionMethod {
  /** What follows `+proj=`. */
  readonly name: string;
  readonly title: string;
  /** Parameters that give a typical map, as in `+lat_1=30 +lat_2=60`. */
  readonly example?: string;
  /** Whether it takes an ellipsoid for the sphere of its semi-major axis. */
  readonly isSpherical?: boolean;
  /** Runs once for each definition. A parameter that it does not ask for is an error. */
  setup(parameters: MethodParameters, ellipsoid: Ellipsoid): Formulas;
}
