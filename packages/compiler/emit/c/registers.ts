// Moves between registers of different sizes, with AVX.

import type { Load, Operation } from '../../ir/nodes.js';
import { LANE_BYTES } from '../../ir/nodes.js';
import { chunksOf, signShift } from '../../ir/byte-picks.js';
import type { Operand } from './prelude.js';
import type { Shape } from './shape.js';

/** One vector of `bytes` from its two halves. */
function joined({ prelude }: Shape, type: string, bytes: number, halves: Operand[]): string {
  const text = bytes === 64 ? 'vinserti64x4 $1, %2, %g1, %0' : 'vinserti128 $1, %2, %t1, %0';
  // Beyond the first 16 registers, clang 22 prints a wrong name for `%g1`.
  return prelude.instruction(type, text, halves, false, 'x');
}

/** One part of a `repack`. `source` names a part of its operand, whose shape is `from`. */
export function repacked(
  { type }: Operation,
  from: Shape,
  to: Shape,
  part: number,
  source: (part: number) => string,
): string {
  const { machine, prelude } = to;
  const [before, after] = [from.vector(type), to.vector(type)];
  if (to.width > from.width) {
    const [low, high] = [source(2 * part), source(2 * part + 1)];
    const halves = [low, high].map((text): Operand => [before, text]);
    if (type !== 'bool') return joined(to, after, machine.vectorBytes, halves);
    if (machine.hasMasks) return `${low} | ${high} << ${from.width}`;
    return prelude.instruction(after, 'vshufps $0x88, %2, %1, %0; vpermpd $0xd8, %0, %0', halves);
  }
  const [whole, isHigh] = [source(part >> 1), part % 2 === 1];
  if (type === 'bool' && machine.hasMasks) return `${whole} >> ${isHigh ? to.width : 0}`;
  const half = type === 'bool' ? to.of('i32') : after;
  const text = isHigh
    ? prelude.instruction(half, `vextracti${machine.hasMasks ? '64x4' : '128'} $1, %1, %0`, [
        [before, whole],
      ])
    : prelude.call(half, `return ((union { ${before} all; ${half} low; }){ a }).low;`, [
        [before, whole],
      ]);
  return type === 'bool' ? to.resize(text, 'i32', 'bool') : text;
}

/** One part of a load that picks its elements out of chunks. `address` is that of its first lane. */
export function pickedLoad(shape: Shape, load: Load, part: number, address: string): string {
  const { prelude } = shape;
  const size = shape.width * LANE_BYTES[load.type];
  const bytesType = (bytes: number): string => prelude.vector('i8', bytes);
  const read = (starts: readonly number[]): string => {
    const [bytes, half] = [16 * starts.length, starts.length / 2];
    if (starts.every((start, k) => start === starts[0] + 16 * k))
      return `*(loose_${bytesType(bytes)} *)((char *)${address} + ${starts[0]})`;
    const halves = [starts.slice(0, half), starts.slice(half)];
    const operands = halves.map((some): Operand => [bytesType(bytes / 2), read(some)]);
    return joined(shape, bytesType(bytes), bytes, operands);
  };
  const groups = Array.from({ length: size / 16 }, (_, k) =>
    chunksOf(load, (part * size) / 16 + k),
  );
  const B = bytesType(size);
  const picked = groups[0].map((_, chunk) =>
    prelude.instruction(B, 'vpshufb %2, %1, %0', [
      [B, read(groups.map((chunks) => chunks[chunk].start))],
      [B, `(${B}){ ${groups.flatMap((chunks) => chunks[chunk].picks).join(', ')} }`],
    ]),
  );
  return `(${shape.vector(load.type)})(${picked.join(' | ')}) >> ${signShift(load)}`;
}
