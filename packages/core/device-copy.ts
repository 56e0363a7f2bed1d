// Copies and fills as kernels, for a View whose newest elements are on a device.

import { isBig, type DType } from '../compiler/dtype.js';
import { backlog } from './device/backlog.js';
import { locate } from './device/residence.js';
import { launch } from './launch/launch.js';
import { Request } from './launch/request.js';
import type { TypedArray } from './memory/heap.js';
import { RangePolicy } from './policy.js';
import { dtypeOfArray, mergedAxes } from './view/elements.js';
import { stridesFor } from './view/geometry.js';
import { View } from './view/view.js';

type Stored = number | bigint;
type Flat = Record<number, Stored>;

interface Copy {
  readonly to: Flat;
  readonly from: Flat & Stored;
  /** From the fastest to the slowest. */
  readonly axes: readonly { extent: number; to: number; from: number }[];
  /** Where the first element of each side is. */
  readonly first: readonly [to: number, from: number];
  readonly read: (from: Flat & Stored, at: number) => Stored;
}

function copyElement(i: number, { to, from, axes, first, read }: Copy): void {
  let [rest, target, source] = [i, first[0], first[1]];
  for (let k = 0; k < axes.length; k++) {
    const index = k === axes.length - 1 ? rest : rest % axes[k].extent;
    rest = Math.floor(rest / axes[k].extent);
    target += index * axes[k].to;
    source += index * axes[k].from;
  }
  to[target] = read(from, source);
}

/** Reads an element as `toStored` would convert it. */
function readerFor(to: DType, from: DType | undefined): Copy['read'] {
  if (!from) return (value) => value;
  if (to === 'bool' || isBig(to) === isBig(from)) return (array, at) => array[at];
  if (isBig(to)) return (array, at) => BigInt(Math.trunc(array[at] as number));
  if (to.startsWith('float')) return (array, at) => Number(array[at]);
  return (array, at) => Number(BigInt.asIntN(32, array[at] as bigint));
}

type Side = View | TypedArray;

function flattened(side: Side, shape: readonly number[]): [Side, DType, readonly number[], number] {
  if (side instanceof View) return [side.flat(), side.dtype, side.strides, side.lead];
  return [side, dtypeOfArray(side)!, stridesFor(shape, 'right'), 0];
}

/** Copies, or repeats one stored value. One side is a View; a typed array is in row-major order. */
export function copyOnDevice(to: Side, from: Side | Stored): void {
  const { shape, size } = to instanceof View ? to : (from as View);
  const source = typeof from === 'object' ? flattened(from, shape) : undefined;
  if (source && locate(to).memory === locate(source[0]).memory) {
    using aside = View.zeros(shape, { dtype: source[1] });
    copyOnDevice(aside, from);
    return copyOnDevice(to, aside);
  }
  const [flat, dtype, strides, lead] = flattened(to, shape);
  const args = {
    to: flat,
    from: source?.[0] ?? from,
    axes: mergedAxes(shape, strides, source?.[2] ?? shape.map(() => 0)),
    first: [lead, source?.[3] ?? 0],
    read: readerFor(dtype, source?.[1]),
  };
  const policy = new RangePolicy(0, size, { space: backlog.device?.space, precision: 'float64' });
  launch(new Request('for', [source ? 'deepCopy' : 'fill', policy, copyElement, args]));
}
