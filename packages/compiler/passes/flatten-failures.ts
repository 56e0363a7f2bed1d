// A branch that does nothing but fail becomes a check of its condition, which needs no mask.

import { isConstant, type Check, type Node, type Procedure, type Value } from '../ir/nodes.js';
import { Rewriter } from '../ir/rewriter.js';
import { flatten } from '../ir/walk.js';

/** Whether a node ends the launch whenever it is reached. */
export const isFailure = (node: Node): node is Check =>
  node.kind === 'check' && isConstant(node.args[0], false);

/** Turns `if (condition) fail` into a check that the condition is false. */
export function flattenFailures(procedure: Procedure): Procedure {
  return flatten(procedure.body).some(isFailure) ? new Flattening().run(procedure) : procedure;
}

/** Whether a node may also run in the iterations that do not fail. */
const isHarmless = (node: Node): boolean =>
  node.kind === 'parameter' || node.kind === 'get' || (node.kind === 'op' && node.type === 'f64');

class Flattening extends Rewriter {
  protected override statement(node: Exclude<Node, Value>): void {
    if (node.kind !== 'if') return super.statement(node);
    const position = node.yes.findIndex((inner) => !isHarmless(inner));
    const failure = node.yes[position] as Node | undefined;
    if (!failure || !isFailure(failure)) return super.statement(node);
    this.body(node.yes.slice(0, position));
    const holds = this.b.op('not', this.value(node.args[0]));
    this.b.check(failure.site, holds, this.value(failure.args[1]));
    this.body(node.no);
  }
}
