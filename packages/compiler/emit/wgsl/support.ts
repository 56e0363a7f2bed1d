import { pairFunctions } from './pair-functions.js';
import { WORD_FUNCTIONS } from './word-functions.js';

/** What every shader starts with. */
export const PRELUDE = `alias Pair = vec2u;
alias Double = vec2u;
alias Big = vec2u;
const SIGN = 0x80000000u;
const MAGNITUDE = 0x7fffffffu;
const INFINITE = 0x7f800000u;
const NAN = 0x7fc00000u;
const NORMAL = 0x00800000u;
var<private> beyond: bool;`;

/** The function behind the safe variant. `zero` is a 0 that the device's compiler cannot know. */
export const hiddenFunction = (zero: string): string => `
fn hidden(x: f32) -> f32 {
  return bitcast<f32>(bitcast<u32>(x) ^ ${zero});
}`;

/** The support functions that `code` calls, directly or not, among ours and those in `more`. */
export function supportFor(code: string, safe: boolean, more = ''): string {
  const all = pairFunctions(safe) + WORD_FUNCTIONS + more;
  const functions = new Map(
    [...all.matchAll(/^fn (\w+)[^]*?^}/gm)].map(([text, name]) => [name, text]),
  );
  const used = new Set([code]);
  for (const text of used) {
    for (const [, name] of text.matchAll(/\b(\w+)\(/g)) {
      if (functions.has(name)) used.add(functions.get(name)!);
    }
  }
  return [...used].slice(1).join('\n');
}
