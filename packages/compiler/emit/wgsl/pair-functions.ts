// Float64 arithmetic in WGSL. A `Pair` holds the bits of two float32s, whose sum is the number and
// rounds to the first. The second is 0 beside NaN or an infinity.
//
// WGSL may assume that no float is NaN or infinite, so those are told and made by their bits. It
// may round `fma` twice, so products are made of halves. It may also reassociate, which would undo
// every error term: the safe variant hides each rounded result from the device's compiler.

/** Wraps an expression whose rounding must happen. */
export type Keep = (expression: string) => string;

/** How each variant keeps a rounding. `hidden` is defined with the launch's parameters. */
export const keepFor =
  (safe: boolean): Keep =>
  (expression) =>
    safe ? `hidden(${expression})` : `(${expression})`;

/** Steps that declare a rounded result and its error. They are text, as calls are slow to compile. */
function exactSteps(
  k: Keep,
): Record<'ordered' | 'sum' | 'split' | 'product' | 'result', (...names: string[]) => string> {
  /** Dekker's sum, for |a| >= |b|. */
  const ordered = (sum: string, error: string, a: string, b: string): string =>
    `let ${sum} = ${k(`${a} + ${b}`)}; let ${error} = ${k(`${b} - ${k(`${sum} - ${a}`)}`)};`;
  /** Knuth's sum. */
  const sum = (s: string, error: string, a: string, b: string): string =>
    `let ${s} = ${k(`${a} + ${b}`)}; let ${s}b = ${k(`${s} - ${a}`)}; ` +
    `let ${error} = ${k(`${k(`${a} - ${k(`${s} - ${s}b`)}`)} + ${k(`${b} - ${s}b`)}`)};`;
  /** Rounds to 12 bits, so that the products of halves are exact. */
  const split = (name: string, a: string): string =>
    `let ${name}h = bitcast<f32>((bitcast<u32>(${a}) + 0x800u) & 0xfffff000u); ` +
    `let ${name}l = ${k(`${a} - ${name}h`)};`;
  /** Dekker's product of two split numbers. A fused multiply-add changes none of its steps. */
  const product = (p: string, error: string, a: string, b: string): string =>
    `let ${p}1 = ${k(`${a}h * ${b}h`)}; ` +
    `let ${p}2 = ${k(`${k(`${a}h * ${b}l`)} + ${k(`${a}l * ${b}h`)}`)}; ` +
    `${ordered(p, `${p}3`, `${p}1`, `${p}2`)} let ${error} = ${k(`${p}3 + ${a}l * ${b}l`)};`;
  const result = (high: string, low: string): string =>
    `${ordered('high', 'low', high, low)} return bitcast<Pair>(vec2f(high, low));`;
  return { ordered, sum, split, product, result };
}

const FLOATS = 'let a = bitcast<vec2f>(x); let b = bitcast<vec2f>(y);';

/** Arithmetic on finite pairs, which does not look for overflow. */
function finiteArithmetic(k: Keep): string {
  const { ordered, sum, split, product, result } = exactSteps(k);
  return `
fn finite_add(x: Pair, y: Pair) -> Pair {
  ${FLOATS}
  ${sum('s', 'e', 'a.x', 'b.x')}
  ${sum('t', 'f', 'a.y', 'b.y')}
  let c = ${k('e + t')}; ${ordered('v', 'w', 's', 'c')}
  let g = ${k('w + f')}; ${result('v', 'g')}
}
fn finite_mul(x: Pair, y: Pair) -> Pair {
  ${FLOATS}
  ${split('a', 'a.x')}
  ${split('b', 'b.x')}
  ${product('p', 'e', 'a', 'b')}
  let c = ${k(`e + ${k('a.x * b.y + a.y * b.x')}`)}; ${result('p', 'c')}
}
// A division is only good to 2.5 ULP in WGSL, so a quotient and a root have three terms.
fn finite_div(x: Pair, y: Pair) -> Pair {
  let shrink = select(1f, 0.25f, (y.x & MAGNITUDE) > 0x7e000000u);
  let a = bitcast<vec2f>(x) * shrink; let b = bitcast<vec2f>(y) * shrink;
  let q = ${k('a.x / b.x')};
  ${split('q', 'q')}
  ${split('b', 'b.x')}
  ${split('c', 'b.y')}
  ${product('p', 'e', 'q', 'b')}
  ${product('s', 'f', 'q', 'c')}
  let d = ${k('a.x - p')}; ${sum('t', 'g', 'd', '(-e)')}
  ${sum('u', 'h', 't', 'a.y')}
  ${sum('r', 'i', 'u', '(-s)')}
  let rest = ${k('g + h + i - f')};
  let second = ${k(`${k('r + rest')} / b.x`)};
  ${split('n', 'second')}
  ${product('w', 'j', 'n', 'b')}
  return three_terms(q, second, (${k(`${k('r - w')} - j`)} + rest - second * b.y) / b.x);
}
fn finite_sqrt(x: Pair) -> Pair {
  let shrink = select(1f, 0.25f, x.x > 0x7e000000u);
  let a = bitcast<vec2f>(x) * shrink;
  let q = ${k('sqrt(a.x)')}; let twice = 2 * q;
  ${split('q', 'q')}
  ${product('p', 'e', 'q', 'q')}
  let d = ${k('a.x - p')}; ${sum('t', 'g', 'd', '(-e)')}
  ${sum('r', 'h', 't', 'a.y')}
  let rest = ${k('g + h')};
  let second = ${k(`${k('r + rest')} / twice`)};
  ${split('n', 'second')}
  ${product('w', 'j', 'n', 'q')}
  let third = (${k(`${k('r - 2 * w')} - 2 * j`)} + rest - second * second) / twice;
  let grow = select(1f, 2f, shrink < 1);
  return three_terms(q * grow, second * grow, third * grow);
}
// Rounds to 47 bits, so that a result which is exact comes out so.
fn three_terms(first: f32, second: f32, third: f32) -> Pair {
  ${ordered('s', 'e', 'first', 'second')}
  let shifter = bitcast<f32>(bitcast<u32>(s) & INFINITE) * 0x1.8p-23f;
  let rounded = ${k(`${k(`${k('e + third')} + shifter`)} - shifter`)};
  ${result('s', 'rounded')}
}
fn pair_of_sum(a: f32, b: f32) -> Pair {
  ${result('a', 'b')}
}
fn pair_mod_four(x: Pair) -> Pair {
  let a = bitcast<vec2f>(x); let rest = a - 4 * round(a * 0.25);
  ${sum('s', 'e', 'rest.x', 'rest.y')}
  return bitcast<Pair>(vec2f(s, e));
}
fn pair_nearby(x: Pair) -> Pair {
  let a = bitcast<vec2f>(x); let whole = round(a.x);
  return Pair(bitcast<u32>(whole + round(${k('a.x - whole')} + a.y)), 0);
}`;
}

