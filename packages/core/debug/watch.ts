// Routes a workunit's accesses to Views and typed arrays through one function.

import { constantIn } from '../../compiler/constant.js';
import { repeatedElements } from '../launch/placement.js';
import type { TypedArray } from '../memory/heap.js';
import { dtypeOfArray, isClamped } from '../view/elements.js';
import { isIndex, outOfRange } from '../view/geometry.js';
import { View, observeAccesses, type AccessKind } from '../view/view.js';

/** An access to the element at `place` in `memory`. */
export interface Access {
  readonly memory: object;
  readonly place: number;
  readonly kind: AccessKind;
  describe(): string;
}

/** Decides whether an access is performed, and gives its result. */
export type Gate = <T>(access: Access, perform: () => T) => T;

/** Runs `action` while each access to a View goes through the gate. */
export function watchingViews<T>(gate: Gate, action: () => T): T {
  observeAccesses((view, offset, kind, perform) => {
    if (kind !== 'read' && view.repeats) throw repeatedElements(view);
    const place = offset * view.elementBytes;
    const describe = (): string => describeElement(view, place);
    return gate({ memory: view.allocation, place, kind, describe }, perform);
  });
  try {
    return action();
  } finally {
    observeAccesses();
  }
}

/** Array's versions of these reach the elements through the proxy. */
const GENERIC = [
  Symbol.iterator,
  ...'at entries every fill forEach includes indexOf reduce some values'.split(' '),
];

/** `value`, through which each typed array is behind the gate and each constant is a plain number. */
export function watched(value: unknown, name: string, gate: Gate): unknown {
  if (typeof value !== 'object' || !value || value instanceof View || value === Math) return value;
  const number = constantIn(value);
  if (number !== undefined) return number;
  const array = (dtypeOfArray(value) || isClamped(value)) && (value as TypedArray);
  const touch = <T>(key: string | symbol, kind: AccessKind, perform: () => T): T => {
    if (!array || typeof key !== 'string' || String(Number(key)) !== key) return perform();
    if (!isIndex(Number(key), array.length))
      throw outOfRange(`\`${name}\``, Number(key), 0, [array.length]);
    const place = array.byteOffset + Number(key) * array.BYTES_PER_ELEMENT;
    return gate(
      { memory: array.buffer, place, kind, describe: () => `element [${key}] of \`${name}\`` },
      perform,
    );
  };
  // The proxy's target is a stand-in, because a frozen object's fields could not be replaced.
  return new Proxy(
    Array.isArray(value) ? [...(value as unknown[])] : array ? {} : keysOnly(value),
    {
      has: (_, key) => key in value,
      get(_, key): unknown {
        if (array && GENERIC.includes(key)) return Reflect.get(Array.prototype, key);
        const member: unknown = touch(key, 'read', () => Reflect.get(value, key));
        if (array && typeof member === 'function') return member.bind(array);
        return watched(member, name ? `${name}.${String(key)}` : String(key), gate);
      },
      set: (_, key, member) => touch(key, 'write', () => Reflect.set(value, key, member)),
    },
  );
}

const keysOnly = (value: object): object =>
  Object.fromEntries(Object.keys(value).map((key) => [key, undefined]));

/** The indices of an element, in the View that owns its memory. */
export function describeElement(view: View, byte: number): string {
  const { shape, strides } = view.allocation.geometry;
  const indices = shape.map(() => 0);
  let rest = byte / view.allocation.elementBytes;
  for (const axis of [...shape.keys()].sort((a, b) => strides[b] - strides[a])) {
    if (shape[axis] < 2) continue;
    indices[axis] = Math.floor(rest / strides[axis]);
    rest -= indices[axis] * strides[axis];
  }
  return `element [${indices.join(', ')}] of ${view.label ? view.name : `a View of shape [${shape.join(', ')}]`}`;
}
