import type { Translation } from './frontend/translate.js';
import { Assumptions, type Fact } from './ir/assumptions.js';
import { mapKernel, proceduresOf, type Kernel, type Program } from './ir/kernel.js';
import type { Buffer, Overlap, Procedure } from './ir/nodes.js';
import { printProcedure } from './ir/print.js';
import { findViolation } from './ir/verify.js';
import { flatten, writeOnlyBuffers } from './ir/walk.js';
import { resolveBigIntWidths } from './passes/bigint-widths.js';
import { estimate, type Estimate } from './passes/estimate.js';
import { narrowToFloat32 } from './passes/float32.js';
import { hoist } from './passes/hoist.js';
import { proveIntegers } from './passes/integers/prove-integers.js';
import { lowerAddresses, lowerAddressesSharing } from './passes/lower-addresses.js';
import { removeDeadCode } from './passes/remove-dead-code.js';
import { scalarizeArrays } from './passes/scalarize-arrays.js';
import { PARTIALS, schedule } from './passes/schedule.js';
import { simplify } from './passes/simplify.js';
import { guardBarriers } from './passes/teams/on-device.js';
import { serializeTeam } from './passes/teams/on-host.js';
import { vectorize } from './passes/vectorize/vectorize.js';
import { contract } from './passes/contract.js';
import { contracted } from './passes/library.js';

/** What the shared passes need to know of a launch. */
export interface PassRequest {
  /** The parameter slots of the launch that is being compiled. */
  readonly sample: ArrayLike<number>;
  readonly overlap: Overlap;
  readonly float32: boolean;
}

/** What a translation is lowered for, on a CPU. */
export interface LoweringRequest extends PassRequest {
  /** The size of the emitter's vectors; 0 if it has none. */
  readonly vectorBytes: number;
  /** Whether to use fused multiply-adds. */
  readonly fma: boolean;
  /** Whether the launch's data is too large for the cache. */
  readonly streaming: boolean;
}

/** A program, and what must hold for a launch to run it. */
export interface Lowering extends Estimate {
  readonly program: Program;
  readonly facts: readonly Fact[];
  /** How many rows it walks side by side, of which a tile should have a multiple. */
  readonly rows: number;
  /** Why the loop is scalar. */
  readonly obstacle?: string;
  /** How many index checks could not be proved ahead of the loop. */
  readonly checks: number;
}

interface PassInput extends PassRequest {
  readonly fma?: boolean;
  /** Whether float64 is costly there, and can report an overflow. */
  readonly onDevice?: boolean;
  readonly assumptions: Assumptions;
}

type Pass = readonly [name: string, run: (kernel: Kernel, input: PassInput) => Kernel];

const each =
  (run: (procedure: Procedure, input: PassInput) => Procedure): Pass[1] =>
  (kernel, input) =>
    mapKernel(kernel, (procedure) => run(procedure, input));

const tidy = (procedure: Procedure, { overlap }: PassInput, speculate = false): Procedure =>
  removeDeadCode(simplify(procedure, { overlap, speculate, forwardStores: speculate }));

/** The passes that every emitter shares. They leave one iteration, typed and checked. */
const PASSES: readonly Pass[] = [
  // The translator puts whatever may be assigned in a variable; analyses want plain values.
  ['forward', each(tidy)],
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
        return removeDeadCode(proveIntegers(procedure, rank, assumptions, onDevice));
      }),
  ],
  ['speculate', each((procedure, input) => tidy(procedure, input, !input.onDevice))],
  // After the integer pass, which must see each product and sum.
  [
    'contract',
    each((procedure, { fma }) =>
      fma ? removeDeadCode(contract(procedure, contracted)) : procedure,
    ),
  ],
];

function verify(after: string, procedures: Iterable<Procedure>): void {
  for (const procedure of procedures) {
    const violation = findViolation(procedure);
    if (!violation) continue;
    const text = printProcedure('kernel', procedure);
    throw new Error(`This is a bug in Granum: after the pass ${after}, ${violation}.\n${text}`);
  }
}

function runPasses({ kernel }: Translation, input: PassInput): Kernel {
  verify('translate', proceduresOf(kernel));
  return PASSES.reduce((before, [name, run]) => {
    const after = run(before, input);
    if (after.body !== before.body) verify(name, proceduresOf(after));
    return after;
  }, kernel);
}

const countChecks = ({ body }: Kernel): number =>
  flatten(body.body).filter((node) => node.kind === 'check').length;

/** Lowers a translation for a device, which lays out the iterations itself. */
export function lowerForDevice(
  translation: Translation,
  request: PassRequest,
): Pick<Lowering, 'facts' | 'checks'> & { readonly kernel: Kernel } {
  const input = { ...request, onDevice: true, assumptions: new Assumptions(request.sample) };
  const lowered = mapKernel(runPasses(translation, input), (procedure) =>
    tidy(lowerAddressesSharing(procedure), input),
  );
  // Last, because no other pass keeps its blocks and branches.
  const kernel = lowered.teamSize ? { ...lowered, body: guardBarriers(lowered.body) } : lowered;
  verify('guard-barriers', [kernel.body]);
  return { kernel, facts: input.assumptions.facts, checks: countChecks(kernel) };
}

/** Lowers a translation for a CPU, specialized on what holds in one launch. */
export function lower(translation: Translation, request: LoweringRequest): Lowering {
  const { signature, sites, table } = translation;
  const input = { ...request, assumptions: new Assumptions(request.sample) };
  const kernel = runPasses(translation, input);
  const nameOf = (buffer: Buffer): string =>
    sites.find(({ target }) => target === buffer)?.name ?? 'a View';
  const vector = request.vectorBytes
    ? vectorize(kernel, request, nameOf)
    : { obstacle: 'JavaScript has no SIMD' };
  const entries = schedule(
    mapKernel(kernel, lowerAddresses),
    'body' in vector ? vector : undefined,
  );
  for (const [name, entry] of entries) entries.set(name, hoist(tidy(entry, input)));
  verify('schedule', entries.values());

  const buffers = [...signature.buffers, table, PARTIALS.numbers, PARTIALS.bigints];
  const streamed = request.streaming ? writeOnlyBuffers(kernel.body.body, request.overlap) : [];
  return {
    ...estimate(kernel),
    program: { entries, lanes: 'lanes' in vector ? vector.lanes : 1, buffers, streamed },
    rows: 'rows' in vector ? vector.rows : 1,
    facts: input.assumptions.facts,
    obstacle: 'obstacle' in vector ? vector.obstacle : undefined,
    checks: countChecks(kernel),
  };
}
