// A problem with its arrays, ready to run on Granum or as plain JavaScript.

import {
  MDRangePolicy,
  RangePolicy,
  View,
  fence,
  graph,
  parallelFor,
  parallelReduce,
  parallelScan,
} from 'granum';
import { checksum, initialValue, type ArraySpec, type Problem } from './workload.js';

/** Options of a policy that the benchmark varies. */
export type Tuning = NonNullable<ConstructorParameters<typeof RangePolicy>[2]>;

/** A problem that can run. */
export interface Instance {
  run(repeats: number, tuning?: Tuning): Promise<void>;
  /** Runs once on fresh output, and returns that output's checksum. */
  check(tuning?: Tuning): Promise<number>;
  dispose(): void;
}

/** The initial values of a problem's array number `k`. */
export function initialValues(k: number, { shape, between }: ArraySpec): Float64Array {
  const values = new Float64Array(shape.reduce((size, extent) => size * extent));
  for (let i = 0; i < values.length; i++) values[i] = initialValue(k, i, between);
  return values;
}

/** The problem on Views. */
export function onGranum(
  { pattern, begin, end, workunit, arrays, numbers, schedule, earlier }: Problem,
  dtype: 'float64' | 'float32' = 'float64',
): Instance {
  const specs = Object.entries(arrays);
  const make = (k: number): View =>
    View.from(initialValues(k, specs[k][1]), { shape: specs[k][1].shape, dtype });
  const views = specs.map((_, k) => make(k));
  const args: Record<string, unknown> = {
    ...numbers,
    ...Object.fromEntries(specs.map(([name], k) => [name, views[k]])),
  };
  const launch = { for: parallelFor, reduce: parallelReduce, scan: parallelScan }[pattern] as (
    ...call: unknown[]
  ) => unknown;
  let value: unknown;
  return {
    async run(repeats, tuning) {
      const options = { schedule, ...tuning };
      const policy =
        begin.length > 1
          ? new MDRangePolicy(begin, end, options)
          : new RangePolicy(begin[0], end[0], options);
      const launches =
        earlier && graph(() => [...earlier, workunit].forEach((f) => launch(policy, f, args)));
      for (let k = 0; k < repeats; k++)
        value = launches?.submit() ?? launch(policy, workunit, args);
      value = await value;
      await fence();
    },
    async check(tuning) {
      const last = specs.length - 1;
      views[last].dispose();
      args[specs[last][0]] = views[last] = make(last);
      await this.run(1, tuning);
      return pattern === 'reduce'
        ? (value as number)
        : checksum((await views[last].toTypedArray()) as Float64Array);
    },
    dispose: () => views.forEach((view) => view.dispose()),
  };
}

let loops = 0;

/** The same function in plain loops over typed arrays. A matrix is an array of rows. */
export function onPlainJavaScript({
  pattern,
  begin,
  end,
  workunit,
  arrays,
  numbers,
  earlier = [],
}: Problem): Instance {
  const args: Record<string, unknown> = { ...numbers };
  let output: Float64Array = new Float64Array();
  Object.entries(arrays).forEach(([name, spec], k) => {
    const values = (output = initialValues(k, spec));
    const [rows, columns] = spec.shape;
    args[name] = columns
      ? Array.from({ length: rows }, (_, i) => values.subarray(i * columns, (i + 1) * columns))
      : values;
  });
  // Each workunit gets a loop of its own, or the engine could not inline it.
  const heads = begin.map(
    (first, axis) => `for (let i${axis} = ${first}; i${axis} < ${end[axis]}; i${axis}++)`,
  );
  const parameters = [
    ...begin.map((_, axis) => `i${axis}`),
    ...{ for: [], reduce: ['sum'], scan: ['sum', 'true'] }[pattern],
  ];
  const call = `${pattern === 'for' ? '' : 'sum ='} f(${parameters.join()}, args);`;
  const body = (): string =>
    `return () => { let sum = 0; ${heads.join(' ')} ${call} return sum; }; // ${loops++}`;
  const stages = [...earlier, workunit].map(
    (f) => new Function('f', 'args', body())(f, args) as () => number,
  );
  const loop = (): number => stages.reduce((_, stage) => stage(), 0);
  return {
    async run(repeats) {
      for (let k = 0; k < repeats; k++) loop();
    },
    async check() {
      const value = loop();
      return pattern === 'reduce' ? value : checksum(output);
    },
    dispose: () => undefined,
  };
}

/** What a problem's times are divided by. */
export function itemsOf({ items, begin, end }: Problem): number {
  return items ?? end.reduce((count, last, axis) => count * (last - begin[axis]), 1);
}
