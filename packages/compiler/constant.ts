// Numbers that are compiled into a kernel. A primitive cannot carry a mark, so each is an object.

/** Holds a constant's number. It is registered, so that another copy of Granum knows it too. */
export const CONSTANT = Symbol.for('granum.constant');

class Constant extends Number {
  readonly [CONSTANT]: number;

  constructor(value: number) {
    super(value);
    this[CONSTANT] = value;
    Object.freeze(this);
  }
}

// A Map takes -0 for 0, so that one has a key of its own.
type Key = number | '-0';

const interned = new Map<Key, WeakRef<Constant>>();
const collected = new FinalizationRegistry<Key>((key) => {
  if (!interned.get(key)?.deref()) interned.delete(key);
});

/** The one object that marks this number as a constant. */
export function constantFor(value: number): object {
  const key = Object.is(value, -0) ? '-0' : value;
  const known = interned.get(key)?.deref();
  if (known) return known;
  const fresh = new Constant(value);
  interned.set(key, new WeakRef(fresh));
  collected.register(fresh, key);
  return fresh;
}

/** The number of a constant, and undefined for any other value. */
export function constantIn(value: unknown): number | undefined {
  const held = typeof value === 'object' && (value as Partial<Constant> | null)?.[CONSTANT];
  return typeof held === 'number' ? held : undefined;
}
