// The webgpu space against hand-written WGSL on the same device and buffers.

import { readFileSync } from 'node:fs';
import {
  MDRangePolicy,
  View,
  fence,
  finalize,
  initialize,
  parallelFor,
  parallelReduce,
} from 'granum';
import { bufferOf, getDevice } from 'granum/webgpu';
import { projectVertex } from '../examples/world-map/kernels.js';
import { USAGE } from '../packages/webgpu/flags.js';
import { figure, table } from './markdown.js';
import { race, stopwatch, type Contender } from './measure.js';

const SIDE = 1024;
const COUNT = SIDE * SIDE;
const SCALAR = 0.375;
const GOAL = 0.9;
const COMPILE_SECONDS = 5;

type Vectors = Record<'a' | 'b' | 'c', View<'float32' | 'float64', 1>>;
type Grids = Record<'u' | 'out', View<'float32' | 'float64', 2>>;

interface Problem {
  readonly name: string;
  launch(data: Vectors & Grids): Promise<number> | void;
  /** The entry points of the peer, each with its workgroups. */
  readonly byHand: readonly [entryPoint: string, x: number, y?: number][];
  /** Which View has the result, an element of it, and its value. */
  readonly probe: readonly [view: 'a' | 'out', index: number, expected: number];
}

const [first, second] = [(i: number): number => (i % 7) ** 2, (i: number): number => i % 3];
const MIDDLE = COUNT / 2 + 100;
let product = 0;
for (let i = 0; i < COUNT; i++) product += first(i) * second(i);

const PROBLEMS: readonly Problem[] = [
  {
    name: 'triad',
    launch: ({ a, b, c }) =>
      parallelFor(COUNT, (i, { a, b, c, s }) => void (a[i] = b[i] + s * c[i]), {
        a,
        b,
        c,
        s: SCALAR,
      }),
    byHand: [['triad', COUNT / 256]],
    probe: ['a', MIDDLE, first(MIDDLE) + SCALAR * second(MIDDLE)],
  },
  {
    name: 'dot',
    launch: ({ a, b, c }) =>
      parallelReduce(COUNT, (i, sum, { b, c }) => sum + b[i] * c[i], { b, c }, a.subview(0)),
    byHand: [
      ['dot_groups', 256],
      ['dot_total', 1],
    ],
    probe: ['a', 0, product],
  },
  {
    name: 'stencil',
    launch: ({ u, out }) =>
      parallelFor(
        new MDRangePolicy([1, 1], [SIDE - 1, SIDE - 1]),
        (i, j, { u, out }) =>
          void (out[i][j] = 0.25 * (u[i - 1][j] + u[i + 1][j] + u[i][j - 1] + u[i][j + 1])),
        { u, out },
      ),
    byHand: [['stencil', SIDE / 64, SIDE / 4]],
    probe: [
      'out',
      MIDDLE,
      0.25 * [-SIDE, SIDE, -1, 1].reduce((sum, step) => sum + first(MIDDLE + step), 0),
    ],
  },
];

function dataIn(dtype: 'float32' | 'float64'): Vectors & Grids {
  const [b, c] = [first, second].map((make) =>
    View.from(
      Float64Array.from({ length: COUNT }, (_, i) => make(i)),
      { dtype },
    ),
  );
  const [a, out] = [View.zeros([COUNT], { dtype }), View.zeros([SIDE, SIDE], { dtype })];
  return { a, b, c, out, u: View.from(b, { shape: [SIDE, SIDE] }) };
}

async function peerFor(
  { name, byHand }: Problem,
  data: Vectors & Grids,
): Promise<(repeats: number) => Promise<unknown>> {
  const device = await getDevice();
  const module = device.createShaderModule({
    code: readFileSync('bench/peers/by-hand.wgsl', 'utf8'),
  });
  const given = device.createBuffer({ size: 16, usage: USAGE.UNIFORM | USAGE.COPY_DST });
  device.queue.writeBuffer(given, 0, Uint32Array.of(COUNT, SIDE));
  device.queue.writeBuffer(given, 8, Float32Array.of(SCALAR));
  const views = name === 'stencil' ? [data.out, data.u, data.c] : [data.a, data.b, data.c];
  const resources = [...(await Promise.all(views.map(bufferOf))), { buffer: given }];
  const types = ['storage', 'read-only-storage', 'read-only-storage', 'uniform'] as const;
  const layout = device.createBindGroupLayout({
    entries: types.map((type, binding) => ({ binding, visibility: 4, buffer: { type } })),
  });
  const group = device.createBindGroup({
    layout,
    entries: resources.map((resource, binding) => ({ binding, resource })),
  });
  const pipelines = byHand.map(([entryPoint]) =>
    device.createComputePipeline({
      layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
      compute: { module, entryPoint },
    }),
  );
  return (repeats) => {
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    pass.setBindGroup(0, group);
    for (let k = 0; k < repeats * byHand.length; k++) {
      const [, x, y] = byHand[k % byHand.length];
      pass.setPipeline(pipelines[k % byHand.length]);
      pass.dispatchWorkgroups(x, y);
    }
    pass.end();
    device.queue.submit([encoder.finish()]);
    return device.queue.onSubmittedWorkDone();
  };
}

async function measure(problem: Problem): Promise<string[]> {
  const contenders: Contender[] = [];
  const views: View[] = [];
  for (const name of ['by hand', 'float32', 'float64'] as const) {
    const data = dataIn(name === 'by hand' ? 'float32' : name);
    const ours = (repeats: number): Promise<unknown> =>
      Promise.all([...Array.from({ length: repeats }, () => problem.launch(data)), fence()]);
    const run = name === 'by hand' ? await peerFor(problem, data) : ours;
    await run(1);
    const [view, index, expected] = problem.probe;
    const actual = (await data[view].toTypedArray())[index];
    if (!(Math.abs(actual / expected - 1) < 1e-5))
      throw new Error(`${problem.name}, ${name}: ${actual} is not ${expected}.`);
    contenders.push({ name, time: (repeats) => stopwatch(() => run(repeats)) });
    views.push(...Object.values(data));
  }
  const [peer, narrow, wide] = [...(await race(contenders)).values()];
  for (const view of views) view.dispose();
  const ratio = `${figure(peer.median / narrow.median)}× ±${Math.round(100 * narrow.spread)}%`;
  return [
    problem.name,
    `${figure((1e9 * peer.median) / COUNT)} ±${Math.round(100 * peer.spread)}%`,
    peer.median / narrow.median < GOAL ? `*${ratio}*` : ratio,
    `${figure(wide.median / narrow.median)}×`,
  ];
}

/** The section of docs/performance.md. */
export async function raceWebGpu(): Promise<string> {
  const { adapter } = await initialize({ space: 'webgpu' });
  const [lon, lat, x, y] = Array.from({ length: 4 }, () => View.zeros([1]));
  const seconds = await stopwatch(
    () => (parallelFor(1, projectVertex, { lon, lat, x, y }), fence()),
  );
  const rows = [];
  for (const problem of PROBLEMS) rows.push(await measure(problem));
  await finalize();
  const compile = seconds > COMPILE_SECONDS ? `*${figure(seconds)} s*` : `${figure(seconds)} s`;
  return [
    table(
      ['kernel', 'by hand, ns', 'float32, speed over that', 'float64, time over float32'],
      rows,
    ),
    `The map's kernel takes ${compile} from its first launch to its result. The adapter is ${adapter}.`,
  ].join('\n\n');
}
