// A plain function shows neither its arithmetic nor what it takes from its scope, and cannot be
// called twice unnoticed. So debug mode also runs the compiler's form of it, on copies.

import { ARRAY_TYPES } from '../../compiler/dtype.js';
import { atomic, type AtomicArray } from '../../compiler/emit/js/atomics.js';
import {
  compileObserved,
  type FoldStep,
  type Leaves,
  type Observation,
  type Observed,
  type Observer,
} from '../../compiler/emit/js/emit-observed.js';
import { CheckFailure } from '../../compiler/executable.js';
import type { Kernel } from '../../compiler/ir/kernel.js';
import type { AtomicOp, Buffer, Literal, Node, Procedure } from '../../compiler/ir/nodes.js';
import type { TeamPart } from '../../compiler/ir/team-parts.js';
import type { TypedArray } from '../memory/heap.js';
import type { AccessKind } from '../view/view.js';
import { eachIteration } from './iterations.js';
import { StandIn, type Elements } from './stand-in.js';
import type { Subject } from './subject.js';

/** A kernel, compiled for rehearsals. */
export interface Script {
  readonly body: Observed;
  readonly identity?: Observed;
  readonly join?: Observed;
}

/** Compiles a kernel for rehearsals. */
export function scriptOf({ body, accumulator }: Kernel, observation: Observation): Script {
  const compile = (procedure: Procedure): Observed => compileObserved(procedure, observation);
  return {
    body: compile(body),
    identity: accumulator && compile(accumulator.identity),
    join: accumulator && compile(accumulator.join),
  };
}

/** The iteration that a reduction or scan is about to run. */
export interface OuterStep extends Omit<FoldStep, 'attempt'> {
  /** Runs it with this running value for each member, and gives the value of each. */
  readonly attempt: (running: Leaves, isFinal: boolean) => readonly Leaves[];
}

/** A check that follows a rehearsal. It throws a Diagnostic for what it finds. */
export interface Critic {
  /** Also called in a trial. */
  see?(node: Node, args: Leaves, result?: Literal): void;
  access?(buffer: Buffer, offset: number, kind: AccessKind): void;
  /** An iteration starts, or its team has passed a barrier. */
  resume?(): void;
  iterate?(next: OuterStep): void;
  enter?(part: TeamPart, step: number, next?: FoldStep): void;
  leave?(part: TeamPart): void;
}

/** A trial's running value may be one that the program never has, and on which a loop never ends. */
const MAX_TRIAL_STEPS = 1 << 22;
const ABANDONED = new Error('A trial takes too long.');

/** One run of a kernel over its whole domain, in order. */
export class Rehearsal implements Observer {
  readonly slots: Float64Array;
  /** Those of the iteration. */
  indices: readonly number[] = [];
  rank = 0;
  private readonly standIn: StandIn;
  private shared = new Map<Buffer, Elements>();
  /** For each member, its local arrays. */
  private readonly locals: Map<Buffer, Elements>[];
  private critics: readonly Critic[] = [];
  /** In a trial, what its writes have replaced. */
  private undo?: [array: TypedArray, at: number, old: number | bigint][];
  private stepsLeft = Infinity;

  /** Takes the operands as they are now. */
  constructor(
    readonly subject: Subject,
    private readonly script: Script,
  ) {
    this.slots = subject.slots;
    this.standIn = new StandIn(subject);
    this.locals = Array.from({ length: subject.request.team?.size ?? 1 }, () => new Map());
  }

  /** Throws what a critic throws, or the CheckFailure that ends the launch. */
  run(critics: readonly Critic[]): void {
    const { script } = this;
    this.critics = critics;
    this.shared = this.standIn.open();
    const call = (procedure: Observed | undefined, inputs: Leaves): Leaves =>
      (procedure?.(this, inputs).next().value as Leaves | undefined) ?? [];
    const join = (...leaves: Literal[]): Leaves => call(script.join, leaves);
    const attempt = (from: Leaves, isFinal: boolean): Leaves[] => this.iteration(from, isFinal);
    const identity = call(script.identity, []);
    let running = identity;
    eachIteration(this.subject.request.domain, (indices) => {
      this.indices = indices;
      if (script.join)
        for (const critic of critics) critic.iterate?.({ running, identity, join, attempt });
      running =
        this.locals.length === 1
          ? attempt(running, true)[0]
          : attempt(identity, true).reduce((sum, own) => join(...sum, ...own), running);
    });
  }

  /** The result of `action`, whose writes are then undone. Gives nothing if it fails. */
  trial<T>(action: () => T): T | undefined {
    const { rank } = this;
    [this.undo, this.stepsLeft] = [[], MAX_TRIAL_STEPS];
    try {
      return action();
    } catch (error) {
      if (error instanceof CheckFailure || error === ABANDONED) return undefined;
      throw error;
    } finally {
      for (const [array, at, old] of this.undo.reverse()) array[at] = old;
      [this.undo, this.stepsLeft, this.rank] = [undefined, Infinity, rank];
    }
  }

  /** Runs the members in turn, from barrier to barrier. */
  private iteration(running: Leaves, isFinal: boolean): Leaves[] {
    const { indices, script } = this;
    const inputs = [...indices, ...indices.map((index) => index | 0), ...running, isFinal];
    const members = this.locals.map(() => script.body(this, inputs));
    const results: Leaves[] = [];
    for (let left = members.length; left;) {
      if (!this.undo) for (const critic of this.critics) critic.resume?.();
      for (this.rank = 0; this.rank < members.length; this.rank++) {
        const next = results[this.rank] ? undefined : members[this.rank].next();
        if (!next?.done) continue;
        results[this.rank] = next.value;
        left--;
      }
    }
    this.rank = 0;
    return results;
  }

  private touch(buffer: Buffer, offset: number, kind: AccessKind): Elements {
    const all = buffer.space === 'private' ? this.locals[this.rank] : this.shared;
    let elements = all.get(buffer);
    if (!elements)
      all.set(
        buffer,
        (elements = { array: new ARRAY_TYPES[buffer.dtype](buffer.length), origin: 0 }),
      );
    const { array, origin } = elements;
    if (!this.undo) for (const critic of this.critics) critic.access?.(buffer, offset, kind);
    else if (kind !== 'read') this.undo.push([array, origin + offset, array[origin + offset]]);
    return elements;
  }

  load(buffer: Buffer, offset: number): Literal {
    const { array, origin } = this.touch(buffer, offset, 'read');
    return array[origin + offset];
  }

  store(buffer: Buffer, offset: number, value: Literal): void {
    const { array, origin } = this.touch(buffer, offset, 'write');
    array[origin + offset] = value as number;
  }

  update(buffer: Buffer, offset: number, op: AtomicOp, operand: number, expected: number): number {
    const { array, origin } = this.touch(buffer, offset, 'atomic');
    return atomic(op, array as AtomicArray, origin + offset, operand, expected);
  }

  see(node: Node, args: Leaves, result?: Literal): void {
    for (const critic of this.critics) critic.see?.(node, args, result);
  }

  tick(): void {
    if (--this.stepsLeft < 0) throw ABANDONED;
  }

  enter(part: TeamPart, step: number, next?: FoldStep): void {
    if (!this.undo) for (const critic of this.critics) critic.enter?.(part, step, next);
  }

  leave(part: TeamPart): void {
    if (!this.undo) for (const critic of this.critics) critic.leave?.(part);
  }
}
