import { isBig } from '../compiler/dtype.js';
import { parallelScan } from '../core/dispatch.js';
import { Sum, isSingleReducer, type Reducer } from '../core/reducers.js';
import { invalid } from '../core/validation.js';
import { View } from '../core/view/view.js';
import {
  checkLengths,
  dtypeFor,
  policyFor,
  refuseRecording,
  sharing,
  type AlgorithmOptions,
  type DTypeIn,
  type ElementIn,
  type Indexed,
  type Sequence,
} from './sequence.js';

/** Options of a scan. */
export interface ScanOptions<T, Out> extends AlgorithmOptions {
  /** By default, a sum. */
  readonly reducer?: Reducer<T>;
  /** Where the result goes, which may be the data. By default a new View of its dtype, or of int32 for bool. */
  readonly out?: Out;
}

/** The forms of a scan. */
export interface Scan {
  <
    S extends Sequence,
    Out extends Sequence = View<DTypeIn<S> extends 'bool' ? 'int32' : DTypeIn<S>, 1>,
  >(
    data: S,
    options?: ScanOptions<ElementIn<S>, Out>,
  ): Promise<Out>;
}

// The low 64 bits are the same for signed and unsigned elements.
const BIG_SUM: Reducer<bigint> = { init: () => 0n, join: (a, b) => BigInt.asIntN(64, a + b) };

async function scan(
  label: string,
  data: Sequence,
  options: ScanOptions<unknown, Sequence>,
): Promise<Sequence> {
  const dtype = dtypeFor(label, data, options, ['reducer', 'out']);
  const reducer = (options.reducer ?? (isBig(dtype) ? BIG_SUM : Sum)) as Reducer<number>;
  if (!isSingleReducer(reducer))
    throw invalid(`The reducer of ${label}`, reducer, 'an object with `init` and `join`');
  if (!options.out) refuseRecording(`${label} without \`out\``);
  const out =
    options.out ?? View.zeros([data.length], { dtype: dtype === 'bool' ? 'int32' : dtype, label });
  dtypeFor(label, out);
  checkLengths(label, data, out);
  if (sharing(data, out) === 'some')
    throw new Error(`The \`out\` of ${label} overlaps its data. Pass the data itself, or a copy.`);
  await parallelScan(
    label,
    policyFor(data.length, options),
    (i, before, final, { data, out, reducer, label }) => {
      const after = reducer.join(before, data[i]);
      if (final) out[i] = label === 'inclusiveScan' ? after : before;
      return after;
    },
    { data: data as Indexed, out: out as Indexed, reducer, label },
    reducer,
  );
  return out;
}

/** For each element, the join of it and all before it. */
export const inclusiveScan = ((data: Sequence, options = {}) =>
  scan('inclusiveScan', data, options)) as Scan;

/** For each element, the join of all before it. */
export const exclusiveScan = ((data: Sequence, options = {}) =>
  scan('exclusiveScan', data, options)) as Scan;
