// A phase is a run of nodes with no barrier. A CPU runs each phase for one member after another. A
// GPU must let a member leave a phase when a check fails, and still come to the next barrier. Both
// need what crosses between phases in places of its own, and no jump that leaves a phase.

import type { Buffer, Label, Node, Procedure, Scalar, Value, Variable } from '../../ir/nodes.js';
import { FALSE, TRUE, input, label } from '../../ir/nodes.js';
import { Rewriter } from '../../ir/rewriter.js';
import { flatten, hasBarrier } from '../../ir/walk.js';
import type { Uniformity } from '../../analysis/uniformity.js';

/** A place that lasts from one phase to another. Outside a phase it has the first member's value. */
export interface Lasting {
  read(): Value;
  write(value: Value): void;
}

type Phase = readonly Node[];

const isPure = ({ kind }: Value): boolean => kind === 'op' || kind === 'parameter';

/** The phases of a body, and between them the nodes that are or have barriers. */
function partsOf(nodes: readonly Node[]): (Phase | Node)[] {
  const parts: (Node[] | Node)[] = [];
  for (const node of nodes) {
    const last = parts.at(-1);
    if (hasBarrier(node)) parts.push(node);
    else if (Array.isArray(last)) last.push(node);
    else parts.push([node]);
  }
  return parts;
}

/** Rewrites a team's body phase by phase. */
export abstract class PhaseSplitter extends Rewriter {
  readonly #root = this.b.region;
  /** The variables and local arrays that several phases use. */
  protected readonly crossing = new Set<Variable | Buffer>();
  readonly #parts = new Map<readonly Node[], (Phase | Node)[]>();
  readonly #phaseOf = new Map<Node | Variable | Buffer, Phase>();
  /** The values that a later phase reads, as it cannot compute them again. */
  readonly #escaping = new Set<Value>();
  readonly #places = new Map<Value | Variable, Lasting>();
  /** For each open block that members may leave one by one: whether a member has. */
  private readonly gone = new Map<Label, Lasting>();
  /** The blocks that a member has been seen to leave alone. No barrier follows in them. */
  private readonly parted = new Set<Label>();
  /** In a phase: its end, and the flag that stands for each jump out of it. */
  #current?: { end: Label; flags: Map<Label, Lasting> };

  constructor(private readonly uniformity: Uniformity) {
    super();
  }

  /** A new place, for each member if it `varies`. */
  protected abstract lasting(type: Scalar, varies: boolean): Lasting;

  /** Has each member run `body`. All start from the values that `restored` have now. */
  protected abstract eachMember(body: () => void, restored: readonly Lasting[]): void;

  /** Branches on a condition that is the same for all members. */
  protected abstract decide(condition: Value, yes: () => void, no?: () => void): void;

  protected variablePlace(type: Scalar): Lasting {
    const variable = this.#root.declare(type);
    return { read: () => this.b.get(variable), write: (value) => this.b.set(variable, value) };
  }

  override run(procedure: Procedure): Procedure {
    this.#survey(procedure.body);
    for (const node of flatten(procedure.body)) {
      for (const arg of node.args) this.#foreign(arg, this.#phaseOf.get(node));
    }
    for (const result of procedure.results) this.#foreign(result);
    const inputs = procedure.inputs.map((old) => input(old.type));
    procedure.inputs.forEach((old, k) => this.values.set(old, inputs[k]));
    this.#split(procedure.body);
    return this.b.finish(
      inputs,
      procedure.results.map((result) => this.#outside(result)),
    );
  }

  #survey(nodes: readonly Node[]): void {
    this.#parts.set(nodes, partsOf(nodes));
    for (const part of this.#parts.get(nodes)!) {
      if ('kind' in part) {
        if (part.kind === 'if') for (const arm of [part.yes, part.no]) this.#survey(arm);
        else if ('body' in part) this.#survey(part.body);
        continue;
      }
      for (const node of flatten(part)) {
        this.#phaseOf.set(node, part);
        const place = 'variable' in node ? node.variable : 'buffer' in node && node.buffer;
        if (!place) continue;
        if ((this.#phaseOf.get(place) ?? part) !== part) this.crossing.add(place);
        this.#phaseOf.set(place, part);
      }
    }
  }

  /** Adds what it takes to have a value of another phase in this one, operands first. */
  #foreign(value: Value, phase?: Phase, found = new Set<Value>()): Set<Value> {
    const home = this.#phaseOf.get(value);
    if (!home || home === phase || found.has(value)) return found;
    if (isPure(value)) for (const arg of value.args) this.#foreign(arg, phase, found);
    else this.#escaping.add(value);
    return found.add(value);
  }

  #bring(values: Iterable<Value>): void {
    for (const value of values)
      this.values.set(value, isPure(value) ? this.define(value) : this.#placeOf(value).read());
  }

  /** A value that all members agree on, between phases. */
  #outside(value: Value): Value {
    this.#bring(this.#foreign(value));
    return this.value(value);
  }

