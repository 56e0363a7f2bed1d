// Compiled kernels, on two levels. A specialization is one translation: it depends on the texts,
// dtypes, ranks and layouts. Its variants depend on the aliasing and on facts about the numbers.

import { textOf } from '../../compiler/capture.js';
import { compileFacts } from '../../compiler/emit/js/facts.js';
import {
  instantiate,
  type Code,
  type Executable,
  type Generator,
} from '../../compiler/executable.js';
import { translate, type Translation } from '../../compiler/frontend/translate.js';
import { generate } from '../../compiler/generate.js';
import { lower, type Lowering } from '../../compiler/lower.js';
import { Diagnostic } from '../../compiler/source.js';
import { heap } from '../memory/heap.js';
import { compileBinder, describeBuffer, type Binder, type Operand } from './binder.js';
import { overlapFrom } from './placement.js';
import type { Request } from './request.js';

/** Code for the launches that have this aliasing and for which the facts hold. */
export interface Variant {
  readonly aliasing: string;
  readonly float32: boolean;
  readonly holds: (slots: Float64Array) => boolean;
  readonly lowering: Lowering;
  readonly code: Code;
  readonly executable: Executable;
}

const MAX_SPECIALIZATIONS = 1024;
const MAX_VARIANTS = 32;

/** A translated workunit. It holds none of the launch's values, so it keeps no View alive. */
export class Specialization {
  readonly bind: Binder;
  private readonly variants: Variant[] = [];
  private readonly prefersFloat32: boolean;

  constructor(
    readonly text: string,
    private readonly method: string | undefined,
    readonly translation: Translation,
  ) {
    const dtypes = translation.signature.buffers.map(({ dtype }) => dtype);
    this.prefersFloat32 = dtypes.includes('float32') && !dtypes.includes('float64');
    this.bind = compileBinder(translation.signature);
  }

  matches({ pattern, method, commutative, domain: { axes } }: Request): boolean {
    const { kernel } = this.translation;
    const sameAxes = kernel.axes.length === axes.length && kernel.axes[0] === axes[0];
    const sameOrder = (kernel.accumulator?.commutative ?? false) === commutative;
    return kernel.pattern === pattern && this.method === method && sameAxes && sameOrder;
  }

  /** The variant for the launch whose parameters are in `slots`, compiled if it is new. */
  variantFor(
    { domain }: Request,
    slots: Float64Array,
    aliasing: string,
    generator: Generator,
  ): Variant {
    const float32 = domain.precision ? domain.precision === 'float32' : this.prefersFloat32;
    for (const variant of this.variants) {
      const alike = variant.aliasing === aliasing && variant.float32 === float32;
      if (alike && variant.code.generator === generator && variant.holds(slots)) return variant;
    }
    const overlap = overlapFrom(this.translation.signature, aliasing);
    const lowering = lower(this.translation, {
      sample: slots,
      overlap,
      float32,
      simd: generator === 'wasm',
    });
    const code = generate(lowering.program, generator);
    const executable = instantiate(code, heap().memory);
    const variant = {
      aliasing,
      float32,
      holds: compileFacts(lowering.facts),
      lowering,
      code,
      executable,
    };
    if (this.variants.push(variant) > MAX_VARIANTS) this.variants.shift();
    return variant;
  }
}

// Keyed by the length of the text, because comparing two texts is much faster than hashing one.
const byLength = new Map<number, Specialization[]>();
const byAge: Specialization[] = [];

/** The specialization for a launch, with its arguments bound to `slots` and `operands`. */
export function specialize(
  request: Request,
  slots: Float64Array,
  operands: Operand[],
): Specialization {
  const text = textOf(request.body);
  const candidates = byLength.get(text.length) ?? [];
  for (let k = 0; k < candidates.length; k++) {
    const candidate = candidates[k];
    if (
      candidate.text !== text ||
      !candidate.matches(request) ||
      !candidate.bind(request, slots, operands)
    )
      continue;
    if (k) candidates.unshift(...candidates.splice(k, 1));
    return candidate;
  }

  const { pattern, method, commutative, workunit, args, reducer, identity } = request;
  const roots = { workunit, args, reducer, identity };
  const translation = translate({
    pattern,
    axes: request.domain.axes,
    method,
    commutative,
    roots,
    describeBuffer,
  });
  const fresh = new Specialization(text, method, translation);
  if (!fresh.bind(request, slots, operands)) {
    throw new Diagnostic(
      'has an argument that changes its type each time it is read',
      'Pass values, or getters without side effects.',
    );
  }
  byLength.set(text.length, [fresh, ...candidates]);
  if (byAge.push(fresh) > MAX_SPECIALIZATIONS) {
    const oldest = byAge.shift()!;
    byLength.set(
      oldest.text.length,
      byLength.get(oldest.text.length)!.filter((other) => other !== oldest),
    );
  }
  return fresh;
}
