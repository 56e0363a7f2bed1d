import { compileFacts, compileTerm } from '../../compiler/emit/js/facts.js';
import {
  instantiate,
  type Code,
  type Executable,
  type Generator,
} from '../../compiler/executable.js';
import { generate, listing } from '../../compiler/generate.js';
import { PORTABLE, type Machine } from '../../compiler/ir/machine.js';
import { printProcedure } from '../../compiler/ir/print.js';
import { verifier, type Watcher } from '../../compiler/lower.js';
import type { Lowering, Planning } from '../../compiler/schedule/planning.js';
import { describe, type Schedule } from '../../compiler/schedule/schedule.js';
import { heap } from '../memory/heap.js';
import { toolchain, type Pending } from '../native.js';

/** What code is specialized on, beside its translation and the facts about its numbers. */
export interface Conditions {
  readonly aliasing: string;
  readonly float32: boolean;
  readonly fastMath: boolean;
  /** Whether it has atomics on memory that no other thread can reach. */
  readonly isAlone: boolean;
  /** How much data it goes through. Only whether that fits in the cache tells variants apart. */
  readonly bytes: number;
}

/** Tests put a function here, which picks each new kernel's schedule from all that are possible. */
export const forced: { pick?: (schedules: readonly Schedule[]) => Schedule } = {};

/** A schedule on a generator. */
export interface Candidate {
  readonly generator: Generator;
  readonly schedule: Schedule;
  /** Why lanes cannot run across the kernel's iterations. */
  readonly obstacle?: string;
}

/** How a variant runs one launch, for people. */
export interface Account {
  readonly schedule: string;
  readonly lanes: number;
  /** Why it has no lanes. */
  readonly reason?: string;
  /** The same, unless scalar code was chosen for being faster. */
  readonly obstacle?: string;
}

/** Code for the launches that meet some conditions, and for which the facts hold. */
export class Variant {
  #factsHold?: (slots: Float64Array) => boolean;
  #rowOf?: (slots: Float64Array) => number;
  #usual?: Account;

  constructor(
    readonly candidate: Candidate,
    private readonly source: Source,
    private readonly machine: Machine,
    readonly lowering: Lowering,
    readonly code: Code,
    readonly executable: Executable,
  ) {}

  /** Whether it is right for the launch whose parameters are in `slots`. */
  holds(slots: Float64Array): boolean {
    return (this.#factsHold ??= compileFacts(this.lowering.facts))(slots);
  }

  /** The code, for people. */
  listing(): string {
    const { code, lowering, machine } = this;
    return code.generator === 'native'
      ? toolchain().emit(lowering.program, machine)
      : listing(lowering.program, code.generator);
  }

  /** The IR after each pass that changes it. */
  dump(): string {
    const texts: string[] = [];
    const watch: Watcher = (pass, name, procedure) => {
      verifier.current?.(pass, name, procedure);
      texts.push(`== ${pass} ==\n${printProcedure(name, procedure)}`);
    };
    this.source.planAgain(watch).lower(this.lowering.schedule, this.machine, watch);
    return texts.join('\n\n');
  }

  /** What it does in a launch that fills its lanes. */
  get account(): Account {
    const { schedule, outcome } = this.lowering;
    const obstacle = outcome.lanes ? undefined : (outcome.obstacle ?? this.candidate.obstacle);
    return (this.#usual ??= {
      schedule: describe(schedule, outcome, this.source.planning.plan.nest.space.length),
      lanes: outcome.lanes?.count ?? 1,
      reason: outcome.lanes ? undefined : (obstacle ?? 'scalar code is the faster way to run it'),
      obstacle,
    });
  }

  /** What it does in the launch whose parameters are in `slots`, before that is cut into tiles. */
  accountFor(slots: Float64Array): Account {
    const { account, lowering } = this;
    const row = lowering.row && (this.#rowOf ??= compileTerm(lowering.row))(slots);
    if (row === undefined || row >= account.lanes || account.reason) return account;
    if (lowering.outcome.masksTail && row > 1)
      return { schedule: `${account.schedule}, of which this launch fills ${row}`, lanes: row };
    const reason = `${row === 1 ? 'one iteration' : `${row} iterations`} in a row cannot fill a batch of ${account.lanes} lanes`;
    return { schedule: `scalar code, as ${reason}`, lanes: 1, reason };
  }
}

/** What variants are made from. */
export interface Source {
  readonly planning: Planning;
  planAgain(watch: Watcher): Planning;
}

/** The machine of a generator. Returns nothing while the C compiler is still being looked for. */
export function machineOf(generator: Generator, waits: boolean): Machine | undefined {
  return generator === 'native' ? toolchain().compiler(waits)?.target : PORTABLE[generator];
}

/** Starts to compile a candidate. Only native code can keep its caller waiting. */
export function startVariant(
  source: Source,
  candidate: Candidate,
  machine: Machine,
  waits: boolean,
): Pending<Variant> {
  const { generator, schedule } = candidate;
  const lowering = source.planning.lower(schedule, machine, forced.pick && verifier.current);
  const { program } = lowering;
  if (generator !== 'native') {
    const code = generate(program, generator);
    return () =>
      new Variant(candidate, source, machine, lowering, code, instantiate(code, heap().memory));
  }
  const built = toolchain().build(toolchain().emit(program, machine), waits);
  return () => {
    const path = built();
    if (!path) return undefined;
    const code = { generator, path, entries: [...program.entries.keys()] };
    return new Variant(
      candidate,
      source,
      machine,
      lowering,
      code,
      toolchain().load(code, heap().memory),
    );
  };
}
