import type { Label, Node, Procedure, Value } from '../../ir/nodes.js';
import { flatten } from '../../ir/walk.js';
import { Diagnostic } from '../../source.js';
import { sinkDeclarations } from '../sink-declarations.js';
import { analyzeUniformity, type Uniformity } from '../../analysis/uniformity.js';

/** What differs between the members of a team. Refuses a barrier that some of them may miss. */
export function requireConvergence(given: Procedure): { body: Procedure; uniformity: Uniformity } {
  const body = sinkDeclarations(given);
  const own = flatten(body.body).filter(
    (node): node is Value =>
      node.kind === 'atomic' || (node.kind === 'op' && node.op === 'teamRank'),
  );
  const uniformity = analyzeUniformity(body.body, own, ({ space }) => space === 'private');
  const { varying, divergent } = uniformity;
  const open: Label[] = [];
  /** The blocks that some members may have left. */
  const left = new Set<Label>();
  const noteBreak = (node: Node): void => {
    if (node.kind === 'break' && divergent.has(node) && open.includes(node.label))
      left.add(node.label);
  };
  const visit = (nodes: readonly Node[], isDivided: boolean): void => {
    for (const node of nodes) {
      if (node.kind === 'if')
        visit([...node.yes, ...node.no], isDivided || varying.has(node.args[0]));
      else if (node.kind === 'block') {
        open.push(node.label);
        visit(node.body, isDivided);
        open.pop();
      } else if (node.kind === 'loop') {
        flatten(node.body).forEach(noteBreak);
        visit(node.body, isDivided);
      } else if (node.kind !== 'barrier') noteBreak(node);
      else if (isDivided || open.some((label) => left.has(label))) {
        throw new Diagnostic(
          'waits for its whole team in a place that only some members may reach',
          "Move this out of `single` and the team's loops, and of any branch, loop or early return that " +
            'depends on teamRank, an atomic or a local typed array. `broadcast` makes a value the same for all.',
          node.location,
        );
      }
    }
  };
  visit(body.body, false);
  return { body, uniformity };
}
