import type { AnyFunction } from '../../capture.js';
import type {
  Buffer,
  Call,
  Check,
  For,
  Label,
  Node,
  Procedure,
  Value,
  Variable,
} from '../../ir/nodes.js';
import { flatten, isLoop, isValue } from '../../ir/walk.js';
import type { Assembler } from './assembler.js';
import { emitAtomic } from './atomics.js';
import { Frame, SCRATCH_ADDRESS, SLOTS_ADDRESS, wasmType } from './frame.js';
import { addressBase, emitLoad, emitStore } from './memory-access.js';
import { emitScalarOperation, lowWord } from './scalar-operations.js';
import { emitVectorOperation } from './vector-operations.js';

/** What a function needs to know about its module. */
export interface Linkage {
  readonly failIndex: number;
  functionIndex(callee: AnyFunction): number;
  /** Where a private buffer or a variable lies in scratch memory. */
  scratchOffset(owner: Buffer | Variable): number;
}

/** Writes a procedure's instructions. Its inputs are the assembler's last parameters. */
export function emitFunction(asm: Assembler, procedure: Procedure, linkage: Linkage): void {
  new FunctionEmitter(asm, procedure, linkage).emit();
}

/** For each node, the values that are not needed after it. */
function lastUses({ body, results }: Procedure): Map<Node, Value[]> {
  const depths = new Map<Value, number>();
  const last = new Map<Value, Node>();
  const loops: Node[] = [];
  const visit = (node: Node): void => {
    // A value from outside a loop is needed until the loop ends.
    for (const arg of node.kind === 'load' ? [addressBase(node), ...node.args] : node.args)
      if (depths.has(arg)) last.set(arg, loops[depths.get(arg)!] ?? node);
    if (isValue(node)) depths.set(node, loops.length);
    if (isLoop(node)) loops.push(node);
    if (node.kind === 'if') [...node.yes, ...node.no].forEach(visit);
    else if ('body' in node) node.body.forEach(visit);
    if (isLoop(node)) loops.pop();
  };
  body.forEach(visit);
  for (const result of results) last.delete(result);
  const dying = new Map<Node, Value[]>();
  for (const [value, node] of last) if (!dying.get(node)?.push(value)) dying.set(node, [value]);
  return dying;
}

/**
 * The vectors that a slow path may replace. They are kept in memory, because V8 orders the code
 * that feeds a merge of locals one vector after another, which would undo the interleaving.
 */
function replacedBySlowPaths(nodes: readonly Node[]): Set<Variable> {
  const replaced = new Set<Variable>();
  for (const node of nodes) {
    if (node.kind !== 'if' || !node.yes.some((inner) => inner.kind === 'call' && inner.lanes))
      continue;
    for (const inner of node.yes) {
      if (inner.kind === 'set' && inner.variable.lanes && inner.variable.type === 'f64')
        replaced.add(inner.variable);
    }
  }
  return replaced;
}

class FunctionEmitter {
  readonly #inMemory: Set<Variable>;
  private readonly frame: Frame;
  readonly #nodes: Node[];
  readonly #dying: Map<Node, Value[]>;
  /** The open Wasm blocks, innermost last. */
  readonly #open: (Label | undefined)[] = [];

  constructor(
    private readonly asm: Assembler,
    private readonly procedure: Procedure,
    private readonly linkage: Linkage,
  ) {
    this.#nodes = flatten(procedure.body);
    this.frame = new Frame(asm);
    this.#dying = lastUses(procedure);
    this.#inMemory = replacedBySlowPaths(this.#nodes);
  }

  emit(): void {
    const { asm, frame, procedure } = this;
    const first = asm.parameters.length - procedure.inputs.length;
    procedure.inputs.forEach((value, k) =>
      frame.homes.set(value, { locals: [first + k], width: 4 }),
    );
    for (const node of this.#nodes) {
      if (!('buffer' in node) || frame.bases.has(node.buffer)) continue;
      const { buffer } = node;
      if (buffer.space === 'private') {
        asm.get(SCRATCH_ADDRESS).constant('i32', this.linkage.scratchOffset(buffer)).op('i32.add');
      } else lowWord(asm.get(SLOTS_ADDRESS).memory('f64.load', 8 * buffer.slot));
      frame.bases.set(buffer, asm.local('i32'));
      asm.set(frame.bases.get(buffer)!);
    }
    this.#body(procedure.body);
    for (const result of procedure.results) frame.push(result);
  }

  #body(nodes: readonly Node[]): void {
    const { asm, frame } = this;
    const release = (locals: readonly number[]): void =>
      new Set(locals).forEach((local) => asm.release(local));
    for (const node of nodes) {
      if (isValue(node)) this.#value(node);
      else {
        frame.forget();
        this.#statement(node);
      }
      frame.releaseTemporaries();
      for (const value of this.#dying.get(node) ?? []) release(frame.homes.get(value)!.locals);
    }
    frame.forget();
    for (const node of nodes) {
      if (node.kind === 'set' && node.declares)
        release(frame.homes.get(node.variable)?.locals ?? []);
    }
  }

