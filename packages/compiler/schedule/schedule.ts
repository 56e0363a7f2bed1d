/**
 * How a kernel's iterations run on one thread. Every schedule gives the same bits, so the fastest
 * may be found by trying. A pass leaves out what a schedule asks for where that would not be safe.
 */
export interface Schedule {
  /** Whether lanes run `across` the launch's iterations, `along` loops of the workunit, or nowhere. */
  readonly lanes: 'across' | 'along' | 'none';
  /** The numbers of the workunit's loops that take the lanes. */
  readonly loops: readonly number[];
  /** How many registers a batch of lanes fills with each value. */
  readonly vectors: number;
  /** Whether the workunit's one outer loop becomes an axis of the launch, which threads can share. */
  readonly lifts: boolean;
  /** The axis that is walked innermost. */
  readonly axis: number;
  /** How many iterations run side by side beyond the lanes: on the next axis, if lanes run across. */
  readonly interleave: number;
  /** Whether a strip of lanes walks down the rows, with what they all read copied to a panel. */
  readonly tiles: boolean;
  /** Whether lanes that walk along their own rows load squares, and transpose them. */
  readonly transposes: boolean;
  /** Whether a range is cut into an interior and its edges. */
  readonly splits: boolean;
  /** Whether lanes have 8 or 16 bits where the values allow it. */
  readonly narrows: boolean;
  /** Whether the CPU's gather instruction is used, and not a load for each lane. */
  readonly gathers: boolean;
  /** Whether outputs are written around the cache. */
  readonly streams: boolean;
  /** Atomics are `shared` by threads, `plain` on one thread, or work on `copies` for each thread. */
  readonly atomics: 'shared' | 'plain' | 'copies';
}

/** What became of a schedule. */
export interface Outcome {
  /** The lanes of the batches, with the size of the widest. Without it, all code is scalar. */
  lanes?: { readonly count: number; readonly bytes: number };
  /** Whether fewer iterations than a batch still run on lanes. */
  masksTail?: boolean;
  /** Why there are no lanes. */
  obstacle?: string;
  isSplit?: boolean;
  interleaved?: number;
  hasPanels?: boolean;
  hasShuffles?: boolean;
  hasGathers?: boolean;
  /** Whether it writes Views that it does not read. */
  hasOutputs?: boolean;
  /** Given if the kernel has atomics. */
  atomics?: Schedule['atomics'];
}

/** What a schedule does, in words. */
export function describe(schedule: Schedule, outcome: Outcome, rank: number): string {
  const { lanes, interleaved, atomics } = outcome;
  const isAcross = lanes && schedule.lanes === 'across';
  const axis =
    schedule.axis < rank
      ? rank > 1
        ? `the iterations of axis ${schedule.axis}`
        : 'iterations'
      : undefined;
  const place = isAcross && axis ? `across ${axis}` : 'along an inner loop';
  const ATOMICS = {
    shared: '',
    plain: 'atomics as plain operations',
    copies: 'atomics on a copy for each thread',
  };
  return [
    lanes ? `${lanes.count} lanes of ${8 * lanes.bytes} bits ${place}` : 'scalar code',
    schedule.lifts && "the workunit's outer loop as an axis of the launch",
    interleaved && `${interleaved} ${isAcross ? 'rows' : 'iterations'} interleaved`,
    outcome.hasPanels && 'shared operands copied to a panel in the cache',
    outcome.isSplit && 'the interior split from the edges',
    outcome.hasShuffles &&
      (schedule.transposes ? 'strided access by transposes' : 'strided access by shuffles'),
    outcome.hasGathers && schedule.gathers && 'gather instructions',
    outcome.hasOutputs && schedule.streams && 'stores around the cache',
    atomics && ATOMICS[atomics],
  ]
    .filter(Boolean)
    .join(', ');
}
