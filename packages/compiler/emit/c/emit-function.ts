import type { AnyFunction } from '../../capture.js';
import type { Buffer, Call, Check, Node, Procedure, Value, Variable } from '../../ir/nodes.js';
import { Names } from '../../ir/print.js';
import { isValue } from '../../ir/walk.js';
import { atomicExpression } from './atomics.js';
import { ELEMENT_TYPES, MemoryAccess } from './memory-access.js';
import type { Prelude } from './prelude.js';
import { literal, scalarExpression } from './scalar-operations.js';
import { scalarType, type Shape } from './target.js';
import { VectorOperations } from './vector-operations.js';

/** What a function needs to know about its file. */
export interface Linkage {
  readonly shape: Shape;
  readonly prelude: Prelude;
  readonly streamed: ReadonlySet<Buffer>;
  functionName(callee: AnyFunction): string;
  /** Where a private buffer lies in scratch memory. */
  scratchOffset(buffer: Buffer): number;
}

/** Writes the body of a C function. Its parameters are called `v0`, `v1` and so on. */
export class FunctionEmitter {
  private readonly names = new Names();
  private readonly buffers = new Set<Buffer>();
  private readonly lines: string[] = [];
  private readonly parts: number[];
  private readonly operations: VectorOperations;
  private readonly memory: MemoryAccess;
  private indent = '  ';

  constructor(private readonly linkage: Linkage) {
    const { shape, prelude, streamed } = linkage;
    this.parts = Array.from({ length: shape.parts }, (_, part) => part);
    this.operations = new VectorOperations(shape, prelude);
    this.memory = new MemoryAccess(shape, prelude, this.operations, this, streamed);
  }

  emit({ inputs, body, results }: Procedure): string {
    for (const value of inputs) this.use(value);
    this.body(body);
    this.line(`return ${results.length ? this.use(results[0]) : 0};`);
    const pointers = [...this.buffers].map((buffer) => {
      const type = `${ELEMENT_TYPES[buffer.dtype]} *`;
      const start =
        buffer.space === 'private'
          ? `scratch + ${this.linkage.scratchOffset(buffer)}`
          : `heap + (i64)slots[${buffer.slot}]`;
      return `  ${type}${this.pointer(buffer)} = (${type})(${start});`;
    });
    return [...pointers, ...this.lines].join('\n');
  }

  use(value: Value, part = 0): string {
    if (value.kind === 'constant') return literal(value);
    const name = this.names.of(value, 'v');
    return hasParts(value) ? `${name}_${part}` : name;
  }

  pointer(buffer: Buffer): string {
    this.buffers.add(buffer);
    return this.names.of(buffer, 'array');
  }

  private variable(variable: Variable, part: number): string {
    return this.names.of(variable, 'x') + (variable.varying ? `_${part}` : '');
  }

  private line(text: string): void {
    this.lines.push(this.indent + text);
  }

  private nested(head: string, inner: () => void, tail = '}'): void {
    this.line(`${head}{`);
    this.indent += '  ';
    inner();
    this.indent = this.indent.slice(2);
    this.line(tail);
  }

  private typeOf({ type, varying }: Value | Variable): string {
    return varying ? this.linkage.shape.vector(type) : scalarType(type);
  }

  private allParts(value: Value): string[] {
    return this.parts.map((part) => this.use(value, part));
  }

  private body(nodes: readonly Node[]): void {
    for (const node of nodes) {
      if (!isValue(node)) this.statement(node);
      else if (node.kind === 'call' && node.varying) this.callByLane(node);
      else {
        // The parts of each value stay together, so that their latencies overlap.
        for (const part of hasParts(node) ? this.parts : [0])
          this.line(`${this.typeOf(node)} ${this.use(node, part)} = ${this.value(node, part)};`);
      }
    }
  }

