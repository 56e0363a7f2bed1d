// Each member of a team has variables of its own. What a team's loop assigns to one is thus a
// member's share, and what `single` assigns is the first member's alone. That is sound if all
// shares are then handed on: returned, added atomically, broadcast, or stored by rank. This finds
// a use that takes such a value for the whole team's.

import type { Atomic, Label, Node, Procedure, Store, Value, Variable } from '../ir/nodes.js';
import { addressIn } from '../ir/nodes.js';
import { isDivided, type TeamPart, type TeamParts } from '../ir/team-parts.js';
import { carriedBy, flatten, isValue, isWrite } from '../ir/walk.js';
import { dependents } from './dependents.js';

/**
 * A part of a translated team that assigns a variable from outside it, to a wrong effect. If the
 * workunit `countsMembers`, a loop may have a step for each, and so gather their shares.
 */
export function findStrayAssignment(
  { body }: Procedure,
  parts: TeamParts,
  countsMembers: boolean,
): TeamPart | undefined {
  const nodes = flatten(body);
  const isOwn = (node: Node): boolean =>
    node.kind === 'atomic' || (node.kind === 'op' && node.op === 'teamRank');
  const varying = dependents(nodes, nodes.filter(isOwn));
  // Such as a loop's counter, or a place that a member has reserved.
  const ownFromTheStart = nodes.flatMap((node) =>
    node.kind === 'set' && node.declares && varying.has(node.args[0]) ? [node.variable] : [],
  );
  for (const node of nodes) {
    const inner = node.kind === 'if' ? node.yes : node.kind === 'loop' ? node.body : [];
    const part = parts.get(inner);
    if (!part || !isDivided(part)) continue;
    const assigned = carriedBy(inner).filter(
      (variable) => !ownFromTheStart.includes(variable) && !part.fold?.variables.includes(variable),
    );
    if (!assigned.length) continue;
    const trace = new Trace({ parts, source: part, assigned, varying, countsMembers });
    trace.follow(body, { isGuarded: false, isByRank: false });
    if (trace.isFolded || (trace.isMisused && !trace.isStoredByRank)) return part;
  }
  return undefined;
}

interface Question {
  readonly parts: TeamParts;
  readonly source: TeamPart;
  readonly assigned: readonly Variable[];
  /** What may differ between members in any case. */
  readonly varying: ReadonlySet<object>;
  readonly countsMembers: boolean;
}

interface Surroundings {
  /** The part that is open, and the variables from outside that it assigns. */
  readonly part?: TeamPart;
  readonly outer?: readonly Variable[];
  /** Whether a traced value decides that control comes here. */
  readonly isGuarded: boolean;
  /** Whether only some members come here, whatever is traced. */
  readonly isByRank: boolean;
}

/** Follows what one part assigns through the procedure, in the order of execution. */
class Trace {
  isMisused = false;
  /** Whether another of the team's loops accumulates it, which no other use makes right. */
  isFolded = false;
  isStoredByRank = false;
  readonly #values = new Set<Value>();
  #variables = new Set<Variable>();
  readonly #atBreaks = new Map<Label, Variable[]>();

  constructor(private readonly question: Question) {}

  follow(nodes: readonly Node[], around: Surroundings): void {
    const { parts, source, assigned } = this.question;
    const part = parts.get(nodes);
    if (part && isDivided(part)) around = { ...around, part, outer: carriedBy(nodes) };
    for (const node of nodes) this.#visit(node, around);
    if (part === source) this.#include(assigned);
  }

  #include(variables: Iterable<Variable>): void {
    for (const variable of variables) this.#variables.add(variable);
  }

  #visit(node: Node, around: Surroundings): void {
    const isTraced = node.args.some((arg) => this.#values.has(arg));
    if (isWrite(node)) {
      if (node.buffer.space !== 'private') this.#write(node, isTraced, around);
    } else if (isValue(node)) {
      const holds = isTraced || (node.kind === 'get' && this.#variables.has(node.variable));
      if (holds) this.#values.add(node);
      else this.#values.delete(node);
    } else if (node.kind === 'set') this.#assign(node.variable, isTraced, around);
    else if (node.kind === 'break')
      this.#atBreaks.set(node.label, [
        ...(this.#atBreaks.get(node.label) ?? []),
        ...this.#variables,
      ]);
    else if (node.kind === 'if') {
      const inside = {
        ...around,
        isGuarded: around.isGuarded || isTraced,
        isByRank: around.isByRank || (!isTraced && this.question.varying.has(node.args[0])),
      };
      const before = new Set(this.#variables);
      this.follow(node.yes, inside);
      const afterYes = this.#variables;
      this.#variables = before;
      this.follow(node.no, inside);
      this.#include(afterYes);
    } else if (node.kind === 'block') {
      this.follow(node.body, around);
      this.#include(this.#atBreaks.get(node.label) ?? []);
    } else if ('body' in node) {
      // A step sees what the steps before it have assigned.
      for (let before = new Set<Variable>(), isFirst = true; ; isFirst = false) {
        this.#include(before);
        if (!isFirst && this.#variables.size === before.size) break;
        before = new Set(this.#variables);
        this.follow(node.body, around);
      }
    }
  }

  /** Whether a part sees the value that was meant, as one `single` sees what another assigned. */
  #sharesMember({ method }: TeamPart): boolean {
    return method === 'single' && this.question.source.method === 'single';
  }

  #assign(variable: Variable, hasTraced: boolean, around: Surroundings): void {
    const { part, outer, isGuarded } = around;
    const { source, countsMembers } = this.question;
    if (!hasTraced && !isGuarded) return void this.#variables.delete(variable);
    const mayGather = countsMembers && part?.method !== 'single' && source.method !== 'single';
    const escapes = part && part !== source && outer!.includes(variable);
    if (escapes && !this.#variables.has(variable) && !this.#sharesMember(part) && !mayGather) {
      this.isMisused = true;
      this.isFolded ||= !!part.fold;
    }
    this.#variables.add(variable);
  }

  #write(node: Store | Atomic, hasTraced: boolean, around: Surroundings): void {
    const { part, isGuarded, isByRank } = around;
    const { source, varying } = this.question;
    if (!hasTraced && !isGuarded) return;
    if (part) return void (this.isMisused ||= !this.#sharesMember(part));
    const address = addressIn(node);
    if (address.some((index) => varying.has(index) && !this.#values.has(index)))
      this.isStoredByRank = true;
    // A broadcast is a store by one member.
    else if (isByRank) this.isMisused ||= source.method !== 'single';
    else this.isMisused ||= node.kind === 'store' && hasTraced;
  }
}
