// Measures a tessellation by dense sampling, with none of the library's own geometry.

import { tessellateProjected, tessellateUnprojected } from 'granum/tessellation';

const SAMPLES = 24;

export function unit(lon, lat) {
  const [lambda, phi] = [lon, lat].map((degrees) => (degrees * Math.PI) / 180);
  return [Math.cos(phi) * Math.cos(lambda), Math.cos(phi) * Math.sin(lambda), Math.sin(phi)];
}

export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const cross = (a, b) => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
const minus = (a, b) => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const size = (a) => Math.sqrt(dot(a, a));
export const angle = (a, b) => Math.atan2(size(cross(a, minus(b, a))), dot(a, b));

/** The angle from a point to the nearest point of the arc from a to b. */
export function distanceToArc(point, a, b) {
  const normal = cross(a, minus(b, a));
  const isBeside =
    dot(cross(normal, a), minus(point, a)) > 0 && dot(cross(normal, b), minus(point, b)) < 0;
  if (!isBeside) return Math.min(angle(point, a), angle(point, b));
  return Math.abs(Math.asin(dot(minus(point, a), normal) / size(normal)));
}

/** Either direction, from lines of `[x, y, z?]` to the same. */
export async function tessellate(direction, projection, lines, options) {
  const vertices = lines.flat();
  const [x, y, z] = [0, 1, 2].map((axis) => Float64Array.from(vertices, (vertex) => vertex[axis]));
  let total = 0;
  const rest = {
    offsets: [0, ...lines.map(({ length }) => (total += length))],
    z: vertices[0]?.length > 2 ? z : undefined,
  };
  const result =
    direction === 'projected'
      ? await tessellateProjected(projection, { lon: x, lat: y, ...rest }, options)
      : await tessellateUnprojected(projection, { x, y, ...rest }, options);
  const views = [result.x ?? result.lon, result.y ?? result.lat, result.z].filter(Boolean);
  const columns = await Promise.all(views.map((view) => view.toTypedArray()));
  const offsets = await result.offsets.toArray();
  return lines.map((_, k) =>
    Array.from({ length: offsets[k + 1] - offsets[k] }, (_, j) =>
      columns.map((column) => column[offsets[k] + j]),
    ),
  );
}

/** The worst distance of a straight edge from an arc. Samples that are off the map do not count. */
function strayOf({ kernel }, p, q, a, b) {
  let worst = 0;
  for (let k = 0; k <= SAMPLES; k++) {
    const { x, y } = kernel.inverse(
      ...[0, 1].map((axis) => p[axis] + ((q[axis] - p[axis]) * k) / SAMPLES),
    );
    if (!Number.isNaN(x)) worst = Math.max(worst, distanceToArc(unit(x, y), a, b));
  }
  return worst;
}

/** How far a chain on the map strays from the geodesic between two places. */
export function projectedError(projection, [from, to], chain) {
  const [a, b] = [unit(...from), unit(...to)];
  return chain
    .slice(1)
    .reduce((worst, q, k) => Math.max(worst, strayOf(projection, chain[k], q, a, b)), 0);
}

/** How far a straight edge strays from a chain of geodesics, whose z is the fraction along it. */
export function unprojectedError(projection, [from, to], chain) {
  const at = ([, , t]) => [0, 1].map((axis) => from[axis] + t * (to[axis] - from[axis]));
  return chain.slice(1).reduce((worst, end, k) => {
    const start = chain[k];
    if (Number.isNaN(start[0] + end[0])) return worst;
    return Math.max(worst, strayOf(projection, at(start), at(end), unit(...start), unit(...end)));
  }, 0);
}
