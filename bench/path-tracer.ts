// The example's path tracer as a workunit, against the same functions in a plain loop.

import { fence, initialize, parallelFor } from 'granum';
import { paint } from '../examples/path-tracer/scene.js';
import { figure, table } from './markdown.js';
import { race, stopwatch, type Contender } from './measure.js';

const [WIDTH, HEIGHT, SAMPLES] = [160, 90, 8];
const TARGET = 3;

/** Races them on one thread, and gives the table. */
export async function racePathTracer(): Promise<string> {
  const pictureOf = (): Parameters<typeof paint>[0] => ({
    width: WIDTH,
    height: HEIGHT,
    pixels: new Uint8ClampedArray(4 * WIDTH * HEIGHT),
  });
  const [plain, compiled] = [pictureOf(), pictureOf()];
  const workunit = (at: number): void => paint(compiled, at, SAMPLES);
  const contender = (name: 'js' | 'wasm' | 'native'): Contender => ({
    name,
    async time(repeats) {
      await initialize({ space: 'serial', codegen: name, tune: false });
      return stopwatch(() => {
        for (let k = 0; k < repeats; k++) {
          if (name !== 'js') parallelFor(WIDTH * HEIGHT, workunit);
          else for (let at = 0; at < WIDTH * HEIGHT; at++) paint(plain, at, SAMPLES);
        }
        return fence();
      });
    },
  });
  const contenders = (['js', 'wasm', 'native'] as const).map(contender);
  // A first launch compiles, which would pass for a slow run.
  for (const one of contenders) await one.time(1);
  const timings = await race(contenders);
  if (plain.pixels.some((value, k) => Math.abs(value - compiled.pixels[k]) > 1))
    throw new Error("The workunit's picture differs from the plain loop's.");
  const rows = [...timings].map(([name, { median }]) => {
    const ratio = timings.get('js')!.median / median;
    const text = name === 'js' ? '' : `${figure(ratio)}×`;
    const title = { js: 'a plain loop', wasm: 'Wasm', native: 'native code' }[name]!;
    return [title, figure(1000 * median), text && ratio < TARGET ? `*${text}*` : text];
  });
  return table(['as', 'ms', 'speed-up'], rows);
}
