import type { Node, Procedure, Value } from './nodes.js';
import { isValue } from './walk.js';

/** Hands out short names in order of first use, so that equal procedures print alike. */
export class Names {
  readonly #names = new Map<object, string>();
  readonly #counts = new Map<string, number>();

  of(thing: object, prefix: string): string {
    if (!this.#names.has(thing)) {
      const count = this.#counts.get(prefix) ?? 0;
      this.#counts.set(prefix, count + 1);
      this.#names.set(thing, prefix + count);
    }
    return this.#names.get(thing)!;
  }
}

/** A procedure as text, for people. A vector's type has its lanes, and `!` marks what is exact. */
export function printProcedure(name: string, procedure: Procedure): string {
  const names = new Names();
  const lines: string[] = [];
  const use = (value: Value): string => {
    if (value.kind !== 'constant') return names.of(value, 'v');
    return Object.is(value.value, -0) ? '-0' : String(value.value);
  };
  const declare = (value: Value): string =>
    `${use(value)}: ${value.type}${value.lanes ? `x${value.lanes.count}` : ''}`;

  const head = (node: Node): string => {
    if (node.kind === 'op')
      return `${node.op}${node.isExact ? '!' : ''}${node.picks ? ` [${node.picks.join(' ')}]` : ''}`;
    if (node.kind === 'for') return `for ${use(node.counter)} by ${node.step} in`;
    if (node.kind === 'parameter') return `parameter ${node.slot}`;
    if (node.kind === 'call') return `call ${names.of(node.callee, 'math')}`;
    const kind = node.kind === 'set' && node.declares ? 'declare' : node.kind;
    if (node.kind === 'atomic')
      return `atomic ${node.op} ${names.of(node.buffer, node.buffer.space)}`;
    if ('variable' in node) return `${kind} ${names.of(node.variable, 'x')}`;
    if ('buffer' in node) return `${kind} ${names.of(node.buffer, node.buffer.space)}`;
    return 'label' in node ? `${kind} ${names.of(node.label, 'L')}` : kind;
  };

  const print = (nodes: readonly Node[], indent: string): void => {
    for (const node of nodes) {
      const text = `${head(node)} ${node.args.map(use).join(', ')}`.trimEnd();
      lines.push(indent + (isValue(node) ? `${declare(node)} = ${text}` : text));
      if ('body' in node) print(node.body, `${indent}  `);
      if (node.kind !== 'if') continue;
      print(node.yes, `${indent}  `);
      if (node.no.length) lines.push(`${indent}else`);
      print(node.no, `${indent}  `);
    }
  };

  lines.push(`${name}(${procedure.inputs.map(declare).join(', ')})`);
  print(procedure.body, '  ');
  if (procedure.results.length) lines.push(`  return ${procedure.results.map(use).join(', ')}`);
  return lines.join('\n');
}
