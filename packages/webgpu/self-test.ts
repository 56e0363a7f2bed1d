// WGSL lets a device's compiler reassociate sums, which undoes float64 pairs, and some drivers end
// a loop after 65,535 steps. Each device is tried on both before it runs a kernel.

import { splitPair } from '../compiler/emit/wgsl/numbers.js';
import { PRELUDE, hiddenFunction, supportFor } from '../compiler/emit/wgsl/support.js';
import { MAP_READ, USAGE } from './flags.js';
import { complaintAbout } from './resource.js';

const CASES = 64;
const LOOP_STEPS = 70_000;
const TOLERANCE = 2 ** -44;

/** Each in WGSL and in JavaScript. The chains give a compiler something to reassociate. */
const TRIALS: readonly [wgsl: string, expected: (a: number, b: number) => number][] = [
  ['pair_add(a, b)', (a, b) => a + b],
  ['pair_mul(a, b)', (a, b) => a * b],
  ['pair_div(a, b)', (a, b) => a / b],
  ['pair_sqrt(a)', (a) => Math.sqrt(a)],
  ['pair_add(pair_mul(a, a), b)', (a, b) => a * a + b],
];

/** A row has the operands, a zero and the loop's length, and then the results. */
const ROW = 3 + TRIALS.length;

function shaderFor(safe: boolean): string {
  const main = `@group(0) @binding(0) var<storage, read_write> rows: array<array<vec2u, ${ROW}>>;
@compute @workgroup_size(${CASES})
fn main(@builtin(local_invocation_index) k: u32) {
  let a = rows[k][0]; let b = rows[k][1];
  ${TRIALS.map(([wgsl], at) => `rows[k][${3 + at}] = ${wgsl};`).join('\n  ')}
  var state = 0u;
  for (var left = rows[k][2].y; left > 0; left--) { state = state * 5 + left; }
  rows[k][2].y = state;
}`;
  return [PRELUDE, main, supportFor(main, safe, hiddenFunction('rows[0][2].x'))].join('\n');
}

async function run(device: GPUDevice, code: string, data: ArrayBuffer): Promise<ArrayBuffer> {
  const size = data.byteLength;
  const rows = device.createBuffer({
    size,
    usage: USAGE.STORAGE | USAGE.COPY_SRC | USAGE.COPY_DST,
  });
  const staging = device.createBuffer({ size, usage: USAGE.MAP_READ | USAGE.COPY_DST });
  try {
    const complaint = await complaintAbout(device, () => {
      const module = device.createShaderModule({ code });
      const pipeline = device.createComputePipeline({
        layout: 'auto',
        compute: { module, entryPoint: 'main' },
      });
      const entries = [{ binding: 0, resource: { buffer: rows } }];
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      pass.setPipeline(pipeline);
      pass.setBindGroup(
        0,
        device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }),
      );
      pass.dispatchWorkgroups(1);
      pass.end();
      encoder.copyBufferToBuffer(rows, 0, staging, 0, size);
      device.queue.writeBuffer(rows, 0, data);
      device.queue.submit([encoder.finish()]);
    });
    if (complaint) throw new Error(`the device refuses its self-test: ${complaint}`);
    await staging.mapAsync(MAP_READ);
    return staging.getMappedRange().slice(0);
  } finally {
    rows.destroy();
    staging.destroy();
  }
}

/** Whether pairs keep 44 bits in this variant. Throws if the device cannot run kernels at all. */
export async function keepsPairs(device: GPUDevice, safe: boolean): Promise<boolean> {
  const given = new Float32Array(2 * ROW * CASES);
  for (let k = 0; k < CASES; k++)
    given.set(
      [...splitPair(Math.PI * 1.37 ** (k - 32)), ...splitPair(Math.E * 0.81 ** (k - 20))],
      2 * ROW * k,
    );
  new Uint32Array(given.buffer)[5] = LOOP_STEPS;
  const found = new Float32Array(await run(device, shaderFor(safe), given.buffer));

  let state = 0;
  for (let left = LOOP_STEPS; left > 0; left--) state = (state * 5 + left) >>> 0;
  if (new Uint32Array(found.buffer)[5] !== state)
    throw new Error(
      "the device's driver ends long loops early. Choose another with GRANUM_ADAPTER",
    );

  return Array.from({ length: CASES }).every((_, k) => {
    const cell = (at: number): number => found[2 * (ROW * k + at)] + found[2 * (ROW * k + at) + 1];
    return TRIALS.every(
      ([, expected], at) => Math.abs(cell(3 + at) / expected(cell(0), cell(1)) - 1) <= TOLERANCE,
    );
  });
}
