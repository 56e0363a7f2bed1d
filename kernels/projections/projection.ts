import { boundsOf, type Bounds } from './bounds.js';
import { readAspect } from './definitions/aspect.js';
import { readEllipsoid } from './definitions/figure.js';
import { readPlane, readPrimeMeridian } from './definitions/plane.js';
import { ParameterReader, parseProjString } from './definitions/proj-string.js';
import { domainOf, type Domain } from './domain.js';
import { ellipsoidOf, type Ellipsoid } from './geodesy/ellipsoid.js';
import { rotationKernel } from './geodesy/rotation.js';
import { mappingOf, type Mapping } from './pipeline/batch.js';
import { GEOGRAPHIC, centering, chain, projecting } from './pipeline/stages.js';
import { IDENTITY, type Point } from './point.js';
import { GEOGRAPHIC_NAMES, getProjectionMethod } from './registry.js';

/** A map from degrees east of Greenwich and north, on its own datum, to a plane. */
export interface Projection extends Mapping {
  /** Its PROJ string. */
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
}

/** The projection of a PROJ string. */
export async function createProjection(text: string): Promise<Projection> {
  const known: Record<string, string> = {
    'EPSG:4326': '+proj=longlat +ellps=WGS84',
    'EPSG:3857': '+proj=merc +R=6378137',
  };
  const definition = known[text] ?? text;
  const parameters = new ParameterReader(parseProjString(definition));
  const isOblique = parameters.text('proj') === 'ob_tran';
  const name = parameters.text(isOblique ? 'o_proj' : 'proj');
  const ellipsoid = readEllipsoid(parameters, parameters.has('datum') ? 'WGS84' : undefined);
  const radius = ellipsoid.semiMajorAxis;
  const isGeographic = GEOGRAPHIC_NAMES.includes(name);
  const method = isGeographic ? undefined : getProjectionMethod(name);
  const formulas = method?.setup(
    parameters,
    method.isSpherical ? ellipsoidOf(radius, 0) : ellipsoid,
  );
  const plane = formulas && readPlane(parameters, formulas, radius);
  const meridian = readPrimeMeridian(parameters) + parameters.degrees('lon_0', 0);
  const aspect = isOblique ? readAspect(parameters) : undefined;
  parameters.finish();
  const kernel = chain(
    centering(meridian),
    aspect ? rotationKernel(aspect) : IDENTITY,
    formulas && plane ? projecting(formulas, plane, false) : GEOGRAPHIC,
  );
  const domain = domainOf(formulas?.outline ?? {}, meridian, aspect);
  return {
    ...mappingOf(name, kernel),
    definition,
    isGeographic,
    ellipsoid,
    radius,
    metersPerUnit: plane?.metersPerUnit ?? (radius * Math.PI) / 180,
    period: { x: plane ? plane.scale * (formulas?.period?.x ?? 0) : 360, y: 0 },
    domain,
    bounds: boundsOf(kernel.forward, domain),
  };
}
