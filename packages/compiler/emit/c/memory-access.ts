// Varying loads and stores.

import { bytesOf, type DType } from '../../dtype.js';
import { pickedStride } from '../../ir/byte-picks.js';
import { splitConstant } from '../../ir/fold.js';
import type { Program } from '../../ir/kernel.js';
import {
  LANE_BYTES,
  isConstant,
  type Buffer,
  type Constant,
  type Load,
  type Scalar,
  type Store,
  type Value,
} from '../../ir/nodes.js';
import { splatted } from '../../ir/walk.js';
import type { Operand } from './prelude.js';
import { loadRuns, pickedLoad, storeRuns } from './registers.js';
import { SUFFIX, type Shape } from './shape.js';
import { summary } from './vector-operations.js';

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
  /** A uniform int32, in 64 bits. */
  wide(value: Value): string;
  pointer(buffer: Buffer): string;
  /** Whether nothing in the function writes to a buffer. */
  isUnchanging(buffer: Buffer): boolean;
}

const CACHE_LINE = 64;
const LETTERS: Record<number, string> = { 1: 'b', 2: 'w', 4: 'd', 8: 'q' };

/** Spells one part of an access. */
export class PartAccess {
  private readonly element: string;
  private readonly bytes: number;
  private readonly isContiguous: boolean;
  private readonly mask?: string;

  constructor(
    private readonly shape: Shape,
    private readonly names: Spelling,
    private readonly buffer: Buffer,
    private readonly address: readonly Value[],
    private readonly part: number,
  ) {
    const [offset, stride, mask, used] = address;
    this.element = ELEMENT_TYPES[buffer.dtype];
    this.bytes = bytesOf(buffer.dtype);
    this.isContiguous = !offset.lanes && !used && isConstant(stride, 1);
    this.mask = mask.lanes && names.use(mask, part);
  }

  /** The address of a lane. */
  at(lane = 0): string {
    const { names, part } = this;
    const [offset, stride] = this.address;
    const pointer = names.pointer(this.buffer);
    if (offset.lanes) return `(${pointer} + ${this.offsetOf(offset, lane)})`;
    const steps = part * this.shape.width + lane;
    const further = steps
      ? ` + ${steps}${isConstant(stride, 1) ? '' : `LL * ${names.use(stride)}`}`
      : '';
    return `(${pointer} + ${names.wide(offset)}${further})`;
  }

  /** Taking a lane out of a register is slow, so offsets come in pairs, or from memory again. */
  private offsetOf(offset: Value, lane: number, isSigned = false): string {
    const { names, shape, part } = this;
    // The neighbours of an element then share the lanes of its offset.
    const side =
      offset.kind === 'op' && offset.op === 'add' && offset.isExact
        ? offset.args.findIndex(splatted)
        : -1;
    if (side >= 0)
      return `${names.wide(splatted(offset.args[side])!)} + ${this.offsetOf(offset.args[1 - side], lane, true)}`;
    const type = isSigned ? 'i' : 'u';
    const source = offset.kind === 'op' && offset.op === 'repack' ? offset.args[0] : offset;
    if (source.kind === 'load' && names.isUnchanging(source.buffer)) {
      const plain = new PartAccess(shape, names, source.buffer, source.args, part);
      if (plain.isContiguous && !plain.mask) return `(${type}32)*${plain.at(lane)}`;
    }
    const pair = `((${shape.prelude.vector(`${type}64`, shape.width / 2)})${names.use(offset, part)})[${lane >> 1}]`;
    return lane % 2 ? `(${pair} >> 32)` : `(${type}32)${pair}`;
  }

  /** The address of each 16 bytes of lanes, if the access goes by those. */
  private runsOf(type: Scalar): string[] | undefined {
    const { names, shape, part } = this;
    const [offset, stride, , used] = this.address;
    const length = (shape.width * LANE_BYTES[type]) / 16;
    const first = `${names.pointer(this.buffer)} + ${names.wide(offset)}`;
    return (
      used &&
      Array.from({ length }, (_, k) => `(${first} + ${part * length + k} * ${names.wide(stride)})`)
    );
  }

