// An oracle that shares nothing with the library: Taylor series on BigInt fixed-point numbers.

/** The number m 2^e. */
export interface Exact {
  m: bigint;
  e: number;
}

const PLACES = 256;
const P = BigInt(PLACES);
const ONE = 1n << P;

/** Below 2^-TINY, a function with slope 1 at zero equals its argument to 80 bits. */
const TINY = 80;

/** Enough places of pi to reduce the largest double. */
const WIDE = 1400;

const abs = (a: bigint): bigint => (a < 0n ? -a : a);
const bitLength = (a: bigint): number => abs(a).toString(2).length;
const multiply = (a: bigint, b: bigint): bigint => (a * b) >> P;
const divide = (a: bigint, b: bigint): bigint => (a << P) / b;
const fromFixed = (m: bigint): Exact => ({ m, e: -PLACES });
const toFixed = ({ m, e }: Exact, places = PLACES): bigint => m << BigInt(e + places);
const withSign = (sign: number, { m, e }: Exact): Exact => ({ m: sign < 0 ? -m : m, e });

const bits = new DataView(new ArrayBuffer(8));

/** The value of a double. Infinity counts as 2^1024. */
export function exact(x: number): Exact {
  bits.setFloat64(0, Math.abs(x));
  const word = bits.getBigUint64(0);
  const field = Math.max(Number(word >> 52n), 1);
  return withSign(x, { m: word - (BigInt(field - 1) << 52n), e: field - 1075 });
}

const fixed = (x: number): bigint => toFixed(exact(x));

/** The floor of the n-th root, by Newton's method from above. */
function root(a: bigint, n: bigint): bigint {
  if (a === 0n) return 0n;
  for (let x = 1n << (BigInt(bitLength(a)) / n + 1n); ;) {
    const next = ((n - 1n) * x + a / x ** (n - 1n)) / n;
    if (next >= x) return x;
    x = next;
  }
}

const sqrt = (a: bigint): bigint => root(a << P, 2n);

/** t + sign t^3/3 + t^5/5 + …: atanh for a sign of 1, and atan for -1. */
function oddSeries(t: bigint, sign: bigint, places = P): bigint {
  const ratio = sign * ((t * t) >> places);
  let sum = 0n;
  for (let n = 1n, power = t; abs(power) > 1n; n += 2n, power = (power * ratio) >> places) {
    sum += power / n;
  }
  return sum;
}

const arccotangent = (n: bigint): bigint => oddSeries((1n << BigInt(WIDE)) / n, -1n, BigInt(WIDE));
// Machin's formula.
const WIDE_HALF_PI = 8n * arccotangent(5n) - 2n * arccotangent(239n);
const HALF_PI = WIDE_HALF_PI >> BigInt(WIDE - PLACES);
const LN2 = 2n * oddSeries(ONE / 3n, 1n);

/** The terms of exp(r), summed apart by their degree modulo 4. */
function taylorSums(r: bigint): bigint[] {
  const sums = [0n, 0n, 0n, 0n];
  for (let n = 0, term = ONE; term !== 0n; n++, term = multiply(term, r) / BigInt(n)) {
    sums[n % 4] += term;
  }
  return sums;
}

function circle(x: number): { sine: bigint; cosine: bigint } {
  const wide = toFixed(exact(x), WIDE);
  const [a, b, c, d] = taylorSums((wide % WIDE_HALF_PI) >> BigInt(WIDE - PLACES));
  const cycle = [b - d, a - c, d - b, c - a];
  const quarters = Number((wide / WIDE_HALF_PI) & 3n);
  return { sine: cycle[quarters], cosine: cycle[(quarters + 1) % 4] };
}

/** Arguments are capped far beyond the range of doubles. */
function exp(a: bigint): Exact {
  const cap = 800n * ONE;
  const capped = a > cap ? cap : a < -cap ? -cap : a;
  const m = taylorSums(capped % LN2).reduce((sum, part) => sum + part);
  return { m, e: Number(capped / LN2) - PLACES };
}

function log({ m, e }: Exact): bigint {
  const shift = bitLength(3n * m) - 2;
  const near1 = toFixed({ m, e: -shift });
  return BigInt(e + shift) * LN2 + 2n * oddSeries(divide(near1 - ONE, near1 + ONE), 1n);
}

