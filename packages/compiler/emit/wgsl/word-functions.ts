// WGSL functions on values of two words, the low one first. A `Double` has the bits of a float64,
// as memory does, and a `Big` those of a 64-bit integer.

/**
 * Compares two doubles as the signed integers that are ordered as they are. It calls nothing, as
 * nested calls are slow to compile and a search is mostly comparisons.
 */
const doubleOrder = (name: string, operator: string): string => `
fn double_${name}(a: Double, b: Double) -> bool {
  let high = vec2u(a.y, b.y); let low = vec2u(a.x, b.x);
  let size = high & vec2u(MAGNITUDE); let borrow = vec2u(low != vec2u());
  let negative = high >= vec2u(SIGN);
  let h = bitcast<vec2i>(select(size, 0 - size - borrow, negative));
  let l = select(low, 0 - low, negative);
  return all((size | borrow) <= vec2u(0x7ff00000u)) & ((h.x < h.y) | ((h.x == h.y) & (l.x ${operator} l.y)));
}`;

const DOUBLES = `
// The nearest pair. What is out of range becomes an infinity or a zero.
fn pair_near(v: Double) -> Pair {
  let top = v.y & MAGNITUDE;
  let cut = ((top - 0x38000000u) << 3) | (v.x >> 29);
  let rest = i32(v.x << 3) >> 3;
  let unit = bitcast<f32>(cut & INFINITE);
  let near = pair_of_sum(bitcast<f32>(cut + u32(rest < 0)), f32(rest) * 0x1p-52f * unit);
  let special = select(select(0, INFINITE, top >= 0x38100000u), NAN, double_is_nan(v));
  let fits = (top - 0x38100000u < 0x0fe00000u) & (near.x < INFINITE);
  return select(Pair(special, 0), near, fits) ^ Pair(v.y & SIGN);
}
// Whether a finite number other than zero has become an infinity or a zero.
fn pair_misses(near: Pair, v: Double) -> bool {
  let top = v.y & MAGNITUDE;
  return ((near.x & MAGNITUDE) - 1 >= INFINITE - 1) & (top < 0x7ff00000u) & ((top | v.x) != 0);
}
fn pair_of_double(v: Double) -> Pair {
  let near = pair_near(v);
  beyond |= pair_misses(near, v);
  return near;
}
// For a comparison: what is out of range becomes the nearest end of the range.
fn pair_clamped(v: Double) -> Pair {
  let near = pair_near(v);
  let end = select(Pair(0x7f7fffffu, 0x73000000u), Pair(1, 0), (near.x & MAGNITUDE) == 0);
  return select(near, end ^ Pair(v.y & SIGN), pair_misses(near, v));
}
fn double_of_pair(a: Pair) -> Double {
  let sign = a.x & SIGN; let m = a.x & MAGNITUDE;
  // The low part in units of the last place, which is half as large just below a power of two.
  let low = bitcast<f32>(a.y ^ sign) * bitcast<f32>(INFINITE - (m & INFINITE));
  let units = i32(round(low * select(0x1p51f, 0x1p52f, ((m & 0x7fffffu) == 0) & (low < 0))));
  let sum = big_add(Double(m << 29, (m >> 3) + 0x38000000u), big_of_i32(units));
  let special = select(select(0u, 0x7ff00000u, m == INFINITE), 0x7ff80000u, m > INFINITE);
  return select(Double(0, special), sum, m - NORMAL < INFINITE - NORMAL) | Double(0, sign);
}
// Exact, also for a subnormal.
fn double_of_float(bits: u32) -> Double {
  let m = bits & MAGNITUDE;
  let subnormal = (m < NORMAL) & (m != 0);
  let wide = double_of_pair(Pair(select(m, bitcast<u32>(f32(m)), subnormal), 0));
  return Double(wide.x, (wide.y - select(0u, 149u << 20, subnormal)) | (bits & SIGN));
}
// Rounds to even, also to a subnormal.
fn float_of_double(v: Double) -> f32 {
  let top = v.y & MAGNITUDE; let exponent = i32(top >> 20) - 896;
  let digits = (((top & 0xfffffu) | 0x100000u) << 10) | (v.x >> 22) | u32((v.x << 10) != 0);
  let dropped = u32(clamp(8 - exponent, 7, 31));
  let rounded = (digits + (1u << (dropped - 1)) - 1 + ((digits >> dropped) & 1)) >> dropped;
  let finite = select(0, rounded + (u32(max(exponent - 1, 0)) << 23), exponent > -24);
  let m = select(finite, select(INFINITE, NAN, double_is_nan(v)), exponent > 254);
  return bitcast<f32>(m | (v.y & SIGN));
}
// The whole part, modulo 2^64.
fn big_of_double(v: Double) -> Big {
  let shift = i32((v.y >> 20) & 0x7ff) - 1075;
  let digits = Big(v.x, (v.y & 0xfffffu) | 0x100000u);
  let shifted = select(big_shr_u(digits, u32(-shift)), big_shl(digits, u32(shift)), shift >= 0);
  return big_signed(select(Big(), shifted, abs(shift) < 64), v.y >= SIGN);
}
fn double_is_nan(v: Double) -> bool {
  return ((v.y & MAGNITUDE) | u32(v.x != 0)) > 0x7ff00000u;
}
${doubleOrder('lt', '<')}
${doubleOrder('le', '<=')}
fn double_eq(a: Double, b: Double) -> bool {
  let is_number = ((a.y & MAGNITUDE) | u32(a.x != 0)) <= 0x7ff00000u;
  return is_number & (all(a == b) | ((a.x | b.x | ((a.y | b.y) & MAGNITUDE)) == 0));
}
fn double_min(a: Double, b: Double) -> Double {
  return select(b, a, double_is_nan(a) | double_lt(a, b) | (double_eq(a, b) & (a.y >= SIGN)));
}
fn double_max(a: Double, b: Double) -> Double {
  return select(b, a, double_is_nan(a) | double_lt(b, a) | (double_eq(a, b) & (a.y < SIGN)));
}`;

