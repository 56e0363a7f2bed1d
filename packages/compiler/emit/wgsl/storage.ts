// Elements of storage buffers. WGSL has only 32-bit words, and the operands that share memory
// share a binding, whatever their dtypes.

import { bytesOf, isBig, type DType } from '../../dtype.js';
import type { Buffer, Node } from '../../ir/nodes.js';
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
  writes: boolean;
  /** Whether invocations may write parts of one word. */
  atomic: boolean;
  /** Whether all of its elements have two words. */
  wide: boolean;
}

/** The storage bindings of a kernel's operands. */
export class Storage {
  readonly bindings: Binding[] = [];

  /** `bindingOf` numbers the bindings from 0, without gaps. */
  constructor(
    private readonly bindingOf: ReadonlyMap<Buffer, number>,
    nodes: readonly Node[],
  ) {
    for (const [{ dtype }, k] of bindingOf) {
      this.bindings[k] ??= { writes: false, atomic: false, wide: true };
      this.bindings[k].wide &&= bytesOf(dtype) === 8;
    }
    for (const node of nodes) {
      if (node.kind !== 'store' || !bindingOf.has(node.buffer)) continue;
      const binding = this.bindings[bindingOf.get(node.buffer)!];
      binding.writes = true;
      binding.atomic ||= bytesOf(node.buffer.dtype) < 4;
    }
  }

  get declarations(): string[] {
    return this.bindings.map(({ writes, atomic, wide }, k) => {
      const element = atomic ? 'atomic<u32>' : wide ? 'vec2u' : 'u32';
      const head = `@group(0) @binding(${BINDING.firstOperand + k})`;
      return `${head} var<storage, ${writes ? 'read_write' : 'read'}> data${k}: array<${element}>;`;
    });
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

  private find(buffer: Buffer): Binding & { name: string } {
    const k = this.bindingOf.get(buffer)!;
    return { ...this.bindings[k], name: `data${k}` };
  }
}
