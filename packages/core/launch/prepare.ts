import type { Generator } from '../../compiler/executable.js';
import { Diagnostic } from '../../compiler/source.js';
import { iterationsOf } from '../policy.js';
import { settings } from '../runtime.js';
import type { Operand } from './binder.js';
import { specialize, type Specialization, type Variant } from './cache.js';
import { aliasingOf, place, type Place } from './placement.js';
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
}

/** Below this, copying is cheaper than compiling the kernel a second time. */
const ALWAYS_STAGED_BYTES = 1 << 20;
/** How many bytes are copied in and out in the time that SIMD and threads save per nanosecond. */
const BYTES_PER_SAVED_NANOSECOND = 16;

const isOutside = ({ outside }: Place): boolean => outside !== undefined;

/** Binds a launch's arguments, chooses its generator and finds or compiles its code. */
export function prepare(request: Request): Prepared {
  const { slots } = workspace();
  const { codegen } = settings();
  const operands = new Array<Operand>(8);
  const specialization = specialize(request, slots, operands);
  const { signature } = specialization.translation;
  writeBounds(request.domain, slots);
  const places = place(signature, operands, slots);
  const aliasing = aliasingOf(signature, places, slots);
  const generator: Generator = codegen === 'js' ? 'js' : 'wasm';
  let variant = specialization.variantFor(request, slots, aliasing, generator);
  let staging: Staging | undefined;
  let fallback: string | undefined;

  if (places.some(isOutside)) {
    staging = new Staging(signature, places);
    const { bytes } = staging;
    const saved = variant.lowering.cost * iterationsOf(request.domain);
    if (
      codegen !== 'wasm' &&
      bytes > ALWAYS_STAGED_BYTES &&
      bytes > saved * BYTES_PER_SAVED_NANOSECOND
    ) {
      fallback = "its data is outside Wasm's memory, and copying it would cost more than it saves";
    } else if (!staging.reserve()) fallback = "its data does not fit in Wasm's 4 GiB";
    if (fallback && codegen === 'wasm') {
      throw new Diagnostic(
        `cannot run on the generator wasm: ${fallback}`,
        'Use the generator auto or js.',
      );
    }
    if (fallback) {
      staging = undefined;
      variant = specialization.variantFor(request, slots, aliasing, 'js');
    }
  }
  return {
    specialization,
    variant,
    operands,
    places,
    staging,
    fallback: codegen === 'auto' ? fallback : undefined,
  };
}
