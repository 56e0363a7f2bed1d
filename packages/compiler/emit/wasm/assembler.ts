import type { Literal } from '../../ir/nodes.js';
import { opcodeOf } from './opcodes.js';

/** The value types of Wasm. */
export type WasmType = 'i32' | 'i64' | 'f32' | 'f64' | 'v128';

/** The binary code of each value type. */
export const TYPE_CODES = { i32: 0x7f, i64: 0x7e, f32: 0x7d, f64: 0x7c, v128: 0x7b };

/** Appends an unsigned LEB128 number. */
export function pushUnsigned(bytes: number[], value: number): void {
  for (; value > 0x7f; value >>>= 7) bytes.push((value & 0x7f) | 0x80);
  bytes.push(value);
}

function pushSigned(bytes: number[], value: bigint): void {
  for (; value > 63n || value < -64n; value >>= 7n) bytes.push(Number(value & 0x7fn) | 0x80);
  bytes.push(Number(value & 0x7fn));
}

const EMPTY_BLOCK = 0x40;
const scratch = new DataView(new ArrayBuffer(8));

/** Writes the instructions of one function, as bytes and, if asked, as text. */
export class Assembler {
  readonly bytes: number[] = [];
  readonly locals: WasmType[];
  readonly #unused: Partial<Record<WasmType, number[]>> = {};
  #depth = 1;

  constructor(
    readonly parameters: readonly WasmType[],
    readonly listing?: string[],
  ) {
    this.locals = [...parameters];
  }

  /** A local that nothing else is using. */
  local(type: WasmType): number {
    return this.#unused[type]?.pop() ?? this.locals.push(type) - 1;
  }

  release(local: number): void {
    (this.#unused[this.locals[local]] ??= []).push(local);
  }

  /** An instruction whose immediates are small unsigned numbers. */
  op(name: string, ...immediates: number[]): this {
    this.#start(name, this.listing && immediates.join(' '));
    for (const immediate of immediates) pushUnsigned(this.bytes, immediate);
    if (name === 'block' || name === 'loop' || name === 'if') this.bytes.push(EMPTY_BLOCK);
    return this;
  }

  /** Several instructions without immediates. */
  ops(...names: string[]): this {
    for (const name of names) this.op(name);
    return this;
  }

  get(local: number): this {
    return this.op('local.get', local);
  }

  set(local: number): this {
    return this.op('local.set', local);
  }

  /** A load or store at a constant offset from the address on the stack. */
  memory(name: string, offset = 0, lane?: number): this {
    this.#start(name, this.listing && `offset=${offset} ${lane ?? ''}`);
    // An atomic must state its natural alignment.
    this.bytes.push(name.includes('.atomic.') ? (name.startsWith('i64') ? 3 : 2) : 0);
    pushUnsigned(this.bytes, offset);
    if (lane !== undefined) this.bytes.push(lane);
    return this;
  }

  constant(type: Exclude<WasmType, 'v128'>, value: Literal): this {
    const number = Number(value);
    this.#start(
      `${type}.const`,
      this.listing && (Object.is(number, -0) ? '-0' : String(type === 'i64' ? value : number)),
    );
    if (type === 'i32' || type === 'i64') pushSigned(this.bytes, BigInt(value));
    else {
      if (type === 'f32') scratch.setFloat32(0, number, true);
      else scratch.setFloat64(0, number, true);
      for (let k = 0; k < (type === 'f32' ? 4 : 8); k++) this.bytes.push(scratch.getUint8(k));
    }
    return this;
  }

  /** A vector of four 32-bit words. */
  words(words: readonly number[]): this {
    this.#start('v128.const', this.listing && `i32x4 ${words.join(' ')}`);
    for (const word of words)
      this.bytes.push(word & 255, (word >> 8) & 255, (word >> 16) & 255, word >>> 24);
    return this;
  }

  /** Picks lanes of the two vectors on the stack. The number of picks tells their size. */
  shuffle(lanes: readonly number[]): this {
    const size = 16 / lanes.length;
    const bytes = Array.from(
      { length: 16 },
      (_, k) => size * lanes[Math.floor(k / size)] + (k % size),
    );
    return this.op('i8x16.shuffle', ...bytes);
  }

  #start(name: string, immediates?: string): void {
    for (const byte of opcodeOf(name)) this.bytes.push(byte);
    if (!this.listing) return;
    if (name === 'end' || name === 'else') this.#depth--;
    this.listing.push(`${'  '.repeat(this.#depth + 1)}${name} ${immediates}`.trimEnd());
    if (['block', 'loop', 'if', 'else'].includes(name)) this.#depth++;
  }
}
