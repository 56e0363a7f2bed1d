import { Diagnostic } from '../../compiler/source.js';
import { heap } from '../memory/heap.js';
import { toolchain } from '../native.js';
import { settings } from '../runtime.js';
import type { Operand } from './binder.js';
import { bind, usesFloat32 } from './bind.js';
import type { Specialization } from './cache.js';
import type { Place } from './placement.js';
import type { Promotion } from './promotion.js';
import type { Request } from './request.js';
import { Staging } from './staging.js';
import { writeBounds } from './tiling.js';
import type { Variant } from './variant.js';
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
  /** Under `auto`, the way to native code, unless this launch runs on it. */
  readonly promotion?: Promotion;
}

/** Below this, copying is cheaper than compiling the kernel a second time. */
const ALWAYS_STAGED_BYTES = 1 << 20;
/** How many bytes are copied in and out in the time that SIMD and threads save per nanosecond. */
const BYTES_PER_SAVED_NANOSECOND = 16;

/** A call into C costs more than one into Wasm, so a shorter launch gains nothing. */
export const MIN_NATIVE_NANOSECONDS = 300;

/** A launch on more data than this leaves nothing in the cache for the next one. */
const STREAMING_BYTES = 48 << 20;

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
  for (let k = 0; k < places.length; k++)
    bytes += Math.min(places[k].end - places[k].start, 8 * iterations);
  const conditions = {
    aliasing,
    float32: usesFloat32(request, specialization),
    fastMath: domain.fastMath,
    streaming: bytes > STREAMING_BYTES,
  };
  const entry = specialization.variantFor(conditions, slots, codegen === 'auto' ? 'wasm' : codegen);
  let { variant } = entry;
  let promotion = codegen === 'auto' ? entry.promotion : undefined;
  promotion?.advance(slots);
  const saved = variant.lowering.cost * iterations;
  if ((saved >= MIN_NATIVE_NANOSECONDS || !isInHeap) && promotion?.successor?.holds(slots)) {
    variant = promotion.successor;
    promotion = undefined;
  }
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
    fallback = reserve(staging, codegen === 'wasm' ? Infinity : saved);
    if (fallback && codegen === 'wasm') {
      throw new Diagnostic(
        `cannot run on the generator wasm: ${fallback}`,
        'Use the generator auto, native or js.',
      );
    }
    if (fallback) {
      staging = undefined;
      ({ variant } = specialization.variantFor(conditions, slots, 'js'));
    }
    if (codegen !== 'auto') fallback = undefined;
  }
  return { specialization, variant, operands, places, staging, fallback, promotion };
}

/** Takes room for the copies, or tells why not. `saved` is what they are worth, in nanoseconds. */
function reserve(staging: Staging, saved: number): string | undefined {
  const { bytes } = staging;
  if (bytes > ALWAYS_STAGED_BYTES && bytes > saved * BYTES_PER_SAVED_NANOSECOND)
    return "its data is outside Wasm's memory, and copying it would cost more than it saves";
  return staging.reserve() ? undefined : "its data does not fit in Wasm's 4 GiB";
}
