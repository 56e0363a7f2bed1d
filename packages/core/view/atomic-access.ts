import type { DType } from '../../compiler/dtype.js';
import type { ATOMIC_METHODS } from '../../compiler/frontend/globals.js';
import type { PerAxis, Ranked } from './types.js';

/** The name of an atomic method. */
export type AtomicMethod = keyof typeof ATOMIC_METHODS;

type Of<R extends number, D extends DType> = Ranked<R> & { readonly dtype: D };
type Integers<R extends number> = Of<R, 'int32' | 'uint32'>;
type Numbers<R extends number> = Of<R, 'int32' | 'uint32' | 'float32' | 'float64'>;
type At<R extends number> = [...PerAxis<NoInfer<R>>, value: number];

/**
 * The atomics of a View. Each takes an element's indices and then a value, changes the element in
 * one step, and returns what it held. A GPU has none for float64.
 */
export abstract class AtomicAccess {
  /** @internal */
  protected abstract update(method: AtomicMethod, args: readonly unknown[]): number;

  /** Adds the value. */
  atomicAdd<R extends number>(this: Numbers<R>, ...indicesAndValue: At<R>): number;
  atomicAdd(...args: unknown[]): number {
    return this.update('atomicAdd', args);
  }

  /** Subtracts the value. */
  atomicSub<R extends number>(this: Numbers<R>, ...indicesAndValue: At<R>): number;
  atomicSub(...args: unknown[]): number {
    return this.update('atomicSub', args);
  }

  /** Keeps the lesser. */
  atomicMin<R extends number>(this: Numbers<R>, ...indicesAndValue: At<R>): number;
  atomicMin(...args: unknown[]): number {
    return this.update('atomicMin', args);
  }

  /** Keeps the greater. */
  atomicMax<R extends number>(this: Numbers<R>, ...indicesAndValue: At<R>): number;
  atomicMax(...args: unknown[]): number {
    return this.update('atomicMax', args);
  }

  /** `&=`. */
  atomicAnd<R extends number>(this: Integers<R>, ...indicesAndValue: At<R>): number;
  atomicAnd(...args: unknown[]): number {
    return this.update('atomicAnd', args);
  }

  /** `|=`. */
  atomicOr<R extends number>(this: Integers<R>, ...indicesAndValue: At<R>): number;
  atomicOr(...args: unknown[]): number {
    return this.update('atomicOr', args);
  }

  /** `^=`. */
  atomicXor<R extends number>(this: Integers<R>, ...indicesAndValue: At<R>): number;
  atomicXor(...args: unknown[]): number {
    return this.update('atomicXor', args);
  }

  /** Stores the value. */
  atomicExchange<R extends number>(this: Numbers<R>, ...indicesAndValue: At<R>): number;
  atomicExchange(...args: unknown[]): number {
    return this.update('atomicExchange', args);
  }

  /** Stores the last argument if the element `===` the one before it. */
  atomicCompareExchange<R extends number>(
    this: Numbers<R>,
    ...indicesAndValues: [...PerAxis<NoInfer<R>>, expected: number, value: number]
  ): number;
  atomicCompareExchange(...args: unknown[]): number {
    return this.update('atomicCompareExchange', args);
  }
}
