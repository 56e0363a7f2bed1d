import type { Machine } from '../../ir/machine.js';
import { LANE_BYTES, type Lanes, type Scalar } from '../../ir/nodes.js';
import type { Prelude } from './prelude.js';

/** The C type of each uniform value. The prelude defines these names. */
export const scalarType = (type: Scalar): string => (type === 'bool' ? 'int' : type);

/** The letters by which x86's instructions name each type. */
export const SUFFIX = { i8: 'b', i16: 'w', i32: 'd', i64: 'q', f32: 'ps', f64: 'pd' } as Record<
  Scalar,
  string
>;

/**
 * How some lanes lie in C vectors. A varying value is several vectors, called its parts, and the
 * vectors of all types have the same number of lanes. With AVX-512 a part of a mask is an integer
 * with a bit for each lane, and otherwise it is a vector of the widest type.
 */
export class Shape {
  /** The lanes of one part. */
  readonly width: number;
  readonly parts: number[];

  constructor(
    readonly machine: Machine,
    readonly prelude: Prelude,
    readonly lanes: Lanes,
  ) {
    this.width = Math.min(lanes.count, machine.vectorBytes / lanes.bytes);
    this.parts = Array.from({ length: lanes.count / this.width }, (_, part) => part);
  }

  laneBytes(type: Scalar): number {
    return LANE_BYTES[type] || this.lanes.bytes;
  }

  /** The C type of one part. */
  vector(type: Scalar): string {
    if (type !== 'bool') return this.of(type);
    return this.machine.hasMasks ? `u${Math.max(8, this.width)}` : this.bits(type);
  }

  /** The vector of elements of a C type. */
  of(element: string): string {
    return this.prelude.vector(element, this.width);
  }

  /** The integer vector with lanes of the same size. */
  bits(type: Scalar, sign: 'i' | 'u' = 'i'): string {
    return this.of(`${sign}${8 * this.laneBytes(type)}`);
  }

  /** A bit for each lane of a part. */
  get allBits(): string {
    return `${2n ** BigInt(this.width) - 1n}U${this.width > 32 ? 'LL' : ''}`;
  }

  /** One text for each lane of a part, with commas between them. */
  eachLane(text: (lane: number) => string): string {
    return Array.from({ length: this.width }, (_, lane) => text(lane)).join(', ');
  }

  /** Whether a lane of a part of a mask is set. */
  isSet(mask: string, lane: number | string): string {
    return this.machine.hasMasks ? `(${mask} >> ${lane} & 1)` : `${mask}[${lane}]`;
  }

  /** A mask as a vector whose lanes have the size of a type. Only without AVX-512. */
  resize(mask: string, from: Scalar, to: Scalar): string {
    const [before, after] = [this.bits(from), this.bits(to)];
    if (before === after) return `(${after})(${mask})`;
    if (!this.machine.avx) return `CONVERT((${before})(${mask}), ${after})`;
    const instruction =
      this.laneBytes(to) === 8
        ? 'vpmovsxdq %1, %0'
        : 'vextracti128 $1, %1, %0; vpackssdw %0, %x1, %0';
    return this.prelude.instruction(after, instruction, [[before, `(${before})(${mask})`]], true);
  }
}
