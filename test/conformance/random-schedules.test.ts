import * as granum from 'granum';
import { afterAll, describe, expect, it } from 'vitest';
import { ARRAY_TYPES } from '../../packages/compiler/dtype.js';
import { forced } from '../../packages/core/tuning/variant.js';
import { fromText } from '../support/oracle.js';
import { Random } from '../support/random.js';
import { EXHAUSTIVE, HAS_COMPILER } from '../support/system.js';
import { INPUTS, LENGTH, MOST, MOST_ALONG, OUTPUTS, SIDE, randomLoop } from './random-loop.js';

const { MDRangePolicy, RangePolicy, TeamPolicy, View, explain, finalize, initialize } = granum;

// FIRST_SEED and KERNELS select a longer run.
const FIRST_SEED = Number(process.env.FIRST_SEED ?? 1);
const KERNELS = Number(process.env.KERNELS ?? (EXHAUSTIVE ? 264 : 66));
const NATIVE_EVERY = Number(process.env.NATIVE_EVERY ?? (EXHAUSTIVE ? 3 : 13));
const seeds = Array.from({ length: KERNELS }, (_, k) => FIRST_SEED + k);

const SPECIAL = [0, -0, NaN, Infinity, -Infinity, 2 ** 31 - 1, -(2 ** 31)];

function shapeOf(name) {
  const columns = { P: 3, Q: 4 }[name.at(-1)];
  if (columns) return [MOST + 8, columns];
  return /[A-Z]/.test(name) ? [SIDE, SIDE] : [name === 'od2' ? SIDE * SIDE : LENGTH];
}

/** The numbers and the elements of a kernel's arguments. With `isBad`, some indices are out of range. */
function sampleFor({ kind, used, isAlongMatrix }, random, isBad) {
  const length = (most) => random.pick([most, most - random.below(20), 1 + random.below(most), 3]);
  const numbers = {
    n: length(isAlongMatrix ? MOST_ALONG : MOST),
    m: length(MOST_ALONG),
    l: length(MOST_ALONG),
    r: random.below(5),
    x: random.pick([0.1, -2, 7]),
  };
  // A plain loop adds in another order than a reduction, so its terms are kept from cancelling.
  const rarity = ['reduce', 'scan', 'team'].includes(kind) ? 0 : random.pick([0, 0, 0.02]);
  const scale = random.pick([4, 600, 2 ** 33]);
  const value = () =>
    random.chance(rarity) ? random.pick(SPECIAL) : (random.next() - 0.4) * scale;
  const index = () =>
    isBad && random.chance(0.03) ? random.pick([-1, 5000 + random.below(99)]) : random.below(SIDE);
  if (isBad && random.chance(0.5)) numbers[random.pick(['n', 'm', 'l'])] += random.pick([9, 150]);
  const dtypes = { ...INPUTS, ...OUTPUTS, od2: 'float64', at: 'int32' };
  const arrays = used
    .filter((name) => dtypes[name])
    .map((name) => {
      const shape = shapeOf(name);
      const length = shape.reduce((size, extent) => size * extent);
      const elements = ARRAY_TYPES[dtypes[name]].from({ length }, name === 'at' ? index : value);
      return { name, shape, dtype: dtypes[name], elements };
    });
  return { numbers, arrays, precision: random.pick(['float64', 'float64', undefined]) };
}

function launchOf({ kind, text, reducer, isGrid }, { numbers, arrays, precision }) {
  const views = arrays.map(({ name, shape, dtype, elements }) => {
    const view = View.zeros(shape, { dtype });
    view.allocation.elements.set(elements);
    return [name, view];
  });
  const { n, m } = numbers;
  const policy = isGrid
    ? new MDRangePolicy([0, 0], [n, m], { precision })
    : kind === 'team'
      ? new TeamPolicy(n, 1, { precision })
      : new RangePolicy(0, n, { precision });
  const args = { ...numbers, ...Object.fromEntries(views) };
  const pattern = kind === 'reduce' || kind === 'scan' ? kind : 'for';
  const options = { pattern, reducer: kind === 'reduce' ? granum[reducer] : undefined };
  return { policy, workunit: fromText(text), args, options, views };
}

