// Interval arithmetic whose bounds are terms in the launch's parameters.

import type { DType } from '../../dtype.js';
import { fixed, type Assumptions, type Term } from '../../ir/assumptions.js';
import type { Op } from '../../ir/ops.js';

/** States that a value is a safe integer between two bounds. */
export interface Range {
  readonly low: Term;
  readonly high: Term;
  /** Whether it is also within int32. */
  readonly fits: boolean;
  /** Whether it may be -0, which an int32 cannot hold. */
  readonly signedZero: boolean;
}

const [ZERO, ONE] = [fixed(0), fixed(1)];

/** The range between two constants. */
export function between(low: number, high: number, signedZero = false): Range {
  return {
    low: fixed(low),
    high: fixed(high),
    fits: low >= -(2 ** 31) && high < 2 ** 31,
    signedZero,
  };
}

/** The ranges of the integer types. */
export const INT32 = between(-(2 ** 31), 2 ** 31 - 1);
export const UINT32 = between(0, 2 ** 32 - 1);
const SAFE = between(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);

/** The range of a loaded element, where it is narrower than int32. */
export const ELEMENT_RANGES: Partial<Record<DType, Range>> = {
  int8: between(-128, 127),
  uint8: between(0, 255),
  bool: between(0, 255),
  int16: between(-32768, 32767),
  uint16: between(0, 65535),
};

/** Computes ranges, assuming what it needs to. */
export class RangeAlgebra {
  constructor(readonly facts: Assumptions) {}

  make(low: Term, high: Term, signedZero = false): Range | undefined {
    const fits = this.facts.assume([INT32.low, low], [high, INT32.high]);
    const safe = fits || this.facts.assume([SAFE.low, low], [high, SAFE.high]);
    return safe ? { low, high, fits, signedZero } : undefined;
  }

  atLeast(range: Range, bound: 0 | 1): boolean {
    return this.facts.assume([fixed(bound), range.low]);
  }

  union(a: Range, b: Range): Range {
    if (a === b) return a;
    const [low, high] = [
      this.facts.term('min', a.low, b.low),
      this.facts.term('max', a.high, b.high),
    ];
    return { low, high, fits: a.fits && b.fits, signedZero: a.signedZero || b.signedZero };
  }

  /** The range of an operation on float64s that hold integers. */
  arithmetic(op: Op, a: Range, b: Range): Range | undefined {
    const t = this.facts.term.bind(this.facts);
    const signedZero = a.signedZero || b.signedZero;
    switch (op) {
      case 'add':
        return this.make(t(op, a.low, b.low), t(op, a.high, b.high), a.signedZero && b.signedZero);
      case 'sub':
        return this.make(t(op, a.low, b.high), t(op, a.high, b.low), a.signedZero);
      case 'min':
      case 'max':
        return this.make(t(op, a.low, b.low), t(op, a.high, b.high), signedZero);
      case 'neg':
        return this.make(t('sub', ZERO, a.high), t('sub', ZERO, a.low), true);
      case 'abs':
        return this.make(ZERO, t('max', a.high, t('sub', ZERO, a.low)));
      case 'mul': {
        if (this.facts.assume([ZERO, a.low], [ZERO, b.low])) {
          return this.make(t(op, a.low, b.low), t(op, a.high, b.high), signedZero);
        }
        const corners = [a.low, a.high].flatMap((x) => [t(op, x, b.low), t(op, x, b.high)]);
        const [low, high] = (['min', 'max'] as const).map((pick) =>
          corners.reduce((x, y) => t(pick, x, y)),
        );
        return this.make(low, high, signedZero || !(this.atLeast(a, 1) || this.atLeast(b, 1)));
      }
      case 'rem': {
        if (!this.atLeast(b, 1)) return undefined;
        const positive = this.atLeast(a, 0);
        const high = t('min', t('sub', b.high, ONE), t('max', a.high, ZERO));
        return this.make(positive ? ZERO : t('sub', ONE, b.high), high, a.signedZero || !positive);
      }
      default:
        return undefined;
    }
  }

  /** The range of `a / b`, rounded. */
  quotient(rounding: 'floor' | 'ceil' | 'trunc' | 'round', a: Range, b: Range): Range | undefined {
    if (!this.atLeast(b, 1)) return undefined;
    const t = this.facts.term.bind(this.facts);
    const extreme = (pick: 'min' | 'max', x: Term): Term =>
      t(rounding, t(pick, t('div', x, b.low), t('div', x, b.high)));
    return this.make(
      extreme('min', a.low),
      extreme('max', a.high),
      a.signedZero || (rounding !== 'floor' && !this.atLeast(a, 0)),
    );
  }

  /** The range of an operation on int32s. */
  bitwise(op: Op, a: Range, b: Range): Range {
    const t = this.facts.term.bind(this.facts);
    const narrow = (low: Term, high: Term): Range => ({ ...INT32, low, high });
    if (op === 'clz') return between(0, 32);
    if (op === 'and') {
      const limits = [a, b].filter((side) => this.atLeast(side, 0)).map((side) => side.high);
      return limits.length
        ? narrow(
            ZERO,
            limits.reduce((x, y) => t('min', x, y)),
          )
        : INT32;
    }
    if (b.low.op !== 'constant' || b.low.key !== b.high.key) return INT32;
    const scale = fixed(2 ** (b.low.value & 31));
    if (op === 'shl') {
      const shifted = this.make(t('mul', a.low, scale), t('mul', a.high, scale));
      return shifted?.fits ? shifted : INT32;
    }
    if (op === 'shr' || (op === 'shrU' && this.atLeast(a, 0))) {
      return narrow(t('floor', t('div', a.low, scale)), t('floor', t('div', a.high, scale)));
    }
    return op === 'shrU' && scale.value > 1 ? between(0, 2 ** 32 / scale.value - 1) : INT32;
  }

  /** The ranges of two values, given that `a relation b` holds. */
  refine(relation: 'lt' | 'le' | 'eq' | 'ne', a: Range, b: Range): [Range, Range] {
    const t = this.facts.term.bind(this.facts);
    const clip = (range: Range, low: Term, high: Term): Range =>
      range.fits ? { ...range, low, high } : (this.make(low, high, range.signedZero) ?? range);
    if (relation === 'ne') {
      const without = (range: Range, other: Range): Range => {
        const hits = (bound: Term): Term =>
          t('mul', t('equal', bound, other.low), t('equal', bound, other.high));
        return clip(
          range,
          t('add', range.low, hits(range.low)),
          t('sub', range.high, hits(range.high)),
        );
      };
      return [without(a, b), without(b, a)];
    }
    if (relation === 'eq') {
      const [low, high] = [t('max', a.low, b.low), t('min', a.high, b.high)];
      return [clip(a, low, high), clip(b, low, high)];
    }
    const gap = relation === 'lt' ? ONE : ZERO;
    return [
      clip(a, a.low, t('min', a.high, t('sub', b.high, gap))),
      clip(b, t('max', b.low, t('add', a.low, gap)), b.high),
    ];
  }
}
