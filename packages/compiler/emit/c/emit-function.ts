import type { Program } from '../../ir/kernel.js';
import type { Machine } from '../../ir/machine.js';
import type {
  Buffer,
  Call,
  Check,
  For,
  Lanes,
  Node,
  Operation,
  Procedure,
  Value,
  Variable,
} from '../../ir/nodes.js';
import { Names } from '../../ir/print.js';
import { flatten, isLoop, isValue, splatted, writtenBuffers } from '../../ir/walk.js';
import { shuffleSteps } from '../shuffle-steps.js';
import { atomicExpression } from './atomics.js';
import { PartAccess, storeStatements } from './memory-access.js';
import type { Prelude } from './prelude.js';
import { repacked } from './registers.js';
import { literal, scalarExpression } from './scalar-operations.js';
import { Shape, scalarType } from './shape.js';
import { summary, vectorExpression } from './vector-operations.js';

/** What a function needs to know about its file. */
export interface Linkage {
  readonly machine: Machine;
  readonly program: Program;
  readonly prelude: Prelude;
  /** Those of the file's functions and buffers. */
  readonly names: Names;
}

/** A workunit's scalar loop with a shorter body is unrolled, which gcc would not do by itself. */
const MAX_UNROLLED_NODES = 24;

/** Writes the body of a C function. Its parameters are called `v0`, `v1` and so on. */
export class FunctionEmitter {
  private readonly names = new Names();
  private readonly lines: string[] = [];
  private readonly shapes = new Map<Lanes, Shape>();
  /** The int32s that also exist in 64 bits, in which compilers can turn an address into a pointer that moves. */
  private readonly widened = new Set<Value>();
  private written = new Set<Buffer>();
  private indent = '  ';

  constructor(private readonly linkage: Linkage) {}

  emit({ inputs, body, results }: Procedure): string {
    this.written = writtenBuffers(body);
    for (const value of inputs) this.use(value);
    this.body(body);
    this.line(`return ${results.length ? this.use(results[0]) : 0};`);
    return this.lines.join('\n');
  }

  use(value: Value, part = 0): string {
    if (value.kind === 'constant') return literal(value);
    const name = this.names.of(value, 'v');
    return hasParts(value) ? `${name}_${part}` : name;
  }

  wide(value: Value): string {
    return this.widened.has(value) ? `${this.use(value)}_wide` : `(i64)${this.use(value)}`;
  }

  pointer(buffer: Buffer): string {
    return this.linkage.names.of(buffer, 'array');
  }

  isUnchanging(buffer: Buffer): boolean {
    return !this.written.has(buffer) && !this.linkage.program.aliased.includes(buffer);
  }

  private shapeOf({ lanes }: Value | Variable): Shape {
    const { machine, prelude } = this.linkage;
    return (
      this.shapes.get(lanes!) ??
      this.shapes.set(lanes!, new Shape(machine, prelude, lanes!)).get(lanes!)!
    );
  }

  private partsOf(owner: Value | Variable): number[] {
    return owner.lanes ? this.shapeOf(owner).parts : [0];
  }

