import { ARRAY_TYPES, type DType } from '../dtype.js';
import type { AtomicOp } from '../ir/nodes.js';
import {
  exponentOf,
  flipSign,
  highWord,
  lowWord,
  powerOfTwo,
  rint,
  significandOf,
} from '../math/intrinsics.js';
import { UNDEFINED, number, type Item } from './items.js';

/** The dtype of each typed array that a kernel can make. */
export const LOCAL_ARRAYS = new Map<string, DType>(
  Object.entries(ARRAY_TYPES)
    .filter(([dtype]) => dtype !== 'bool')
    .map(([dtype, type]) => [type.name, dtype as DType]),
).set('Uint8ClampedArray', 'uint8');

const NAMESPACES = new Map<string, object>(Object.entries({ Math, Number, BigInt, Array, Object }));
const PROTOTYPES = { array: Array.prototype, object: Object.prototype };
const FUNCTIONS = { Boolean, isNaN, isFinite };
const INTRINSICS = { rint, flipSign, powerOfTwo, exponentOf, significandOf, highWord, lowWord };

/** The operation behind each atomic method of a View. `atomicSub` adds the negative. */
export const ATOMIC_METHODS = {
  atomicAdd: 'add',
  atomicSub: 'add',
  atomicMin: 'min',
  atomicMax: 'max',
  atomicAnd: 'and',
  atomicOr: 'or',
  atomicXor: 'xor',
  atomicExchange: 'exchange',
  atomicCompareExchange: 'compareExchange',
} as const;

/** What a kernel can call on a View. */
export const VIEW_METHODS = ['get', 'set', 'extent', 'subview', ...Object.keys(ATOMIC_METHODS)];

/** The dtypes that have an atomic. */
export const atomicDtypes = (op: AtomicOp): readonly DType[] =>
  ['and', 'or', 'xor'].includes(op)
    ? ['int32', 'uint32']
    : ['int32', 'uint32', 'float32', 'float64'];

const names = new Map<unknown, string>();
for (const [name, value] of Object.entries(FUNCTIONS)) names.set(value, name);
for (const [name, value] of Object.entries(INTRINSICS)) names.set(value, `intrinsic.${name}`);
for (const name of LOCAL_ARRAYS.keys()) names.set(Reflect.get(globalThis, name), name);
for (const [name, space] of [...Object.entries(PROTOTYPES), ...NAMESPACES]) {
  if (NAMESPACES.has(name)) names.set(space, name);
  for (const key of Object.getOwnPropertyNames(space)) {
    const member = Object.getOwnPropertyDescriptor(space, key)!.value as unknown;
    if (typeof member === 'function' && key !== 'constructor') names.set(member, `${name}.${key}`);
  }
}

/** What the runtime's own functions can stand for in a kernel. */
export type Effect = 'printf' | 'abort' | 'thread' | 'isOnDevice';

/** Makes a call of `body` in a kernel that effect. `body` itself is what plain JavaScript does. */
export function standFor<F>(effect: Effect, body: F): F {
  names.set(body, `effect.${effect}`);
  return body;
}

/** The name of a built-in that arrives as a value, as in `{ f: Math.sin }`. */
export function builtinName(value: unknown): string | undefined {
  return names.get(value);
}

/** The global of this name, if kernels have it. */
export function globalItem(name: string): Item | undefined {
  if (name === 'undefined') return UNDEFINED;
  if (name === 'NaN' || name === 'Infinity') return number(Number(name));
  const known = NAMESPACES.has(name) || LOCAL_ARRAYS.has(name) || Object.hasOwn(FUNCTIONS, name);
  return known ? { kind: 'builtin', name } : undefined;
}

/** A member of `Math`, `Number`, `BigInt`, `Array` or `Object`, or of a typed array's constructor. */
export function namespaceMember(name: string, key: string): Item | undefined {
  if (key === 'prototype' && (name === 'Array' || name === 'Object'))
    return { kind: 'builtin', name: name.toLowerCase() };
  if (LOCAL_ARRAYS.has(name) && (key === 'from' || key === 'of'))
    return { kind: 'builtin', name: `${name}.${key}` };
  const space = NAMESPACES.get(name) ?? PROTOTYPES[name as 'array'];
  if (!space || !Object.hasOwn(space, key)) return undefined;
  const member = (space as Record<string, unknown>)[key];
  return typeof member === 'number' ? number(member) : { kind: 'builtin', name: `${name}.${key}` };
}
