import {
  RangePolicy,
  View,
  explain,
  finalize,
  graph,
  initialize,
  parallelFor,
  parallelReduce,
} from 'granum';
import { afterAll, describe, expect, it } from 'vitest';
import { ARRAY_TYPES } from '../../packages/compiler/dtype.js';
import { BACKENDS, fromEveryBackend } from '../support/backends.js';
import { LIBRARY_MATH } from '../support/library-math.js';
import { Random } from '../support/random.js';
import { COLUMNS, INPUTS, OUTPUTS, randomKernel } from './random-kernel.js';

// FIRST_SEED and KERNELS select a longer run.
const FIRST_SEED = Number(process.env.FIRST_SEED ?? 1);
const KERNELS = Number(process.env.KERNELS ?? 200);
// A C build takes about a second, so by default native code gets one kernel in this many.
const NATIVE_EVERY = Number(process.env.NATIVE_EVERY ?? 11);
const backendsFor = (seed) =>
  BACKENDS.filter(({ codegen }) => codegen !== 'native' || seed % NATIVE_EVERY === 0);

const SPECIAL = [0, -0, NaN, Infinity, -Infinity, 1, -1, 0.5, 2 ** 31, -(2 ** 31), 2 ** 53, 5e-324];

function randomCase(random) {
  const n = random.pick([1, 7, 8, 21, 43]);
  const number = () =>
    random.chance(0.15)
      ? random.pick(SPECIAL)
      : (random.next() - 0.5) * random.pick([4, 20, 1e3, 1e10]);
  const inputs = Object.entries(INPUTS).map(([name, dtype]) => [
    name,
    ARRAY_TYPES[dtype].from({ length: n }, number),
  ]);
  const scalar = () => random.pick([0, 1, 2, 3, -2, 6, 2.5, 70000, 2 ** 31 - 1, 2 ** 40, -0]);
  return { n, inputs, scalars: { n, p: scalar(), q: scalar(), flag: random.chance(0.5) } };
}

/** Runs one kernel, or several one after another. */
function asPlainJavaScript(texts, reduces, { n, inputs, scalars }) {
  const workunits = [texts]
    .flat()
    .map((text) => new Function('Math', `return ${text}`)(LIBRARY_MATH));
  const workunit = workunits.pop();
  const rows = (dtype) => Array.from({ length: n }, () => new ARRAY_TYPES[dtype](COLUMNS));
  const outputs = Object.entries(OUTPUTS).map(([name, dtype]) => [name, rows(dtype)]);
  const args = { ...scalars, ...Object.fromEntries([...inputs, ...outputs]) };
  for (const earlier of workunits) for (let i = 0; i < n; i++) earlier(i, args);
  let sum = 0;
  for (let i = 0; i < n; i++) {
    if (reduces) sum = workunit(i, sum, args);
    else workunit(i, args);
  }
  return { sum, outputs: outputs.map(([, matrix]) => matrix.map((row) => [...row])) };
}

function argumentsFor({ n, inputs, scalars }, layout) {
  const outputs = Object.entries(OUTPUTS).map(([name, dtype]) => [
    name,
    View.zeros([n, COLUMNS], { dtype, layout }),
  ]);
  const views = inputs.map(([name, array]) => [name, View.from(array)]);
  return { ...scalars, ...Object.fromEntries([...views, ...outputs]) };
}

async function compiled(text, reduces, sample, { layout, precision }) {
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

const seeds = Array.from({ length: KERNELS }, (_, k) => FIRST_SEED + k);

describe('a random kernel', () => {
  afterAll(finalize);

  it.each(seeds)('gives the bits of plain JavaScript on every back end (seed %i)', async (seed) => {
    const random = new Random(-seed);
    const reduces = seed % 3 === 0;
    const text = randomKernel(seed, reduces);
    const options = { layout: random.pick(['left', 'right']) };
    // The second launch meets code that was specialized for the numbers of the first.
    for (const sample of [randomCase(random), randomCase(random)]) {
      const expected = asPlainJavaScript(text, reduces, sample);
      for (const actual of await fromEveryBackend(
        () => compiled(text, reduces, sample, options),
        backendsFor(seed),
      )) {
        expect(actual, text).toEqual(expected);
      }
    }
  });

  it.each(seeds.filter((seed) => seed % 4 === 0))(
    'gives the same float32 bits on every back end (seed %i)',
    async (seed) => {
      const reduces = seed % 3 === 0;
      const text = randomKernel(seed, reduces);
      const sample = randomCase(new Random(seed));
      const [first, ...others] = await fromEveryBackend(
        () => compiled(text, reduces, sample, { precision: 'float32' }),
        backendsFor(seed),
      );
      for (const other of others) expect(other, text).toEqual(first);
    },
  );

  it.each(seeds.filter((seed) => seed % 8 === 3))(
    'gives the bits of plain JavaScript when it is fused with others (seed %i)',
    async (seed) => {
      const sample = randomCase(new Random(seed));
      const texts = [
        randomKernel(seed, false),
        randomKernel(-seed, false),
        randomKernel(seed + 1, true),
      ];
      const expected = asPlainJavaScript(texts, true, sample);
      const fused = async () => {
        const args = argumentsFor(sample, 'right');
        const [first, second, last] = texts.map((text) => new Function(`return ${text}`)());
        const policy = new RangePolicy(0, sample.n, { chunkSize: 16, precision: 'float64' });
        const launches = graph(() => {
          parallelFor(policy, first, args);
          parallelFor(policy, second, args);
          void parallelReduce(policy, last, args);
        });
        expect(launches.explain()).toHaveLength(1);
        const [sum] = await launches.submit();
        return {
          sum,
          outputs: await Promise.all(Object.keys(OUTPUTS).map((name) => args[name].toArray())),
        };
      };
      for (const actual of await fromEveryBackend(fused, backendsFor(seed)))
        expect(actual, texts.join('\n')).toEqual(expected);
    },
  );

  it('is vectorized, so that these tests reach the vectorizer', async () => {
    await initialize({ codegen: 'wasm' });
    for (let seed = 1; seed <= 20; seed++) {
      const workunit = new Function(`return ${randomKernel(seed, false)}`)();
      const sample = randomCase(new Random(seed));
      expect(explain(sample.n, workunit, argumentsFor(sample, 'right')).vectorized).toBe(true);
    }
  });
});
