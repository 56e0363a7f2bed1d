import { bytesOf } from '../dtype.js';
import type { Buffer, Constant, Node, Procedure, Value, Variable } from '../ir/nodes.js';
import { elementType } from '../ir/nodes.js';
import { Rewriter } from '../ir/rewriter.js';
import { walk } from '../ir/walk.js';

/** Turns each local buffer whose indices are all constant into variables. */
export function scalarizeArrays(procedure: Procedure): Procedure {
  const eligible = new Map<Buffer, boolean>();
  walk(procedure.body, (node) => {
    if (!('buffer' in node) || node.buffer.space !== 'private') return;
    // A narrower element would need its conversion spelled out.
    const fits = bytesOf(node.buffer.dtype) >= 4 && node.args.at(-1)!.kind === 'constant';
    eligible.set(node.buffer, fits && eligible.get(node.buffer) !== false);
  });
  return [...eligible.values()].includes(true)
    ? new Scalarizer(eligible).run(procedure)
    : procedure;
}

class Scalarizer extends Rewriter {
  readonly #elements = new Map<string, Variable>();
  readonly #root = this.b.region;

  constructor(private readonly eligible: ReadonlyMap<Buffer, boolean>) {
    super();
  }

  protected override define(node: Value): Value {
    if (node.kind !== 'load' || !this.eligible.get(node.buffer)) return super.define(node);
    return this.b.get(this.#element(node.buffer, node.args[0]));
  }

  protected override statement(node: Exclude<Node, Value>): void {
    if (node.kind !== 'store' || !this.eligible.get(node.buffer)) return super.statement(node);
    this.b.set(this.#element(node.buffer, node.args[1]), this.value(node.args[0]));
  }

  #element(buffer: Buffer, index: Value): Variable {
    const key = `${buffer.id} ${(index as Constant).value}`;
    if (!this.#elements.has(key))
      this.#elements.set(key, this.#root.declare(elementType(buffer.dtype)));
    return this.#elements.get(key)!;
  }
}