  private variable(variable: Variable, part: number): string {
    return this.names.of(variable, 'x') + (variable.lanes ? `_${part}` : '');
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

  private typeOf(owner: Value | Variable): string {
    return owner.lanes ? this.shapeOf(owner).vector(owner.type) : scalarType(owner.type);
  }

  private allParts(value: Value): string[] {
    return this.partsOf(value).map((part) => this.use(value, part));
  }

  private body(nodes: readonly Node[]): void {
    for (const node of nodes) {
      if (!isValue(node)) this.statement(node);
      else if (node.kind === 'call' && node.lanes) this.callByLane(node);
      else if (node.kind === 'op' && node.isExact && node.type === 'i32' && !node.lanes) {
        const text = scalarExpression(
          node,
          node.args.map((arg) => this.wide(arg)),
          this.linkage,
        );
        this.widened.add(node);
        this.line(`i64 ${this.wide(node)} = ${text}; i32 ${this.use(node)} = ${this.wide(node)};`);
      } else {
        // The parts of each value stay together, so that their latencies overlap.
        for (const part of hasParts(node) ? this.partsOf(node) : [0])
          this.line(`${this.typeOf(node)} ${this.use(node, part)} = ${this.value(node, part)};`);
      }
    }
  }

  private value(node: Value, part: number): string {
    const args = node.args.map((arg) => this.use(arg, part));
    switch (node.kind) {
      case 'op':
        return this.operation(node, args, part);
      case 'parameter':
        return `slots[${node.slot}]`;
      case 'call':
        return `${this.linkage.names.of(node.callee, 'math')}(${args.join(', ')})`;
      case 'get':
        return this.variable(node.variable, part);
      case 'load':
        return node.lanes
          ? new PartAccess(this.shapeOf(node), this, node.buffer, node.args, part).load(
              node,
              this.linkage.program.gathers,
            )
          : `${this.pointer(node.buffer)}[${this.wide(node.args[0])}]`;
      case 'atomic':
        return atomicExpression(node, `${this.pointer(node.buffer)} + ${args[2]}`, args);
      default:
        return this.use(node, part);
    }
  }

  private operation(node: Operation, operands: string[], part: number): string {
    const { op, type, args, picks } = node;
    if (op === 'any') return summary(this.shapeOf(args[0]), this.allParts(args[0]), 'any');
    if (op === 'lane') {
      const shape = this.shapeOf(args[0]);
      const [vector, lane] = [
        this.use(args[0], Math.floor(picks![0] / shape.width)),
        picks![0] % shape.width,
      ];
      return type === 'bool' ? `${shape.isSet(vector, lane)} != 0` : `${vector}[${lane}]`;
    }
    // The compiler truncates by itself.
    const [inner] = args;
    const truncates =
      (op === 'convert' || op === 'chop') &&
      type === 'i32' &&
      inner.kind === 'op' &&
      inner.op === 'trunc';
    if (truncates) operands[0] = this.use(inner.args[0], part);
    if (!node.lanes) return scalarExpression(node, operands, this.linkage);
    const shape = this.shapeOf(node);
    if (op === 'split') return `(${shape.vector(type)})${operands[0]}`;
    if (op === 'repack')
      return repacked(node, this.shapeOf(inner), shape, part, (at) => this.use(inner, at));
    if (op !== 'shuffle') return vectorExpression(shape, node, operands, part);
    return shuffleSteps(
      node,
      shape.width,
      part,
      (operand, at) => this.use(args[operand], at),
      (first, second, lanes) =>
        `PICK(${shape.bits(type)}, ${first}, ${second}, ${lanes.join(', ')})`,
    );
  }

  private statement(node: Exclude<Node, Value>): void {
    const [first] = node.args;
    switch (node.kind) {
      case 'set': {
        const { variable, declares } = node;
        const type = declares ? `${this.typeOf(variable)} ` : '';
        for (const part of this.partsOf(variable))
          this.line(`${type}${this.variable(variable, part)} = ${this.use(first, part)};`);
        return;
      }
      case 'store':
        if (first.lanes)
          return storeStatements(this.shapeOf(first), this, node, this.linkage.program).forEach(
            (text) => this.line(text),
          );
        return this.line(
          `${this.pointer(node.buffer)}[${this.wide(node.args[1])}] = ${this.use(first)};`,
        );
      case 'check':
        return this.check(node);
      case 'break':
        return this.line(`goto ${this.names.of(node.label, 'L')};`);
      case 'block':
        return this.nested('', () => this.body(node.body), `} ${this.names.of(node.label, 'L')}:;`);
      case 'loop':
        return this.nested('for (;;) ', () => this.body(node.body));
      case 'for':
        return this.count(node);
      case 'if': {
        const isRare = node.yes.some((inner) => inner.kind === 'call' && inner.lanes);
        const isUsual = node.no.some((inner) => inner.kind === 'for' && inner.notes.isSpare);
        const test = this.use(first);
        this.nested(`if (${isRare ? `RARE(${test})` : isUsual ? `!RARE(!${test})` : test}) `, () =>
          this.body(node.yes),
        );
        if (node.no.length) this.nested('else ', () => this.body(node.no));
      }
    }
  }

  private count({ args, counter, step, body, notes }: For): void {
    const nodes = flatten(body);
    const isShort = nodes.length <= MAX_UNROLLED_NODES && !nodes.some(isLoop);
    if (isShort && notes.id !== undefined && !notes.isSpare) this.line('#pragma GCC unroll 4');
    const [begin, end] = args.map((bound) => this.use(bound));
    this.widened.add(counter);
    const k = this.wide(counter);
    this.nested(
      `for (i64 ${k} = ${begin}; ${k} ${step > 0 ? '<' : '>'} ${end}; ${k} += ${step}) `,
      () => {
        this.line(`i32 ${this.use(counter)} = ${k};`);
        this.body(body);
      },
    );
  }

  /** Copies a varying value to an array, and returns the expression for its lane `k`. */
  private spill(value: Value, name: string): string {
    const shape = this.shapeOf(value);
    this.line(`${this.typeOf(value)} ${name}[] = { ${this.allParts(value).join(', ')} };`);
    if (value.type !== 'bool') return `((${value.type} *)${name})[k]`;
    return shape.isSet(`${name}[k / ${shape.width}]`, `k % ${shape.width}`);
  }

  private check({ site, args: [holds, reported] }: Check): void {
    const passes = holds.lanes
      ? summary(this.shapeOf(holds), this.allParts(holds), 'all')
      : this.use(holds);
    this.nested(`if (RARE(!(${passes}))) `, () => {
      if (holds.lanes) this.line(`int k = 0; while (${this.spill(holds, 'holds')}) k++;`);
      const value = holds.lanes ? this.spill(reported, 'values') : this.use(reported);
      this.line(
        `*(f64 *)scratch = ${site.shortfall ? `(f64)${value} + ${site.shortfall}` : value};`,
      );
      this.line(`return ${site.id + 1};`);
    });
  }

  private callByLane(node: Call): void {
    const mask = node.args[node.args.length - 1];
    this.line(`${this.typeOf(node)} ${this.allParts(node).join(', ')};`);
    this.nested('', () => {
      const lanes = node.args.slice(0, -1).map((arg, k) => this.spill(arg, `lanes${k}`));
      const guard = mask.lanes ? `if (${this.spill(mask, 'active')}) ` : '';
      const call = `${lanes[0]} = ${this.linkage.names.of(node.callee, 'math')}(${lanes.join(', ')});`;
      this.line(`for (int k = 0; k < ${node.lanes!.count}; k++) ${guard}${call}`);
      for (const part of this.partsOf(node))
        this.line(`${this.use(node, part)} = lanes0[${part}];`);
    });
  }
}

/** All parts of a splat are one vector. */
function hasParts(value: Value): boolean {
  return !!value.lanes && !splatted(value);
}