const logFixed = (a: bigint): bigint => log(fromFixed(a));
const LN10 = log(exact(10));

/** The angle of (x, y) for y >= 0. Only the ratio of the two matters. */
function angle(y: bigint, x: bigint): bigint {
  if (x < 0n) return 2n * HALF_PI - angle(y, -x);
  if (y > x) return HALF_PI - angle(x, y);
  if (2n * y > x) return HALF_PI / 2n - angle(x - y, x + y);
  return oddSeries(divide(y, x), -1n);
}

/** Every double is a whole multiple of 2^-1074. */
const units = (x: number): bigint => toFixed(exact(x), 1074);

function atan2(y: number, x: number): Exact {
  if (Math.abs(y) * 2 ** TINY < x) return { m: (units(y) << 1200n) / units(x), e: -1200 };
  return withSign(y, fromFixed(angle(abs(units(y)), units(x))));
}

function hypot(...sides: number[]): Exact {
  const e = Math.max(...sides.map((x) => exact(x).e)) - 100;
  const sum = sides.reduce((total, x) => total + toFixed(exact(x), -e) ** 2n, 0n);
  return { m: root(sum, 2n), e };
}

function cbrt(x: number): Exact {
  const e = Math.floor(exact(x).e / 3) - 100;
  return withSign(x, { m: root(abs(toFixed(exact(x), -3 * e)), 3n), e });
}

function pow(x: number, y: number): Exact {
  const power = exp(multiply(fixed(y), log(exact(Math.abs(x)))));
  return withSign(y % 2 === 0 ? 1 : x, power);
}

const slopeOne =
  (f: (x: number) => bigint) =>
  (x: number): Exact =>
    Math.abs(x) < 2 ** -TINY ? exact(x) : fromFixed(f(x));
const grow = (x: number): bigint => toFixed(exp(fixed(x)));
const square = (x: number): bigint => multiply(fixed(x), fixed(x));
const signOf = (x: number): bigint => (x < 0 ? -1n : 1n);

/** True values to 80 bits or more, for finite nonzero arguments inside each function's domain. */
export const REFERENCE: Record<string, (...args: number[]) => Exact> = {
  sin: slopeOne((x) => circle(x).sine),
  cos: (x) => fromFixed(circle(x).cosine),
  tan: slopeOne((x) => divide(circle(x).sine, circle(x).cosine)),
  asin: slopeOne((x) => HALF_PI - angle(sqrt(ONE - square(x)), fixed(x))),
  acos: (x) => fromFixed(angle(sqrt(ONE - square(x)), fixed(x))),
  atan: (x) => atan2(x, 1),
  atan2,
  sinh: slopeOne((x) => (grow(x) - grow(-x)) / 2n),
  cosh: (x) => fromFixed((grow(x) + grow(-x)) / 2n),
  tanh: slopeOne((x) => ONE - divide(2n * ONE, grow(2 * x) + ONE)),
  asinh: slopeOne((x) => signOf(x) * logFixed(abs(fixed(x)) + sqrt(square(x) + ONE))),
  acosh: (x) => fromFixed(logFixed(fixed(x) + sqrt(square(x) - ONE))),
  atanh: slopeOne((x) => logFixed(divide(ONE + fixed(x), ONE - fixed(x))) / 2n),
  exp: (x) => exp(fixed(x)),
  expm1: slopeOne((x) => grow(x) - ONE),
  log: (x) => fromFixed(log(exact(x))),
  log1p: slopeOne((x) => logFixed(ONE + fixed(x))),
  log2: (x) => fromFixed(divide(log(exact(x)), LN2)),
  log10: (x) => fromFixed(divide(log(exact(x)), LN10)),
  pow,
  cbrt,
  hypot,
  hypot3: hypot,
  remainder: (x, y) => ({ m: units(x) % units(y), e: -1074 }),
};

/** |value - truth| in units of the last place that a double has at `truth`. */
export function errorInUlp(value: Exact, truth: Exact): number {
  const top = truth.m === 0n ? -Infinity : bitLength(truth.m) + truth.e;
  const capped = top > 1024 ? exact(truth.m < 0n ? -Infinity : Infinity) : truth;
  const places = 40 - Math.max(Math.min(top, 1024) - 53, -1074);
  return Number(abs(toFixed(value, places) - toFixed(capped, places))) / 2 ** 40;
}
