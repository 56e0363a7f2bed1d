import { capture } from '../compiler/capture.js';
import { atomicDtypes } from '../compiler/frontend/globals.js';
import { backlog } from '../core/device/backlog.js';
import { parallelFor } from '../core/dispatch.js';
import { settings, spaceNamed } from '../core/runtime.js';
import { invalid } from '../core/validation.js';
import { stridesFor } from '../core/view/geometry.js';
import type { PerAxis } from '../core/view/types.js';
import { View } from '../core/view/view.js';
import { isOnDevice, thread } from '../core/whereabouts.js';
import { SUM_WORDS, addExactly, takeSum } from './exact-sum.js';
import { nowOrRecorded, policyFor } from './sequence.js';

type Summable = 'float64' | 'float32' | 'int32' | 'uint32';
type Parts = View<Summable, 1>;

/** Threads' copies are this many elements apart at least, so that they share no cache line. */
const PADDING = 32;

function takeParts(parts: Parts): number {
  let sum = 0;
  for (let k = 0; k < parts.length; k++) {
    sum += parts[k];
    parts[k] = 0;
  }
  return sum;
}

function fitting(parts: View<Summable>, target: View<Summable>): View<Summable> {
  if (target.shape.every((extent, axis) => extent === parts.shape[axis])) return parts;
  throw new Error(`A ScatterView's target, ${target.name}, was resized. Make a new ScatterView.`);
}

const addParts = capture(
  () => [takeParts, takeSum],
  (i: number, { target, parts }: Record<'target' | 'parts', View<Summable>>): void => {
    const at = target.shape.map((extent, axis, shape) => {
      const below = shape.reduce((size, other, k) => (k > axis ? size * other : size), 1);
      return Math.floor(i / below) % extent;
    });
    const row = parts.subview(...at) as Parts;
    const sum = parts.dtype === target.dtype ? takeParts(row) : takeSum(row as View<'uint32', 1>);
    if (sum !== 0) target.set(...at, target.get(...at) + sum);
  },
);

/**
 * Lets many iterations add to the same elements of a View. On the host each thread adds to a copy
 * of its own. On a GPU the sums are exact, in float64 too. `contribute` adds them to the View.
 */
export class ScatterView<D extends Summable = 'float64', R extends number = number> {
  /** @internal */
  static captures = (): unknown[] => [addExactly, isOnDevice, thread];
  #onHost?: View<Summable>;
  #onDevice?: View<Summable>;

  constructor(readonly target: View<D, R>) {
    if (!(target instanceof View) || !atomicDtypes('add').includes(target.dtype) || target.rank > 7)
      throw invalid(
        "A ScatterView's target",
        target,
        'a View of float64, float32, int32 or uint32, of rank 7 or less',
      );
  }

  /** @internal Its last axis has a copy for each thread, and one that any others share. */
  get copies(): View<Summable> {
    if (this.#onHost) return fitting(this.#onHost, this.target);
    const { shape, dtype, label, size } = this.target;
    const threads = spaceNamed(settings().space).concurrency;
    const strides = [...stridesFor(shape, 'right'), size + PADDING];
    return (this.#onHost = View.zeros([...shape, threads + 1], { dtype, label, strides }));
  }

  /** @internal Its last axis has the words of an exact sum, or one integer. */
  get words(): View<Summable> {
    if (this.#onDevice) return fitting(this.#onDevice, this.target);
    const { shape, dtype, label } = this.target;
    const isFloat = dtype.startsWith('float');
    return (this.#onDevice = View.zeros([...shape, isFloat ? SUM_WORDS : 1], {
      dtype: isFloat ? 'uint32' : dtype,
      label,
    }));
  }

  /** Adds the value that follows the indices. */
  add(...indicesAndValue: [...PerAxis<R>, value: number]): void;
  add(...args: number[]): void {
    const [indices, value] = [args.slice(0, -1), args[args.length - 1]];
    if (isOnDevice()) {
      const words = this.words.subview(...indices) as View<'uint32', 1>;
      if (words.dtype === (this.target.dtype as Summable)) words.atomicAdd(0, value);
      else addExactly(words, value);
      return;
    }
    const { copies } = this;
    const [own, shared] = [thread(), copies.shape[indices.length] - 1];
    if (own < 0 || own >= shared) copies.atomicAdd(...indices, shared, value);
    else copies.set(...indices, own, copies.get(...indices, own) + value);
  }

  /** Adds to the target all that was added since the last call. It keeps its place among the launches. */
  contribute(): void {
    nowOrRecorded(() => {
      const { target } = this;
      const onHost = spaceNamed(settings().space).device ? 'serial' : undefined;
      const sides = [
        [this.#onHost, onHost],
        [this.#onDevice, backlog.device?.space],
      ] as const;
      for (const [parts, space] of sides)
        if (parts)
          parallelFor('contribute', policyFor(target.size, { space }), addParts, { target, parts });
    });
  }

  /** Frees its own memory, and forgets what was not contributed. */
  dispose(): void {
    this.#onHost?.dispose();
    this.#onDevice?.dispose();
    this.#onHost = this.#onDevice = undefined;
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}
