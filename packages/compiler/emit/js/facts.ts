import { evaluate } from '../../evaluate.js';
import { TERM_OPS, type Fact, type Term } from '../../ir/assumptions.js';

/** A function that tells whether the facts hold for a launch's parameter slots. */
export function compileFacts(facts: readonly Fact[]): (slots: Float64Array) => boolean {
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
    const test = `if (!(${use(a)} <= ${use(b)})) return false;`;
    lines.push(test);
  }
  const body = `return (slots) => {\n${lines.join('\n')}\nreturn true;\n};`;
  return evaluate(body, TERM_OPS);
}
