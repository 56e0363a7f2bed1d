// A map by its pixels: each is projected back to the globe once, and coloured anew as the globe turns.

import { RangePolicy, View, parallelFor } from 'granum';
import { createProjection, listProjections, type Projection } from 'granum/projections';
import { element, enqueue } from './page.js';
import { drawTexture } from './texture.js';

const canvas = element<HTMLCanvasElement>('map');
const { width, height } = canvas;
/** The unit vector of each pixel, or NaN off the map. */
const points = View.zeros([width * height, 3], {
  dtype: 'float32',
  layout: 'left',
  label: 'points',
});
const pixels = View.zeros([width * height], { dtype: 'uint32', label: 'pixels' });
/** How far the globe is turned, in radians. */
const turn = { east: 0, north: 0 };

function unproject({ kernel, bounds, domain }: Projection): void {
  const step = 1.02 * Math.max(bounds.width / width, bounds.height / height);
  const [left, top] = [
    (bounds.xMin + bounds.xMax - step * width) / 2,
    (bounds.yMin + bounds.yMax + step * height) / 2,
  ];
  const { frame, south, north, lobes } = domain;
  const region = {
    south,
    north,
    west: lobes[0].west,
    east: Math.max(...lobes.map(({ east }) => east)),
  };
  const args = { kernel, frame, region, points, step, left, top, width };
  parallelFor(
    'unproject',
    new RangePolicy(0, points.length, { precision: 'float64' }),
    (i, { kernel, frame, region, points, step, left, top, width }) => {
      const [x, y] = [
        left + step * ((i % width) + 0.5),
        top - step * (Math.floor(i / width) + 0.5),
      ];
      const place = kernel.inverse(x, y);
      // A cylindrical map repeats, and some inverses answer for points beyond the map's edge.
      const back = kernel.forward(place.x, place.y);
      const native = frame.forward(place.x, place.y);
      const isShown =
        Math.abs(back.x - x) + Math.abs(back.y - y) < step &&
        native.y >= region.south &&
        native.y <= region.north &&
        native.x >= region.west &&
        native.x <= region.east;
      const [lambda, phi] = [(place.x * Math.PI) / 180, isShown ? (place.y * Math.PI) / 180 : NaN];
      points[i][0] = Math.cos(phi) * Math.cos(lambda);
      points[i][1] = Math.cos(phi) * Math.sin(lambda);
      points[i][2] = Math.sin(phi);
    },
    args,
  );
}

async function paint(texture: View<'uint32', 2>): Promise<void> {
  const start = performance.now();
  const args = {
    points,
    pixels,
    texture,
    east: turn.east,
    cos: Math.cos(turn.north),
    sin: Math.sin(turn.north),
  };
  parallelFor(
    'paint',
    new RangePolicy(0, pixels.length, { fastMath: true }),
    (i, { points, pixels, texture, east, cos, sin }) => {
      const [x, y, z] = [points[i][0], points[i][1], points[i][2]];
      if (!(z <= 1)) return void (pixels[i] = 0);
      const turns = (Math.atan2(y, cos * x - sin * z) + east) / (2 * Math.PI) + 0.5;
      const u = turns - Math.floor(turns);
      const v = Math.acos(Math.max(-1, Math.min(1, sin * x + cos * z))) / Math.PI;
      const [rows, columns] = [texture.shape[0], texture.shape[1]];
      const colour =
        texture[Math.min(rows - 1, Math.floor(v * rows))][
          Math.min(columns - 1, Math.floor(u * columns))
        ];
      // A graticule every 30°, by taking an eighth off each channel.
      const isOnLine =
        Math.abs(12 * u - Math.round(12 * u)) * Math.sin(Math.PI * v) < 0.008 ||
        Math.abs(6 * v - Math.round(6 * v)) < 0.008;
      pixels[i] =
        isOnLine && Math.abs(v - 0.5) < 0.42 ? colour - ((colour >>> 3) & 0x1f1f1f) : colour;
    },
    args,
  );
  const { buffer } = await pixels.toTypedArray();
  canvas
    .getContext('2d')!
    .putImageData(new ImageData(new Uint8ClampedArray(buffer as ArrayBuffer), width), 0, 0);
  const degrees = [turn.east, turn.north].map((angle) => ((180 * angle) / Math.PI).toFixed(0));
  element('frame').textContent =
    `Turned by ${degrees[0]}° east and ${degrees[1]}° north. This frame took ${(performance.now() - start).toFixed(1)} ms.`;
}

/** Wires up the map. Returns what draws it again. */
export async function startMap(): Promise<() => Promise<void>> {
  const texture = await drawTexture();
  const entries = listProjections();
  const [list, slider] = [
    element<HTMLSelectElement>('projection'),
    element<HTMLInputElement>('position'),
  ];
  entries.forEach(({ title }, k) => list.add(new Option(title, String(k))));
  slider.max = String(entries.length - 1);
  list.value = slider.value = String(entries.findIndex(({ name }) => name === 'eqearth'));

  let [shown, isQueued] = ['', false];
  const draw = async (): Promise<void> => {
    isQueued = false;
    const { definition } = entries[Number(list.value)];
    if (definition !== shown) unproject(await createProjection(definition));
    shown = definition;
    await paint(texture);
  };
  const drawSoon = (): void => {
    if (!isQueued) requestAnimationFrame(() => void enqueue(draw));
    isQueued = true;
  };
  const drag = (right: number, down: number): void => {
    const perPixel = (2 * Math.PI) / canvas.clientWidth;
    turn.east = (turn.east - right * perPixel) % (2 * Math.PI);
    turn.north = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, turn.north + down * perPixel));
    drawSoon();
  };
  list.onchange = () => ((slider.value = list.value), drawSoon());
  slider.oninput = () => ((list.value = slider.value), drawSoon());
  canvas.onpointerdown = ({ pointerId }) => canvas.setPointerCapture(pointerId);
  canvas.onpointermove = ({ buttons, movementX, movementY }) =>
    void (buttons && drag(movementX, movementY));
  canvas.onkeydown = (event) => {
    const step = {
      ArrowLeft: [-10, 0],
      ArrowRight: [10, 0],
      ArrowUp: [0, -10],
      ArrowDown: [0, 10],
    }[event.key];
    if (!step) return;
    event.preventDefault();
    drag(step[0], step[1]);
  };
  return draw;
}
