import type { Translation } from './frontend/translate.js';
import type { Assumptions } from './ir/assumptions.js';
import { mapKernel, type Kernel } from './ir/kernel.js';
import type { Overlap, Procedure } from './ir/nodes.js';
import { flatten } from './ir/walk.js';
import { resolveBigIntWidths } from './passes/bigint-widths.js';
import { flattenFailures } from './passes/flatten-failures.js';
import { narrowToFloat32 } from './passes/float32.js';
import { proveIntegers } from './passes/integers/prove-integers.js';
import { keepOwnScratch } from './passes/own-scratch.js';
import { removeDeadCode } from './passes/remove-dead-code.js';
import { scalarizeArrays } from './passes/scalarize-arrays.js';
import { simplify } from './passes/simplify.js';
import { threadChoices } from './passes/thread-choices.js';
import { serializeTeam } from './passes/teams/on-host.js';

/** Sees a procedure after each pass that has changed it. */
export type Watcher = (pass: string, name: string, procedure: Procedure) => void;

/** Refuses IR that breaks a rule. Node checks each kernel with it; a page, which runs the same passes, does without. */
export const verifier: { current?: Watcher } = {};

/** What the shared passes need to know of a launch. */
export interface PassRequest {
  /** The parameter slots of the launch that is being compiled. */
  readonly sample: ArrayLike<number>;
  readonly overlap: Overlap;
  readonly float32: boolean;
  readonly watch?: Watcher;
}

interface PassInput extends PassRequest {
  /** Whether float64 is costly there, and can report an overflow. */
  readonly onDevice?: boolean;
  readonly assumptions: Assumptions;
}

type Pass = readonly [name: string, run: (kernel: Kernel, input: PassInput) => Kernel];

const each =
  (run: (procedure: Procedure, input: PassInput) => Procedure): Pass[1] =>
  (kernel, input) =>
    mapKernel(kernel, (procedure) => run(procedure, input));

/** Simplifies and removes dead code. Only scalar code may `speculate`. */
export const tidy = (
  procedure: Procedure,
  { overlap }: Pick<PassInput, 'overlap'>,
  speculate = false,
): Procedure =>
  removeDeadCode(simplify(procedure, { overlap, speculate, forwardStores: speculate }));

/** The passes that every emitter shares. They leave one iteration, typed and checked. */
const PASSES: readonly Pass[] = [
  // First, because without the jumps out of those branches more variables can be forwarded.
  ['flatten-failures', each(flattenFailures)],
  // The translator puts whatever may be assigned in a variable; analyses want plain values.
  ['forward', each(tidy)],
  [
    'thread-choices',
    each((procedure, input) => {
      const threaded = threadChoices(procedure);
      return threaded === procedure ? procedure : tidy(threaded, input);
    }),
  ],
  ['bigint-widths', each(resolveBigIntWidths)],
  // Before anything that depends on a launch's sizes, because it decides the results' bits.
  [
    'float32',
    (kernel, input) => (input.float32 ? narrowToFloat32(kernel, input.assumptions) : kernel),
  ],
  [
    'scalarize-arrays',
    each((procedure, input) => {
      const scalarized = scalarizeArrays(procedure);
      return scalarized === procedure ? procedure : tidy(scalarized, input);
    }),
  ],
  [
    'own-scratch',
    (kernel, input) => {
      const body = kernel.teamSize ? kernel.body : keepOwnScratch(kernel.body, input.overlap);
      return body === kernel.body ? kernel : { ...kernel, body: tidy(body, input) };
    },
  ],
  // After float32, which would not round what is kept in an array from one phase to the next.
  [
    'serialize-team',
    (kernel, input) => {
      const { teamSize, ...plain } = kernel;
      if (!teamSize || input.onDevice) return kernel;
      const body = tidy(serializeTeam(kernel.body, teamSize), input);
      return { ...plain, body: tidy(scalarizeArrays(body), input) };
    },
  ],
  // While branches still say what they know about their operands.
  [
    'prove-integers',
    (kernel, { assumptions, onDevice }) =>
      mapKernel(kernel, (procedure) => {
        const rank = procedure === kernel.body ? kernel.axes.length : 0;
        return removeDeadCode(proveIntegers(procedure, rank, assumptions, !onDevice));
      }),
  ],
  ['speculate', each((procedure, input) => tidy(procedure, input, !input.onDevice))],
];

/** Runs the shared passes, or those before the one called `until`. */
export function runPasses({ kernel }: Translation, input: PassInput, until?: string): Kernel {
  input.watch?.('translate', 'body', kernel.body);
  const end = until ? PASSES.findIndex(([name]) => name === until) : undefined;
  return PASSES.slice(0, end).reduce((before, [name, run]) => {
    const after = run(before, input);
    if (after.body !== before.body) input.watch?.(name, 'body', after.body);
    return after;
  }, kernel);
}

/** How many checks a kernel's body has. */
export const countChecks = ({ body }: Kernel): number =>
  flatten(body.body).filter((node) => node.kind === 'check').length;
