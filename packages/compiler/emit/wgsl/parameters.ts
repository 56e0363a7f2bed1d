// The uniform block of a dispatch: a header, and then each slot in each form that the shader uses.

import { isBeyondPairs, literalOf, writeNumber, type Form } from './numbers.js';

/** The words of the header. */
export const HEADER = {
  /** Always 0, which the device's compiler cannot know. */
  zero: 0,
  /** Where in the work buffer a failure goes. The result follows it. */
  status: 1,
  phase: 2,
  /** The iterations of this dispatch, and how many each invocation takes. */
  iterations: 3,
  chunk: 4,
  /** The workgroups of a reduction or scan. */
  groups: 5,
  /** 1 if the result of earlier dispatches comes before this one's. */
  continues: 6,
} as const;

/** The values of a header. */
export type Header = Partial<Record<keyof typeof HEADER, number>>;

const inBlock = (index: number): string => `given[${index >> 2}].${'xyzw'[index & 3]}`;

// Each word is read once, at the start, into a private variable.
const wordAt = (index: number): string => `word${index}`;

/** A word of the header, in WGSL. */
export const header = (name: keyof typeof HEADER): string => wordAt(HEADER[name]);

/** The same, read where it is used: for what is rare, or decides on a barrier, as no private may. */
export const headerInPlace = (name: keyof typeof HEADER): string => inBlock(HEADER[name]);

/** The layout of a shader's uniform block. */
export class Parameters {
  private readonly fields: { slot: number; form: Form; word: number }[] = [];
  private words = Object.keys(HEADER).length;
  private table?: { word: number; slots: number };

  private readonly assumed = new Map<number, number>();

  /** `fixed` has the slots that may become constants, with their values. */
  constructor(private readonly fixed: ReadonlyMap<number, number>) {}

  /** The size of the block. */
  get bytes(): number {
    return 16 * Math.ceil(this.words / 4);
  }

  /** A slot, in WGSL. */
  use(slot: number, form: Form): string {
    const value = form === 'i32' ? this.fixed.get(slot) : undefined;
    if (value !== undefined) {
      this.assumed.set(slot, value);
      return literalOf(value | 0, form);
    }
    let field = this.fields.find((other) => other.slot === slot && other.form === form);
    const isWide = form === 'Pair' || form === 'Double';
    if (!field) this.fields.push((field = { slot, form, word: this.take(isWide ? 2 : 1) }));
    const { word } = field;
    return isWide
      ? `${form}(${wordAt(word)}, ${wordAt(word + 1)})`
      : `bitcast<${form}>(${wordAt(word)})`;
  }

  /** The declarations of the words that `code` uses, and the function `read_words` that sets them. */
  static wordsFor(code: string): string {
    const words = [...new Set(code.match(/(?<=\bword)\d+\b/g))].map(Number);
    return [
      ...words.map((index) => `var<private> ${wordAt(index)}: u32;`),
      'fn read_words() {',
      ...words.map((index) => `  ${wordAt(index)} = ${inBlock(index)};`),
      '}',
    ].join('\n');
  }

  /** The double in the slot that `index` names while the kernel runs. */
  indexed(index: string, slots: number): string {
    this.table ??= { word: this.take(2 * slots + 3), slots };
    const both = `given[${Math.ceil(this.table.word / 4)} + (${index} >> 1)]`;
    return `select(${both}.xy, ${both}.zw, (${index} & 1) == 1)`;
  }

  /** Whether each slot that is used as a pair can be one, and each that became a constant has its value. */
  fits(slots: ArrayLike<number>): boolean {
    for (const [slot, value] of this.assumed) if (slots[slot] !== value) return false;
    return !this.fields.some(({ slot, form }) => form === 'Pair' && isBeyondPairs(slots[slot]));
  }

  /** Writes the block, from the byte `at`. */
  write(to: DataView, at: number, slots: ArrayLike<number>, values: Header): void {
    for (const [name, word] of Object.entries(HEADER))
      to.setUint32(at + 4 * word, values[name as keyof Header] ?? 0, true);
    for (const { slot, form, word } of this.fields)
      writeNumber(to, at + 4 * word, form, slots[slot]);
    const { word = 0, slots: count = 0 } = this.table ?? {};
    for (let slot = 0; slot < count; slot++)
      to.setFloat64(at + 16 * Math.ceil(word / 4) + 8 * slot, slots[slot], true);
  }

  private take(words: number): number {
    return (this.words += words) - words;
  }
}
