// EPSG's datums, and the published shifts between them. This module is loaded on demand.

import { ProjectionError } from '../definitions/error.js';
import { WGS84_DATUM, keyOf, parseArea, type Datum } from '../definitions/system.js';
import { DATUMS, GRIDS, SHIFTS } from '../definitions/tables/datums.js';
import { ellipsoidOf, type Ellipsoid } from '../geodesy/ellipsoid.js';
import type { Region } from '../method.js';
import { reverseSteps, type Helmert, type Step } from './helmert.js';

/** A datum of the catalog. */
export interface KnownDatum {
  readonly code: number;
  readonly name: string;
  readonly ellipsoid: Ellipsoid;
}

interface Link extends Helmert {
  readonly from: number;
  readonly to: number;
  /** In metres. */
  readonly accuracy: number;
  readonly isOffshore: boolean;
}

/**
 * NAD27, and the datums whose grids come with PROJ: DHDN, PD/83, RD/83, NTF and NZGD49. Their
 * Helmert shifts are metres from what other software gives.
 */
const NEED_GRIDS = [6267, 6314, 6746, 6745, 6275, 6272];

const ALL_BUT_ROUNDING = 1 - 1e-9;

const rowsOf = (table: string): string[][] =>
  table
    .trim()
    .split('\n')
    .map((line) => line.split('|'));
const numbersIn = (text: string): number[] => text.split(' ').map(Number);
const nameKey = (name: string): string => keyOf(name.replace(/^D_| ensemble$/gi, ''));

const DATUM_ROWS = rowsOf(DATUMS);
const LINKS = rowsOf(SHIFTS).flatMap(([pair, accuracy, area, values, sea]): Link[] => {
  const [from, to] = numbersIn(pair);
  const shift = {
    accuracy: Number(accuracy),
    isOffshore: !!sea,
    area: parseArea(area),
    values: numbersIn(values),
  };
  return [
    { ...shift, from, to, isReversed: false },
    { ...shift, from: to, to: from, isReversed: true },
  ];
});

/** The datum with this code or name, if the catalog has one. */
export function findDatum({ code, name }: Datum): KnownDatum | undefined {
  const key = name && nameKey(name);
  const row =
    DATUM_ROWS.find(([own]) => Number(own) === code) ??
    DATUM_ROWS.find(([, , , own]) => nameKey(own) === key) ??
    DATUM_ROWS.find((each) => each.slice(4).some((alias) => nameKey(alias) === key));
  if (!row) return undefined;
  const [a, flattening] = numbersIn(row[2]);
  return { code: Number(row[1]), name: row[3], ellipsoid: ellipsoidOf(a, flattening) };
}

/** The square degrees that two areas share. */
function overlap(a: Region, b: Region): number {
  const height = Math.max(0, Math.min(a.north, b.north) - Math.max(a.south, b.south));
  const widths = [-360, 0, 360].map((turn) =>
    Math.max(0, Math.min(a.east, b.east + turn) - Math.max(a.west, b.west + turn)),
  );
  return height * (widths[0] + widths[1] + widths[2]);
}

function isInside(a: Region, b: Region): boolean {
  return a.west > b.west && a.east < b.east && a.south > b.south && a.north < b.north;
}

/**
 * The shifts that serve an area, in PROJ's order of choice: the most accurate, then one that lies
 * inside another, then the wider, then the null shift. The widest comes last, for the points that none of them holds.
 */
function linksBetween(from: number, to: number, area: Region): Link[] {
  const share = (link: Link): number => overlap(link.area, area);
  const size = (link: Link): number => overlap(link.area, link.area);
  const moves = (link: Link): number => Number(link.values.some((value) => value !== 0));
  const links = LINKS.filter((link) => link.from === from && link.to === to && share(link) > 0);
  const most = Math.max(...links.map(share)) * ALL_BUT_ROUNDING;
  // The box around a sea takes in land, for which its shift is not meant.
  const isAside = (link: Link): number => Number(link.isOffshore && share(link) < most);
  const depths = new Map(
    links.map((link) => [
      link,
      links.filter((other) => other.accuracy === link.accuracy && isInside(link.area, other.area))
        .length,
    ]),
  );
  const depth = (link: Link): number => depths.get(link) ?? 0;
  links.sort(
    (a, b) =>
      isAside(a) - isAside(b) ||
      a.accuracy - b.accuracy ||
      depth(b) - depth(a) ||
      share(b) - share(a) ||
      moves(a) - moves(b),
  );
  const widest = links.findIndex((link) => share(link) >= most);
  const addsArea = (link: Link): boolean =>
    most < overlap(area, area) * ALL_BUT_ROUNDING ** 2 &&
    overlap(links[widest].area, link.area) < size(link) * ALL_BUT_ROUNDING;
  const rest = links.slice(widest + 1).filter(addsArea);
  return [...links.slice(0, widest + 1), ...(rest.length > 0 ? [...rest, links[widest]] : [])];
}

