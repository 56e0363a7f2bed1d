// Copies of the elements that pass a test.

import { parallelFor, parallelScan } from '../core/dispatch.js';
import { invalid } from '../core/validation.js';
import { View } from '../core/view/view.js';
import {
  dtypeFor,
  policyFor,
  refuseRecording,
  type AlgorithmOptions,
  type DTypeIn,
  type ElementIn,
  type Indexed,
  type Sequence,
} from './sequence.js';

interface Selection<A> {
  readonly data: Indexed;
  readonly test: (data: Indexed, i: number, args: A) => unknown;
  readonly args: A;
}

async function select<A>(
  label: string,
  selection: Selection<A>,
  options: AlgorithmOptions,
): Promise<View> {
  const { data } = selection;
  const dtype = dtypeFor(label, data, options);
  refuseRecording(label);
  using kept = View.zeros([data.length], { dtype, label });
  const count = await parallelScan(
    label,
    policyFor(data.length, options),
    (i, before, final, { selection: { data, test, args }, kept }) => {
      if (!test(data, i, args)) return before;
      if (final) kept[before] = data[i];
      return before + 1;
    },
    { selection, kept: kept as Indexed },
  );
  const out = View.zeros([count], { dtype, label });
  parallelFor(label, policyFor(count, options), (i, { out, kept }) => void (out[i] = kept[i]), {
    out,
    kept,
  });
  return out;
}

/** A new View of the elements for which `predicate(element, index, args)` holds, in order. It is compiled as a workunit is. */
export async function copyIf<S extends Sequence, A = undefined>(
  data: S,
  predicate: (element: ElementIn<S>, index: number, args: A) => unknown,
  args?: A,
  options: AlgorithmOptions = {},
): Promise<View<DTypeIn<S>, 1>> {
  if (typeof predicate !== 'function') throw invalid("copyIf's predicate", predicate, 'a function');
  const given = { predicate, args: args as A };
  const test: Selection<typeof given>['test'] = (data, i, { predicate, args }) =>
    predicate(data[i] as ElementIn<S>, i, args);
  return (await select('copyIf', { data: data as Indexed, test, args: given }, options)) as View<
    DTypeIn<S>,
    1
  >;
}

function startsRun(data: Indexed, i: number): boolean {
  if (i === 0) return true;
  const [before, element] = [data[i - 1], data[i]];
  return before !== element && (before === before || element === element);
}

/** A new View with the first of each run of equal elements. NaNs count as equal. Sort first to drop all repeats. */
export async function unique<S extends Sequence>(
  data: S,
  options: AlgorithmOptions = {},
): Promise<View<DTypeIn<S>, 1>> {
  return (await select(
    'unique',
    { data: data as Indexed, test: startsRun, args: undefined },
    options,
  )) as View<DTypeIn<S>, 1>;
}
