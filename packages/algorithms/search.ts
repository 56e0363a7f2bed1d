// Binary search in data that is sorted as `sort` leaves it.

import { capture } from '../compiler/capture.js';
import { parallelFor } from '../core/dispatch.js';
import { oneOf } from '../core/validation.js';
import { View } from '../core/view/view.js';
import {
  dtypeFor,
  policyFor,
  refuseRecording,
  type AlgorithmOptions,
  type Indexed,
  type Sequence,
} from './sequence.js';

type Key = number | bigint | boolean;

const precedes = (a: Key, b: Key): boolean => a < b || (b !== b && a === a);

/** The first index whose element fails a test that holds for all before it. */
function partitionPoint(length: number, holdsAt: (index: number) => boolean): number {
  let low = 0;
  let high = length | 0;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holdsAt(middle)) low = (middle + 1) | 0;
    else high = middle | 0;
  }
  return low;
}

/** The first index whose element is not less than `value`. It works on the host and in a kernel. */
export const lowerBound = capture(
  () => [partitionPoint, precedes],
  (sorted: ArrayLike<Key>, value: Key): number =>
    partitionPoint(sorted.length, (index) => precedes(sorted[index], value)),
);

/** The first index whose element is greater than `value`. It works on the host and in a kernel. */
export const upperBound = capture(
  () => [partitionPoint, precedes],
  (sorted: ArrayLike<Key>, value: Key): number =>
    partitionPoint(sorted.length, (index) => !precedes(value, sorted[index])),
);

/** Options of {@link searchSorted}. */
export interface SearchOptions extends AlgorithmOptions {
  /** `left`, the default, gives lower bounds, and `right` upper ones. */
  readonly side?: 'left' | 'right';
}

/** For each value, where it would go in the sorted data. */
export async function searchSorted(
  sorted: Sequence,
  values: Sequence,
  options: SearchOptions = {},
): Promise<View<'int32', 1>> {
  for (const sequence of [sorted, values]) dtypeFor('searchSorted', sequence, options, ['side']);
  refuseRecording('searchSorted');
  const bound =
    oneOf('side', options.side ?? 'left', ['left', 'right']) === 'left' ? lowerBound : upperBound;
  const out = View.zeros([values.length], { dtype: 'int32', label: 'searchSorted' });
  parallelFor(
    'searchSorted',
    policyFor(values.length, options),
    (i, { sorted, values, out, bound }) => void (out[i] = bound(sorted, values[i])),
    { sorted: sorted as Indexed, values: values as Indexed, out, bound },
  );
  return out;
}