  private value(node: Value, part: number): string {
    const args = node.args.map((arg) => this.use(arg, part));
    switch (node.kind) {
      case 'op':
        if (node.op === 'any') return this.operations.summary(this.allParts(node.args[0]), 'any');
        return node.varying
          ? this.operations.expression(node, args, part)
          : scalarExpression(node, args);
      case 'parameter':
        return `slots[${node.slot}]`;
      case 'call':
        return `${this.linkage.functionName(node.callee)}(${args.join(', ')})`;
      case 'get':
        return this.variable(node.variable, part);
      case 'load':
        return node.varying
          ? this.memory.load(node, part)
          : `${this.pointer(node.buffer)}[${args[0]}]`;
      case 'atomic':
        return atomicExpression(node, `${this.pointer(node.buffer)} + ${args[2]}`, args);
      default:
        return this.use(node, part);
    }
  }

  private statement(node: Exclude<Node, Value>): void {
    const [first] = node.args;
    switch (node.kind) {
      case 'set': {
        const { variable, declares } = node;
        const type = declares ? `${this.typeOf(variable)} ` : '';
        for (const part of variable.varying ? this.parts : [0])
          this.line(`${type}${this.variable(variable, part)} = ${this.use(first, part)};`);
        return;
      }
      case 'store':
        if (first.varying) return this.memory.store(node).forEach((text) => this.line(text));
        return this.line(
          `${this.pointer(node.buffer)}[${this.use(node.args[1])}] = ${this.use(first)};`,
        );
      case 'check':
        return this.check(node);
      case 'break':
        return this.line(`goto ${this.names.of(node.label, 'L')};`);
      case 'block':
        return this.nested('', () => this.body(node.body), `} ${this.names.of(node.label, 'L')}:;`);
      case 'loop':
        return this.nested('for (;;) ', () => this.body(node.body));
      case 'if': {
        const isRare = node.yes.some((inner) => inner.kind === 'call' && inner.varying);
        this.nested(`if (${isRare ? 'RARE' : ''}(${this.use(first)})) `, () => this.body(node.yes));
        if (node.no.length) this.nested('else ', () => this.body(node.no));
      }
    }
  }

  /** Copies a varying value to an array, and returns the expression for its lane `k`. */
  private spill(value: Value, name: string): string {
    const lane = value.type === 'bool' ? `i${8 * this.linkage.shape.maskBytes}` : value.type;
    this.line(`${this.typeOf(value)} ${name}[] = { ${this.allParts(value).join(', ')} };`);
    return `((${lane} *)${name})[k]`;
  }

  private check({ site, args: [holds, reported] }: Check): void {
    const passes = holds.varying
      ? this.operations.summary(this.allParts(holds), 'all')
      : this.use(holds);
    this.nested(`if (RARE(!(${passes}))) `, () => {
      if (holds.varying) this.line(`int k = 0; while (${this.spill(holds, 'holds')}) k++;`);
      const value = holds.varying ? this.spill(reported, 'values') : this.use(reported);
      this.line(`*(f64 *)scratch = ${value};`);
      this.line(`return ${site.id + 1};`);
    });
  }

  private callByLane(node: Call): void {
    const mask = node.args[node.args.length - 1];
    this.line(`vf64 ${this.allParts(node).join(', ')};`);
    this.nested('', () => {
      const lanes = node.args.slice(0, -1).map((arg, k) => this.spill(arg, `lanes${k}`));
      const guard = mask.varying ? `if (${this.spill(mask, 'active')}) ` : '';
      const call = `${lanes[0]} = ${this.linkage.functionName(node.callee)}(${lanes.join(', ')});`;
      this.line(`for (int k = 0; k < ${this.linkage.shape.lanes}; k++) ${guard}${call}`);
      for (const part of this.parts) this.line(`${this.use(node, part)} = lanes0[${part}];`);
    });
  }
}

/** All parts of a splat are one vector. */
function hasParts(value: Value): boolean {
  return value.varying && !(value.kind === 'op' && value.op === 'splat');
}
