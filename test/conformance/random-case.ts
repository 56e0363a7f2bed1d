// Runs a random kernel on random inputs, as plain JavaScript and as a launch.

import { RangePolicy, View, parallelFor, parallelReduce } from 'granum';
import { ARRAY_TYPES } from '../../packages/compiler/dtype.js';
import { LIBRARY_MATH } from '../support/library-math.js';
import { COLUMNS, INPUTS, OUTPUTS } from './random-kernel.js';

const SPECIAL = [0, -0, NaN, Infinity, -Infinity, 1, -1, 0.5, 2 ** 31, -(2 ** 31), 2 ** 53, 5e-324];

/** Inputs for a kernel. `adjust` changes each of their numbers. */
export function randomCase(random, adjust = (value) => value) {
  const n = random.pick([1, 7, 8, 21, 43]);
  const number = () =>
    random.chance(0.15)
      ? random.pick(SPECIAL)
      : (random.next() - 0.5) * random.pick([4, 20, 1e3, 1e10]);
  const inputs = Object.entries(INPUTS).map(([name, dtype]) => [
    name,
    ARRAY_TYPES[dtype].from({ length: n }, () => adjust(number())),
  ]);
  const scalar = () => random.pick([0, 1, 2, 3, -2, 6, 2.5, 70000, 2 ** 31 - 1, 2 ** 40, -0]);
  return { n, inputs, scalars: { n, p: scalar(), q: scalar(), flag: random.chance(0.5) } };
}

/** Runs one kernel, or several one after another. `watcher` gives a coarse kernel its `$` and `$$`. */
export function asPlainJavaScript(texts, reduces, { n, inputs, scalars }, watcher = {}) {
  const workunits = [texts]
    .flat()
    .map((text) =>
      new Function('Math', '$', '$$', `return ${text}`)(
        LIBRARY_MATH,
        watcher.exact,
        watcher.inexact,
      ),
    );
  const workunit = workunits.pop();
  const rows = (dtype) => Array.from({ length: n }, () => new ARRAY_TYPES[dtype](COLUMNS));
  const outputs = Object.entries(OUTPUTS).map(([name, dtype]) => [name, rows(dtype)]);
  const args = { ...scalars, ...Object.fromEntries([...inputs, ...outputs]) };
  for (const earlier of workunits) for (let i = 0; i < n; i++) earlier(i, args);
  let sum = 0;
  for (let i = 0; i < n; i++) {
    watcher.row = i;
    if (reduces) sum = workunit(i, sum, args);
    else workunit(i, args);
  }
  return { sum, outputs: outputs.map(([, matrix]) => matrix.map((row) => [...row])) };
}

export function argumentsFor({ n, inputs, scalars }, layout) {
  const outputs = Object.entries(OUTPUTS).map(([name, dtype]) => [
    name,
    View.zeros([n, COLUMNS], { dtype, layout }),
  ]);
  const views = inputs.map(([name, array]) => [name, View.from(array)]);
  return { ...scalars, ...Object.fromEntries([...views, ...outputs]) };
}

export async function compiled(text, reduces, sample, { layout, precision }) {
  const args = argumentsFor(sample, layout);
  const policy = new RangePolicy(0, sample.n, { precision, chunkSize: 16 });
  const sum = await (reduces ? parallelReduce : parallelFor)(
    policy,
    new Function(`return ${text}`)(),
    args,
  );
  return {
    sum: sum ?? 0,
    outputs: await Promise.all(Object.keys(OUTPUTS).map((name) => args[name].toArray())),
  };
}
