import type { AnyFunction } from '../../capture.js';
import { ARRAY_TYPES } from '../../dtype.js';
import type { Library, Program } from '../../ir/kernel.js';
import type { Buffer, Node, Procedure, Value } from '../../ir/nodes.js';
import { Names } from '../../ir/print.js';
import { isValue } from '../../ir/walk.js';
import { SLOW_PATHS } from '../../math/intrinsics.js';
import { expressionOf, literalOf } from './operations.js';

/**
 * The body of a function of `fail`, the intrinsics and the slow paths, which returns the entry points. Each takes
 * `(slots, arrays, first, last)`: `arrays` has a typed array for each of the program's buffers,
 * in which the buffer starts at the byte offset in its slot. No name in it is the user's.
 */
export function emitJs(program: Program, library: Library): string {
  const globals = new Names();
  const lines = ["'use strict';"];
  const nameOf = (callee: AnyFunction): string =>
    SLOW_PATHS.get(callee) ?? globals.of(callee, 'math');
  const privates = new Set<Buffer>();

  const emitProcedure = (name: string, procedure: Procedure, leading: string[]): void => {
    const names = new Names();
    const used = new Set<Buffer>();
    const body: string[] = [];
    const use = (value: Value): string =>
      value.kind === 'constant' ? literalOf(value) : names.of(value, 'v');
    const place = (buffer: Buffer, offset: string): [array: string, at: string] => {
      const array = globals.of(buffer, 'array');
      (buffer.space === 'private' ? privates : used).add(buffer);
      return [array, buffer.space === 'private' ? offset : `${array}At + ${offset}`];
    };
    const element = (buffer: Buffer, offset: string): string =>
      `${place(buffer, offset).join('[')}]`;
    const valueOf = (node: Value, args: string[]): string => {
      if (node.kind === 'op') return expressionOf(node, args);
      if (node.kind === 'parameter') return `slots[${node.slot}]`;
      if (node.kind === 'call') return `${nameOf(node.callee)}(${args.join(', ')})`;
      if (node.kind === 'get') return names.of(node.variable, 'x');
      if (!('buffer' in node)) return use(node);
      const raw =
        node.kind === 'load'
          ? element(node.buffer, args[0])
          : `atomic('${node.op}', ${[...place(node.buffer, args[2]), args[0], args[1]].join(', ')})`;
      const { dtype } = node.buffer;
      return dtype === 'uint32'
        ? `${raw} | 0`
        : dtype === 'uint64'
          ? `BigInt.asIntN(64, ${raw})`
          : raw;
    };
    const emit = (nodes: readonly Node[], indent: string): void => {
      const line = (text: string): unknown => body.push(indent + text);
      const nested = (head: string, inner: readonly Node[]): void => {
        line(`${head} {`);
        emit(inner, `${indent}  `);
      };
      for (const node of nodes) {
        const args = node.args.map(use);
        if (isValue(node)) line(`const ${use(node)} = ${valueOf(node, args)};`);
        else if (node.kind === 'set')
          line(`${node.declares ? 'let ' : ''}${names.of(node.variable, 'x')} = ${args[0]};`);
        else if (node.kind === 'store') line(`${element(node.buffer, args[1])} = ${args[0]};`);
        else if (node.kind === 'check') line(`if (!${args[0]}) fail(${node.site.id}, ${args[1]});`);
        else if (node.kind === 'break') line(`break ${names.of(node.label, 'L')};`);
        else {
          if (node.kind === 'if') {
            nested(`if (${args[0]})`, node.yes);
            if (node.no.length) nested('} else', node.no);
          } else if (node.kind === 'for') {
            const [k, relation] = [use(node.counter), node.step > 0 ? '<' : '>'];
            nested(
              `for (let ${k} = ${args[0]}; ${k} ${relation} ${args[1]}; ${k} = (${k} + ${node.step}) | 0)`,
              node.body,
            );
          } else if ('body' in node)
            nested(node.kind === 'loop' ? 'for (;;)' : `${names.of(node.label, 'L')}:`, node.body);
          line('}');
        }
      }
    };

    lines.push(`function ${name}(${[...leading, ...procedure.inputs.map(use)].join(', ')}) {`);
    emit(procedure.body, '  ');
    for (const buffer of used) {
      const array = globals.of(buffer, 'array');
      const bytes = ARRAY_TYPES[buffer.dtype].BYTES_PER_ELEMENT;
      // An int32 base keeps the sum of base and offset an integer, but bytes can lie beyond it.
      const base = `slots[${buffer.slot}]${bytes > 1 ? ` / ${bytes} | 0` : ''}`;
      lines.push(
        `  const ${array} = arrays[${program.buffers.indexOf(buffer)}], ${array}At = ${base};`,
      );
    }
    for (const text of body) lines.push(text);
    if (procedure.results.length) lines.push(`  return ${use(procedure.results[0])};`);
    lines.push('}');
  };

  for (const [name, procedure] of program.entries)
    emitProcedure(name, procedure, ['slots', 'arrays']);
  for (const [callee, procedure] of library) {
    if (procedure) emitProcedure(nameOf(callee), procedure, []);
  }
  for (const buffer of privates) {
    lines.push(
      `const ${globals.of(buffer, 'array')} = new ${ARRAY_TYPES[buffer.dtype].name}(${buffer.length});`,
    );
  }
  const slowPaths = [...library].flatMap(([callee, own]) => (own && SLOW_PATHS.get(callee)) ?? []);
  lines.push(`return { ${[...program.entries.keys(), ...slowPaths].join(', ')} };`);
  return lines.join('\n');
}
