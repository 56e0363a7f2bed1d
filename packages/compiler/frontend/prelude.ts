// The built-ins that are written in the kernel language. They are text, which no tool rewrites.

/** Each step of a loop over the elements, with the index `k`. */
const each = (step: string): string => `for (let k = 0; k < this.length; k++) ${step};`;

/** A position as `slice` takes it, clamped to the array. */
const PLACE = `const place = (k) => k < 0 ? Math.max(this.length + Math.trunc(k), 0) : Math.min(Math.trunc(k) || 0, this.length);`;

/** The methods of arrays, typed arrays and rows of Views. */
export const ARRAY_METHODS: Record<string, string> = {
  some: `(f) { ${each('if (k in this && f(this[k], k, this)) return true')} return false; }`,
  every: `(f) { return !this.some((x, k) => !f(x, k, this)); }`,
  findIndex: `(f) { ${each('if (f(this[k], k, this)) return k')} return -1; }`,
  find: `(f) { ${each('if (f(this[k], k, this)) return this[k]')} }`,
  indexOf: `(x, from = 0) { ${PLACE} return this.findIndex((y, k) => k >= place(from) && k in this && y === x); }`,
  includes: `(x, from = 0) { ${PLACE} return this.findIndex((y, k) => k >= place(from) && (y === x || (y !== y && x !== x))) >= 0; }`,
  at: `(k) { return this[k < 0 ? this.length + k : k]; }`,
  filter: `(f) { const kept = []; this.forEach((x, k) => f(x, k, this) && kept.push(x)); return kept; }`,
  concat: `(...all) { return [this, ...all].reduce((a, b) => Array.isArray(b) ? [...a, ...b] : [...a, b], []); }`,
  reverse: `() { for (let k = 0; k < this.length >> 1; k++) { const x = this[k]; this[k] = this[this.length - 1 - k]; this[this.length - 1 - k] = x; } return this; }`,
  subarray: `(begin = 0, end = this.length) { ${PLACE} return this.subview([place(begin), Math.max(place(begin), place(end))]); }`,
  // Both ways are stable. The first has fixed indices, which keep a short array in registers.
  sort: `(f) {
    const follows = (a, b) => f ? f(a, b) > 0 : a > b || (a === b ? 1 / a > 1 / b : a !== a);
    const swaps = (k) => { const a = this[k], b = this[k + 1]; if (!follows(a, b)) return false; this[k] = b; this[k + 1] = a; return true; };
    if (this.length <= 11) for (let n = this.length - 1; n > 0; n--) for (let k = 0; k < n; k++) swaps(k);
    else for (let n = 1; n < this.length; n++) for (let k = n - 1; k >= 0 && swaps(k); k--);
    return this;
  }`,
};

/** These serve where a length is not known when the kernel is compiled. */
export const LOOPING_METHODS: Record<string, string> = {
  forEach: `(f) { ${each('f(this[k], k, this)')} }`,
  reduce: `(f, ...first) { let sum = first.length ? first[0] : this[0]; for (let k = 1 - first.length; k < this.length; k++) sum = f(sum, this[k], k, this); return sum; }`,
  fill: `(x, begin, end) { const part = this.subarray(begin, end); for (let k = 0; k < part.length; k++) part[k] = x; return this; }`,
  set: `(from, at = 0) { for (let k = 0; k < from.length; k++) this[at + k] = from[k]; }`,
};

/** The rest, by their names. Many are here for the helpers that compilers emit for spread. */
export const FUNCTIONS: Record<string, string> = {
  Object: `(x) { return x ?? {}; }`,
  'Object.assign': `(to, ...all) { for (const from of all) for (const key in from) to[key] = from[key]; return to; }`,
  'Object.values': `(of) { return Object.keys(of).map((key) => of[key]); }`,
  'Object.entries': `(of) { return Object.keys(of).map((key) => [key, of[key]]); }`,
  'Object.freeze': `(x) { return x; }`,
  'Object.is': `(a, b) { return a === b ? a !== 0 || 1 / a === 1 / b : a !== a && b !== b; }`,
  'Object.hasOwn': `(of, key) { return Object.keys(of).includes(key); }`,
  'object.hasOwnProperty': `(key) { return Object.hasOwn(this, key); }`,
  'Object.getOwnPropertySymbols': `() { return []; }`,
  'Object.getOwnPropertyDescriptors': `(of) { const all = {}; for (const key in of) all[key] = { value: of[key] }; return all; }`,
  'Object.defineProperty': `(to, key, { value, get }) { if (get) throw new TypeError('A local record cannot get an accessor.'); to[key] = value; return to; }`,
  'Object.defineProperties': `(to, all) { for (const key in all) Object.defineProperty(to, key, all[key]); return to; }`,
  'Array.of': `(...all) { return all; }`,
  typeof: `(x) { return typeof x; }`,
};

/**
 * The built-in that a compiler's helper stands for, if it is one that replaces itself when it is
 * first called, which a kernel cannot do.
 */
export function builtinBehind(text: string, name: string): string | undefined {
  const assigns =
    /^function ?[\w$]*\(\) ?\{[^]{0,80}= ?Object\.assign ?(\|\||\?)[^]*\.apply\(\w+, ?arguments\)/;
  if (assigns.test(text) || (name === 'bound assign' && text.includes('[native code]')))
    return 'Object.assign';
  return /^_type_?of$/.test(name) && text.includes('Symbol') ? 'typeof' : undefined;
}
