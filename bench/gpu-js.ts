// Wasm against gpu.js in its `webasm` mode, both in float32 and on one thread. A gpu.js kernel
// returns one element and cannot change its inputs, so it has no dot, scan or nstream.

import { initialize } from 'granum';
import { race, stopwatch } from './measure.js';
import { requirePeer } from './npm-peers.js';
import { difference } from './suite/compare.js';
import { ArraySpec, Instance, type Kernel } from './suite/index.js';

interface GpuJsKernel {
  (...inputs: unknown[]): Float32Array;
  kernel: { constructor: { mode: string } };
  destroy(): void;
}

interface GpuJs {
  GPU: new (settings: object) => { createKernel(source: string, settings: object): GpuJsKernel };
}

const NORMAL = `function normal(d) {
  const k = 1 / (1 + 0.2316419 * Math.abs(d));
  const series = k * (0.31938153 + k * (-0.356563782 + k * (1.781477937 + k * (-1.821255978 + k * 1.330274429))));
  const tail = 0.3989422804014327 * Math.exp(-0.5 * d * d) * series;
  return d > 0 ? 1 - tail : tail;
}`;

/** Bodies of kernels on the flat inputs, with `i` the element of the flat output and `N` the size. */
const BODIES: Record<string, string> = {
  copy: 'return a[i];',
  mul: 'return 0.4 * c[i];',
  add: 'return a[i] + b[i];',
  triad: 'return b[i] + 0.4 * c[i];',
  stencil: `if (column < 1 || row < 1 || column > N - 2 || row > N - 2) return 0;
    return 0.25 * (u[i - N] + u[i + N] + u[i - 1] + u[i + 1]);`,
  transpose: 'return u[column * N + row];',
  matvec: 'let sum = 0; for (let j = 0; j < N; j++) sum += A[i * N + j] * x[j]; return sum;',
  mandelbrot: `const cx = -2 + 2.5 * column / N; const cy = -1.25 + 2.5 * row / N;
    let x = 0; let y = 0; let steps = 0;
    for (let k = 0; k < 100; k++) {
      if (x * x + y * y > 4) break;
      const next = x * x - y * y + cx; y = 2 * x * y + cy; x = next; steps++;
    }
    return steps;`,
  'black-scholes': `const spread = 0.3 * Math.sqrt(years[i]);
    const d = (Math.log(spot[i] / strike[i]) + 0.065 * years[i]) / spread;
    return spot[i] * normal(d) - strike[i] * Math.exp(-0.02 * years[i]) * normal(d - spread);`,
  haversine: `const north = Math.sin((lat2[i] - lat1[i]) / 2); const east = Math.sin((lon2[i] - lon1[i]) / 2);
    const h = north * north + Math.cos(lat1[i]) * Math.cos(lat2[i]) * east * east;
    return 2 * 6371 * Math.atan2(Math.sqrt(h), Math.sqrt(Math.max(0, 1 - h)));`,
  mercator: 'const sine = Math.sin(lat[i]); return 0.5 * Math.log((1 + sine) / (1 - sine));',
  // One component at a time would do the work three times, so gpu.js gets a vector for a result.
  nbody: `let fx = 0; let fy = 0; let fz = 0;
    for (let j = 0; j < N; j++) {
      const dx = x[j] - x[i]; const dy = y[j] - y[i]; const dz = z[j] - z[i];
      const squared = dx * dx + dy * dy + dz * dz + 0.0001;
      const pull = mass[j] / (squared * Math.sqrt(squared));
      fx += pull * dx; fy += pull * dy; fz += pull * dz;
    }
    return [fx, fy, fz];`,
};

/** One kernel, in nanoseconds for one item. */
export interface GpuJsRow {
  readonly name: string;
  /** The mode that gpu.js used: it may fall back to plain JavaScript. */
  readonly mode: string;
  readonly peer: number;
  readonly wasm: number;
}

/** The kernels with `n` × `n` outputs, and those with that many items of work. */
const GRIDS = ['stencil', 'transpose', 'mandelbrot'];
const QUADRATIC = [...GRIDS, 'matvec', 'nbody'];

/** Both round to float32, each in its own way, and some of Mandelbrot's orbits are chaotic. */
const AGREEMENT = { tolerance: 1e-2, outliers: 1e-2 };

const flatten = (rows: ArrayLike<unknown>): Float32Array =>
  typeof rows[0] === 'number'
    ? (rows as Float32Array)
    : Float32Array.from((rows as Float32Array[]).flatMap((row) => [...row]));

function inFloat32(kernel: Kernel): Kernel {
  const args: Kernel['args'] = (n) =>
    Object.fromEntries(
      Object.entries(kernel.args(n)).map(([name, spec]) => [
        name,
        typeof spec === 'number' ? spec : new ArraySpec(spec.shape, 'float32', spec.valueAt),
      ]),
    );
  return { ...kernel, args };
}

/** Measures those of the kernels that gpu.js can express, at the large size. */
export async function raceGpuJs(kernels: readonly Kernel[]): Promise<GpuJsRow[]> {
  const gpu = new (requirePeer<GpuJs>('gpu.js').GPU)({ mode: 'webasm' });
  await initialize({ space: 'serial', codegen: 'wasm' });
  const rows = [];
  for (const ours of kernels.filter(({ name }) => name in BODIES)) {
    const { name, sizes } = ours;
    const n = sizes[1];
    const granum = new Instance(inFloat32(ours), n);
    // In each of these kernels, the last array is the output.
    const inputs = Object.keys(granum.args).filter((key) => typeof granum.args[key] !== 'number');
    const output = inputs.pop()!;
    const arrays = inputs.map((key) => granum.elements(key).slice());
    const isGrid = GRIDS.includes(name);
    const indices = isGrid
      ? `const row = this.thread.y; const column = this.thread.x; const i = row * N + column;`
      : 'const i = this.thread.x;';
    const body = (indices + BODIES[name]).replaceAll(/\bN\b/g, 'this.constants.n');
    const kernel = gpu.createKernel(`function (${inputs.join()}) { ${body} }`, {
      output: isGrid ? [n, n] : [n],
      constants: { n },
      constantTypes: { n: name === 'mandelbrot' ? 'Float' : 'Integer' },
      functions: name === 'black-scholes' ? [NORMAL] : [],
      loopMaxIterations: 1e6,
    });
    await granum.run();
    const wrong = difference(
      output,
      granum.elements(output),
      flatten(kernel(...arrays)),
      AGREEMENT,
    );
    if (wrong) throw new Error(`${name} in float32 differs from gpu.js: ${wrong}.`);
    const timings = await race([
      { name: 'wasm', time: (repeats) => stopwatch(() => granum.run(repeats)) },
      {
        name: 'peer',
        time: (repeats) =>
          stopwatch(() => {
            for (let k = 0; k < repeats; k++) kernel(...arrays);
          }),
      },
    ]);
    const items = QUADRATIC.includes(name) ? n * n : n;
    const [wasm, peer] = [...timings.values()].map(({ median }) => (1e9 * median) / items);
    rows.push({ name, mode: kernel.kernel.constructor.mode, peer, wasm });
    kernel.destroy();
    granum.dispose();
  }
  return rows;
}
