// Which getters may read the elements of a View, and so must run in the kernel.

import type { AnyNode } from 'acorn';
import { textOf, type AnyFunction } from '../capture.js';
import { constantIn } from '../constant.js';
import type { HostReader } from './host.js';
import { parseFunction } from './parse.js';
import { around } from './scope.js';
import { contains } from './syntax.js';

const GEOMETRY = ['length', 'size', 'rank', 'shape', 'strides', 'dtype', 'extent', 'subview'];

/** Whether a getter indexes something, or reaches a View's elements in a trial run. */
export function mayReadElements(getter: AnyFunction, owner: object, host: HostReader): boolean {
  const text = textOf(getter);
  if (text.includes('[native code]')) return false;
  const node = parseFunction(text).node as AnyNode;
  if (contains(node, ({ type }) => type === 'PrivateIdentifier')) return false;
  if (contains(node, (inner) => inner.type === 'MemberExpression' && inner.computed)) return true;
  let reads = false;
  const watch = (value: unknown): unknown => {
    if (typeof value !== 'object' || !value || constantIn(value) !== undefined) return value;
    const isBuffer = host.isBuffer(value);
    const proxy: object = new Proxy(
      {},
      {
        get(_, key): unknown {
          if (!isBuffer) return watch(Reflect.get(value, key, proxy));
          if (GEOMETRY.includes(key as string)) {
            const member: unknown = Reflect.get(value, key);
            return typeof member === 'function' ? member.bind(value) : member;
          }
          reads = true;
          throw new Error('The trial run is over.');
        },
      },
    );
    return proxy;
  };
  try {
    Reflect.apply(around.watch?.(getter, watch) ?? getter, watch(owner), []);
  } catch {
    // Whatever else stops the trial, such as a private field, also keeps the getter on the host.
  }
  return reads;
}
