// The countries as a picture in longitude and latitude.

import { View } from 'granum';
import { feature } from 'topojson-client';
import type { GeometryCollection, Topology } from 'topojson-specification';

const [WIDTH, HEIGHT] = [4096, 2048];
const FILLS = ['#e9e2c9', '#d5dfbd', '#ecd6bd', '#dcd5e0', '#cfe0d4', '#efdcd6'];

/** Follows a ring across the antimeridian, and closes one that winds around the south pole. */
function trace(path: Path2D, ring: readonly number[][]): void {
  let last = ring[0][0];
  path.moveTo(last, ring[0][1]);
  for (const [longitude, latitude] of ring)
    path.lineTo((last = longitude - 360 * Math.round((longitude - last) / 360)), latitude);
  if (Math.abs(last - ring[0][0]) < 180) return;
  path.lineTo(last, -91);
  path.lineTo(ring[0][0], -91);
}

/** Pixels as RGBA bytes, in rows from the north. */
export async function drawTexture(): Promise<View<'uint32', 2>> {
  const url = new URL('../../node_modules/world-atlas/countries-110m.json', import.meta.url);
  const atlas = (await (await fetch(url)).json()) as Topology<{ countries: GeometryCollection }>;
  const pen = new OffscreenCanvas(WIDTH, HEIGHT).getContext('2d', { willReadFrequently: true })!;
  pen.fillStyle = '#a9cbe3';
  pen.fillRect(0, 0, WIDTH, HEIGHT);
  feature(atlas, atlas.objects.countries).features.forEach(({ geometry }, k) => {
    const path = new Path2D();
    if (geometry.type === 'Polygon') geometry.coordinates.forEach((ring) => trace(path, ring));
    if (geometry.type === 'MultiPolygon')
      geometry.coordinates.flat().forEach((ring) => trace(path, ring));
    pen.fillStyle = FILLS[k % FILLS.length];
    for (const turn of [-1, 0, 1]) {
      pen.setTransform(WIDTH / 360, 0, 0, -HEIGHT / 180, WIDTH * (0.5 + turn), HEIGHT / 2);
      pen.fill(path);
    }
  });
  const { buffer } = pen.getImageData(0, 0, WIDTH, HEIGHT).data;
  return View.from(new Uint32Array(buffer), { shape: [HEIGHT, WIDTH], label: 'countries' });
}
