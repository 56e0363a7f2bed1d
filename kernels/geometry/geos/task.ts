// One batch of rows through GEOS. Workers load this module, so it must not import `granum`.

import type { Arrays } from '../column/arrays.js';
import { causeOf, type Failure } from './failure.js';
import { withoutRepeats } from './repeats.js';
import { ROW_OPERATIONS, type RowOperation, type RowOperationName } from './row-operations.js';
import { withGeos, type Geos, type Pointer } from './session.js';

/** Rows, and what to do with them. */
export interface Batch {
  readonly name: RowOperationName;
  readonly a: Arrays;
  readonly b?: Arrays;
  /** The row of `b` for each row of `a`, if it is not the same one. Equal ones are neighbours. */
  readonly partners?: Int32Array;
  /** The first argument for each row. NaN makes the row count as null. */
  readonly values?: Float64Array;
  /** The arguments of all rows. */
  readonly args: readonly number[];
  readonly pattern?: string;
}

/** What a batch gives, by what its operation gives for a row. */
export interface Outputs {
  geometry: Arrays;
  bool: Uint8Array;
  number: Float64Array;
  text: (string | null)[];
}

/** A batch's output, or its first failure. */
export type Answer = { readonly output: Outputs[keyof Outputs] } | { readonly failure: Failure };

/** Takes the result of each row in turn. That of a null row is undefined. */
interface Sink {
  add(result: number | string | undefined): void;
  finish(): Outputs[keyof Outputs];
}

function sinkFor(geos: Geos, { gives }: RowOperation, { a, b }: Batch): Sink {
  if (gives === 'geometry') {
    const { add, finish } = geos.collector(!!(a.z ?? b?.z));
    return { add: (result) => add((result as Pointer) ?? 0), finish };
  }
  const results: (number | string | undefined)[] = [];
  const finish = {
    bool: () => Uint8Array.from(results, (result) => +!!result),
    number: () => Float64Array.from(results, Number),
    text: () => results.map((result) => (result as string) ?? null),
  }[gives];
  return { add: (result) => results.push(result), finish };
}

function runRows(geos: Geos, batch: Batch): Answer {
  const { partners, values, args, pattern = '' } = batch;
  const operation: RowOperation = ROW_OPERATIONS[batch.name];
  const tidy = operation.relates ? withoutRepeats : (arrays: Arrays): Arrays => arrays;
  const [a, b] = [tidy(batch.a), batch.b && tidy(batch.b)];
  const sink = sinkFor(geos, operation, batch);
  const size = a.types.length;
  let row = 0;
  /** The rows that have one partner, whose geometry and indexes are made once. */
  const runGroup = (): void => {
    const partner = partners?.[row] ?? row;
    const isMissing = b && !b.types[partner];
    const other = b && !isMissing ? geos.geometryOf(b, partner, operation.keepsEmpties) : 0;
    // Its indexes are built only when a test needs them.
    const prepared = partners && other ? geos.prepare(other) : 0;
    const runRow = (): void => {
      if (isMissing || !a.types[row] || Number.isNaN(values?.[row])) return sink.add(undefined);
      const own = values ? [values[row], ...args] : args;
      sink.add(
        operation.run({
          geos,
          a: geos.geometryOf(a, row, operation.keepsEmpties),
          b: other,
          prepared,
          args: own,
          pattern,
        }),
      );
    };
    do geos.scope(runRow);
    while (++row < size && partners?.[row] === partner);
  };
  try {
    while (row < size) geos.scope(runGroup);
    return { output: sink.finish() };
  } catch (error) {
    return { failure: { cause: causeOf(error), row } };
  }
}

/** Runs a batch on this thread. */
export function runBatch(batch: Batch): Promise<Answer> {
  return withGeos((geos) => runRows(geos, batch));
}