  /**
   * The part as an operand of inline assembly. gcc would give each such address a register of its
   * own, unless it is a constant away from a pointer that it knows nothing about.
   */
  private get memory(): Operand {
    const { names, shape, element } = this;
    const [base, offset] = splitConstant(this.address[0], true);
    const row = shape.prelude.call('void *', '__asm__("" : "+r"(a)); return a;', [
      ['void *', `(${names.pointer(this.buffer)} + ${names.wide(base)})`],
    ]);
    const further = offset + this.part * shape.width;
    return [`loose_${shape.of(element)} *`, `((${element} *)${row} + ${further})`];
  }

  /** The expression for a load. */
  load(node: Load, gathers: boolean): string {
    const { shape, names, mask, bytes, element, part } = this;
    const { machine, prelude } = shape;
    const { type } = node;
    const V = shape.vector(type);
    const [offset] = this.address;
    const byLanes = (): string => `(${V}){ ${shape.eachLane((k) => `*${this.at(k)}`)} }`;
    // The vectorizer has set the offsets of a gather's inactive lanes to zero.
    if (offset.lanes) return gathers && machine.avx && bytes >= 4 ? this.gather(type) : byLanes();
    const first = `(${names.pointer(this.buffer)} + ${names.wide(offset)})`;
    if (machine.avx && pickedStride(node)) return pickedLoad(shape, node, part, first);
    const runs = this.runsOf(type);
    if (runs) return loadRuns(shape, type, runs);
    if (!this.isContiguous) return byLanes();

    const widens = bytes < LANE_BYTES[type];
    const extend = `vpmov${element[0] === 'u' ? 'z' : 's'}x${LETTERS[bytes]}${SUFFIX[type]}`;
    const whole =
      widens && machine.avx
        ? prelude.instruction(V, `${extend} %1, %0`, [this.memory])
        : `CONVERT(*(${this.memory[0]})${this.at()}, ${V})`;
    if (!mask) return whole;
    // An inactive lane may lie outside the View, and outside mapped memory.
    const active: Operand = [shape.vector('bool'), mask];
    if (machine.hasMasks) {
      const text = `${widens ? extend : `vmovdqu${8 * bytes}`} %1, %0%{%2%}%{z%}`;
      return prelude.instruction(V, text, [this.memory, active]);
    }
    if (machine.avx && bytes >= 4)
      return prelude.instruction(V, `vpmaskmov${LETTERS[bytes]} %1, %2, %0`, [
        this.memory,
        [shape.bits(type), shape.resize(mask, 'bool', type)],
      ]);
    // One lane is active, so a batch that lies within one page can be read whole.
    const byLane = prelude.call(
      V,
      `${V} r = { 0 }; for (volatile int k = 0; k < ${shape.width}; k++) if (b[k]) r[k] = a[k]; return r;`,
      [[`${element} *`, this.at()], active],
    );
    return `RARE(!IN_PAGE(${first}, ${shape.lanes.count * bytes})) ? ${byLane} : ${whole}`;
  }

  private gather(type: Scalar): string {
    const { shape, names, bytes, element } = this;
    const [V, name] = [shape.vector(type), `vpgatherd${LETTERS[bytes]}`];
    const [every, text, constraint] = shape.machine.hasMasks
      ? [`${shape.vector('bool')} m = -1`, `${name} (%2,%3,${bytes}), %0%{%1%}`, '+Yk']
      : [
          `${shape.bits(type)} m = ~(${shape.bits(type)}){ 0 }`,
          `${name} %1, (%2,%3,${bytes}), %0`,
          '+&x',
        ];
    const inputs = `"r"(a), "v"(b), "m"(*(${element} (*)[1 << 28])a)`;
    const body = `${V} r = { 0 }; ${every}; __asm__("${text}" : "+&v"(r), "${constraint}"(m) : ${inputs}); return r;`;
    return shape.prelude.call(V, body, [
      [`${element} *`, names.pointer(this.buffer)],
      [shape.vector('i32'), names.use(this.address[0], this.part)],
    ]);
  }

