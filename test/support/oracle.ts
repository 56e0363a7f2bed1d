import { View, parallelFor } from 'granum';
import { expect } from 'vitest';

/** `count` values of `make(i)`. */
export const range = (count, make = (i) => i) => Array.from({ length: count }, (_, i) => make(i));

/** Inputs whose count is no multiple of a vector, with both signs and both zeros. */
export const SAMPLES = [...range(33, (i) => (i - 12) * 0.75), -0, 1e10, -2147483649.5, NaN];

/** Expects a kernel that stores `f(x[i], i, extra)` to give what calling `f` gives. */
export async function expectAsJavaScript(f, inputs = SAMPLES, extra = {}) {
  using x = View.from(inputs);
  using y = View.zeros([inputs.length]);
  const workunit = (i, { x, y, f, extra }) => {
    y[i] = f(x[i], i, extra);
  };
  parallelFor(inputs.length, workunit, { x, y, f, extra });
  expect(await y.toArray()).toEqual(inputs.map((value, i) => Number(f(value, i, extra))));
}

/** How many Wasm kernels are compiled while `action` runs. */
export async function countCompilations(action) {
  const { Module } = WebAssembly;
  let count = 0;
  WebAssembly.Module = new Proxy(Module, {
    construct: (_, [bytes]) => (count++, new Module(bytes)),
  });
  try {
    await action();
  } finally {
    WebAssembly.Module = Module;
  }
  return count;
}

/** A function with exactly this text, which no tool has rewritten. */
export const fromText = (text) => new Function(`return ${text}`)();
