// Compiled kernels, on two levels. A specialization is one translation: it depends on the texts,
// dtypes, ranks and layouts. Its variants depend on the aliasing and on facts about the numbers.

import { hasText, textOf } from '../../compiler/capture.js';
import { translate, type Translation } from '../../compiler/frontend/translate.js';
import { Diagnostic } from '../../compiler/source.js';
import { surroundings, type ScopeReader } from '../../compiler/surroundings.js';
import { trafficOf } from '../../compiler/passes/traffic.js';
import { compiling } from '../hooks.js';
import { compileBinder, describeBuffer, type Binder, type Operand } from './binder.js';
import type { Request } from './request.js';
import type { Codegen } from '../settings.js';
import { Tuner } from '../tuning/tuner.js';
import { forced, type Conditions } from '../tuning/variant.js';
import { flatten, isLoop } from '../../compiler/ir/walk.js';
import { isBig } from '../../compiler/dtype.js';
import type { Buffer } from '../../compiler/ir/nodes.js';
import { canFuse } from '../../compiler/passes/fusion.js';
import { Placer, overlapFrom } from './placement.js';

const MAX_SPECIALIZATIONS = 1024;
const MAX_VARIANTS = 32;
/** After this many variants with small numbers compiled in, those numbers are taken to vary. */
const MAX_SPECIALIZED = 3;

function prefersFloat32(
  buffers: readonly Buffer[],
  { log }: Translation,
  team: Request['team'],
): boolean {
  const dtypes = buffers.filter((buffer) => buffer !== log?.entries).map(({ dtype }) => dtype);
  const scratch = Object.values(team?.scratch ?? {}).map(({ dtype }) => dtype);
  return dtypes.includes('float32') && ![...dtypes, ...scratch].includes('float64');
}

/** A translated workunit. It holds none of the launch's values, so it keeps no View alive. */
export class Specialization {
  readonly #plainBinder: Binder;
  #interceptingBinder?: Binder;
  readonly #readers: readonly ScopeReader[];
  readonly placer: Placer;
  readonly hasAtomics: boolean;
  readonly hasLoops: boolean;
  private readonly tuners: Tuner[] = [];
  readonly #verdicts = new Map<string, boolean>();
  readonly prefersFloat32: boolean;
  readonly #mixesPrecisions: boolean;
  #traffic?: ReturnType<typeof trafficOf>;
  readonly #method?: string;
  readonly #earlierMethods: readonly (string | undefined)[];

