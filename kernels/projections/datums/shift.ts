// Decides which shift joins two systems.

import { ProjectionError } from '../definitions/error.js';
import { WGS84_DATUM, type Datum } from '../definitions/system.js';
import { GLOBE } from '../domain.js';
import { WGS84, type Ellipsoid } from '../geodesy/ellipsoid.js';
import type { Region } from '../method.js';
import { IDENTITY, type PointKernel } from '../point.js';
import type { KnownDatum } from './catalog.js';
import { helmertKernel, reverseSteps, type Step } from './helmert.js';

/** What a shift needs of a system. */
export interface Footing {
  readonly datum?: Datum;
  readonly ellipsoid: Ellipsoid;
  readonly area?: Region;
}

const HUB: KnownDatum = { code: WGS84_DATUM, name: 'WGS 84', ellipsoid: WGS84 };

const catalog = (): Promise<typeof import('./catalog.js')> => import('./catalog.js');

async function identify(datum: Datum): Promise<KnownDatum | undefined> {
  if (datum.code === WGS84_DATUM) return HUB;
  return datum.code || datum.name ? (await catalog()).findDatum(datum) : undefined;
}

/** EPSG's stand-ins for a datum of which only the ellipsoid is known. */
const isUnspecified = (datum?: KnownDatum): boolean =>
  !!datum && datum.code > 6000 && datum.code < 6100;

/** Whether two ellipsoids differ by no more than GRS 80 and WGS 84 do. */
function isSameFigure(a: Ellipsoid, b: Ellipsoid): boolean {
  return (
    Math.abs(a.semiMajorAxis - b.semiMajorAxis) + Math.abs(a.semiMinorAxis - b.semiMinorAxis) < 2e-4
  );
}

/** Where both systems are used, or where the smaller one is if they do not meet. */
function commonArea(a = GLOBE, b = GLOBE): Region {
  const size = ({ west, east, south, north }: Region): number =>
    Math.max(0, east - west) * Math.max(0, north - south);
  const [small, large] = size(a) < size(b) ? [a, b] : [b, a];
  if (small.east > 180 || large.east > 180) return small;
  const both = {
    west: Math.max(a.west, b.west),
    east: Math.min(a.east, b.east),
    south: Math.max(a.south, b.south),
    north: Math.min(a.north, b.north),
  };
  return size(both) > 0 ? both : small;
}

/** The datum of the catalog that a system reaches by its own shift, if it has one. */
function anchor(
  { toWgs84, name, code }: Datum,
  ellipsoid: Ellipsoid,
  known?: KnownDatum,
): { ellipsoid: Ellipsoid; steps: Step[]; datum: KnownDatum } {
  if (toWgs84)
    return {
      ellipsoid,
      steps: [[{ values: toWgs84, isReversed: false, area: GLOBE }]],
      datum: HUB,
    };
  if (known) return { ellipsoid: known.ellipsoid, steps: [], datum: known };
  throw new ProjectionError(
    `The datum "${name ?? code}" is not known, so points cannot be shifted from it. Give the system's EPSG code, or add TOWGS84 to its DATUM.`,
  );
}

/** The kernel between the degrees of two systems. One that has no datum is taken to share the other's. */
export async function datumShiftBetween(source: Footing, target: Footing): Promise<PointKernel> {
  const [from, to] = [source.datum, target.datum];
  if (!from || !to) return IDENTITY;
  const isAlike = isSameFigure(source.ellipsoid, target.ellipsoid);
  const isSameShift = String(from.toWgs84) === String(to.toWgs84);
  if (isAlike && isSameShift && (from.toWgs84 || (from.code === to.code && from.name === to.name)))
    return IDENTITY;

  const [first, second] = [await identify(from), await identify(to)];
  if ((isUnspecified(first) && !from.toWgs84) || (isUnspecified(second) && !to.toWgs84))
    return IDENTITY;
  const isOneDatum = first ? first.code === second?.code : !!from.name && from.name === to.name;
  if (isOneDatum && !(from.toWgs84 && to.toWgs84) && first?.code !== WGS84_DATUM) return IDENTITY;

  const [start, end] = [
    anchor(from, source.ellipsoid, first),
    anchor(to, target.ellipsoid, second),
  ];
  const middle =
    start.datum.code === end.datum.code
      ? []
      : (await catalog()).routeBetween(
          start.datum,
          end.datum,
          commonArea(source.area, target.area),
        );
  const steps = [...start.steps, ...middle, ...reverseSteps(end.steps)].filter((step) =>
    step.some(({ values }) => values.some((value) => value !== 0)),
  );
  if (steps.length === 0 && isSameFigure(start.ellipsoid, end.ellipsoid)) return IDENTITY;
  return helmertKernel(start.ellipsoid, steps, end.ellipsoid);
}
