import { LANE_BYTES, type Buffer, type Scalar, type Value, type Variable } from '../../ir/nodes.js';
import type { Assembler, WasmType } from './assembler.js';

/** The parameters of an entry point, before the first and the last tile. */
export const SLOTS_ADDRESS = 0;
export const SCRATCH_ADDRESS = 1;

/** Scratch memory starts with room for the emitter's own use; private buffers follow. */
export const SCRATCH_HEADER = 1024;

/** The width of a lane in bytes. */
export type LaneWidth = number;

/** The locals that hold a value: one if it is uniform, one for each vector if it varies. */
export interface Home {
  readonly locals: readonly number[];
  /** A mask has the width of the comparison that made it. */
  readonly width: LaneWidth;
}

/** The Wasm type of a uniform value. */
export function wasmType(type: Scalar): Exclude<WasmType, 'v128'> {
  return type === 'bool' || type === 'i8' || type === 'i16' ? 'i32' : type;
}

/** Where one function keeps its values. */
export class Frame {
  readonly homes = new Map<Value | Variable, Home>();
  /** The local with each buffer's address. */
  readonly bases = new Map<Buffer, number>();
  readonly #remembered = new Map<string, number>();
  #temporaries: number[] = [];

  constructor(readonly asm: Assembler) {}

  /** How many vectors hold all lanes of a value. */
  partsFor({ lanes }: Value | Variable, width: LaneWidth): number {
    return (lanes!.count * width) / 16;
  }

  /** A mask that comes from no comparison has the width of the widest lane. */
  widthOf(value: Value | Variable): LaneWidth {
    return this.homes.get(value)?.width ?? (LANE_BYTES[value.type] || (value.lanes?.bytes ?? 4));
  }

  /** Pushes a uniform value. */
  push(value: Value): Assembler {
    if (value.kind === 'constant') return this.asm.constant(wasmType(value.type), value.value);
    return this.asm.get(this.homes.get(value)!.locals[0]);
  }

  /** Pops into a local that lives until the current node is done. */
  hold(type: WasmType): number {
    const local = this.asm.local(type);
    this.#temporaries.push(local);
    this.asm.set(local);
    return local;
  }

  /** The local with what `push` leaves on the stack, computed once until {@link forget}. */
  remember(key: string, type: WasmType, push: () => void): number {
    if (!this.#remembered.has(key)) {
      push();
      this.#remembered.set(key, this.asm.local(type));
      this.asm.set(this.#remembered.get(key)!);
    }
    return this.#remembered.get(key)!;
  }

  /** To be called at each store, and wherever control flow splits or joins. */
  forget(): void {
    for (const local of this.#remembered.values()) this.asm.release(local);
    this.#remembered.clear();
  }

  releaseTemporaries(): void {
    for (const local of this.#temporaries) this.asm.release(local);
    this.#temporaries = [];
  }

  /** The vectors of a varying value. A mask is converted to `width`. */
  parts(value: Value, width = this.widthOf(value)): readonly number[] {
    const { asm } = this;
    const home = this.homes.get(value)!;
    if (value.type !== 'bool' || home.width === width) return home.locals;
    return Array.from({ length: this.partsFor(value, width) }, (_, k) => {
      if (width === 4) this.lowWords(home.locals[2 * k], home.locals[2 * k + 1]);
      else
        asm
          .get(home.locals[k >> 1])
          .get(home.locals[k >> 1])
          .shuffle(k % 2 ? [2, 2, 3, 3] : [0, 0, 1, 1]);
      return this.hold('v128');
    });
  }

  /** Pushes the low words of the four 64-bit lanes in two vectors. */
  lowWords(first: number, second: number): void {
    this.asm.get(first).get(second).shuffle([0, 2, 4, 6]);
  }

  /** Pushes one lane of a varying value. */
  pushLane(value: Value, lane: number): Assembler {
    if (value.type === 'bool')
      return this.pushBits(value)
        .constant('i32', lane)
        .op('i32.shr_u')
        .constant('i32', 1)
        .op('i32.and');
    const perPart = 16 / LANE_BYTES[value.type];
    const part = this.parts(value)[Math.floor(lane / perPart)];
    return this.asm.get(part).op(`${shapeOf(value.type)}.extract_lane`, lane % perPart);
  }

  /** Pushes an int32 with one bit for each lane of a mask. */
  pushBits(mask: Value): Assembler {
    const width = this.widthOf(mask);
    this.parts(mask).forEach((part, k) => {
      this.asm.get(part).op(`i${8 * width}x${16 / width}.bitmask`);
      if (k) this.asm.constant('i32', (k * 16) / width).ops('i32.shl', 'i32.or');
    });
    return this.asm;
  }

  /** Pushes whether any or all lanes of a mask are set. */
  pushSummary(mask: Value, of: 'any' | 'all'): Assembler {
    this.parts(mask).forEach((part, k) => {
      this.asm.get(part);
      if (k) this.asm.op(of === 'any' ? 'v128.or' : 'v128.and');
    });
    this.asm.op('i8x16.bitmask');
    return this.asm
      .constant('i32', of === 'any' ? 0 : 0xffff)
      .op(of === 'any' ? 'i32.ne' : 'i32.eq');
  }

  /** Gives a uniform value a local, and pops into it. */
  popInto(value: Value): void {
    const local = this.asm.local(wasmType(value.type));
    this.homes.set(value, { locals: [local], width: 4 });
    this.asm.set(local);
  }

  /** Gives a varying value locals, and fills each with what `push` leaves on the stack. */
  fill(value: Value, push: (part: number) => void, width = this.widthOf(value)): void {
    const locals = Array.from({ length: this.partsFor(value, width) }, (_, part) => {
      push(part);
      const local = this.asm.local('v128');
      this.asm.set(local);
      return local;
    });
    this.homes.set(value, { locals, width });
  }
}

/** The prefix of the vector instructions for a type. */
export function shapeOf(type: Scalar): string {
  return type === 'bool' ? 'i32x4' : `${type}x${16 / LANE_BYTES[type]}`;
}
