/** How the values of a reduction or scan are combined. */
export interface Reducer<T> {
  /** The identity: joining it with a value gives that value. It runs on the host. */
  init(): T;
  /** Combines the values of two ranges, of which `a`'s comes first. It runs in the kernel. */
  join(a: T, b: T): T;
  /** Whether the order of `a` and `b` does not matter, which lets a reduction use SIMD. */
  readonly commutative?: boolean;
}

/** A reducer, or several in an array or record. */
export type Reducers =
  Reducer<unknown> | readonly Reducers[] | { readonly [key: string]: Reducers };

/** The value that these reducers work on. */
export type ValueOf<R> = R extends { init(): infer T }
  ? T
  : { -readonly [K in keyof R]: FieldOf<R[K]> };

type FieldOf<R> = R extends { init(): infer T }
  ? T
  : { -readonly [K in keyof R]: R[K] extends { init(): infer T } ? T : unknown };

/** A value and the index where it was found. */
export interface Located {
  value: number;
  index: number;
}

function commutative<T>(init: () => T, join: (a: T, b: T) => T): Reducer<T> {
  return Object.freeze({ init, join, commutative: true });
}

/** Adds. The default reducer. */
export const Sum = commutative<number>(
  () => 0,
  (a, b) => a + b,
);

/** Multiplies. */
export const Prod = commutative<number>(
  () => 1,
  (a, b) => a * b,
);

/** The least value; Infinity for an empty range. */
export const Min = commutative<number>(
  () => Infinity,
  (a, b) => Math.min(a, b),
);

/** The greatest value; -Infinity for an empty range. */
export const Max = commutative<number>(
  () => -Infinity,
  (a, b) => Math.max(a, b),
);

/** The least and the greatest value. */
export const MinMax = commutative<{ min: number; max: number }>(
  () => ({ min: Infinity, max: -Infinity }),
  (a, b) => ({ min: Math.min(a.min, b.min), max: Math.max(a.max, b.max) }),
);

/** The least value and its index. The lowest index wins a tie; it is Infinity if none was found. */
export const MinLoc = commutative<Located>(
  () => ({ value: Infinity, index: Infinity }),
  (a, b) => (b.value < a.value || (b.value === a.value && b.index < a.index) ? b : a),
);

/** The greatest value and its index, with ties as in {@link MinLoc}. */
export const MaxLoc = commutative<Located>(
  () => ({ value: -Infinity, index: Infinity }),
  (a, b) => (b.value > a.value || (b.value === a.value && b.index < a.index) ? b : a),
);

/** Whether all are true. */
export const LogicalAnd = commutative<boolean>(
  () => true,
  (a, b) => a && b,
);

/** Whether any is true. */
export const LogicalOr = commutative<boolean>(
  () => false,
  (a, b) => a || b,
);

/** `&` of all, as a signed 32-bit integer. */
export const BitwiseAnd = commutative<number>(
  () => -1,
  (a, b) => a & b,
);

/** `|` of all, as a signed 32-bit integer. */
export const BitwiseOr = commutative<number>(
  () => 0,
  (a, b) => a | b,
);

/** `^` of all, as a signed 32-bit integer. */
export const BitwiseXor = commutative<number>(
  () => 0,
  (a, b) => a ^ b,
);

/** Whether `value` has an `init` and a `join`. */
export function isSingleReducer(value: unknown): value is Reducer<unknown> {
  const reducer = value as Partial<Reducer<unknown>> | null | undefined;
  return typeof reducer?.init === 'function' && typeof reducer.join === 'function';
}

/** Whether `value` is a reducer, or an array or plain record of them. */
export function isReducer(value: unknown, depth = 0): boolean {
  if (isSingleReducer(value)) return true;
  if (
    !value ||
    depth > 4 ||
    !(Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype)
  )
    return false;
  let any = false;
  for (const key in value as object) {
    if (!isReducer((value as Record<string, unknown>)[key], depth + 1)) return false;
    any = true;
  }
  return any;
}

/** The identity of a reducer, or of several. */
export function identityOf(reducer: object): unknown {
  if (isSingleReducer(reducer)) return reducer.init();
  if (Array.isArray(reducer)) return reducer.map(identityOf);
  return Object.fromEntries(
    Object.entries(reducer).map(([key, part]) => [key, identityOf(part as object)]),
  );
}

/** Whether a reducer, or each of several, is commutative. */
export function isCommutative(reducer: object): boolean {
  return isSingleReducer(reducer)
    ? reducer.commutative === true
    : Object.values(reducer).every(isCommutative);
}
