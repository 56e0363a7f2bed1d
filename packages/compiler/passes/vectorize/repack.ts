// In a batch that has lanes of 64 bits, a value of 32 bits fills only half of each register. Where
// many operations on such values hang together, they move to whole registers, and need half as many.

import type { Lanes, Node, Procedure, Value, Variable } from '../../ir/nodes.js';
import { LANE_BYTES, lanesOf } from '../../ir/nodes.js';
import { Rewriter } from '../../ir/rewriter.js';
import { flatten, isValue, splatted } from '../../ir/walk.js';

/** Moving a value between half and whole registers costs about as much as this many operations save. */
const CROSSING = { number: 1.5, mask: 2.5 };

type Member = Node | Variable;

const vectorsOf = (node: Node): Value[] =>
  [...(isValue(node) ? [node] : []), ...node.args].filter(({ lanes }) => lanes);
const halved = ({ count, bytes }: Lanes): Lanes => lanesOf(count, bytes / 2);

/** Does that in code for registers of `vectorBytes`. */
export function repack(procedure: Procedure, vectorBytes: number): Procedure {
  const nodes = flatten(procedure.body).filter((node) => vectorsOf(node).length && !splatted(node));
  const isWide = ({ lanes }: Value): boolean =>
    lanes!.bytes === 8 && 4 * lanes!.count >= vectorBytes;
  // Bytes that were split from such a value go with it.
  const mayMove = (value: Value): boolean =>
    value.kind === 'op' && (value.op === 'split' || value.op === 'shuffle')
      ? mayMove(value.args[0])
      : isWide(value) && LANE_BYTES[value.type] <= 4;
  const free = new Set<Member>(nodes.filter((node) => vectorsOf(node).every(mayMove)));

  const leaders = new Map<Member, Member>();
  const groupOf = (member: Member): Member => {
    while (leaders.has(member)) member = leaders.get(member)!;
    return member;
  };
  const join = (a: Member, b: Member): void =>
    void (groupOf(a) !== groupOf(b) && leaders.set(groupOf(a), groupOf(b)));
  for (const node of nodes.filter((one) => free.has(one))) {
    if ('variable' in node) join(node, node.variable);
    for (const arg of node.args) if (free.has(arg)) join(node, arg);
  }

  const gains = new Map<Member, number>();
  const gain = (member: Member, amount: number): void =>
    void gains.set(groupOf(member), (gains.get(groupOf(member)) ?? 0) + amount);
  const crossing = new Map<Value, Member>();
  for (const node of nodes) {
    if (free.has(node) && !('variable' in node)) gain(node, 1);
    for (const arg of node.args)
      if (arg.lanes && !splatted(arg) && free.has(arg) !== free.has(node))
        crossing.set(arg, free.has(node) ? node : arg);
  }
  for (const [{ type }, member] of crossing)
    gain(member, -CROSSING[type === 'bool' ? 'mask' : 'number']);
  const moves = (member: Member): boolean => gains.get(groupOf(member))! > 0;
  return nodes.some(moves) ? new Repacker(moves).run(procedure) : procedure;
}

class Repacker extends Rewriter {
  constructor(private readonly moves: (member: Member) => boolean) {
    super();
  }

  protected override lanes(old: Value | Variable): Lanes | undefined {
    return old.lanes && this.moves(old) ? halved(old.lanes) : old.lanes;
  }

  protected override args(node: Node): Value[] {
    const { b } = this;
    return node.args.map((arg) => {
      const value = this.value(arg);
      if (!arg.lanes || this.moves(arg) === this.moves(node)) return value;
      const lanes = this.moves(node) ? halved(arg.lanes) : arg.lanes;
      return splatted(value)
        ? b.splat(value.args[0], lanes)
        : b.typed('repack', value.type, [value], { lanes });
    });
  }
}