/** Arithmetic on any pairs. A finite result that is too large sets `beyond`. */
const ARITHMETIC = `
fn pair_add(a: Pair, b: Pair) -> Pair {
  let sum = finite_add(a, b);
  let m = a.x & MAGNITUDE; let n = b.x & MAGNITUDE;
  let finite = max(m, n) < INFINITE;
  let overflows = finite & ((sum.x & MAGNITUDE) >= INFINITE);
  beyond |= overflows;
  let larger = select(b.x, a.x, m > n) | INFINITE;
  let special = select(larger, NAN, !finite & ((a.x ^ b.x) == SIGN));
  let signed = Pair(sum.x | (a.x & b.x & SIGN), sum.y);
  return select(Pair(select(special, (larger & SIGN) | INFINITE, finite), 0), signed, finite & !overflows);
}
// The product or quotient, given its value for finite operands and its magnitude for others.
fn pair_scaled(value: Pair, finite: bool, special: u32, sign: u32) -> Pair {
  let overflows = finite & ((value.x & MAGNITUDE) >= INFINITE);
  beyond |= overflows;
  let rare = Pair(select(special, INFINITE, finite), 0);
  let chosen = select(rare, value, finite & !overflows);
  return Pair((chosen.x & MAGNITUDE) | (sign & SIGN), chosen.y);
}
fn pair_mul(a: Pair, b: Pair) -> Pair {
  let m = a.x & MAGNITUDE; let n = b.x & MAGNITUDE;
  let special = select(max(m, n), NAN, min(m, n) == 0);
  return pair_scaled(finite_mul(a, b), max(m, n) < INFINITE, special, a.x ^ b.x);
}
fn pair_div(a: Pair, b: Pair) -> Pair {
  let m = a.x & MAGNITUDE; let n = b.x & MAGNITUDE;
  let special = select(select(0, INFINITE, m > n), NAN, (m == n) | (max(m, n) > INFINITE));
  let finite = (max(m, n) < INFINITE) & (n >= NORMAL);
  return pair_scaled(finite_div(a, b), finite, special, a.x ^ b.x);
}
// Times a positive power of two.
fn pair_times(a: Pair, factor: f32) -> Pair {
  let m = a.x & MAGNITUDE;
  return pair_scaled(bitcast<Pair>(bitcast<vec2f>(a) * factor), m < INFINITE, m, a.x);
}
// Times 2^n, for |n| <= 252.
fn pair_scale(a: Pair, n: i32) -> Pair {
  let half = n >> 1;
  return pair_times(pair_times(a, power_of_two(half)), power_of_two(n - half));
}
fn power_of_two(n: i32) -> f32 {
  return bitcast<f32>((n + 127) << 23);
}
fn pair_sqrt(a: Pair) -> Pair {
  let special = Pair(select(a.x, NAN, a.x > SIGN), 0);
  return select(special, finite_sqrt(a), (a.x >= NORMAL) & (a.x < INFINITE));
}
fn pair_floor(x: Pair) -> Pair {
  let a = bitcast<vec2f>(x); let whole = floor(a.x);
  let sum = pair_of_sum(whole, select(0f, floor(a.y), whole == a.x));
  return select(x, Pair(sum.x | (x.x & SIGN), sum.y), (x.x & MAGNITUDE) < INFINITE);
}
fn pair_ceil(a: Pair) -> Pair {
  return pair_floor(a ^ Pair(SIGN)) ^ Pair(SIGN);
}
// The nearest whole number, or at a half the even one. A zero may lose its sign.
fn pair_rint(a: Pair) -> Pair {
  let above = pair_add(a, Pair(bitcast<u32>(0.5f), 0u)); let whole = pair_floor(above);
  let is_odd_tie = pair_eq(above, whole) & ((pair_wrap(whole) & 1) == 1);
  return pair_add(whole, Pair(bitcast<u32>(select(0f, -1f, is_odd_tie)), 0u));
}
fn pair_trunc(a: Pair) -> Pair {
  let sign = Pair(a.x & SIGN);
  return pair_floor(a ^ sign) ^ sign;
}`;

