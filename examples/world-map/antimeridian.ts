// The data describes rings on a sphere. A flat map needs them cut along the antimeridian.

/** Longitude and latitude pairs, in degrees. The last point joins the first. */
export type Ring = readonly (readonly number[])[];

/** The longest edge, in degrees, that is drawn as one straight line. */
const MAX_EDGE = 1;

/** The ring with continuous longitudes. One that goes around a pole is closed through it. */
function unwrap(ring: Ring): Ring {
  let turns = 0;
  const points = [...ring, ring[0]].map(([lon, lat], k) => {
    if (k) turns -= Math.round((lon - ring[k - 1][0]) / 360);
    return [lon + 360 * turns, lat];
  });
  if (!turns) return points;
  const pole = ring[0][1] < 0 ? -90 : 90;
  return [...points, [points[points.length - 1][0], pole], [points[0][0], pole]];
}

/** The part of a ring that is west of `side * 180` for side 1, or east of it for side -1. */
function clip(ring: Ring, side: 1 | -1): Ring {
  return ring.flatMap((point, k) => {
    const next = ring[(k + 1) % ring.length];
    const [here, there] = [side * point[0] - 180, side * next[0] - 180];
    const crossing =
      here * there < 0
        ? [[side * 180, point[1] + ((next[1] - point[1]) * here) / (here - there)]]
        : [];
    return here <= 0 ? [point, ...crossing] : crossing;
  });
}

/** The path with points added along its long edges, which the projection will bend. */
export function densify(path: Ring): Ring {
  return path.flatMap((point, k) => {
    const [lon, lat] = point;
    const [toLon, toLat] = path[k + 1] ?? point;
    const steps = Math.ceil(Math.max(Math.abs(toLon - lon), Math.abs(toLat - lat)) / MAX_EDGE);
    if (steps <= 1) return [point];
    return Array.from({ length: steps }, (_, s) => [
      lon + ((toLon - lon) * s) / steps,
      lat + ((toLat - lat) * s) / steps,
    ]);
  });
}

/** Rings within ±180° that together cover what `ring` does. */
export function cutAtAntimeridian(ring: Ring): Ring[] {
  const whole = unwrap(ring);
  if (whole.every(([lon]) => Math.abs(lon) <= 180)) return [densify([...whole, whole[0]])];
  return [-360, 0, 360]
    .map((shift) =>
      clip(
        clip(
          whole.map(([lon, lat]) => [lon + shift, lat]),
          1,
        ),
        -1,
      ),
    )
    .filter((part) => part.some(([lon]) => Math.abs(lon) < 180))
    .map((part) => densify([...part, part[0]]));
}