const BIGS = `
fn big_of_i32(a: i32) -> Big {
  return Big(u32(a), u32(a >> 31));
}
fn big_add(a: Big, b: Big) -> Big {
  let low = a.x + b.x;
  return Big(low, a.y + b.y + u32(low < a.x));
}
fn big_sub(a: Big, b: Big) -> Big {
  return Big(a.x - b.x, a.y - b.y - u32(a.x < b.x));
}
fn big_signed(a: Big, negative: bool) -> Big {
  return select(a, big_sub(Big(), a), negative);
}
fn big_mul(a: Big, b: Big) -> Big {
  let al = a.x & 0xffff; let ah = a.x >> 16; let bl = b.x & 0xffff; let bh = b.x >> 16;
  let middle = ah * bl + ((al * bl) >> 16);
  let carried = al * bh + (middle & 0xffff);
  return Big(a.x * b.x, ah * bh + (middle >> 16) + (carried >> 16) + a.x * b.y + a.y * b.x);
}
// WGSL takes a shift modulo 32.
fn big_shl(a: Big, n: u32) -> Big {
  let low = a.x << n;
  return select(Big(0, low), Big(low, (a.y << n) | ((a.x >> 1) >> ~n)), (n & 32) == 0);
}
fn big_shr_u(a: Big, n: u32) -> Big {
  let high = a.y >> n;
  return select(Big(high, 0), Big((a.x >> n) | ((a.y << 1) << ~n), high), (n & 32) == 0);
}
fn big_shr(a: Big, n: u32) -> Big {
  let sign = Big(u32(i32(a.y) >> 31));
  return big_shr_u(a ^ sign, n) ^ sign;
}
fn big_lt_u(a: Big, b: Big) -> bool {
  return (a.y < b.y) | ((a.y == b.y) & (a.x < b.x));
}
fn big_lt(a: Big, b: Big) -> bool {
  return big_lt_u(a ^ Big(0, SIGN), b ^ Big(0, SIGN));
}
// The quotient, and then the remainder.
fn big_divide_u(a: Big, b: Big) -> vec4u {
  var quotient = Big(); var rest = Big();
  for (var bit = 63u; bit < 64; bit--) {
    let carries = rest.y >= SIGN;
    rest = big_shl(rest, 1) | Big(big_shr_u(a, bit).x & 1, 0);
    let fits = carries | !big_lt_u(rest, b);
    rest = select(rest, big_sub(rest, b), fits);
    quotient = big_shl(quotient, 1) | Big(u32(fits), 0);
  }
  return vec4u(quotient, rest);
}
fn big_divide(a: Big, b: Big) -> vec4u {
  let both = big_divide_u(big_signed(a, a.y >= SIGN), big_signed(b, b.y >= SIGN));
  return vec4u(big_signed(both.xy, (a.y ^ b.y) >= SIGN), big_signed(both.zw, a.y >= SIGN));
}
// Rounds to even, as Number() does.
fn double_of_big_u(a: Big) -> Double {
  let zeros = select(countLeadingZeros(a.y), 32 + countLeadingZeros(a.x), a.y == 0);
  let digits = big_shl(a, zeros);
  let kept = big_shr_u(digits, 11);
  let up = (digits.x & 0x7ff) + (kept.x & 1) > 0x400;
  return select(big_add(kept, Big(u32(up), (1085 - zeros) << 20)), Double(), zeros == 64);
}
fn double_of_big(a: Big) -> Double {
  return double_of_big_u(big_signed(a, a.y >= SIGN)) | Double(0, a.y & SIGN);
}`;

/** The functions on doubles and on 64-bit integers. */
export const WORD_FUNCTIONS = DOUBLES + BIGS;
