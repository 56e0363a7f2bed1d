import { surroundings } from './surroundings.js';

/** Any function. The compiler reads its text and never relies on its signature. */
export type AnyFunction = (...args: never[]) => unknown;

/** A function that returns an array of the variables that another function takes from its scope. */
export type CaptureList = () => readonly unknown[];

// A registered symbol, so that a library built against another copy of Granum still works.
const CAPTURES = Symbol.for('granum.captures');

type Captured = AnyFunction & { [CAPTURES]?: CaptureList };

/**
 * Names what `body` takes from its scope, as the capture list of a C++ lambda does. The list is
 * read at each launch. Returns `body`, which is still callable as plain JavaScript.
 *
 * @example const wrap = capture(() => [TAU], (x: number) => x - TAU * Math.round(x / TAU));
 */
export function capture<F extends AnyFunction>(list: CaptureList, body: F): F;
// No call needs this form. That it returns a function makes TypeScript settle the types of a launch
// before it looks at a `capture` among the arguments, whose parameters then need no annotations.
export function capture<A extends unknown[], R>(
  list: CaptureList,
  body: (...args: A) => R,
): (...args: A) => R;
export function capture(list: CaptureList, body: AnyFunction): AnyFunction {
  if (typeof list !== 'function' || typeof body !== 'function') {
    throw new TypeError('capture takes two functions, as in capture(() => [a, b], (i) => …).');
  }
  (body as Captured)[CAPTURES] = list;
  return body;
}

/** The object in the prototype chain of `holder` that has `key` as its own property. */
export function ownerOf(holder: unknown, key: string): object | undefined {
  let owner = holder as object | null | undefined;
  while (owner && !Object.hasOwn(owner, key)) owner = Object.getPrototypeOf(owner) as object | null;
  return owner ?? undefined;
}

/**
 * The capture list of a function: its own, or for the method `holder[key]` the `static captures`
 * of the class in whose text it is written.
 */
export function captureListOf(body: AnyFunction, holder?: unknown, key = ''): unknown {
  const own = (body as Captured)[CAPTURES];
  const owner = own ? undefined : ownerOf(holder, key);
  if (!owner) return own;
  let home: unknown = typeof owner === 'function' ? owner : owner.constructor;
  // A function in a field may come from anywhere, and an engine that sees its scope knows better.
  const isField =
    home !== owner && (home as { prototype?: unknown } | undefined)?.prototype !== owner;
  if (isField && surroundings.readerFor) return undefined;
  while (isField && typeof home === 'function' && !textOf(home).includes(textOf(body)))
    home = Object.getPrototypeOf(home);
  return typeof home === 'function' && Object.hasOwn(home, 'captures')
    ? (home as { captures?: unknown }).captures
    : undefined;
}

const NOTE = Symbol.for('granum.scope');

/** The list that `granum/plugin` has put on a function. */
export function noteOf(body: object): unknown {
  return Object.hasOwn(body, NOTE) ? (body as Record<symbol, unknown>)[NOTE] : undefined;
}

/** The function behind the accessor property `holder[key]`, if it is one. */
export function getterOf(holder: unknown, key: string): AnyFunction | undefined {
  const owner = ownerOf(holder, key);
  return owner && Object.getOwnPropertyDescriptor(owner, key)?.get;
}

/** The same for assignments. */
export function setterOf(holder: unknown, key: string): AnyFunction | undefined {
  const owner = ownerOf(holder, key);
  return owner && Object.getOwnPropertyDescriptor(owner, key)?.set;
}

/** The object on which `super.name` looks inside the method `holder[key]`. */
export function superOf(holder: unknown, key: string): unknown {
  return Object.getPrototypeOf(ownerOf(holder, key) ?? {});
}

// A base class that returns another object lets a subclass give that object a private field.
class Stamp {
  constructor(target: object) {
    return target;
  }
}

/** Remembers a function's text on the function, which is several times faster than a WeakMap. */
class Text extends Stamp {
  #text: string;

  private constructor(body: object) {
    super(body);
    this.#text = Function.prototype.toString.call(body);
  }

  static of(body: object): string {
    return (#text in body ? body : new Text(body)).#text;
  }

  static replace(body: object, text: string): void {
    (body as Text).#text = text;
  }
}

/** The source text of a function, whatever its own `toString` says. */
export function textOf(body: object): string {
  return Text.of(body);
}

/** Whether a function has this text. Asking again is faster, because it then has this very string. */
export function hasText(body: object, text: string): boolean {
  if (Text.of(body) !== text) return false;
  Text.replace(body, text);
  return true;
}
