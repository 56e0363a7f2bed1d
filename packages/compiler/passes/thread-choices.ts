// A function that returns one of several objects leaves a number that tells which, and selections
// on that number. Moved into the arms of the branch that sets it, they fold to plain assignments.

import type { If, Node, Procedure, Value } from '../ir/nodes.js';
import { zero } from '../ir/nodes.js';
import { Rewriter } from '../ir/rewriter.js';
import { flatten, isValue } from '../ir/walk.js';

/** Each arm gets a copy of the selections, so their number is bounded. */
const MAX_MOVED = 48;

const isChoosing = (node: Node): boolean =>
  node.kind === 'get' ||
  (node.kind === 'op' && (node.op === 'eq' || node.op === 'select')) ||
  (node.kind === 'set' && !node.declares) ||
  (node.kind === 'if' && [...node.yes, ...node.no].every(isChoosing));

/** The selections that follow the node at `at`, if it is a branch that gives their number. */
function choicesAfter(nodes: readonly Node[], at: number): Node[] {
  if (nodes[at].kind !== 'if') return [];
  const moved = nodes.slice(at + 1, at + 1 + MAX_MOVED);
  const end = moved.findIndex((node) => !isChoosing(node));
  if (end >= 0) moved.length = end;
  const isTag = (value: Value): boolean =>
    value.kind === 'get' &&
    value.type === 'i32' &&
    flatten([nodes[at]]).some(
      (node) =>
        node.kind === 'set' && node.variable === value.variable && node.args[0].kind === 'constant',
    );
  return moved.some((node) => node.kind === 'op' && isTag(node.args[0])) ? moved : [];
}

const hasChoices = (nodes: readonly Node[]): boolean =>
  nodes.some((node, at) =>
    node.kind === 'if'
      ? choicesAfter(nodes, at).length > 0 || hasChoices(node.yes) || hasChoices(node.no)
      : 'body' in node && hasChoices(node.body),
  );

/** Does that wherever such selections follow their branch. The result wants simplifying. */
export function threadChoices(procedure: Procedure): Procedure {
  return hasChoices(procedure.body) ? new Threader().run(procedure) : procedure;
}

class Threader extends Rewriter {
  protected override body(nodes: readonly Node[]): void {
    for (let at = 0; at < nodes.length; at++) {
      const moved = choicesAfter(nodes, at);
      if (moved.length && this.b.reachable) this.#thread(nodes[at] as If, moved);
      else super.body([nodes[at]]);
      at += moved.length;
    }
  }

  #thread(branch: If, moved: readonly Node[]): void {
    const { b } = this;
    const values = moved.filter(isValue);
    const results = values.map(({ type }) => b.declare(zero(type)));
    const arm = (nodes: readonly Node[]): void => {
      const last = nodes.at(-1);
      this.body(last?.kind === 'if' ? nodes.slice(0, -1) : nodes);
      if (!b.reachable) return;
      if (last?.kind === 'if') return fork(last);
      super.body(moved);
      values.forEach((value, k) => b.set(results[k], this.value(value)));
    };
    const fork = ({ args, yes, no }: If): void =>
      b.if(
        this.value(args[0]),
        () => arm(yes),
        () => arm(no),
      );
    fork(branch);
    values.forEach((value, k) => this.values.set(value, b.get(results[k])));
  }
}
