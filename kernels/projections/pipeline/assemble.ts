// From the parameters of a system to its stages, in order: the central meridian, the aspect, the
// formulas with scale, false origin and unit, and the order of the axes.

import { readAspect } from '../definitions/aspect.js';
import { ProjectionError } from '../definitions/error.js';
import { readFixed, readPlane, readPrimeMeridian } from '../definitions/plane.js';
import type { ParameterReader } from '../definitions/proj-string.js';
import { domainOf, type Domain } from '../domain.js';
import { RADIANS, wrapDegrees } from '../geodesy/angles.js';
import { ellipsoidOf, type Ellipsoid } from '../geodesy/ellipsoid.js';
import { multiply, rotationKernel, spin, type Matrix } from '../geodesy/rotation.js';
import { IDENTITY, type Point, type PointKernel } from '../point.js';
import { GEOGRAPHIC_NAMES, getProjectionMethod } from '../registry.js';
import { GEOGRAPHIC, SWAP, centering, chain, offsetting, projecting } from './stages.js';

/** The stages of a system as one kernel, and what they imply for its map. */
export interface Assembly {
  readonly name: string;
  readonly kernel: PointKernel;
  readonly isGeographic: boolean;
  /** Whether the kernel changes no valid point. */
  readonly isPlain: boolean;
  /** The figure that the formulas map. */
  readonly figure: Ellipsoid;
  readonly metersPerUnit: number;
  readonly period: Point;
  readonly domain: Domain;
}

const turning = (aspect?: Matrix): PointKernel => (aspect ? rotationKernel(aspect) : IDENTITY);

function geographic(parameters: ParameterReader, figure: Ellipsoid, aspect?: Matrix): Assembly {
  // These are often written, and change nothing: the plane is always degrees, longitude first.
  const isInDegrees =
    /^(m|deg(rees?)?)$/.test(parameters.text('units', 'm')) &&
    /^(en|ne)[ud]$/.test(parameters.text('axis', 'enu')) &&
    Math.abs(parameters.number('to_meter', RADIANS) / RADIANS - 1) < 1e-8;
  if (!isInDegrees)
    throw new ProjectionError(
      'A geographic system is always in degrees east and north. Remove +units, +to_meter and +axis.',
    );
  for (const name of ['x_0', 'y_0']) readFixed(parameters, name, 0);

  const middle = parameters.degrees('lon_wrap', 0);
  const isOver = parameters.flag('over');
  const meridian =
    readPrimeMeridian(parameters) + readFixed(parameters, 'lon_0', aspect ? undefined : 0);
  const toMiddle = aspect
    ? chain(centering(meridian), turning(aspect), middle ? centering(middle) : IDENTITY)
    : centering(meridian + middle, isOver);
  return {
    name: 'longlat',
    kernel: chain(GEOGRAPHIC, toMiddle, middle ? offsetting(middle) : IDENTITY, GEOGRAPHIC),
    isGeographic: true,
    isPlain: !aspect && meridian === 0 && middle === 0,
    figure,
    metersPerUnit: figure.semiMajorAxis * RADIANS,
    period: { x: 360, y: 0 },
    domain: aspect
      ? domainOf({}, wrapDegrees(meridian), multiply(spin(-middle), aspect))
      : domainOf({}, wrapDegrees(meridian + middle)),
  };
}

/** The stages that the parameters describe, on an ellipsoid. */
export function assemble(parameters: ParameterReader, ellipsoid: Ellipsoid): Assembly {
  const aspect = parameters.text('proj') === 'ob_tran' ? readAspect(parameters) : undefined;
  const name = parameters.text(aspect ? 'o_proj' : 'proj');
  if (GEOGRAPHIC_NAMES.includes(name)) return geographic(parameters, ellipsoid, aspect);

  const method = getProjectionMethod(name);
  const figure = method.isSpherical ? ellipsoidOf(ellipsoid.semiMajorAxis, 0) : ellipsoid;
  const formulas = method.setup(parameters, figure);
  if (typeof formulas?.forward !== 'function' || typeof formulas.inverse !== 'function')
    throw new TypeError(`The setup of "${name}" must return an object with forward and inverse.`);
  const { origin = {}, period = {}, outline = {} } = formulas;
  if (aspect && origin.longitude !== undefined)
    throw new ProjectionError(
      `+proj=${name} fixes its own meridian, so it has no oblique aspect. Use another method.`,
    );

  const plane = readPlane(parameters, formulas, figure.semiMajorAxis);
  const meridian = wrapDegrees(
    readPrimeMeridian(parameters) + readFixed(parameters, 'lon_0', origin.longitude),
  );
  const isOver = parameters.flag('over');
  const [along, across] = [period.x ?? 0, period.y ?? 0].map((length) => length * plane.scale);
  return {
    name: method.name,
    kernel: chain(
      centering(meridian, isOver),
      turning(aspect),
      projecting(formulas, plane, isOver || along > 0),
      plane.isSwapped ? SWAP : IDENTITY,
    ),
    isGeographic: false,
    isPlain: false,
    figure,
    metersPerUnit: plane.metersPerUnit,
    period: plane.isSwapped ? { x: across, y: along } : { x: along, y: across },
    domain: domainOf(outline, meridian, aspect),
  };
}
