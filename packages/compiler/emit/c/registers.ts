// Moves between registers of different sizes, with AVX.

import type { Load, Operation, Scalar } from '../../ir/nodes.js';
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

/** A vector with 16 bytes from each of one or two addresses. */
export function loadRuns(shape: Shape, type: Scalar, [low, high]: readonly string[]): string {
  const V = shape.vector(type);
  const half = shape.prelude.vector(type, 16 / LANE_BYTES[type]);
  const first = `*(loose_${half} *)${low}`;
  const operands: Operand[] = [
    [half, first],
    [`loose_${half} *`, high],
  ];
  return high
    ? shape.prelude.instruction(V, 'vinsertf128 $1, %2, %t1, %0', operands, false, 'x')
    : first;
}

/** The statements that store so many `bytes` of each half of a vector. */
export function storeRuns(
  { prelude }: Shape,
  [V, vector]: Operand,
  addresses: readonly string[],
  bytes: number,
): string {
  const half = prelude.vector('i32', 4);
  const pieces = [16, 8, 4].filter((size) => bytes & size);
  const body = pieces.map((size) => {
    if (size === 16) return `*(loose_${half} *)a = b;`;
    const [at, type] = [bytes & (-2 * size), `i${8 * size}`];
    const lane = `((${prelude.vector(type, 16 / size)})b)[${at / size}]`;
    return `${type} w${size} = ${lane}; __builtin_memcpy(a + ${at}, &w${size}, ${size});`;
  });
  return addresses
    .map((address, k) => {
      if (k && bytes === 16)
        return `${prelude.storing(
          'vextractf128 $1, %1, %0',
          [
            [`loose_${half} *`, address],
            [V, vector],
          ],
          false,
        )};`;
      const own = k
        ? prelude.instruction(half, 'vextracti128 $1, %1, %0', [[V, vector]])
        : prelude.call(half, `return ((union { ${V} all; ${half} low; }){ a }).low;`, [
            [V, vector],
          ]);
      return `${prelude.call('void', body.join(' '), [
        ['char *', address],
        [half, own],
      ])};`;
    })
    .join(' ');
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
