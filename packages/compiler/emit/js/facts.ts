import { evaluate } from '../../evaluate.js';
import { TERM_OPS, type Fact, type Term } from '../../ir/assumptions.js';

/** Compiles a function of the slots. `write` adds its lines, and names each term that it uses. */
function compile<T>(
  write: (use: (term: Term) => string, lines: string[]) => void,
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
  write(use, lines);
  return evaluate(`return (slots) => {\n${lines.join('\n')}\n};`, TERM_OPS);
}

/** A function that tells whether the facts hold for a launch's parameter slots. */
export function compileFacts(facts: readonly Fact[]): (slots: Float64Array) => boolean {
  return compile((use, lines) => {
    for (const [a, b] of facts) {
      const test = `if (!(${use(a)} <= ${use(b)})) return false;`;
      lines.push(test);
    }
    lines.push('return true;');
  });
}

/** A function that gives the value of a term for a launch's parameter slots. */
export function compileTerm(term: Term): (slots: Float64Array) => number {
  if (term.op === 'constant') return () => term.value;
  return compile((use, lines) => {
    const result = use(term);
    lines.push(`return ${result};`);
  });
}
