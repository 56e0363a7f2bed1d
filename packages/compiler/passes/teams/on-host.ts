// On a CPU one thread runs a whole team, so its body becomes an ordinary iteration.

import { updateElement } from '../../ir/atomics.js';
import type { Buffer, Node, Procedure, Scalar, Value } from '../../ir/nodes.js';
import { STORAGE, f64, flatBuffer, i32, label } from '../../ir/nodes.js';
import { Rewriter } from '../../ir/rewriter.js';
import type { Uniformity } from '../../analysis/uniformity.js';
import { requireConvergence } from './convergence.js';
import { PhaseSplitter, type Lasting } from './phases.js';

/** The body of a team of `size`, with no barriers and no team memory. */
export function serializeTeam(procedure: Procedure, size: number): Procedure {
  const { body, uniformity } = requireConvergence(procedure);
  return new Privatizer().run(size > 1 ? new MemberLoops(uniformity, size).run(body) : body);
}

/** Makes the team's memory local, and what is left of the team one member. */
class Privatizer extends Rewriter {
  readonly #buffers = new Map<Buffer, Buffer>();

  #local(buffer: Buffer): Buffer {
    if (!this.#buffers.has(buffer))
      this.#buffers.set(buffer, flatBuffer('private', buffer.dtype, buffer));
    return this.#buffers.get(buffer)!;
  }

  protected override define(node: Value): Value {
    if (node.kind === 'op' && node.op === 'teamRank') return i32(0);
    if (!('buffer' in node) || node.buffer.space !== 'team') return super.define(node);
    const buffer = this.#local(node.buffer);
    if (node.kind === 'load') return super.define({ ...node, buffer });
    return updateElement(this.b, node.op, buffer, this.args(node));
  }

  protected override statement(node: Exclude<Node, Value>): void {
    if (node.kind === 'barrier') return;
    const isShared = node.kind === 'store' && node.buffer.space === 'team';
    super.statement(isShared ? { ...node, buffer: this.#local(node.buffer) } : node);
  }
}

class MemberLoops extends PhaseSplitter {
  #rank: Value = i32(0);
  /** The places that all members share. */
  readonly #common = new Set<Lasting>();
  readonly #widened = new Map<Buffer, Buffer>();

  constructor(
    uniformity: Uniformity,
    private readonly size: number,
  ) {
    super(uniformity);
  }

  protected lasting(type: Scalar, varies: boolean): Lasting {
    const { b } = this;
    if (varies) {
      const buffer = flatBuffer('private', STORAGE[type], { length: this.size });
      return {
        read: () => b.loadAs(type, buffer, [this.#rank]),
        write: (value) => b.storeAs(value, buffer, [this.#rank]),
      };
    }
    const place = this.variablePlace(type);
    this.#common.add(place);
    return place;
  }

  protected eachMember(body: () => void, restored: readonly Lasting[]): void {
    const { b, size } = this;
    const before = restored
      .filter((place) => this.#common.has(place))
      .map((place) => [place, place.read()] as const);
    const done = label();
    b.block(done, () => {
      const counter = b.declare(f64(0));
      b.loop(() => {
        const member = b.get(counter);
        // The loop is tested at its end, so only this tells the integer pass the rank's range.
        this.#rank = b.convert('i32', b.op('min', member, f64(size - 1)));
        for (const [place, value] of before) place.write(value);
        body();
        const next = b.op('add', member, f64(1));
        b.set(counter, next);
        b.if(b.op('not', b.op('lt', next, f64(size))), () => b.break(done));
      });
    });
    this.#rank = i32(0);
  }

  protected decide(condition: Value, yes: () => void, no?: () => void): void {
    this.b.if(condition, yes, no);
  }

  /** A local array that lasts through a barrier has a copy for each member. */
  #ownCopy(buffer: Buffer, index: Value): [Buffer, Value] {
    const { b } = this;
    if (buffer.space !== 'private' || !this.crossing.has(buffer)) return [buffer, index];
    if (!this.#widened.has(buffer))
      this.#widened.set(
        buffer,
        flatBuffer('private', buffer.dtype, { length: buffer.length * this.size }),
      );
    return [
      this.#widened.get(buffer)!,
      b.op('add', b.op('mul', this.#rank, i32(buffer.length)), index),
    ];
  }

  protected override defineInPhase(node: Value, args: Value[]): Value {
    if (node.kind === 'op' && node.op === 'teamRank') return this.#rank;
    if (node.kind !== 'load' || node.buffer.space !== 'private')
      return super.defineInPhase(node, args);
    const [buffer, index] = this.#ownCopy(node.buffer, args[0]);
    return this.b.load(buffer, [index]);
  }

  protected override statement(node: Exclude<Node, Value>, args = this.args(node)): void {
    if (node.kind !== 'store' || node.buffer.space !== 'private')
      return super.statement(node, args);
    const [buffer, index] = this.#ownCopy(node.buffer, args[1]);
    this.b.store(buffer, [args[0], index]);
  }
}
