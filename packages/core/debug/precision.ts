// Debug mode computes in doubles. These checks find where float32, or a GPU's pairs, would change a
// whole number. That fractions are rounded is no news, and is not reported.

import { compileFacts } from '../../compiler/emit/js/facts.js';
import type { Leaves } from '../../compiler/emit/js/emit-observed.js';
import type { Translation } from '../../compiler/frontend/translate.js';
import { Assumptions } from '../../compiler/ir/assumptions.js';
import { proceduresOf, type Kernel } from '../../compiler/ir/kernel.js';
import type { Literal, Node, Value } from '../../compiler/ir/nodes.js';
import { evaluate, isComparison } from '../../compiler/ir/ops.js';
import { flatten } from '../../compiler/ir/walk.js';
import { runPasses } from '../../compiler/lower.js';
import { MATH_LIBRARY } from '../../compiler/math/index.js';
import { precisionsIn, type Precisions } from '../../compiler/passes/precisions.js';
import { Diagnostic } from '../../compiler/source.js';
import { overlapFrom } from '../launch/placement.js';
import { iterationName } from './iterations.js';
import { Rehearsal, scriptOf, type Critic, type Script } from './rehearsal.js';
import type { Subject } from './subject.js';

/** Up to this, a float32 holds every whole number. */
const FLOAT32_WHOLE = 2 ** 24;
/** The good bits of a GPU's float64. */
const PAIR_BITS = 44;

type Arithmetic = 'float32' | 'pairs';

interface Lowered {
  readonly kernel: Kernel;
  readonly precisions: Precisions;
  readonly script: Script;
  serves(subject: Subject): boolean;
}

const latest = {
  float32: new WeakMap<Translation, Lowered>(),
  pairs: new WeakMap<Translation, Lowered>(),
};

function opOf(node: Node): string {
  if (node.kind === 'call' && node.callee === MATH_LIBRARY.remainder) return 'rem';
  return node.kind === 'op' ? node.op : node.kind;
}

/**
 * The kernel as the float32 pass meets it, or as a GPU runs it. That has int32 arithmetic in place
 * of whatever the compiler could prove to be the same.
 */
function lower({ translation, slots, aliasing, float32 }: Subject, kind: Arithmetic): Lowered {
  const assumptions = new Assumptions(slots);
  const overlap = overlapFrom(translation.signature, aliasing);
  const input = { sample: slots, overlap, float32, assumptions, onDevice: true };
  const kernel = runPasses(translation, input, kind === 'float32' ? kind : undefined);
  const precisions = precisionsIn(kernel, assumptions);
  const matters = (node: Node): boolean =>
    node.args.some((arg) => arg.type === 'f64' && !precisions.isRounded(arg));
  const nodes = proceduresOf(kernel).flatMap(({ body }) => flatten(body));
  const script = scriptOf(kernel, {
    watched: new Set(nodes.filter(matters)),
    isTranslation: false,
  });
  const holds = compileFacts(assumptions.facts);
  const serves = (other: Subject): boolean =>
    other.aliasing === aliasing && other.float32 === float32 && holds(other.slots);
  return { kernel, precisions, script, serves };
}

/** Prepares the check of one kind of arithmetic, on the operands as they are now. */
export function precisionCheck(subject: Subject, kind: Arithmetic): (() => void) | undefined {
  let lowered = latest[kind].get(subject.translation);
  try {
    if (!lowered?.serves(subject)) lowered = lower(subject, kind);
  } catch (error) {
    if (error instanceof Diagnostic) return undefined;
    throw error;
  }
  latest[kind].set(subject.translation, lowered);
  const rehearsal = new Rehearsal(subject, lowered.script);
  const critic = new { float32: Float32Check, pairs: PairCheck }[kind](rehearsal, lowered);
  return () => rehearsal.run([critic]);
}

abstract class NumberCheck {
  constructor(
    protected readonly rehearsal: Rehearsal,
    protected readonly lowered: Lowered,
  ) {}

  protected get iteration(): string {
    const { subject, indices } = this.rehearsal;
    return iterationName(subject.request.domain, indices);
  }

  /** A value in words, if the launch has brought it. */
  protected argument(value: Value): string | undefined {
    if (value.kind !== 'parameter') return undefined;
    const probe = this.rehearsal.subject.translation.signature.probes.find(
      ({ guard }) => guard.kind === 'number' && guard.slot === value.slot,
    );
    return probe ? `\`${probe.name}\`` : 'an argument';
  }
}

const changesInFloat32 = (value: number): boolean =>
  Math.abs(value) > FLOAT32_WHOLE &&
  Math.abs(value) <= Number.MAX_SAFE_INTEGER &&
  Math.fround(value) !== value;

