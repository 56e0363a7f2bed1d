/** What brackets need of a View. */
interface Indexable {
  readonly rank: number;
  subview(index: number): unknown;
  get(index: number): unknown;
  set(index: number, value: unknown): void;
}

function indexIn(key: string | symbol): number | undefined {
  const index = typeof key === 'string' ? Number(key) : 0;
  return String(index) === key ? index : undefined;
}

/**
 * The end of a View's prototype chain. Only a key that a View does not have gets this far, so
 * `view[3]` works and the View's own fields stay fast.
 */
export const BRACKETS = new Proxy(
  {},
  {
    get(target, key, view: Indexable): unknown {
      const index = indexIn(key);
      if (index === undefined) return Reflect.get(target, key, view);
      return view.rank > 1 ? view.subview(index) : view.get(index);
    },
    set(target, key, value: unknown, view: Indexable): boolean {
      const index = indexIn(key);
      if (index === undefined) return Reflect.set(target, key, value, view);
      view.set(index, value);
      return true;
    },
  },
);
