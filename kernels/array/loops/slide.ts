// Folds over a sliding window along the middle axis of (outer, length, inner). No value is ever
// subtracted from a running total, so an outlier or an infinity leaves no trace in later windows.

import { MDRangePolicy, capture, parallelFor, type View } from 'granum';
import type { Call } from '../basis/call.js';
import { permuted, range } from '../basis/geometry.js';
import {
  absorb,
  foldingOf,
  partsFor,
  resultSink,
  store,
  type Folding,
  type Reduction,
  type Sink,
  type State,
} from './states.js';
import { asGrid, over, termOf, type Grid } from './terms.js';

/** Up to this width, windows are folded in registers, and this many of them together. */
const [NARROW, TOGETHER] = [32, 4];

/** The window of index k is from `k - before` to before `k - before + width`. */
export interface Window {
  readonly width: number;
  readonly before: number;
}

interface Job extends Window {
  readonly folding: Folding;
  readonly sink: Sink;
  readonly length: number;
}

/**
 * Lanes run along the inner axis. One iteration makes a few neighbouring results, one for each of
 * `steps`, and reads only once what all their windows have in common.
 */
const slideAcross = capture(
  () => [absorb, store],
  (o: number, block: number, j: number, job: Job & { readonly steps: readonly number[] }): void => {
    const { folding, length, steps } = job;
    const [first, last] = [block * steps.length, steps.length - 1];
    const [begin, end] = [first - job.before, first - job.before + job.width];
    const fresh = (): State => folding.start.map((member) => member);
    const grow = (state: State, k: number): State =>
      k >= 0 && k < length ? absorb(folding, state, [o, k, j], k) : state;
    let tail = fresh();
    for (let k = Math.max(0, begin + last); k < Math.min(length, end); k++)
      tail = absorb(folding, tail, [o, k, j], k);
    const tails = steps.map((_, back) => {
      if (back > 0) tail = grow(tail, begin + last - back).map((member) => member);
      return tail.map((member) => member);
    });
    let head = fresh();
    steps.forEach((_, step) => {
      if (step > 0) head = grow(head, end + step - 1).map((member) => member);
      const state =
        step > 0 ? folding.merge(tails[last - step], head, 0, folding.args) : tails[last];
      if (first + step < length) store(job.sink, state, [o, first + step, j], folding.args);
    });
  },
);

/** Lanes run along the window's axis, which comes last. */
const slideAlong = capture(
  () => [absorb, store],
  (o: number, j: number, i: number, job: Job & { readonly windows: 'whole' | 'cut' }): void => {
    const { folding } = job;
    let state = folding.start.map((member) => member);
    for (let step = 0; step < job.width; step++) {
      const k = i - job.before + step;
      if (job.windows === 'whole' || (k >= 0 && k < job.length))
        state = absorb(folding, state, [o, j, k], k);
    }
    store(job.sink, state, [o, j, i], folding.args);
  },
);

/**
 * Van Herk's method, for `width` neighbouring windows. All of them reach one index, so each is the
 * merge of a tail that ends there and a head that starts after it.
 */
const slideWide = capture(
  () => [absorb, store],
  (o: number, block: number, j: number, job: Job & { readonly tails: readonly Grid[] }): void => {
    const { folding, tails, length, width, before } = job;
    const first = block * width;
    let tail = folding.start.map((member) => member);
    for (let i = first + width - 1; i >= first; i--) {
      const k = i - before;
      if (k >= 0 && k < length) tail = absorb(folding, tail, [o, k, j], k);
      if (i < length) store({ parts: tails }, tail, [o, i, j], undefined);
    }
    let head = folding.start.map((member) => member);
    for (let i = first; i < Math.min(length, first + width); i++) {
      const k = i - before + width - 1;
      if (i > first && k < length) head = absorb(folding, head, [o, k, j], k);
      const stored = tails.map((part): number => part.get(o, i, j));
      store(job.sink, folding.merge(stored, head, 0, folding.args), [o, i, j], folding.args);
    }
  },
);

export function slideInto(
  call: Call,
  out: View,
  reduction: Reduction,
  input: View,
  window: Window,
): void {
  if (!out.size) return;
  const [outer, length, inner] = input.shape;
  const jobFor = (from: View, to: View): Job => ({
    folding: foldingOf(reduction, [termOf(from, reduction.fold.reads)]),
    sink: resultSink(reduction, to),
    length,
    ...window,
  });
  if (window.width > NARROW) {
    const tails = partsFor(call, reduction.fold, input.shape).map(asGrid);
    const policy = over(call, [outer, Math.ceil(length / window.width), inner]);
    parallelFor(call.name, policy, slideWide, { ...jobFor(input, out), tails });
  } else if (inner >= 8) {
    const steps = range(window.width < TOGETHER ? 1 : TOGETHER);
    const policy = over(call, [outer, Math.ceil(length / steps.length), inner]);
    parallelFor(call.name, policy, slideAcross, { ...jobFor(input, out), steps });
  } else {
    const job = jobFor(permuted(input, [0, 2, 1]), permuted(out, [0, 2, 1]));
    const head = Math.min(length, window.before);
    const cuts = [0, head, Math.max(head, length - (window.width - 1 - window.before)), length];
    for (const [k, windows] of (['cut', 'whole', 'cut'] as const).entries()) {
      const policy = new MDRangePolicy([0, 0, cuts[k]], [outer, inner, cuts[k + 1]], {
        space: call.space,
        precision: 'float64',
      });
      if (cuts[k] < cuts[k + 1]) parallelFor(call.name, policy, slideAlong, { ...job, windows });
    }
  }
}
