// JavaScript for one iteration, before it is scheduled, that tells an observer what it does.

import { evaluate } from '../../evaluate.js';
import { SUPPORT, fail } from '../../executable.js';
import {
  addressIn,
  strideSlot,
  type AtomicOp,
  type Buffer,
  type Label,
  type Literal,
  type Node,
  type Procedure,
  type Value,
} from '../../ir/nodes.js';
import { evaluate as fold, type Op } from '../../ir/ops.js';
import { Names } from '../../ir/print.js';
import type { TeamPart, TeamParts } from '../../ir/team-parts.js';
import { carriedBy, hasBarrier, isValue, type Access } from '../../ir/walk.js';
import { expressionOf, literalOf } from './operations.js';

/** The flat form of a running value. */
export type Leaves = readonly Literal[];

/** The step that a nested reduction or scan is about to take. */
export interface FoldStep {
  readonly running: Leaves;
  readonly identity: Leaves;
  readonly join: (...leaves: Literal[]) => Leaves;
  /** Takes it from any running value, and assigns no variable. Gives nothing after the last step. */
  readonly attempt: (running: Leaves) => Leaves | undefined;
}

/** The memory of observed code, and what hears of its progress. */
export interface Observer {
  readonly slots: Float64Array;
  /** The rank of the member that runs. */
  readonly rank: number;
  load(buffer: Buffer, offset: number): Literal;
  store(buffer: Buffer, offset: number, value: Literal): void;
  update(buffer: Buffer, offset: number, op: AtomicOp, operand: number, expected: number): number;
  /** A watched node has run. */
  see(node: Node, args: Leaves, result?: Literal): void;
  /** A loop starts a step. */
  tick(): void;
  /** Control is in this step of a team's part, until `leave`. */
  enter(part: TeamPart, step: number, next?: FoldStep): void;
  leave(part: TeamPart): void;
}

/** A procedure, which pauses at each barrier. */
export type Observed = (observer: Observer, inputs: Leaves) => Generator<void, Leaves>;

/** What is to be observed, beside memory. */
export interface Observation {
  readonly watched: ReadonlySet<Node>;
  readonly parts?: TeamParts;
  /** Whether no pass has run, so that BigInts have no width yet. */
  readonly isTranslation: boolean;
}

/** Operations that lowering removes before the usual emitter could meet them. */
const EARLY = {
  asInt: (value: bigint) => BigInt.asIntN(64, value),
  asUint: (value: bigint) => BigInt.asUintN(64, value),
  exact: (value: bigint) => value,
  ...Object.fromEntries(
    (['inRange', 'chop', 'minU', 'maxU'] satisfies Op[]).map((op) => [
      op,
      (...args: number[]) => fold(op, 'i32', 'i32', args),
    ]),
  ),
};

/** Compiles a procedure for an observer. */
export function compileObserved(procedure: Procedure, observation: Observation): Observed {
  const emitter = new Emitter(observation);
  const { inputs, body, results } = procedure;
  const text = `'use strict'; return function* (o, ${emitter.list(inputs)}) {
    ${emitter.body(body)}
    return ${emitter.list(results)};
  };`;
  return evaluate(text, { ...SUPPORT, ...EARLY, fail, known: emitter.known });
}

class Emitter {
  readonly known: object[] = [];
  private readonly names = new Names();
  /** In the copy of a loop's body that makes an attempt: the blocks inside that copy. */
  private reach?: Set<Label>;

  constructor(private readonly observation: Observation) {}

  list(values: readonly Value[]): string {
    return `[${values.map((value) => this.#use(value)).join(', ')}]`;
  }

  body(nodes: readonly Node[]): string {
    return nodes.map((node) => this.#statement(node) + this.#report(node)).join('\n');
  }

  #use(value: Value): string {
    return value.kind === 'constant' ? literalOf(value) : this.names.of(value, 'v');
  }

