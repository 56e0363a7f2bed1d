// Varying loads and stores.

import { bytesOf, type DType } from '../../dtype.js';
import { isConstant, type Buffer, type Load, type Store, type Value } from '../../ir/nodes.js';
import type { Prelude } from './prelude.js';
import type { Shape } from './target.js';
import type { VectorOperations } from './vector-operations.js';

/** The C type of each dtype's elements. The IR holds wide unsigned integers as signed ones. */
export const ELEMENT_TYPES: Record<DType, string> = {
  float64: 'f64',
  float32: 'f32',
  int8: 'i8',
  uint8: 'u8',
  int16: 'i16',
  uint16: 'u16',
  int32: 'i32',
  uint32: 'i32',
  int64: 'i64',
  uint64: 'i64',
  bool: 'u8',
};

/** How a function names things. */
export interface Spelling {
  use(value: Value, part?: number): string;
  pointer(buffer: Buffer): string;
}

const CACHE_LINE = 64;

const isContiguous = ([offset, stride]: readonly Value[]): boolean =>
  !offset.varying && isConstant(stride, 1);

/** Spells the accesses of one function. */
export class MemoryAccess {
  constructor(
    private readonly shape: Shape,
    private readonly prelude: Prelude,
    private readonly operations: VectorOperations,
    private readonly names: Spelling,
    /** The buffers whose stores go around the cache. */
    private readonly streamed: ReadonlySet<Buffer>,
  ) {}

  /** The expression for one part of a load. */
  load({ buffer, type, args }: Load, part: number): string {
    const { shape, names } = this;
    const mask = args[2].varying ? names.use(args[2], part) : undefined;
    const at = (lane: number): string => this.address(buffer, args, part, lane);
    if (isContiguous(args) && !mask)
      return `CONVERT(*(m${ELEMENT_TYPES[buffer.dtype]} *)${at(0)}, ${shape.vector(type)})`;
    if (isContiguous(args) && mask && bytesOf(buffer.dtype) >= 4) {
      const active = this.operations.resize(mask, 'bool', type);
      return this.prelude.call('loadMasked', type, at(0), active);
    }
    // The vectorizer has set the offsets of a gather's inactive lanes to zero.
    const guarded = mask && !args[0].varying;
    return `{ ${shape.eachLane((k) => (guarded ? `${mask}[${k}] ? *${at(k)} : 0` : `*${at(k)}`))} }`;
  }

  /** The statements of a store. */
  store({ buffer, args: [value, ...address] }: Store): string[] {
    const { shape, names, prelude } = this;
    const { type } = value;
    const element = ELEMENT_TYPES[buffer.dtype];
    const mask = address[2].varying ? address[2] : undefined;
    const parts = Array.from({ length: shape.parts }, (_, part) => part);
    const at = (part: number, lane = 0): string => this.address(buffer, address, part, lane);
    const isWide = bytesOf(buffer.dtype) >= 4;
    if (isContiguous(address) && !mask) {
      const whole = parts.map(
        (k) => `*(m${element} *)${at(k)} = CONVERT(${names.use(value, k)}, v${element});`,
      );
      if (!this.streamed.has(buffer) || !isWide || !prelude.hasAvx(type)) return whole;
      const streams = parts.map(
        (k) => `${prelude.call('stream', type, at(k), names.use(value, k))};`,
      );
      const alignment = Math.min(CACHE_LINE, shape.lanes * bytesOf(buffer.dtype));
      return [`if ((u64)${at(0)} % ${alignment}) {`, ...whole, '} else {', ...streams, '}'];
    }
    return parts.map((part) => {
      const [lanes, active] = [names.use(value, part), mask && names.use(mask, part)];
      if (isContiguous(address) && active && isWide) {
        const resized = this.operations.resize(active, 'bool', type);
        return `${prelude.call('storeMasked', type, at(part), resized, lanes)};`;
      }
      // An inactive lane writes to scratch memory, which is cheaper than an unpredictable branch.
      const target = (k: number): string =>
        active ? `(${active}[${k}] ? ${at(part, k)} : (${element} *)scratch)` : at(part, k);
      return `${shape.eachLane((k) => `*${target(k)} = ${lanes}[${k}]`)};`;
    });
  }

  private address(
    buffer: Buffer,
    [offset, stride]: readonly Value[],
    part: number,
    lane: number,
  ): string {
    const { names } = this;
    const base = `${names.pointer(buffer)} + ${names.use(offset, part)}`;
    if (offset.varying) return `(${base}[${lane}])`;
    const steps = part * this.shape.width + lane;
    if (!steps) return `(${base})`;
    return `(${base} + ${steps}${isConstant(stride, 1) ? '' : `LL * ${names.use(stride)}`})`;
  }
}