  /** Once a member may have stopped early, it no longer keeps up with the others. */
  #placeOf(owner: Value | Variable): Lasting {
    if (!this.#places.has(owner)) {
      const { varying, divergent } = this.uniformity;
      const mayLag = [...this.#parts.values()]
        .flat()
        .some((part) => 'label' in part && divergent.has(part.label));
      this.#places.set(owner, this.lasting(owner.type, mayLag || varying.has(owner)));
    }
    return this.#places.get(owner)!;
  }

  #split(nodes: readonly Node[]): void {
    const { b } = this;
    for (const part of this.#parts.get(nodes)!) {
      if (!b.reachable) return;
      if (!('kind' in part)) this.#phase(part);
      else if (part.kind === 'if')
        this.decide(
          this.#outside(part.args[0]),
          () => this.#split(part.yes),
          () => this.#split(part.no),
        );
      else if (part.kind === 'loop') b.loop(() => this.#split(part.body), part.notes);
      else if (part.kind === 'block') this.#block(part.label, part.body);
      else this.statement(part as Exclude<Node, Value>);
    }
  }

  #block(old: Label, nodes: readonly Node[]): void {
    if (this.uniformity.divergent.has(old)) {
      const gone = this.lasting('bool', true);
      this.eachMember(() => gone.write(FALSE), []);
      this.gone.set(old, gone);
    }
    this.b.block(this.label(old, true), () => this.#split(nodes));
    this.gone.delete(old);
  }

  #phase(phase: Phase): void {
    const { b, gone, parted } = this;
    const nodes = flatten(phase);
    const inner = new Set(nodes.map((node) => node.kind === 'block' && node.label));
    const breaks = nodes.flatMap((node) =>
      node.kind === 'break' && !inner.has(node.label) ? [node] : [],
    );
    for (const node of breaks) if (this.uniformity.divergent.has(node)) parted.add(node.label);
    const flags = new Map<Label, Lasting>();
    for (const { label: target } of breaks)
      if (!flags.has(target))
        flags.set(target, parted.has(target) ? gone.get(target)! : this.lasting('bool', false));
    const together = [...flags].filter(([target]) => !parted.has(target));
    for (const [, flag] of together) flag.write(FALSE);

    const assigned = new Set(
      nodes.flatMap((node) =>
        node.kind === 'set' && this.crossing.has(node.variable) ? [node.variable] : [],
      ),
    );
    const imports = new Set<Value>();
    for (const node of nodes) for (const arg of node.args) this.#foreign(arg, phase, imports);
    const end = label();
    const member = (): void => {
      for (const flag of gone.values()) b.if(flag.read(), () => b.break(end));
      this.#bring(imports);
      this.body(phase);
    };
    this.#current = { end, flags };
    this.eachMember(
      () => b.block(end, member),
      [...assigned].map((variable) => this.#placeOf(variable)),
    );
    this.#current = undefined;
    for (const [target, flag] of together)
      this.decide(flag.read(), () => b.break(this.label(target)));
  }

  protected override define(node: Value, args = this.args(node)): Value {
    const crosses = node.kind === 'get' && this.crossing.has(node.variable);
    const value = crosses ? this.#placeOf(node.variable).read() : this.defineInPhase(node, args);
    if (this.#escaping.has(node)) this.#placeOf(node).write(value);
    return value;
  }

  protected defineInPhase(node: Value, args: Value[]): Value {
    return super.define(node, args);
  }

  protected override statement(node: Exclude<Node, Value>, args = this.args(node)): void {
    const flag = node.kind === 'break' && this.#current?.flags.get(node.label);
    if (flag) {
      flag.write(TRUE);
      this.b.break(this.#current!.end);
    } else if (node.kind === 'set' && this.crossing.has(node.variable))
      this.#placeOf(node.variable).write(args[0]);
    else super.statement(node, args);
  }
}
