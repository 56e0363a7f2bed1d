import { Diagnostic } from '../../compiler/source.js';
import { heap, isShared } from '../memory/heap.js';
import { toolchain } from '../native.js';
import { settings, spaceNamed } from '../runtime.js';
import type { Tuner } from '../tuning/tuner.js';
import type { Variant } from '../tuning/variant.js';
import type { Operand } from './binder.js';
import { bind, usesFloat32 } from './bind.js';
import type { Specialization } from './cache.js';
import type { Place } from './placement.js';
import type { Request } from './request.js';
import { Staging } from './staging.js';
import { writeBounds } from './tiling.js';
import { workspace } from './workspace.js';

/** A launch whose code is compiled and whose parameters are in the workspace. */
export interface Prepared {
  readonly specialization: Specialization;
  readonly variant: Variant;
  readonly operands: readonly Operand[];
  readonly places: readonly Place[];
  /** Room in the heap for the operands outside it. Whoever prepared the launch releases it. */
  readonly staging?: Staging;
  /** Why `auto` chose JavaScript. */
  readonly fallback?: string;
  /** What chose the variant, and wants to know how long it takes. */
  readonly tuner: Tuner;
  /** Rough nanoseconds for the launch on one thread. */
  readonly work: number;
}

/** Below this, copying is cheaper than compiling the kernel a second time. */
const ALWAYS_STAGED_BYTES = 1 << 20;
/** How many bytes are copied in and out in the time that SIMD and threads save per nanosecond. */
const BYTES_PER_SAVED_NANOSECOND = 16;

/** Binds a launch's arguments, chooses its generator and finds or compiles its code. */
export function prepare(request: Request, codegen = settings().codegen): Prepared {
  const { slots } = workspace();
  const { domain } = request;
  const operands = new Array<Operand>(8);
  const bound = bind(request, operands);
  const { specialization } = bound;
  const { places, aliasing, isInHeap } = bound.placement;
  const { signature } = specialization.translation;
  writeBounds(domain, slots);
  const iterations = domain.iterations;
  let bytes = 0;
  const most = specialization.hasLoops ? Infinity : 8 * iterations;
  for (let k = 0; k < places.length; k++) bytes += Math.min(places[k].end - places[k].start, most);
  const conditions = {
    aliasing,
    float32: usesFloat32(request, specialization),
    fastMath: domain.fastMath,
    isAlone: specialization.hasAtomics && isAlone(request, places),
    bytes,
  };
  const tuner = specialization.tunerFor(conditions, slots, codegen);
  const { work } = tuner;
  let variant = tuner.choose(slots, work, isInHeap);
  let staging: Staging | undefined;
  let fallback: string | undefined;
  if (!isInHeap && variant.code.generator === 'native') {
    // C reaches any memory, by its distance from the heap.
    const { addressOf } = toolchain();
    const base = addressOf(heap().memory.buffer);
    places.forEach(({ outside }, k) => {
      if (outside) slots[signature.buffers[k].slot] += addressOf(outside) - base;
    });
  } else if (!isInHeap) {
    staging = new Staging(signature, places);
    fallback = reserve(staging, codegen === 'wasm' || tuner.planning.isOpenEnded ? Infinity : work);
    if (fallback && codegen === 'wasm') {
      throw new Diagnostic(
        `cannot run on the generator wasm: ${fallback}`,
        'Use the generator auto, native or js.',
      );
    }
    if (fallback) {
      staging = undefined;
      const js = specialization.tunerFor(conditions, slots, 'js');
      variant = js.choose(slots, work, false);
    }
    if (codegen !== 'auto') fallback = undefined;
  }
  return { specialization, variant, operands, places, staging, fallback, tuner, work };
}

/** Whether no other thread can reach a launch's memory while it runs. A user's workers may share a buffer. */
function isAlone({ spaceName }: Request, places: readonly Place[]): boolean {
  return (
    spaceNamed(spaceName).concurrency === 1 &&
    !places.some(({ outside }) => outside && isShared(outside))
  );
}

/** Takes room for the copies, or tells why not. `saved` is what they are worth, in nanoseconds. */
function reserve(staging: Staging, saved: number): string | undefined {
  const { bytes } = staging;
  if (bytes > ALWAYS_STAGED_BYTES && bytes > saved * BYTES_PER_SAVED_NANOSECOND)
    return "its data is outside Wasm's memory, and copying it would cost more than it saves";
  return staging.reserve() ? undefined : "its data does not fit in Wasm's 4 GiB";
}
