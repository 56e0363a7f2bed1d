import { View, parallelFor } from 'granum';
import { expect } from 'vitest';
import { float64 } from './backends.js';

/** `count` values of `make(i)`. */
export const range = (count, make = (i) => i) => Array.from({ length: count }, (_, i) => make(i));

/** Inputs whose count is no multiple of a vector, with both signs and both zeros. */
export const SAMPLES = [...range(33, (i) => (i - 12) * 0.75), -0, 1e10, -2147483649.5, NaN];

/**
 * Expects equal numbers. Where float64 has fewer than 53 bits, what needs more may be off by that
 * many bits of `scale`, the size of the numbers that went into it, or of itself.
 */
export function expectNumbers(actual, expected, scale = () => 0) {
  const unit = 2 ** -float64.bits;
  const isRounded = (value, k) =>
    float64.bits < 53 &&
    !(Number.isInteger(value) && Math.abs(value) <= 1 / unit) &&
    Math.abs(actual[k] - value) <= unit * Math.max(Math.abs(value), scale(k));
  expect(actual).toEqual(
    expected.map((value, k) => (Number.isFinite(value) && isRounded(value, k) ? actual[k] : value)),
  );
}

/** Expects a kernel that stores `f(x[i], i, extra)` to give what calling `f` gives. */
export async function expectAsJavaScript(f, inputs = SAMPLES, extra = {}) {
  using x = View.from(inputs);
  using y = View.zeros([inputs.length]);
  const workunit = (i, { x, y, f, extra }) => {
    y[i] = f(x[i], i, extra);
  };
  parallelFor(inputs.length, workunit, { x, y, f, extra });
  expectNumbers(
    await y.toArray(),
    inputs.map((value, i) => Number(f(value, i, extra))),
    (i) => Math.abs(inputs[i]) || 0,
  );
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
