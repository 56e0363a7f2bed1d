// A kernel is specialized on facts about a launch's numbers, such as "the range ends before the
// extent of x". The launch that is being compiled decides which facts are assumed, and every
// launch tests them before it runs.

/** How each kind of term is computed. */
export const TERM_OPS = {
  add: (a: number, b: number) => a + b,
  sub: (a: number, b: number) => a - b,
  mul: (a: number, b: number) => a * b,
  div: (a: number, b: number) => a / b,
  min: Math.min,
  max: Math.max,
  floor: Math.floor,
  ceil: Math.ceil,
  trunc: Math.trunc,
  round: Math.round,
  equal: (a: number, b: number) => Number(a === b),
  /** 1 for a safe integer other than -0. */
  whole: (a: number) => Number(Number.isSafeInteger(a) && !Object.is(a, -0)),
};

/** An expression in a launch's parameters, with its value in the launch being compiled. */
export interface Term {
  readonly key: string;
  readonly op: keyof typeof TERM_OPS | 'constant' | 'slot';
  readonly args: readonly Term[];
  readonly slot?: number;
  readonly value: number;
}

/** States that the first term is at most the second. */
export type Fact = readonly [Term, Term];

/** A term that is the same in every launch. */
export function fixed(value: number): Term {
  return { key: String(value), op: 'constant', args: [], value };
}

/** Makes terms and collects facts. */
export class Assumptions {
  readonly #terms = new Map<string, Term>();
  #assumed = new Map<string, Fact>();

  constructor(private readonly sample: ArrayLike<number>) {}

  get facts(): Fact[] {
    return [...this.#assumed.values()];
  }

  slot(slot: number): Term {
    return { key: `p${slot}`, op: 'slot', args: [], slot, value: this.sample[slot] };
  }

  term(op: keyof typeof TERM_OPS, ...args: Term[]): Term {
    const [a, b = a] = args;
    const value = TERM_OPS[op](a.value, b.value);
    if (a.op === 'constant' && b.op === 'constant') return fixed(value);
    if ((op === 'min' || op === 'max') && a.key === b.key) return a;
    if ((op === 'add' || op === 'sub') && b.key === '0') return a;
    if (op === 'mul' && (a.key === '0' || b.key === '0')) return fixed(0);
    const name = `${op} ${a.key} ${b.key}`;
    if (!this.#terms.has(name))
      this.#terms.set(name, { key: `t${this.#terms.size}`, op, args, value });
    return this.#terms.get(name)!;
  }

  /** Whether all these facts hold in this launch. If so, they are assumed. */
  assume(...facts: Fact[]): boolean {
    if (!facts.every(([a, b]) => a.value <= b.value)) return false;
    for (const [a, b] of facts) {
      const trivial = a.key === b.key || (a.op === 'constant' && b.op === 'constant');
      if (!trivial) this.#assumed.set(`${a.key} ${b.key}`, [a, b]);
    }
    return true;
  }

  /** Whether a term lies from `low` to `high` in this launch. If so, that is assumed. */
  assumeBetween(term: Term, low: number, high: number): boolean {
    return this.assume([fixed(low), term], [term, fixed(high)]);
  }

  /** Whether a parameter is a whole number in this launch. If so, that is assumed. */
  assumeWhole(slot: number): boolean {
    return this.assume([fixed(1), this.term('whole', this.slot(slot))]);
  }

  /** Assumes that a parameter is not a whole number. */
  assumeFraction(slot: number): void {
    this.assume([this.term('whole', this.slot(slot)), fixed(0)]);
  }

  /** Returns a function that forgets whatever is assumed from now on. */
  checkpoint(): () => void {
    const saved = new Map(this.#assumed);
    return () => void (this.#assumed = new Map(saved));
  }
}
