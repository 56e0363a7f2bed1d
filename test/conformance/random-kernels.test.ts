import { RangePolicy, finalize, graph, parallelFor, parallelReduce } from 'granum';
import { afterAll, beforeEach, describe, expect, it } from 'vitest';
import { forced } from '../../packages/core/tuning/variant.js';
import { HOST_BACKENDS, fromEveryBackend } from '../support/backends.js';
import { Random } from '../support/random.js';
import { EXHAUSTIVE } from '../support/system.js';
import { argumentsFor, asPlainJavaScript, compiled, randomCase } from './random-case.js';
import { OUTPUTS, randomKernel } from './random-kernel.js';

// FIRST_SEED and KERNELS select a longer run.
const FIRST_SEED = Number(process.env.FIRST_SEED ?? 1);
const KERNELS = Number(process.env.KERNELS ?? (EXHAUSTIVE ? 200 : 50));
// A C build takes about a second, so by default native code gets one kernel in this many.
const NATIVE_EVERY = Number(process.env.NATIVE_EVERY ?? 11);
const backendsFor = (seed) =>
  HOST_BACKENDS.filter(({ codegen }) => codegen !== 'native' || seed % NATIVE_EVERY === 0);

const seeds = Array.from({ length: KERNELS }, (_, k) => FIRST_SEED + k);

describe('a random kernel', () => {
  const picked = [];
  beforeEach(({ task }) => {
    const random = new Random(Number(/\d+(?=\))/.exec(task.name)));
    // The cost model would choose scalar code for most of these kernels.
    forced.pick = (all) => {
      const wanted = all.filter(({ lanes }) => lanes === 'across');
      picked.push(random.pick(wanted.length && random.chance(0.75) ? wanted : all));
      return picked.at(-1);
    };
  });
  afterAll(() => {
    forced.pick = undefined;
    return finalize();
  });

  it.each(seeds)(
    'gives the bits of plain JavaScript on every host back end (seed %i)',
    async (seed) => {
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
    },
  );

  it.each(seeds.filter((seed) => seed % 4 === 0))(
    'gives the same float32 bits on every host back end (seed %i)',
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

  // A browser runs the bundle, on which nothing can be forced.
  it.skipIf('document' in globalThis)('has had lanes forced on it', () => {
    expect(picked.filter(({ lanes }) => lanes === 'across').length).toBeGreaterThan(KERNELS);
  });
});