  constructor(
    readonly text: string,
    { method, earlier, team }: Request,
    readonly translation: Translation,
  ) {
    this.placer = new Placer(translation.signature);
    const nodes = flatten(translation.kernel.body.body);
    this.hasAtomics = nodes.some(({ kind }) => kind === 'atomic');
    this.hasLoops = nodes.some(isLoop);
    this.#method = method;
    this.#earlierMethods = earlier.map((stage) => stage.method);
    this.prefersFloat32 = prefersFloat32(translation.signature.buffers, translation, team);
    this.#mixesPrecisions = translation.stages.some(
      (buffers) => prefersFloat32(buffers, translation, team) !== this.prefersFloat32,
    );
    this.#plainBinder = compileBinder(translation.signature);
    this.#readers = [
      ...new Set(
        translation.signature.probes.flatMap(({ step }) =>
          step.kind === 'read' ? step.reader : [],
        ),
      ),
    ];
  }

  /** Whether a launch passes its probes. If so, the arguments are bound. */
  bind(request: Request, slots: Float64Array, operands: Operand[]): boolean {
    if (!request.intercept) return this.#plainBinder(request, slots, operands);
    return (this.#interceptingBinder ??= compileBinder(this.translation.signature, true))(
      request,
      slots,
      operands,
    );
  }

  /** Why the launch that was just bound has looked into a scope, if each one must. */
  get lookUp(): string | undefined {
    let advice: string | undefined;
    for (const reader of this.#readers) advice ??= reader.advice();
    return advice;
  }

  /** Whether it holds for a launch. If so, the arguments are bound. */
  fits(request: Request, slots: Float64Array, operands: Operand[]): boolean {
    return (
      hasText(request.body, this.text) &&
      this.#matches(request) &&
      this.bind(request, slots, operands)
    );
  }

  #matches({ pattern, method, commutative, earlier, domain: { axes, teams } }: Request): boolean {
    if (earlier.length !== this.#earlierMethods.length) return false;
    for (let k = 0; k < earlier.length; k++)
      if (earlier[k].method !== this.#earlierMethods[k]) return false;
    const { kernel } = this.translation;
    if (!kernel.teamSize !== !teams) return false;
    const sameAxes = kernel.axes.length === axes.length && kernel.axes[0] === axes[0];
    const sameOrder = (kernel.accumulator?.commutative ?? false) === commutative;
    return kernel.pattern === pattern && this.#method === method && sameAxes && sameOrder;
  }

  /** The bytes that a launch reads and writes, if it goes through its operands at most once. */
  bytesOf(operands: readonly { start: number; end: number }[], iterations: number): number {
    const traffic = (this.#traffic ??= trafficOf(this.translation));
    let bytes = 0;
    for (let k = 0; k < operands.length && iterations; k++) {
      const size = operands[k].end - operands[k].start;
      bytes +=
        Math.min(size, traffic[k][0] * iterations) + Math.min(size, traffic[k][1] * iterations);
    }
    return bytes;
  }

  /** Whether its stages may run fused, and gain from it. */
  fuses(aliasing: string, precision?: string): boolean {
    const { stages, signature } = this.translation;
    if (stages.length === 1) return true;
    if (!precision && this.#mixesPrecisions) return false;
    let verdict = this.#verdicts.get(aliasing);
    if (verdict === undefined) {
      // BigInts in one stage could take SIMD from all.
      verdict =
        !signature.buffers.some(({ dtype }) => isBig(dtype)) &&
        canFuse(this.translation, overlapFrom(signature, aliasing));
      this.#verdicts.set(aliasing, verdict);
    }
    return verdict;
  }

  /** What runs the launch whose parameters are in `slots`, compiled if it is new. */
  tunerFor(conditions: Conditions, slots: Float64Array, codegen: Codegen): Tuner {
    const { tuners } = this;
    for (let k = 0; k < tuners.length; k++)
      if (tuners[k].serves(conditions, slots, codegen)) return tuners[k];
    const specialized = tuners.filter(
      (other) => other.codegen === codegen && other.planning.isSpecialized,
    );
    const specializes = specialized.length < MAX_SPECIALIZED || !!forced.pick;
    const tuner = compiling(
      () => new Tuner(this.translation, conditions, slots, codegen, specializes),
    );
    if (tuners.push(tuner) > MAX_VARIANTS) tuners.shift();
    return tuner;
  }
}

// Keyed by the length of the text, because comparing two texts is much faster than hashing one.
const byLength = new Map<number, Specialization[]>();
const byAge: Specialization[] = [];
let latest: Specialization | undefined;

/** The specialization for a launch, with its arguments bound to `slots` and `operands`. */
export function specialize(
  request: Request,
  slots: Float64Array,
  operands: Operand[],
): Specialization {
  surroundings.launches++;
  if (latest && latest.fits(request, slots, operands)) return latest;
  return (latest = search(request, slots, operands));
}

function search(request: Request, slots: Float64Array, operands: Operand[]): Specialization {
  const text = textOf(request.body);
  const candidates = byLength.get(text.length) ?? [];
  for (let k = 0; k < candidates.length; k++) {
    const candidate = candidates[k];
    if (!candidate.fits(request, slots, operands)) continue;
    if (k) candidates.unshift(...candidates.splice(k, 1));
    return candidate;
  }

  const fresh = compiling(
    () => new Specialization(text, request, translate(request, describeBuffer)),
  );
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
