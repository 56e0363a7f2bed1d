import { expect, it } from 'vitest';
import { EXHAUSTIVE } from '../../support/system.js';
import { CASES, faultsIn } from './cases.js';
import { DEBUG, GPUS, WASM, backends, on } from './support.js';

/** Nearly every case is a kernel of its own, so the slow compilers get every so-manieth. */
const STEPS = EXHAUSTIVE ? { auto: 6, native: 20 } : { auto: 200, wasm: 17 };
const EVERY = process.env.EVERY_CASE ? {} : STEPS;

/** Beside a jump of these, an operand that is rounded to the GPU's 48 bits lands on the other side. */
const JUMPS = /^(remainder|fmod|floorDivide|round|rint)$/;
const hasDoubles = ({ args }) => /"float64"|\.\d/.test(JSON.stringify(args));

on(backends(WASM, DEBUG, ...GPUS), 'the results of NumPy, xarray and scikit-learn', (backend) => {
  const isGpu = backend.space === 'webgpu';
  it.each(Object.keys(CASES))('come out for %s', async (topic) => {
    const cases = CASES[topic]
      .filter((one) => !(isGpu && JUMPS.test(one.name) && hasDoubles(one)))
      .filter((_, k) => k % (EVERY[backend.codegen] ?? 1) === 0);
    expect(cases.length).toBeGreaterThan(0);
    expect(await faultsIn(cases, isGpu ? 44 : 53)).toEqual([]);
  });
});
