import { boundsOf, type Bounds } from './bounds.js';
import type { Footing } from './datums/shift.js';
import { readDatum } from './definitions/datum.js';
import { readEllipsoid } from './definitions/figure.js';
import { ParameterReader, formatProjString } from './definitions/proj-string.js';
import { readDefinition, type Definition } from './definitions/read.js';
import type { System } from './definitions/system.js';
import { distortionOf, type Distortion } from './distortion.js';
import type { Domain } from './domain.js';
import type { Ellipsoid } from './geodesy/ellipsoid.js';
import { assemble } from './pipeline/assemble.js';
import { mappingOf, type Mapping } from './pipeline/batch.js';
import type { Point } from './point.js';

/** A map from degrees east of Greenwich and north, on its own datum, to a plane. */
export interface Projection extends Mapping {
  /** Its PROJ string, which names the datum only if `+datum` or `+towgs84` can. */
  readonly definition: string;
  /** Whether the plane is longitudes and latitudes, as that of EPSG:4326 is. */
  readonly isGeographic: boolean;
  readonly ellipsoid: Ellipsoid;
  /** The radius of the sphere, or the semi-major axis, in metres. */
  readonly radius: number;
  /** The length of the plane's unit. That of a degree is taken on the equator. */
  readonly metersPerUnit: number;
  /** The length after which each axis repeats, or 0 if it does not. */
  readonly period: Readonly<Point>;
  readonly domain: Domain;
  /** The least rectangle that holds the image of the domain. */
  readonly bounds: Bounds;
  /** How the map deforms the ground at a point, on the host or inside a workunit. */
  readonly distortionAt: (longitude: number, latitude: number) => Distortion;
}

/** A projection with what only this library needs of it. */
export interface Side extends Footing {
  readonly projection: Projection;
  readonly name: string;
  readonly system: System;
  /** Whether its kernel changes no valid point. */
  readonly isPlain: boolean;
}

const sides = new WeakMap<object, Side>();

/** Builds the projection of a system. */
export function buildSide(system: System): Side {
  const parameters = new ParameterReader(system.values);
  const { datum, ellipsoid: implied } = readDatum(parameters, system.datum);
  const ellipsoid = readEllipsoid(parameters, implied);
  const { name, kernel, isPlain, figure, ...map } = assemble(parameters, ellipsoid);
  parameters.finish();

  let bounds: Bounds | undefined;
  const projection: Projection = {
    ...mappingOf(name, kernel),
    ...map,
    definition: formatProjString(system.values),
    ellipsoid,
    radius: ellipsoid.semiMajorAxis,
    get bounds() {
      return (bounds ??= boundsOf(kernel.forward, map.domain));
    },
    distortionAt: distortionOf(kernel.forward, figure, map.metersPerUnit),
  };
  const side = { projection, name, system, isPlain, datum, ellipsoid, area: system.area };
  sides.set(projection, side);
  return side;
}

/** The side of a definition, or of a projection that was made before. */
export async function sideOf(given: Definition | Projection): Promise<Side> {
  return sides.get(given as object) ?? buildSide(await readDefinition(given as Definition));
}

/** The projection that a definition describes. It shifts no datum. */
export async function createProjection(definition: Definition): Promise<Projection> {
  return (await sideOf(definition)).projection;
}
