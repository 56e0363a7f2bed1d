import { Diagnostic } from '../../compiler/source.js';
import type { AccessKind } from '../view/view.js';

/** Who is running. */
export interface Agent {
  /** As in "iteration 3" or "team 2". */
  readonly iteration: string;
  /** In a team: which part of it, and how many barriers it has passed. */
  readonly part?: string;
  readonly epoch?: number;
}

/** Iterations, and the parts of a team between two barriers, run one after another. So the first of each is enough. */
type History = Partial<Record<AccessKind, { first: Agent; firstInEpoch: Agent }>>;

const CONFLICTS: Record<AccessKind, readonly AccessKind[]> = {
  read: ['write', 'atomic'],
  write: ['write', 'atomic', 'read'],
  atomic: ['write', 'read'],
};

const VERBS = { read: 'reads it', write: 'writes it', atomic: 'changes it atomically' };

const sameEpoch = (a: Agent, b: Agent): boolean =>
  a.iteration === b.iteration && a.epoch === b.epoch;

/** An agent in words. */
export const nameOf = ({ iteration, part }: Agent): string =>
  part ? `${part} of ${iteration}` : iteration;

/** In a team of one that stands for many, who makes an access outside the team's loops. */
export const wholeTeam = (kind: AccessKind): string =>
  kind === 'read' ? 'every member' : 'each member';

/** Finds two accesses to one element that nothing puts in order. */
export class RaceDetector {
  agent: Agent = { iteration: '' };
  private readonly memories = new WeakMap<object, Map<number, History>>();

  access(
    memory: object,
    place: number,
    kind: AccessKind,
    describe: () => string,
    agent = this.agent,
  ): void {
    if (!this.memories.has(memory)) this.memories.set(memory, new Map());
    const elements = this.memories.get(memory)!;
    const history = elements.get(place) ?? {};
    elements.set(place, history);
    for (const other of CONFLICTS[kind]) {
      const { first, firstInEpoch } = history[other] ?? {};
      if (!first || !firstInEpoch) continue;
      const isOutside = first.iteration !== agent.iteration;
      if (!isOutside && !(sameEpoch(firstInEpoch, agent) && firstInEpoch.part !== agent.part))
        continue;
      throw new Diagnostic(
        `has a data race on ${describe()}: ${nameOf(isOutside ? first : firstInEpoch)} ${VERBS[other]}, and ${nameOf(agent)} ${VERBS[kind]}`,
        isOutside
          ? 'Give each iteration its own elements, or combine the values with parallelReduce, atomics or a ScatterView.'
          : 'Put team.barrier() between the two, or have one member do both in team.single.',
      );
    }
    const own = (history[kind] ??= { first: agent, firstInEpoch: agent });
    if (!sameEpoch(own.firstInEpoch, agent)) own.firstInEpoch = agent;
  }
}
