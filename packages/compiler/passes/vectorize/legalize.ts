// Gives a batch its lanes, and spells out what a machine's vectors cannot do.

import { Bounds, isWithin } from '../../analysis/bounds.js';
import type { Builder } from '../../ir/builder.js';
import type { Machine } from '../../ir/machine.js';
import type { Buffer, Lanes, Node, Operation, Procedure, Value, Variable } from '../../ir/nodes.js';
import { LANE_BYTES, constant, flatBuffer, i32 } from '../../ir/nodes.js';
import { Rewriter } from '../../ir/rewriter.js';
import { flatten, isValue, splatted, splattedConstant } from '../../ir/walk.js';
import { OPEN_LANES } from './mask-control-flow.js';

/** The size of the widest lane in some batches. */
export function widestLane(batches: readonly Procedure[]): number {
  const values = batches.flatMap(({ inputs, body }) => [
    ...inputs,
    ...flatten(body).filter(isValue),
  ]);
  return (
    values.reduce((most, { lanes, type }) => Math.max(most, lanes ? LANE_BYTES[type] : 0), 0) || 4
  );
}

const isDivision = (node: Node): node is Operation =>
  node.kind === 'op' &&
  !!node.lanes &&
  node.type === 'i32' &&
  (node.op === 'div' || node.op === 'rem');

const wrapsFloat32 = (node: Node): boolean =>
  node.kind === 'op' && !!node.lanes && node.op === 'wrap' && node.args[0].type === 'f32';

/** Replaces what needs other types than the batch has. */
export function widenOperations(batch: Procedure, machine: Machine): Procedure {
  const needsIt = (node: Node): boolean => isDivision(node) || (!machine.avx && wrapsFloat32(node));
  return flatten(batch.body).some(needsIt)
    ? new Widener(machine, new Bounds(batch.body)).run(batch)
    : batch;
}

class Widener extends Rewriter {
  constructor(
    private readonly machine: Machine,
    private readonly bounds: Bounds,
  ) {
    super();
  }

  protected override define(node: Value): Value {
    const { b } = this;
    const [x, y] = this.args(node);
    if (!this.machine.avx && wrapsFloat32(node))
      return b.typed('wrap', 'i32', [b.convert('f64', x)]);
    if (!isDivision(node)) return super.define(node);
    const quotient = this.#quotient(node, x, y);
    return node.op === 'div' ? quotient : b.op('sub', x, b.op('mul', quotient, y));
  }

  /** SIMD has no integer division. A product takes its place, unless the divisor varies. */
  #quotient(node: Operation, x: Value, y: Value): Value {
    const { b } = this;
    const divisor = splattedConstant(y) ?? 0;
    const dividend = this.bounds.of(node.args[0]);
    const fitsIn16 = this.machine.isNative && isWithin(dividend, -(2 ** 15), 2 ** 16 - 1);
    if (divisor > 0 && fitsIn16) return b.op('div', x, y);
    // With the factor rounded up, the excess of the product stays below 1 / divisor.
    const shift = Math.ceil(Math.log2((dividend.high + 1) * divisor));
    const factor = Math.ceil(2 ** shift / divisor);
    if (divisor > 0 && shift < 31 && isWithin(dividend, 0, (2 ** 32 - 1) / factor)) {
      const [times, by] = [factor, shift].map((number) => b.splat(i32(number), OPEN_LANES));
      return b.op('shrU', b.op('mul', x, times), by);
    }
    const isUniform = !!splatted(y);
    // With a half added, the quotient is too far from a whole number for rounding to matter.
    const type = isUniform && isWithin(dividend, 0, 2 ** 20) ? 'f32' : 'f64';
    if (type === 'f64' && divisor > 0 && this.machine.isNative) return b.op('div', x, y);
    const above = b.convert(type, x);
    const chop = (exact: Value): Value => b.convert('i32', b.op('trunc', exact));
    if (!isUniform) return chop(b.op('div', above, b.convert(type, y)));
    const inverse = b.op('div', constant(type, 1), b.convert(type, y.args[0]));
    const half = b.splat(constant(type, 0.5), OPEN_LANES);
    const moved = b.op('add', above, dividend.low >= 0 ? half : b.op('flipSign', half, above));
    return chop(b.op('mul', moved, b.splat(inverse, OPEN_LANES)));
  }
}

/** Emits a batch with its lanes decided. */
export class LaneSetter extends Rewriter {
  readonly #widened = new Map<Buffer, Buffer>();

  constructor(
    b: Builder,
    private readonly chosen: Lanes,
    private readonly locals: readonly Buffer[],
    private readonly machine: Machine,
  ) {
    super(b);
  }

  protected override lanes(old: Value | Variable): Lanes | undefined {
    return old.lanes && this.chosen;
  }

  protected override buffer(old: Buffer): Buffer {
    if (!this.locals.includes(old)) return old;
    if (!this.#widened.has(old))
      this.#widened.set(
        old,
        flatBuffer('private', old.dtype, { length: old.length * this.chosen.count }),
      );
    return this.#widened.get(old)!;
  }

  protected override define(node: Value): Value {
    const { b, chosen } = this;
    if (node.kind === 'op' && node.op === 'laneCount') return i32(chosen.count);
    if (node.kind !== 'atomic' && !(node.kind === 'op' && node.lanes && this.#lacks(node)))
      return super.define(node);
    const args = this.args(node);
    const each = Array.from({ length: chosen.count }, (_, lane) => {
      const own = (): Value[] => args.slice(0, 3).map((arg) => b.lane(arg, lane));
      if (node.kind === 'op') return b.typed(node.op, node.type, own());
      b.if(b.lane(args[3], lane), () => b.atomic(node.op, node.buffer, own()));
      return node;
    });
    return node.kind === 'op' ? b.typed('pack', node.type, each, { lanes: chosen }) : node;
  }

  #lacks({ op, type, args }: Operation): boolean {
    if (op === 'highWord' || op === 'lowWord') return true;
    if (this.machine.isNative) return false;
    if (op.startsWith('sh')) return !splatted(args[1]);
    const types = [type, args[0]?.type];
    return op.startsWith('convert') && types.includes('i64') && types.some((one) => one[0] === 'f');
  }
}