/** What a launch leaves: its value and outputs, or its error. */
async function outcomeOf(kernel, sample, seen) {
  const { policy, workunit, args, options, views } = launchOf(kernel, sample);
  const { parallelFor, parallelReduce, parallelScan } = granum;
  const run = { for: parallelFor, reduce: parallelReduce, scan: parallelScan }[options.pattern];
  try {
    seen?.add(explain(policy, workunit, args, options).schedule);
    const value = await run(policy, workunit, args, ...(options.reducer ? [options.reducer] : []));
    const outputs = views.filter(([name]) => name[0] === 'o');
    return { value, outputs: outputs.map(([, view]) => view.allocation.elements.slice()) };
  } catch (error) {
    if (!/out of range/.test(error.message)) throw error;
    return { error: error.message };
  } finally {
    for (const [, view] of views) view.dispose();
  }
}

/** The same from a plain loop, for a kernel that needs nothing of Granum's. */
function plainOutcome({ kind, text, isGrid }, { numbers, arrays }) {
  const copies = arrays.map(({ elements }) => elements.slice());
  const args = { ...numbers };
  arrays.forEach(({ name, shape: [rows, columns] }, k) => {
    const row = (_, at) => copies[k].subarray(at * columns, (at + 1) * columns);
    args[name] = columns ? Array.from({ length: rows }, row) : copies[k];
  });
  if (!['map', 'grid', 'product', 'row'].includes(kind)) return undefined;
  const workunit = fromText(text);
  for (let i = 0; i < numbers.n; i++) {
    if (isGrid) for (let j = 0; j < numbers.m; j++) workunit(i, j, args);
    else workunit(i, args);
  }
  return { value: undefined, outputs: copies.filter((_, k) => arrays[k].name[0] === 'o') };
}

/** The first difference between two outcomes, in words. */
function difference(actual, expected) {
  const [ours, theirs] = [actual, expected].map(({ value, error }) => error ?? value);
  const show = (value) =>
    JSON.stringify(value, (_, x) => (typeof x === 'number' ? [x, `${1 / x}`].join() : x));
  if (show(ours) !== show(theirs)) return `${show(ours)} is not ${show(theirs)}`;
  for (const [k, output] of (expected.outputs ?? []).entries()) {
    const at = output.findIndex((value, place) => !Object.is(value, actual.outputs[k][place]));
    if (at >= 0) return `output ${k} has ${actual.outputs[k][at]} at ${at}, not ${output[at]}`;
  }
  return undefined;
}

const familyOf = ({ lanes, axis, lifts, tiles, transposes }) =>
  [lanes, axis, lifts, tiles, transposes].join();

describe('a random loop', () => {
  const seen = new Set();
  afterAll(() => {
    forced.pick = undefined;
    return finalize();
  });

  it.each(seeds)('has the same bits and errors on every schedule (seed %i)', async (seed) => {
    const random = new Random(-seed);
    const kernel = randomLoop(seed);
    const generators = HAS_COMPILER && seed % NATIVE_EVERY === 0 ? ['wasm', 'native'] : ['wasm'];
    for (const isBad of [false, true]) {
      const sample = sampleFor(kernel, random, isBad);
      const about = `${kernel.text}\n${JSON.stringify(sample.numbers)} ${sample.precision}`;
      forced.pick = undefined;
      await initialize({ space: 'serial', codegen: 'js' });
      const expected = await outcomeOf(kernel, sample);
      const plain = !expected.error && sample.precision && plainOutcome(kernel, sample);
      if (plain) expect(difference(expected, plain), about).toBeUndefined();
      for (const codegen of isBad && !expected.error ? [] : generators) {
        // Each kind of schedule runs, with its lesser choices drawn at random.
        const tried = new Set();
        for (let left = 1; left;) {
          let chosen;
          forced.pick = (all) => {
            const families = [...new Set(all.map(familyOf))].filter((one) => !tried.has(one));
            tried.add(families[0]);
            left = families.length - 1;
            return (chosen = random.pick(all.filter((one) => familyOf(one) === families[0])));
          };
          await initialize({ space: random.pick(['serial', 'threads']), threads: 3, codegen });
          const actual = await outcomeOf(kernel, sample, seen);
          const how = `${about}\n${codegen} ${JSON.stringify(chosen)}`;
          expect(difference(actual, expected), how).toBeUndefined();
        }
      }
    }
  });

  it('has met every feature of a schedule', () => {
    const all = [...seen].join('\n');
    const features = [
      'scalar code',
      'across iterations',
      'across the iterations of axis 0',
      'along an inner loop',
      'outer loop as an axis',
      'iterations interleaved',
      'rows interleaved',
      'panel',
      'split from the edges',
      'by shuffles',
      'by transposes',
      'lanes of 16 bits',
      'lanes of 64 bits',
      'plain operations',
      'a copy for each thread',
    ];
    expect(features.filter((feature) => !all.includes(feature))).toEqual([]);
  });
});
