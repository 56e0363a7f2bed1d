// Goode's homolosine: the sinusoidal map up to the parallel that is as long on Mollweide's, and
// that map beyond it (Snyder and Voxland 1989).

import { capture } from 'granum';
import { MARGIN, RADIANS, SLACK, withSign } from '../geodesy/angles.js';
import type { ProjectionMethod } from '../method.js';
import { longitudeAt, pseudocylindrical, type Parallels } from './families/pseudocylindrical.js';
import { MOLLWEIDE } from './mollweide.js';

const JOIN = (40 + 44 / 60 + 11.8 / 3600) * RADIANS;

/** The parallels, when Mollweide's are moved toward the equator by `drop`. */
function joined(drop: number): Parallels {
  return {
    atLatitude: capture(
      () => [drop, JOIN, MOLLWEIDE, withSign],
      (phi) => {
        if (Math.abs(phi) <= JOIN) return { width: Math.cos(phi), y: phi };
        const { width, y } = MOLLWEIDE.atLatitude(phi);
        return { width, y: y - withSign(drop, phi) };
      },
    ),
    atHeight: capture(
      () => [drop, JOIN, MOLLWEIDE, withSign],
      (y) =>
        Math.abs(y) <= JOIN
          ? { width: Math.cos(y), phi: y }
          : MOLLWEIDE.atHeight(y + withSign(drop, y)),
    ),
  };
}

export const homolosine: ProjectionMethod = {
  name: 'goode',
  title: 'Goode homolosine',
  isSpherical: true,
  // PROJ rounds the drop here, which leaves a step of 22 m at the join.
  setup: () => pseudocylindrical(joined(0.0528)),
};

/** The western edge, the central meridian and the eastern edge of each lobe, in degrees. */
const NORTH = [
  [-180, -100, -40],
  [-40, 30, 180],
];
const SOUTH = [
  [-180, -160, -100],
  [-100, -60, -20],
  [-20, 20, 80],
  [80, 140, 180],
];

/** The lobe at a longitude or easting. A cut belongs to the lobe on its west. */
const lobeAt = capture(
  () => [NORTH, SOUTH, RADIANS, SLACK],
  (x: number, y: number) => {
    const among = (lobes: number[][]): number[] =>
      lobes.reduce((found, lobe) => (x > lobe[0] * RADIANS + SLACK ? lobe : found));
    const [west, middle, east] = y >= 0 ? among(NORTH) : among(SOUTH);
    return { west: west * RADIANS, middle: middle * RADIANS, east: east * RADIANS };
  },
);

export const interruptedHomolosine: ProjectionMethod = {
  name: 'igh',
  title: 'Interrupted Goode homolosine',
  isSpherical: true,
  setup() {
    const { atLatitude, atHeight } = joined(MOLLWEIDE.atLatitude(JOIN).y - JOIN);
    return {
      forward: capture(
        () => [atLatitude, lobeAt],
        (lambda, phi) => {
          const { middle } = lobeAt(lambda, phi);
          const { width, y } = atLatitude(phi);
          return { x: middle + (lambda - middle) * width, y };
        },
      ),
      inverse: capture(
        () => [atHeight, lobeAt, longitudeAt, MARGIN],
        (x, y) => {
          const { west, middle, east } = lobeAt(x, y);
          const { width, phi } = atHeight(y);
          const reach = x < middle ? middle - west : east - middle;
          const lambda = longitudeAt(x - middle, width, reach);
          return { x: Math.abs(lambda) <= reach + MARGIN ? middle + lambda : NaN, y: phi };
        },
      ),
      scale: 1,
      outline: {
        lobes: [
          ...NORTH.map(([west, , east]) => ({ west, east, south: 0, north: 90 })),
          ...SOUTH.map(([west, , east]) => ({ west, east, south: -90, north: 0 })),
        ],
      },
    };
  },
};