  /** The statement for a store, which may go around the cache if it `streams`. */
  store(value: Value, streams: boolean): string {
    const { shape, mask, bytes, element } = this;
    const { machine, prelude } = shape;
    const { type } = value;
    const vector: Operand = [shape.vector(type), this.names.use(value, this.part)];
    const narrows = bytes < LANE_BYTES[type];
    const truncate = `vpmov${SUFFIX[type]}${LETTERS[bytes]}`;
    // An inactive lane writes to scratch memory, which is cheaper than an unpredictable branch. Its
    // own element may be another thread's to write.
    const target = (k: number): string =>
      mask ? `(${element} *)EITHER(${shape.isSet(mask, k)}, ${this.at(k)}, scratch)` : this.at(k);
    const byLane = (): string => `${shape.eachLane((k) => `*${target(k)} = ${vector[1]}[${k}]`)};`;
    const runs = this.runsOf(type);
    if (runs)
      return storeRuns(shape, vector, runs, bytes * Number((this.address[3] as Constant).value));
    if (!this.isContiguous) return byLane();
    if (mask && machine.hasMasks) {
      const operands = [this.memory, vector, [shape.vector('bool'), mask] as const];
      return `${prelude.storing(`${narrows ? truncate : `vmovdqu${8 * bytes}`} %1, %0%{%2%}`, operands, true)};`;
    }
    if (mask && machine.avx && bytes >= 4) {
      const operands = [
        this.memory,
        vector,
        [shape.bits(type), shape.resize(mask, 'bool', type)] as const,
      ];
      return `${prelude.storing(`vpmaskmov${LETTERS[bytes]} %1, %2, %0`, operands, true)};`;
    }
    let whole = `*(${this.memory[0]})${this.at()} = CONVERT(${vector[1]}, ${shape.of(element)});`;
    if (streams) whole = `${prelude.storing('vmovntps %1, %0', [this.memory, vector], false)};`;
    else if (narrows && machine.hasMasks)
      whole = `${prelude.storing(`${truncate} %1, %0`, [this.memory, vector], false)};`;
    else if (narrows && machine.avx) {
      // Within each half of the register first, which is what AVX2 can do at once.
      const size = shape.width * LANE_BYTES[type];
      const [B, W] = [prelude.vector('i8', size), prelude.vector('i32', size / 4)];
      const kept = (16 * bytes) / LANE_BYTES[type];
      const sourceOf = (at: number): number =>
        Math.floor((at % kept) / bytes) * LANE_BYTES[type] + (at % bytes);
      const picks = Array.from({ length: size }, (_, at) => sourceOf(at));
      const words = Array.from({ length: size / 4 }, (_, k) =>
        size > 16 && 4 * k >= kept && 2 * k < kept ? 4 + k - kept / 4 : k,
      );
      const packed = prelude.instruction(W, 'vpshufb %2, %1, %0', [
        [B, `(${B})b`],
        [B, `(${B}){ ${picks.join(', ')} }`],
      ]);
      const body = `${W} r = ${packed}; r = PICK(${W}, r, r, ${words.join(', ')}); __builtin_memcpy(a, &r, sizeof *a);`;
      whole = `${prelude.call('void', body, [this.memory, vector])};`;
    }
    return mask ? `if (${summary(shape, [mask], 'all')}) ${whole} else ${byLane()}` : whole;
  }

  /** The alignment that a whole store needs to go around the cache, if it can. */
  streamingAlignment({ type, lanes }: Value): number | undefined {
    const can =
      this.isContiguous && !this.mask && this.shape.machine.avx && this.bytes === LANE_BYTES[type];
    return can ? Math.min(CACHE_LINE, lanes!.count * this.bytes) : undefined;
  }
}

/** The statements of a varying store. */
export function storeStatements(
  shape: Shape,
  names: Spelling,
  { buffer, args: [value, ...address] }: Store,
  { streamed }: Program,
): string[] {
  const parts = shape.parts.map((part) => new PartAccess(shape, names, buffer, address, part));
  const stores = (streams: boolean): string[] => parts.map((part) => part.store(value, streams));
  const alignment = streamed.includes(buffer) && parts[0].streamingAlignment(value);
  return alignment
    ? [
        `if ((u64)${parts[0].at()} % ${alignment}) {`,
        ...stores(false),
        '} else {',
        ...stores(true),
        '}',
      ]
    : stores(false);
}
