import type { Node, Procedure } from './nodes.js';
import { elementType } from './nodes.js';
import { isValue } from './walk.js';

/** The first rule of the IR that `procedure` breaks, if any. */
export function findViolation(procedure: Procedure): string | undefined {
  const inScope = new Set<object>(procedure.inputs);

  const violation = (node: Node): string | undefined => {
    const [first] = node.args;
    if (node.args.some((arg) => arg.kind !== 'constant' && !inScope.has(arg))) {
      return 'uses a value outside its scope';
    }
    if ('variable' in node && !inScope.has(node.variable)) return 'uses an undeclared variable';
    switch (node.kind) {
      case 'break':
        return inScope.has(node.label) ? undefined : 'leaves a block that it is not in';
      case 'if':
        return first.type === 'bool' && !first.varying ? undefined : 'has a bad condition';
      case 'set': {
        const { type, varying } = node.variable;
        return first.type === type && first.varying === varying ? undefined : 'changes a type';
      }
      case 'store':
        return first.type === elementType(node.buffer.dtype) ? undefined : 'stores another type';
      case 'op': {
        const operands = node.op === 'select' ? node.args.slice(1) : node.args;
        const alike = operands.every((arg) => arg.type === operands[0].type);
        const lanesAlike = node.args.every((arg) => arg.varying === first.varying);
        return alike && lanesAlike ? undefined : 'mixes types';
      }
      default:
        return undefined;
    }
  };

  const visit = (nodes: readonly Node[], keep = false): string | undefined => {
    const added: object[] = [];
    const enter = (thing: object): void => {
      inScope.add(thing);
      added.push(thing);
    };
    for (const node of nodes) {
      if (node.kind === 'set' && node.declares) enter(node.variable);
      const problem = violation(node);
      if (problem) return `${node.kind === 'op' ? node.op : node.kind} ${problem}`;
      if (isValue(node)) enter(node);
      if (node.kind === 'block') inScope.add(node.label);
      const inner =
        node.kind === 'if'
          ? (visit(node.yes) ?? visit(node.no))
          : 'body' in node && visit(node.body);
      if (inner) return inner;
      if (node.kind === 'block') inScope.delete(node.label);
    }
    if (!keep) for (const thing of added) inScope.delete(thing);
    return undefined;
  };

  const escapes = (): boolean =>
    procedure.results.some((result) => result.kind !== 'constant' && !inScope.has(result));
  return visit(procedure.body, true) ?? (escapes() ? 'a result is out of scope' : undefined);
}
