import type { Scalar } from '../../ir/nodes.js';

/** What the emitter needs to know about the CPU. */
export interface Target {
  /** The size of a vector register. */
  readonly vectorBytes: 16 | 32 | 64;
  /** Whether it has x86's AVX instructions. Without them, the code is portable C. */
  readonly avx: boolean;
  /** Whether it has a fused multiply-add. */
  readonly fma: boolean;
}

/** The C type of each uniform value. The prelude defines these names. */
export const scalarType = (type: Scalar): string => (type === 'bool' ? 'int' : type);

/**
 * How a program's lanes lie in C vectors. A varying value is several vectors, called its parts,
 * and the vectors of all types have the same number of lanes.
 */
export class Shape {
  /** The lanes of one part. */
  readonly width: number;
  readonly parts: number;

  constructor(
    readonly target: Target,
    readonly lanes: number,
    /** The size of a mask's lane: that of the widest varying type. */
    readonly maskBytes: 4 | 8,
  ) {
    this.width = Math.min(lanes, target.vectorBytes / maskBytes);
    this.parts = lanes / this.width;
  }

  laneBytes(type: Scalar): number {
    return type === 'bool' ? this.maskBytes : type === 'f64' ? 8 : 4;
  }

  /** The size of one part. */
  bytes(type: Scalar): number {
    return this.width * this.laneBytes(type);
  }

  /** The C type of one part. */
  vector(type: Scalar): string {
    return type === 'bool' ? this.bits(type) : `v${type}`;
  }

  /** The integer vector with lanes of the same size. */
  bits(type: Scalar): string {
    return `vi${8 * this.laneBytes(type)}`;
  }

  /** One text for each lane of a part, with commas between them. */
  eachLane(text: (lane: number) => string): string {
    return Array.from({ length: this.width }, (_, lane) => text(lane)).join(', ');
  }
}
