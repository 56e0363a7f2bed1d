// Elements of storage buffers. WGSL has only 32-bit words, and the operands that share memory
// share a binding, whatever their dtypes.

import { bytesOf, isBig, type DType } from '../../dtype.js';
import type { Atomic, Buffer, Node } from '../../ir/nodes.js';
import { isWrite } from '../../ir/walk.js';
import { atomicFunction } from './atomics.js';
import type { Form } from './numbers.js';

/** The bindings that come before those of the operands. */
export const BINDING = { parameters: 0, tables: 1, work: 2, firstOperand: 3 } as const;

/** The form in which memory holds an element. */
export function storedForm(dtype: DType): Form {
  if (dtype === 'float64') return 'Double';
  return dtype === 'float32' ? 'f32' : isBig(dtype) ? 'Big' : 'i32';
}

/** The bits of a narrow element, from the bit `at` of a word, as an i32. */
export function narrowed(dtype: DType, word: string, at: string): string {
  const type = dtype.startsWith('int') ? 'i32' : 'u32';
  return `i32(extractBits(${type}(${word}), ${at}, ${8 * bytesOf(dtype)}))`;
}

interface Binding {
  readonly name: string;
  writes: boolean;
  /** Whether it has atomics, or invocations may write parts of one word. */
  atomic: boolean;
  /** Whether all of its elements have two words. */
  wide: boolean;
}

const elementOf = ({ atomic, wide }: Binding): string =>
  atomic ? 'atomic<u32>' : wide ? 'vec2u' : 'u32';

const wordsOf = ({ length, dtype }: Buffer): number =>
  Math.max(2, Math.ceil((length * bytesOf(dtype)) / 4));

/** The storage bindings of a kernel's operands, and the arrays of its team. */
export class Storage {
  readonly bindings: Binding[] = [];
  /** The functions for its atomics, by name. */
  readonly functions = new Map<string, string>();
  private readonly ofTeam = new Map<Buffer, Binding>();

  /** `bindingOf` numbers the bindings from 0, without gaps. */
  constructor(
    private readonly bindingOf: ReadonlyMap<Buffer, number>,
    nodes: readonly Node[],
  ) {
    for (const [{ dtype }, k] of bindingOf) {
      this.bindings[k] ??= { name: `data${k}`, writes: false, atomic: false, wide: true };
      this.bindings[k].wide &&= bytesOf(dtype) === 8;
    }
    for (const node of nodes) {
      if (!('buffer' in node)) continue;
      const { buffer } = node;
      if (buffer.space === 'team' && !this.ofTeam.has(buffer)) {
        const name = `scratch${this.ofTeam.size}`;
        this.ofTeam.set(buffer, {
          name,
          writes: false,
          atomic: false,
          wide: bytesOf(buffer.dtype) === 8,
        });
      }
      const binding = isWrite(node) && this.find(buffer);
      if (!binding) continue;
      binding.writes = true;
      binding.atomic ||= node.kind === 'atomic' || bytesOf(buffer.dtype) < 4;
    }
  }

  /** The workgroup memory that it takes. Each variable starts at a multiple of 16. */
  get teamBytes(): number {
    return [...this.ofTeam.keys()].reduce(
      (sum, buffer) => sum + 16 * Math.ceil(wordsOf(buffer) / 4),
      0,
    );
  }

  get declarations(): string[] {
    const bound = this.bindings.map((binding, k) => {
      const head = `@group(0) @binding(${BINDING.firstOperand + k})`;
      return `${head} var<storage, ${binding.writes ? 'read_write' : 'read'}> ${binding.name}: array<${elementOf(binding)}>;`;
    });
    const shared = [...this.ofTeam].map(
      ([buffer, binding]) =>
        `var<workgroup> ${binding.name}: array<${elementOf(binding)}, ${wordsOf(buffer) / (binding.wide ? 2 : 1)}>;`,
    );
    return [...bound, ...shared];
  }

  /** An atomic on the element at `at`. */
  update(node: Atomic, at: string, operands: readonly string[]): string {
    const array = this.find(node.buffer).name;
    const name = `${node.op}_${node.buffer.dtype}_${array}`;
    this.functions.set(name, atomicFunction(node, name, array));
    return `bitcast<${node.type}>(${name}(${at}, ${operands.map((text) => `bitcast<u32>(${text})`).join(', ')}))`;
  }

  /** The element whose place in the binding is the u32 `at`. */
  load(buffer: Buffer, at: string): string {
    const { name, atomic, wide } = this.find(buffer);
    const word = (index: string): string =>
      atomic ? `atomicLoad(&${name}[${index}])` : `${name}[${index}]`;
    const bytes = bytesOf(buffer.dtype);
    if (wide) return word(at);
    if (bytes === 8) return `vec2u(${word(`2 * ${at}`)}, ${word(`2 * ${at} + 1`)})`;
    if (bytes === 4) return `bitcast<${storedForm(buffer.dtype)}>(${word(at)})`;
    return narrowed(buffer.dtype, word(`${at} / ${4 / bytes}`), `(${at} * ${8 * bytes}) & 31`);
  }

  /** The statements that write `value` there. */
  store(buffer: Buffer, at: string, value: string): string {
    const { name, atomic, wide } = this.find(buffer);
    const word = (index: string, bits: string): string =>
      atomic ? `atomicStore(&${name}[${index}], ${bits});` : `${name}[${index}] = ${bits};`;
    const bytes = bytesOf(buffer.dtype);
    if (wide) return word(at, value);
    if (bytes === 8)
      return `${word(`2 * ${at}`, `${value}.x`)} ${word(`2 * ${at} + 1`, `${value}.y`)}`;
    if (bytes === 4) return word(at, `bitcast<u32>(${value})`);
    const [place, shift] = [`&${name}[${at} / ${4 / bytes}]`, `(${at} * ${8 * bytes})`];
    const mask = `${2 ** (8 * bytes) - 1}u`;
    return (
      `atomicAnd(${place}, ~(${mask} << ${shift})); ` +
      `atomicOr(${place}, (u32(${value}) & ${mask}) << ${shift});`
    );
  }

  private find(buffer: Buffer): Binding {
    return this.ofTeam.get(buffer) ?? this.bindings[this.bindingOf.get(buffer)!];
  }
}
