// The meridians and parallels that a view of the map shows.

import type { Domain, Point, Projection } from 'granum/projections';
import type { Position } from '../dataset.js';
import { Batch } from '../map/batch.js';
import { Cutter } from '../map/cutter.js';
import { alongParallel } from '../map/paths.js';
import { projectBatch } from '../map/reprojector.js';
import { RADIANS, shortWay } from '../map/sphere.js';
import type { Frame } from './frame.js';

type Range = readonly [low: number, high: number];

/** A graticule has about so many lines across the view, or fewer. */
const LINES = 12;

/** A round number of degrees for a view that spans so many. */
function stepFor(span: number): number {
  const least = Math.max(span, 1e-9) / LINES;
  const decade = 10 ** Math.floor(Math.log10(least));
  return least > 10
    ? least > 15
      ? 30
      : 15
    : decade * [1, 2, 5, 10].find((k) => k * decade >= least)!;
}

function multiplesIn([low, high]: Range, step: number): number[] {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step);
}

/** A grid of places over a map's domain. */
function samplesOf({ frame, lobes, south, north }: Domain): Point[] {
  const [west, east] = [
    Math.min(...lobes.map((lobe) => lobe.west)),
    Math.max(...lobes.map((lobe) => lobe.east)),
  ];
  const parts = Array.from({ length: 25 }, (_, k) => k / 24);
  return parts.flatMap((v) =>
    parts.map((u) => frame.inverse(west + u * (east - west), south + v * (north - south))),
  );
}

/** The longitudes and latitudes in view, with some to spare, and the span in degrees of arc. */
function extentOf(
  { kernel, domain }: Projection,
  frame: Frame,
): { lon: Range; lat: Range; span: number } {
  const inView = frame.samples().map(([x, y]) => kernel.inverse(x, y));
  const places =
    frame.isWhole || inView.some(({ x }) => Number.isNaN(x)) ? samplesOf(domain) : inView;
  const middle = places[places.length >> 1].x;
  const rangeOf = (values: number[]): Range => {
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return [low - (high - low) / 8, high + (high - low) / 8];
  };
  const [west, east] = rangeOf(places.map(({ x }) => middle + shortWay(x - middle)));
  const [south, north] = rangeOf(places.map(({ y }) => y));
  const lat: Range = [Math.max(south, -90), Math.min(north, 90)];
  const lon: Range = east - west > 300 ? [-180, 180] : [west, east];
  const widest = Math.cos(Math.max(0, lat[0], -lat[1]) * RADIANS);
  return { lon, lat, span: Math.max((lon[1] - lon[0]) * widest, lat[1] - lat[0]) };
}

/** The graticule's lines on the map, to a tolerance in radians. */
export async function graticuleOf(
  target: Projection,
  frame: Frame,
  tolerance: number,
): Promise<Position[][]> {
  const { lon, lat, span } = extentOf(target, frame);
  const meridians = multiplesIn(lon, stepFor(Math.max(span, lon[1] - lon[0])))
    .filter((x) => x < lon[0] + 360)
    .map((x) => [
      [x, lat[0]],
      [x, lat[1]],
    ]);
  const parallels = multiplesIn(lat, stepFor(span))
    .filter((y) => Math.abs(y) < 90)
    .map((y) => [
      [lon[0], y],
      ...alongParallel([lon[0], y], [lon[1], y], lon[1] - lon[0], tolerance),
    ]);
  const cutter = Cutter.onOwnDatum(target, tolerance);
  const batch = new Batch();
  const lines = [...meridians, ...parallels].map((line) => cutter.line(line, batch.add));
  await projectBatch(batch, target, tolerance);
  return lines.flatMap((line) => line());
}