const COMPARISONS = `
// An integer that is ordered as the float is.
fn float_rank(bits: u32) -> i32 {
  let m = i32(bits & MAGNITUDE);
  return select(m, -m, bits >= SIGN);
}
fn float_ordered(a: u32, b: u32) -> bool {
  return max(a & MAGNITUDE, b & MAGNITUDE) <= INFINITE;
}
fn pair_lt(a: Pair, b: Pair) -> bool {
  let m = float_rank(a.x); let n = float_rank(b.x);
  return float_ordered(a.x, b.x) & ((m < n) | ((m == n) & (bitcast<f32>(a.y) < bitcast<f32>(b.y))));
}
fn pair_le(a: Pair, b: Pair) -> bool {
  return float_ordered(a.x, b.x) & !pair_lt(b, a);
}
fn pair_eq(a: Pair, b: Pair) -> bool {
  return float_eq(a.x, b.x) & (bitcast<f32>(a.y) == bitcast<f32>(b.y));
}
fn pair_min(a: Pair, b: Pair) -> Pair {
  return select(b, a, pair_lt(a, b) | float_prevails(a.x, b.x, SIGN));
}
fn pair_max(a: Pair, b: Pair) -> Pair {
  return select(b, a, pair_lt(b, a) | float_prevails(a.x, b.x, 0));
}
// Whether a is NaN, or is the zero that wins against the other zero.
fn float_prevails(a: u32, b: u32, zero: u32) -> bool {
  return ((a & MAGNITUDE) > INFINITE) | ((a == zero) & (b == (zero ^ SIGN)));
}
fn float_lt(a: u32, b: u32) -> bool {
  return float_ordered(a, b) & (float_rank(a) < float_rank(b));
}
fn float_le(a: u32, b: u32) -> bool {
  return float_ordered(a, b) & (float_rank(a) <= float_rank(b));
}
fn float_eq(a: u32, b: u32) -> bool {
  return float_ordered(a, b) & (float_rank(a) == float_rank(b));
}
fn float_min(a: u32, b: u32) -> f32 {
  return bitcast<f32>(select(b, a, float_lt(a, b) | float_prevails(a, b, SIGN)));
}
fn float_max(a: u32, b: u32) -> f32 {
  return bitcast<f32>(select(b, a, float_lt(b, a) | float_prevails(a, b, 0)));
}
// A float that a constant expression may not hold.
fn float_of(bits: u32) -> f32 {
  return bitcast<f32>(bits);
}
fn float_signed(magnitude: f32, like: f32) -> f32 {
  return bitcast<f32>(bitcast<u32>(magnitude) | (bitcast<u32>(like) & SIGN));
}`;

const INTEGER_CONVERSIONS = `
fn pair_of_i32(a: i32) -> Pair {
  return pair_of_sum(f32(a & -256), f32(a & 255));
}
fn pair_of_u32(a: u32) -> Pair {
  return pair_of_sum(f32(a & 0xffffff00u), f32(a & 255));
}
// JavaScript's | 0.
fn float_wrap(bits: u32) -> i32 {
  let shift = i32((bits >> 23) & 255) - 150;
  let digits = (bits & 0x7fffffu) | NORMAL;
  let shifted = select(digits >> u32(-shift), digits << u32(shift), shift >= 0);
  let m = i32(select(0, shifted, abs(shift) < 32));
  return select(m, -m, bits >= SIGN);
}
// The same for a whole number.
fn pair_wrap(a: Pair) -> i32 {
  return float_wrap(a.x) + float_wrap(a.y);
}`;

/** The functions on pairs and on float32s. */
export function pairFunctions(safe: boolean): string {
  return finiteArithmetic(keepFor(safe)) + ARITHMETIC + COMPARISONS + INTEGER_CONVERSIONS;
}
