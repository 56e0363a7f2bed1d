// Which storage binding each operand is in. The operands in one buffer share a binding, as WebGPU
// lets no two that overlap be written.

import { Diagnostic } from '../compiler/source.js';
import type { Bytes } from '../core/device/device.js';
import { roundDown, roundUp } from './flags.js';

/** The bytes of one buffer that a launch uses, and where in which binding they are. */
export interface Region<M> extends Bytes<M> {
  readonly binding: number;
  /** The offset of `start` in the binding. It is 0 unless the binding is packed. */
  readonly at: number;
}

/** The bindings of a launch. */
export interface Plan<M> {
  readonly regions: readonly Region<M>[];
  /** For each operand. */
  readonly regionOf: readonly Region<M>[];
  /** With more buffers than bindings, the smallest are copied into one: the last, of this size. */
  readonly packed?: { readonly binding: number; readonly bytes: number };
}

/** The limits that a plan depends on. */
export type BindingLimits = Pick<
  GPUSupportedLimits,
  | 'maxStorageBuffersPerShaderStage'
  | 'maxStorageBufferBindingSize'
  | 'minStorageBufferOffsetAlignment'
>;

const sizeOf = ({ start, end }: Bytes<unknown>): number => end - start;

/** Plans the bindings. `nameOf` tells how errors refer to a buffer. */
export function planBindings<M>(
  operands: readonly Bytes<M>[],
  limits: BindingLimits,
  nameOf: (memory: M) => string,
): Plan<M> {
  const used = new Map<M, Bytes<M>>();
  for (const { memory, start, end } of operands) {
    const known = used.get(memory);
    const first = roundDown(start, limits.minStorageBufferOffsetAlignment);
    used.set(memory, {
      memory,
      start: Math.min(first, known?.start ?? first),
      end: Math.max(roundUp(end, 4), known?.end ?? 0),
    });
  }
  const check = (bytes: number, name: () => string): void => {
    const limit = limits.maxStorageBufferBindingSize;
    if (bytes <= limit) return;
    throw new Diagnostic(
      `uses ${bytes} bytes of ${name()}, and a kernel on this GPU can reach ${limit}`,
      'Launch on subviews, or on the space threads.',
    );
  };
  const spans = [...used.values()];
  for (const span of spans) check(sizeOf(span), () => nameOf(span.memory));

  // The work buffer has a binding too.
  const room = limits.maxStorageBuffersPerShaderStage - 1;
  const surplus =
    spans.length > room ? spans.toSorted((a, b) => sizeOf(b) - sizeOf(a)).slice(room - 1) : [];
  let [bindings, bytes] = [0, 0];
  const regions = spans.map((span): Region<M> => {
    if (!surplus.includes(span)) return { ...span, binding: bindings++, at: 0 };
    const at = bytes;
    bytes += roundUp(sizeOf(span), 8);
    return { ...span, binding: room - 1, at };
  });
  check(bytes, () => `the ${surplus.length} smallest of its Views, which must share one buffer`);
  return {
    regions,
    regionOf: operands.map(({ memory }) => regions.find((region) => region.memory === memory)!),
    packed: surplus.length ? { binding: room - 1, bytes } : undefined,
  };
}