/** Finds a whole number that float32 arithmetic rounds before it uses it. */
class Float32Check extends NumberCheck implements Critic {
  /** In this iteration, the large numbers that were computed exactly from a large argument. */
  private readonly origins = new Map<number, string>();

  resume(): void {
    this.origins.clear();
  }

  see(node: Node, args: Leaves, result?: Literal): void {
    const { precisions } = this.lowered;
    node.args.forEach((arg, k) => {
      const value = args[k] as number;
      if (arg.type !== 'f64' || precisions.isRounded(arg) || Math.abs(value) <= FLOAT32_WHOLE)
        return;
      const name = this.argument(arg);
      const origin = name ?? this.origins.get(value);
      if (!precisions.roundsOperands(node)) {
        if (origin && opOf(node) !== 'wrap' && typeof result === 'number')
          this.origins.set(result, origin);
      } else if (changesInFloat32(value) && this.matters(node, k, args, result, !!origin)) {
        const what = name ?? (origin ? `a number that comes from ${origin}` : 'a whole number');
        throw new Diagnostic(
          `computes in float32, which changes ${what} from ${value} to ${Math.fround(value)} in ${this.iteration}`,
          "Give the policy precision: 'float64', or make the number small first, as in t - start. Math.fround accepts the change.",
        );
      }
    });
  }

  /** A divisor, a scale or a bound that is rounded costs no more than any operation in float32 does. */
  private matters(
    node: Node,
    k: number,
    args: Leaves,
    result: Literal | undefined,
    isFromArgument: boolean,
  ): boolean {
    if (node.kind === 'op' && isComparison(node.op)) {
      const rounded = args.map((arg) => Math.fround(arg as number));
      return evaluate(node.op, 'bool', 'f64', rounded) !== result;
    }
    const op = opOf(node);
    if (op === 'mul' || op === 'div') return isFromArgument && (op === 'mul' || k === 0);
    const isWhole = isFromArgument || Number.isInteger(args[k]);
    if (op === 'add' || op === 'sub' || op === 'rem') return isWhole;
    const isKept = op === 'set' || result === args[k];
    return isWhole && isKept && node.args[k].kind !== 'constant';
  }
}

/** Whether a whole number has more significant bits than a pair is sure to keep. */
function isWide(value: number): boolean {
  let rest = Math.abs(value);
  if (!Number.isInteger(value) || rest >= 2 ** 64) return false;
  while (rest >= 2 ** PAIR_BITS && rest % 2 === 0) rest /= 2;
  return rest >= 2 ** PAIR_BITS;
}

/** What takes a whole number for exact. A product with a fraction does not. */
const EXACT_USES = ['rem', 'wrap', 'chop', 'convert', 'eq', 'ne', 'store'];

/** Finds a whole number that is too wide for a GPU, and whose last bits are then used. */
class PairCheck extends NumberCheck implements Critic {
  /** In this iteration, the wide results of arithmetic on whole numbers. */
  private readonly inexact = new Set<Literal>();

  resume(): void {
    if (!this.rehearsal.subject.request.team || this.inexact.size > 1 << 16) this.inexact.clear();
  }

  see(node: Node, args: Leaves, result?: Literal): void {
    const { precisions, kernel } = this.lowered;
    const op = opOf(node);
    const isSum = op === 'add' || op === 'sub';
    const isWhole = node.kind === 'op' && precisions.isWhole(node) && args.every(Number.isInteger);
    const isUsed = EXACT_USES.includes(op) && !(node.kind === 'op' && node.type === 'f32');
    let hasWideData = false;
    node.args.forEach((arg, k) => {
      const value = args[k] as number;
      if (arg.type !== 'f64' || !isWide(value)) return;
      const name = Number.isSafeInteger(value) && this.argument(arg);
      if (name && (isSum || op === 'rem' || op === 'wrap')) throw this.error(value, name);
      if (!this.inexact.has(value)) hasWideData ||= !name && arg.kind !== 'constant';
      else if (isUsed || (isSum && isWhole && Math.abs(result as number) < 2 ** PAIR_BITS))
        throw this.error(value);
    });
    if (!isWhole || hasWideData || !(isSum || op === 'mul') || !isWide(result as number)) return;
    if (kernel.body.results.includes(node)) throw this.error(result as number);
    this.inexact.add(result!);
  }

  private error(value: number, name?: string): Diagnostic {
    const what = name ? `with ${name}, which is ${value},` : `the whole number ${value}`;
    return new Diagnostic(
      `computes ${what} in ${this.iteration}, and the GPU's float64 is exact to only ${PAIR_BITS} bits`,
      name
        ? 'Make it small before the launch, as in t - start, or use a BigInt or a space on the host.'
        : 'Use Math.imul for the low 32 bits of a product, or BigInts, or a space on the host.',
    );
  }
}
