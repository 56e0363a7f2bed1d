// Running sums and products along the middle axis of (outer, length, inner).

import { capture, parallelFor, type DType, type View } from 'granum';
import type { Call } from '../basis/call.js';
import { NO_CAST, castFor, type Cast } from '../basis/casts.js';
import { isFloat } from '../basis/dtypes.js';
import { accumulatorOf, operatorOf } from './folds.js';
import { asGrid, over, read, termOf, type Grid, type Term } from './terms.js';

/** A long line is cut into blocks of this many, if there are too few lines to share out. */
const BLOCK = 4096;
const FEW_LINES = 64;

interface Job {
  readonly term: Term;
  readonly join: (a: unknown, b: unknown) => unknown;
  readonly identity: unknown;
  readonly skips: 'NaN' | 'nothing';
  readonly length: number;
  readonly size: number;
  /** Gets each block's total. */
  readonly totals?: Grid;
  /** For each block, the total up to its end. */
  readonly carries?: Grid;
  readonly out?: Grid;
  readonly cast: Cast;
}

const scanBlock = capture(
  () => [read],
  (o: number, block: number, j: number, job: Job): void => {
    const { carries, totals, out, cast } = job;
    const end = Math.min(job.length, (block + 1) * job.size);
    let total = carries && block > 0 ? carries.get(o, block - 1, j) : job.identity;
    for (let k = block * job.size; k < end; k++) {
      const x = read(job.term, [o, k, j]);
      total = job.join(total, job.skips === 'NaN' && x !== x ? job.identity : x);
      if (out) out.set(o, k, j, cast.wrap(cast.convert(total as never) as never));
    }
    if (totals) totals.set(o, block, j, total);
  },
);

/** Writes the running sum or product of `input`, which is read as the dtype of `out`. */
export function scanInto(
  call: Call,
  out: View,
  kind: 'sum' | 'prod',
  input: View,
  skipsNaN = false,
): void {
  if (!out.size) return;
  const [outer, length, inner] = input.shape;
  const running: DType = accumulatorOf(out.dtype);
  const isInexact = isFloat(running);
  const { join, identity } = operatorOf(kind, running);
  // A product of floats stays in order: a block could overflow before it met a zero.
  const isCut = outer * inner < FEW_LINES && length > BLOCK && !(isInexact && kind === 'prod');
  const size = isCut ? BLOCK : length;
  const shape = [outer, Math.ceil(length / size), inner] as const;
  const job = {
    term: termOf(input, isInexact ? out.dtype : running),
    join,
    // Only -0 leaves every first element as it is.
    identity: identity === 0 && !skipsNaN ? -0 : identity,
    skips: skipsNaN && isInexact ? 'NaN' : 'nothing',
    length,
    size,
    cast: NO_CAST,
  } as Job;
  const carries = isCut ? call.empty(shape, running) : undefined;
  if (carries) {
    const totals = call.empty(shape, running);
    parallelFor(call.name, over(call, shape), scanBlock, { ...job, totals: asGrid(totals) });
    scanInto(call, carries, kind, totals);
  }
  const last = {
    ...job,
    carries: carries && asGrid(carries),
    out: asGrid(out),
    cast: castFor(running, out.dtype),
  };
  parallelFor(call.name, over(call, shape), scanBlock, last);
}
