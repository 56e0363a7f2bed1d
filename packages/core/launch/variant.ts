import { compileFacts } from '../../compiler/emit/js/facts.js';
import { instantiate, type Code, type Executable } from '../../compiler/executable.js';
import type { Translation } from '../../compiler/frontend/translate.js';
import { generate, listing } from '../../compiler/generate.js';
import { lower, type Lowering } from '../../compiler/lower.js';
import { Diagnostic } from '../../compiler/source.js';
import { heap } from '../memory/heap.js';
import { toolchain, type Pending } from '../native.js';
import { overlapFrom } from './placement.js';

/** What code is specialized on, beside its translation and the facts about its numbers. */
export interface Conditions {
  readonly aliasing: string;
  readonly float32: boolean;
  readonly fastMath: boolean;
  /** Whether the data is too large for the cache. */
  readonly streaming: boolean;
}

/** Code for the launches that meet some conditions, and for which the facts hold. */
export interface Variant {
  readonly conditions: Conditions;
  readonly holds: (slots: Float64Array) => boolean;
  readonly lowering: Lowering;
  readonly code: Code;
  readonly executable: Executable;
  /** The code, for people. */
  listing(): string;
}

const WASM_VECTOR_BYTES = 16;

function lowerFor(
  translation: Translation,
  conditions: Conditions,
  slots: Float64Array,
  target: { readonly vectorBytes: number; readonly fma: boolean },
): Pick<Variant, 'conditions' | 'holds' | 'lowering'> {
  const lowering = lower(translation, {
    ...conditions,
    sample: slots,
    overlap: overlapFrom(translation.signature, conditions.aliasing),
    vectorBytes: target.vectorBytes,
    fma: target.fma && conditions.fastMath,
  });
  return { conditions, lowering, holds: compileFacts(lowering.facts) };
}

/** Compiles a translation for the launch whose parameters are in `slots`. */
export function compileVariant(
  translation: Translation,
  conditions: Conditions,
  slots: Float64Array,
  generator: 'js' | 'wasm',
): Variant {
  const vectorBytes = generator === 'js' ? 0 : WASM_VECTOR_BYTES;
  const lowered = lowerFor(translation, conditions, slots, { vectorBytes, fma: false });
  const { program } = lowered.lowering;
  const code = generate(program, generator);
  const executable = instantiate(code, heap().memory);
  return { ...lowered, code, executable, listing: () => listing(program, generator) };
}

/** Starts to build native code. Returns nothing while the compiler is still being looked for. */
export function startNativeVariant(
  translation: Translation,
  conditions: Conditions,
  slots: Float64Array,
  waits: boolean,
): Pending<Variant> | undefined {
  const target = toolchain().compiler(waits)?.target;
  if (!target) return undefined;
  const lowered = lowerFor(translation, conditions, slots, target);
  const { program } = lowered.lowering;
  const built = toolchain().build(toolchain().emit(program, target), waits);
  return () => {
    const path = built();
    if (!path) return undefined;
    const code = { generator: 'native', path, entries: [...program.entries.keys()] } as const;
    const executable = toolchain().load(code, heap().memory);
    return { ...lowered, code, executable, listing: () => toolchain().emit(program, target) };
  };
}

/** Builds native code, and waits for it. */
export function compileNativeVariant(
  translation: Translation,
  conditions: Conditions,
  slots: Float64Array,
): Variant {
  try {
    return startNativeVariant(translation, conditions, slots, true)!()!;
  } catch (error) {
    if (error instanceof Diagnostic) throw error;
    const problem = `cannot run on the generator native: ${(error as Error).message}`;
    throw Object.assign(new Diagnostic(problem, 'The generator auto falls back to Wasm.'), {
      cause: error,
    });
  }
}
