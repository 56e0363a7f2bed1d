// A projection inside a workunit of one's own.

import { createProjection } from 'granum/projections';

export const EQUAL_EARTH = '+proj=eqearth +R=6371008.8';

const { kernel } = await createProjection(EQUAL_EARTH);

/** A View or a typed array. */
type Numbers = Record<number, number>;

/** The workunit that projects one vertex. */
export const projectVertex = (
  i: number,
  { lon, lat, x, y }: Record<'lon' | 'lat' | 'x' | 'y', Numbers>,
): void => {
  const point = kernel.forward(lon[i], lat[i]);
  x[i] = point.x;
  y[i] = point.y;
};