/** The steps by way of at most one other datum: the most accurate, and through WGS 84 in a tie. */
function shortRoute(from: number, to: number, area: Region): Link[][] | undefined {
  if (from === to) return [];
  const direct = linksBetween(from, to, area);
  if (direct.length > 0) return [direct];
  const widest = (route: Link[][]): Link[] => route.map((links) => links[links.length - 1]);
  const neighbours = LINKS.filter((link) => link.from === from).map((link) => link.to);
  const routes = [...new Set([WGS84_DATUM, ...neighbours])]
    .filter((pivot) => !NEED_GRIDS.includes(pivot))
    .map((pivot) => [linksBetween(from, pivot, area), linksBetween(pivot, to, area)])
    .filter((route) => route.every((links) => links.length > 0))
    // A detour through a local datum adds up two rough shifts, unless one end all but is that datum.
    .filter(
      (route) => route[0][0].to === WGS84_DATUM || widest(route).some((link) => link.accuracy <= 2),
    );
  const share = (route: Link[][]): number =>
    Math.min(...widest(route).map((link) => overlap(link.area, area)));
  const error = (route: Link[][]): number =>
    widest(route).reduce((sum, link) => sum + link.accuracy, 0);
  return routes.sort((a, b) => share(b) - share(a) || error(a) - error(b))[0];
}

/** The advice to give a datum's shift by hand, with the one that EPSG has for the area. */
function advice(datum: KnownDatum, area: Region): string {
  const link = linksBetween(datum.code, WGS84_DATUM, area).at(-1);
  if (!link || link.isReversed || link.values.length > 7)
    return 'Add +towgs84 to the definition, or stay on one datum.';
  return `To accept an error of about ${link.accuracy} m, add +towgs84=${link.values.join()} to the definition on ${datum.name}.`;
}

function findRoute(from: number, to: number, area: Region): Step[] | undefined {
  const route = shortRoute(from, to, area);
  if (route) return route;
  const [up, down] = [from, to].map((code) => shortRoute(code, WGS84_DATUM, area));
  return up && down && [...up, ...reverseSteps(down)];
}

/** Whether only a grid joins two datums: a detour that barely moves points misses what it holds. */
function isGridOnly(from: number, to: number, route: Step[] = []): boolean {
  const isSlight = (step: Step): boolean =>
    step.every(({ values }) => Math.hypot(...values.slice(0, 3)) < 5);
  const hasGrid = GRIDS.includes(`\n${from} ${to}\n`) || GRIDS.includes(`\n${to} ${from}\n`);
  return hasGrid && route.length !== 1 && route.every(isSlight);
}

/** The steps between two datums in an area. Refuses a pair that needs a grid or has no shift. */
export function routeBetween(from: KnownDatum, to: KnownDatum, area: Region): Step[] {
  const route = findRoute(from.code, to.code, area);
  const old = [from, to].find(({ code }) => NEED_GRIDS.includes(code));
  const needsGrid = !!old || isGridOnly(from.code, to.code, route);
  if (route && !needsGrid) return route;
  const isFromLocal =
    from.code !== WGS84_DATUM && (route || !shortRoute(from.code, WGS84_DATUM, area));
  const pair = `"${from.name}" to "${to.name}"`;
  const cause = needsGrid
    ? `The shift from ${pair} needs a grid, and Granum reads none.`
    : `EPSG has no Helmert shift from ${pair} for this area.`;
  throw new ProjectionError(`${cause} ${advice(old ?? (isFromLocal ? from : to), area)}`);
}
