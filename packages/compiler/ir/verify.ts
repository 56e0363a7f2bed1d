import type { Node, Procedure } from './nodes.js';
import { elementType } from './nodes.js';
import { printProcedure } from './print.js';
import { isValue } from './walk.js';

/** Refuses a procedure that breaks a rule of the IR. */
export function requireValid(pass: string, name: string, procedure: Procedure): void {
  const violation = findViolation(procedure);
  if (!violation) return;
  const text = printProcedure(name, procedure);
  throw new Error(`This is a bug in Granum: after the pass ${pass}, ${violation}.\n${text}`);
}

/** The first rule of the IR that `procedure` breaks, if any. */
function findViolation(procedure: Procedure): string | undefined {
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
        return first.type === 'bool' && !first.lanes ? undefined : 'has a bad condition';
      case 'for':
        return node.args.every((arg) => arg.type === 'i32' && !arg.lanes)
          ? undefined
          : 'has bad bounds';
      case 'set': {
        const { type, lanes } = node.variable;
        return first.type === type && first.lanes === lanes ? undefined : 'changes a type';
      }
      case 'store':
        return ['i8', 'i16', elementType(node.buffer.dtype)].includes(first.type)
          ? undefined
          : 'stores another type';
      case 'op': {
        const operands = node.op === 'select' ? node.args.slice(1) : node.args;
        const alike = operands.every((arg) => arg.type === operands[0].type);
        const lanesAlike = node.args.every((arg) => arg.lanes === first.lanes);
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
      const own = node.kind === 'block' ? node.label : node.kind === 'for' && node.counter;
      if (own) inScope.add(own);
      const inner =
        node.kind === 'if'
          ? (visit(node.yes) ?? visit(node.no))
          : 'body' in node && visit(node.body);
      if (inner) return inner;
      if (own) inScope.delete(own);
    }
    if (!keep) for (const thing of added) inScope.delete(thing);
    return undefined;
  };

  const escapes = (): boolean =>
    procedure.results.some((result) => result.kind !== 'constant' && !inScope.has(result));
  return visit(procedure.body, true) ?? (escapes() ? 'a result is out of scope' : undefined);
}
