import { evaluate } from '../../evaluate.js';
import { TERM_OPS, type Fact, type Term } from '../../ir/assumptions.js';

/** Compiles a function of the slots. It gives `otherwise` if a fact fails. */
function compile<T>(
  facts: readonly Fact[],
  otherwise: string,
  result: (use: (term: Term) => string) => string,
): (slots: Float64Array) => T {
  const lines: string[] = [];
  const defined = new Set<string>();
  const use = (term: Term): string => {
    if (term.op === 'constant') return `(${term.value})`;
    if (!defined.has(term.key)) {
      const value =
        term.op === 'slot' ? `slots[${term.slot}]` : `${term.op}(${term.args.map(use).join(', ')})`;
      lines.push(`const ${term.key} = ${value};`);
      defined.add(term.key);
    }
    return term.key;
  };
  for (const [a, b] of facts) {
    const test = `if (!(${use(a)} <= ${use(b)})) return ${otherwise};`;
    lines.push(test);
  }
  const last = result(use);
  lines.push(`return ${last};`);
  return evaluate(`return (slots) => {\n${lines.join('\n')}\n};`, TERM_OPS);
}

/** A function that tells whether the facts hold for a launch's parameter slots. */
export function compileFacts(facts: readonly Fact[]): (slots: Float64Array) => boolean {
  return compile(facts, 'false', () => 'true');
}

/** A function that gives the value of a term for a launch's parameter slots, or NaN if a fact fails. */
export function compileTerm(
  term: Term,
  facts: readonly Fact[] = [],
): (slots: Float64Array) => number {
  if (term.op === 'constant' && !facts.length) return () => term.value;
  return compile(facts, 'NaN', (use) => use(term));
}
