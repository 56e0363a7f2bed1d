// Entrywise operations, as containers whose entries are computed when they are read.

import { blockOf, combine, type Dimensions, type Operation } from './dimensions.js';
import type { Operand } from './products.js';

/** A function of two entries. It is compiled, so it is written in the kernel language. */
export type BinaryOperator = (a: number, b: number) => number;

/** The built-in operations. */
export const OPERATORS: Record<Operation, BinaryOperator> = {
  sum: (a, b) => a + b,
  difference: (a, b) => a - b,
  product: (a, b) => a * b,
  quotient: (a, b) => a / b,
};

/** `operator` on the entries of `a` and `b`. */
export class Combination implements Operand {
  readonly dimensions: Dimensions;

  constructor(
    private readonly a: Operand,
    private readonly b: Operand,
    private readonly operator: BinaryOperator,
    operation?: Operation,
  ) {
    this.dimensions = combine(a.dimensions, b.dimensions, operation);
  }

  get(...indices: number[]): number {
    return this.operator(this.a.get(...indices), this.b.get(...indices));
  }
}

/** Refuses a user's operator that would change the zeros that `result` does not store. */
export function checkOperator(operator: BinaryOperator, result: Dimensions): void {
  if (typeof operator !== 'function') throw new TypeError('The operator must be a function.');
  const block = blockOf(result);
  if (!block || Math.max(1, block.size) >= result[block.axis].extent) return;
  const value = operator(0, 0);
  if (value === 0) return;
  throw new RangeError(
    `The operator turns 0 into ${value}, ` +
      'but a block-plus-diagonal Data stores nothing beside its ' +
      'diagonal. Use a Data whose matrix axes are general, or an operator that keeps 0.',
  );
}
