// Cuts an operation's rows into batches, runs them on the worker pool, and joins what they give.

import { describeSpace, parallelTasks } from 'granum';
import { countOf, type Arrays } from '../column/arrays.js';
import { concatRows, sliceRows, takeRows } from '../column/select.js';
import { checkFinite, errorOf, type Failure } from './failure.js';
import { taskUrl } from './installed.js';
import { ROW_OPERATIONS, type Gives, type RowOperationName } from './row-operations.js';
import { runBatch, type Batch, type Outputs } from './task.js';

/** A row costs about as much as this many coordinates, beside its own. */
const ROW_WEIGHT = 8;
/** In coordinates: less is not worth a message, and more blocks the caller's event loop for long. */
const LIGHTEST = 4096;
const HEAVIEST = 131072;
/** Rows cost very different times, so each thread gets several batches. */
const BATCHES_PER_THREAD = 8;

/** An operation on whole columns. */
export interface Job extends Batch {
  /** The rows of `a` to work on, if not all in order. */
  readonly rows?: Int32Array;
  /** Where the batches run. */
  readonly space?: string;
}

/** The first row of each batch, and then the number of rows. */
function cut({ a, b, rows, partners }: Job, threads: number): number[] {
  const size = (rows ?? a.types).length;
  const weights = new Float64Array(size);
  let [total, shared] = [0, 0];
  for (let k = 0; k < size; k++) {
    const other = b ? countOf(b, partners?.[k] ?? k) : 0;
    const isRepeat = partners && partners[k] === partners[k - 1];
    total += weights[k] = ROW_WEIGHT + countOf(a, rows?.[k] ?? k) + (isRepeat ? 0 : other);
    if (isRepeat) shared = Math.max(shared, other);
  }
  const even = total / (threads * BATCHES_PER_THREAD);
  // Every batch copies and indexes a shared geometry again, which a small one does not repay.
  const least = Math.max(LIGHTEST, Math.min(shared, total / (2 * threads)));
  const target = Math.max(least, Math.min(even, HEAVIEST));
  const starts = [0];
  for (let k = 0, weight = 0; k < size - 1; k++) {
    if ((weight += weights[k]) < target) continue;
    starts.push(k + 1);
    weight = 0;
  }
  return [...starts, size];
}

/** Copies, since sending part of a typed array to a worker would send all of it. */
function batchOf(job: Job, begin: number, end: number): Batch {
  const { name, args, pattern, rows, b } = job;
  const a = rows ? takeRows(job.a, rows.subarray(begin, end)) : sliceRows(job.a, begin, end);
  const common = { name, args, pattern, a, values: job.values?.slice(begin, end) };
  if (!job.partners) return { ...common, b: b && sliceRows(b, begin, end) };
  const used: number[] = [];
  const partners = job.partners.slice(begin, end).map((row) => {
    if (used.at(-1) !== row) used.push(row);
    return used.length - 1;
  });
  return { ...common, b: takeRows(b!, used), partners };
}

function join(gives: Gives, outputs: Outputs[Gives][], size: number): Outputs[Gives] {
  if (gives === 'geometry') return concatRows(outputs as Arrays[]);
  if (gives === 'text') return (outputs as Outputs['text'][]).flat();
  const all = gives === 'bool' ? new Uint8Array(size) : new Float64Array(size);
  (outputs as Float64Array[]).reduce((at, part) => (all.set(part, at), at + part.length), 0);
  return all;
}

/** Runs a job. `blame` may restate a failure, whose row counts in the job's order. */
export async function runJob<G extends Gives>(
  method: string,
  job: Job & { readonly name: RowOperationName<G> },
  blame = (failure: Failure): Failure => failure,
): Promise<Outputs[G]> {
  const { gives, takesNaN } = ROW_OPERATIONS[job.name as RowOperationName];
  if (!takesNaN) {
    checkFinite(method, job.a);
    if (job.b) checkFinite(method, job.b, 'the other geometry');
  }
  const { concurrency, isDevice } = describeSpace(job.space);
  const threads = isDevice ? describeSpace('threads').concurrency : concurrency;
  const starts = cut(job, threads);
  const batches = starts.slice(1).map((end, k) => batchOf(job, starts[k], end));
  const url = taskUrl();
  const answers = await parallelTasks(`GEOS ${method}`, url ?? 'data:,', 'runBatch', batches, {
    space: url ? job.space : 'serial',
    local: runBatch,
  });
  const outputs = answers.map((answer, k) => {
    if ('output' in answer) return answer.output;
    throw errorOf(method, blame({ ...answer.failure, row: starts[k] + answer.failure.row! }));
  });
  return join(gives, outputs, starts.at(-1)!) as Outputs[G];
}