  #refer(thing: object): string {
    return `known[${this.known.push(thing) - 1}]`;
  }

  #report(node: Node): string {
    if (!this.observation.watched.has(node)) return '';
    const result = isValue(node) ? this.#use(node) : 'undefined';
    return `o.see(${this.#refer(node)}, ${this.list(node.args)}, ${result});`;
  }

  #place(access: Access): string {
    const { buffer } = access;
    const terms = addressIn(access).map((index, axis) =>
      axis === buffer.unitAxis
        ? this.#use(index)
        : `${this.#use(index)} * o.slots[${strideSlot(buffer, axis)}]`,
    );
    return `${this.#refer(buffer)}, ${terms.join(' + ') || 0}`;
  }

  #expression(node: Value, args: readonly string[]): string {
    if (node.kind === 'parameter') return `o.slots[${node.slot}]`;
    if (node.kind === 'get') return this.names.of(node.variable, 'x');
    if (node.kind === 'call') return `${this.#refer(node.callee)}(${args.join(', ')})`;
    if (node.kind === 'op') {
      if (node.op === 'teamRank') return 'o.rank';
      return expressionOf(node, args, this.observation.isTranslation);
    }
    if (!('buffer' in node)) return this.#use(node);
    const raw =
      node.kind === 'load'
        ? `o.load(${this.#place(node)})`
        : `o.update(${this.#place(node)}, '${node.op}', ${args[0]}, ${args[1]})`;
    return node.type === 'i32' ? `${raw} | 0` : node.type === 'i64' ? `asInt(${raw})` : raw;
  }

  #statement(node: Node): string {
    const { names, reach } = this;
    const args = node.args.map((arg) => this.#use(arg));
    if (isValue(node)) return `const ${this.#use(node)} = ${this.#expression(node, args)};`;
    switch (node.kind) {
      case 'set':
        return `${node.declares ? 'let ' : ''}${names.of(node.variable, 'x')} = ${args[0]};`;
      case 'store':
        return `o.store(${this.#place(node)}, ${args[0]});`;
      case 'check':
        return `if (!${args[0]}) fail(${node.site.id}, ${args[1]});`;
      case 'barrier':
        return 'yield;';
      case 'break':
        return reach?.has(node.label) === false ? 'return;' : `break ${names.of(node.label, 'L')};`;
      case 'block':
        reach?.add(node.label);
        return `${names.of(node.label, 'L')}: {\n${this.body(node.body)}\n}`;
      case 'if': {
        const yes = this.#asPart(node.yes, (enter) => enter + this.body(node.yes));
        return `if (${args[0]}) {\n${yes}\n} else {\n${this.body(node.no)}\n}`;
      }
      case 'for': {
        const [k, relation] = [this.#use(node.counter), node.step > 0 ? '<' : '>'];
        const head = `let ${k} = ${args[0]}; ${k} ${relation} ${args[1]}; ${k} += ${node.step}`;
        return `for (${head}) {\n${this.body(node.body)}\n}`;
      }
      case 'loop':
        return this.#asPart(
          node.body,
          (enter) => `for (;;) {\no.tick();${enter}\n${this.body(node.body)}\n}`,
        );
    }
  }

  /** The text that `emit` makes of a body, which starts with `enter` if that is a team's part. */
  #asPart(body: readonly Node[], emit: (enter: string) => string): string {
    const part = !this.reach && this.observation.parts?.get(body);
    if (!part) return emit('');
    const name = this.#refer(part);
    const enter = `o.enter(${name}, step++, ${this.#foldStep(body, part)});`;
    return `try { let step = 0; ${emit(enter)} } finally { o.leave(${name}); }`;
  }

  #foldStep(body: readonly Node[], { fold }: TeamPart): string {
    if (!fold || body.some(hasBarrier)) return 'undefined';
    const { variables, identity, join } = fold;
    const [running, others] = [
      variables,
      carriedBy(body).filter((x) => !variables.includes(x)),
    ].map((group) => group.map((variable) => this.names.of(variable, 'x')).join(', '));
    this.reach = new Set();
    const copy = `([${running}], [${others}]) => {\n${this.body(body)}\nreturn [${running}]; }`;
    const joined = `${this.body(join.body)}\nreturn ${this.list(join.results)};`;
    this.reach = undefined;
    return `{
      running: [${running}],
      identity: ${this.list(identity)},
      join: (...${this.list(join.inputs)}) => {\n${joined}\n},
      attempt: (from) => (${copy})(from, [${others}]),
    }`;
  }
}