  #nested(instruction: string, label: Label | undefined, inner: () => void): void {
    this.asm.op(instruction);
    this.#open.push(label);
    inner();
    this.#open.pop();
    this.asm.op('end');
  }

  #value(node: Value): void {
    const { asm, frame } = this;
    if (node.kind === 'load') return emitLoad(frame, node);
    if (node.lanes) {
      if (node.kind === 'op') emitVectorOperation(frame, node);
      else if (node.kind === 'call') this.#callByLane(node);
      else if (node.kind === 'get' && this.#inMemory.has(node.variable))
        this.#reload(node, this.linkage.scratchOffset(node.variable));
      else if (node.kind === 'get')
        frame.fill(node, (k) => asm.get(frame.homes.get(node.variable)!.locals[k]));
      return;
    }
    if (node.kind === 'op') emitScalarOperation(frame, node);
    else if (node.kind === 'get') asm.get(frame.homes.get(node.variable)!.locals[0]);
    else if (node.kind === 'atomic') emitAtomic(frame, node);
    else if (node.kind === 'parameter') asm.get(SLOTS_ADDRESS).memory('f64.load', 8 * node.slot);
    else if (node.kind === 'call') {
      for (const arg of node.args) frame.push(arg);
      asm.op('call', this.linkage.functionIndex(node.callee));
    }
    frame.popInto(node);
  }

  #statement(node: Exclude<Node, Value>): void {
    const { asm, frame } = this;
    const [first] = node.args;
    const depthOf = (label: Label): number => this.#open.length - 1 - this.#open.lastIndexOf(label);
    switch (node.kind) {
      case 'set': {
        const { variable } = node;
        if (this.#inMemory.has(variable))
          return this.#spill(first, this.linkage.scratchOffset(variable));
        const width = frame.widthOf(variable);
        if (node.declares) {
          const length = variable.lanes ? frame.partsFor(variable, width) : 1;
          const type = variable.lanes ? 'v128' : wasmType(variable.type);
          frame.homes.set(variable, {
            locals: Array.from({ length }, () => asm.local(type)),
            width,
          });
        }
        const { locals } = frame.homes.get(variable)!;
        if (variable.lanes)
          frame.parts(first, width).forEach((part, k) => asm.get(part).set(locals[k]));
        else frame.push(first).set(locals[0]);
        return;
      }
      case 'store':
        return emitStore(frame, node);
      case 'check':
        return this.#check(node);
      case 'break':
        return void asm.op('br', depthOf(node.label));
      case 'block':
        return this.#nested('block', node.label, () => this.#body(node.body));
      case 'loop':
        return this.#nested('loop', undefined, () => {
          this.#body(node.body);
          asm.op('br', 0);
        });
      case 'for':
        return this.#count(node);
      case 'if':
        frame.push(first);
        if (node.yes[0]?.kind === 'break' && !node.no.length)
          return void asm.op('br_if', depthOf(node.yes[0].label));
        return this.#nested('if', undefined, () => {
          this.#body(node.yes);
          if (node.no.length) asm.op('else');
          this.#body(node.no);
        });
    }
  }

  #count({ args: [begin, end], counter, step, body }: For): void {
    const { asm, frame } = this;
    const goesOn = step > 0 ? 'i32.lt_s' : 'i32.gt_s';
    frame.push(begin);
    frame.popInto(counter);
    const [k] = frame.homes.get(counter)!.locals;
    asm.get(k);
    frame.push(end).op(goesOn);
    this.#nested('if', undefined, () =>
      this.#nested('loop', undefined, () => {
        this.#body(body);
        asm.get(k).constant('i32', step).op('i32.add').op('local.tee', k);
        frame.push(end).op(goesOn).op('br_if', 0);
      }),
    );
    asm.release(k);
  }

  /** Copies a varying number to scratch memory, where a loop can pick its lanes. */
  #spill(value: Value, offset: number): void {
    this.frame.parts(value).forEach((part, k) =>
      this.asm
        .get(SCRATCH_ADDRESS)
        .get(part)
        .memory('v128.store', offset + 16 * k),
    );
  }

  #reload(value: Value, offset: number): void {
    this.frame.fill(value, (k) =>
      this.asm.get(SCRATCH_ADDRESS).memory('v128.load', offset + 16 * k),
    );
  }

  /** Pushes the scratch address of the lowest lane whose bit is set in a local. */
  #lowestLane(bits: number, laneBytes = 8): Assembler {
    return this.asm
      .get(bits)
      .op('i32.ctz')
      .constant('i32', Math.log2(laneBytes))
      .op('i32.shl')
      .get(SCRATCH_ADDRESS)
      .op('i32.add');
  }

  #check({ site, args: [holds, reported] }: Check): void {
    const { asm, frame } = this;
    (holds.lanes ? frame.pushSummary(holds, 'all') : frame.push(holds)).op('i32.eqz');
    this.#nested('if', undefined, () => {
      asm.constant('i32', site.id);
      if (holds.lanes) {
        this.#spill(reported, 0);
        frame.pushBits(holds).constant('i32', -1).op('i32.xor');
        this.#lowestLane(frame.hold('i32'), frame.widthOf(reported)).memory(
          `${reported.type}.load`,
        );
        if (reported.type !== 'f64')
          asm.op(reported.type === 'f32' ? 'f64.promote_f32' : 'f64.convert_i32_s');
      } else frame.push(reported);
      asm.op('call', this.linkage.failIndex).op('unreachable');
    });
  }

  #callByLane(node: Call): void {
    const { asm, frame } = this;
    const operands = node.args.slice(0, -1);
    const mask = node.args[operands.length];
    const { count } = node.lanes!;
    const bytes = 8 * count;
    operands.forEach((operand, k) => this.#spill(operand, k * bytes));
    if (mask.lanes) frame.pushBits(mask);
    else asm.constant('i32', (2 ** count - 1) | 0);
    const left = frame.hold('i32');
    this.#nested('loop', undefined, () => {
      asm.get(left);
      this.#nested('if', undefined, () => {
        this.#lowestLane(left);
        operands.forEach((_, k) => this.#lowestLane(left).memory('f64.load', k * bytes));
        asm.op('call', this.linkage.functionIndex(node.callee)).memory('f64.store');
        asm.get(left).get(left).constant('i32', 1).ops('i32.sub', 'i32.and').set(left).op('br', 1);
      });
    });
    this.#reload(node, 0);
  }
}
