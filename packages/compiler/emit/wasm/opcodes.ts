// The opcodes that the emitter uses, from the WebAssembly 2.0 specification's binary format.

const opcodes = new Map<string, readonly number[]>();

/** Gives consecutive opcodes to the names of each row. `_` skips one. */
function define(prefix: readonly number[], rows: readonly [first: number, names: string][]): void {
  for (const [first, names] of rows) {
    let type = '';
    names.split(' ').forEach((name, k) => {
      // A name that starts with a dot has the type of the one before it.
      if (!name.startsWith('.')) type = name.includes('.') ? name.split('.')[0] : type;
      const code = first + k;
      const bytes = prefix.length && code > 0x7f ? [(code & 0x7f) | 0x80, code >> 7] : [code];
      opcodes.set(name.startsWith('.') ? type + name : name, [...prefix, ...bytes]);
    });
  }
}

const FLOAT = '.neg .ceil .floor .trunc .nearest .sqrt .add .sub .mul .div .min .max .copysign';
const INTEGER =
  '.ctz .popcnt .add .sub .mul .div_s .div_u .rem_s .rem_u .and .or .xor .shl .shr_s .shr_u';
const INTEGER_TESTS = '.ne .lt_s .lt_u .gt_s .gt_u .le_s .le_u .ge_s .ge_u';
const FLOAT_TESTS = '.ne .lt .gt .le .ge';

define([], [
  [0x00, 'unreachable _ block loop if else'],
  [0x0b, 'end br br_if _ return call'],
  [0x1b, 'select'],
  [0x20, 'local.get .set .tee'],
  [0x28, 'i32.load i64.load f32.load f64.load i32.load8_s .load8_u .load16_s .load16_u'],
  [0x36, 'i32.store i64.store f32.store f64.store i32.store8 .store16'],
  [0x41, 'i32.const i64.const f32.const f64.const'],
  [0x45, `i32.eqz .eq ${INTEGER_TESTS} i64.eqz .eq ${INTEGER_TESTS}`],
  [0x5b, `f32.eq ${FLOAT_TESTS} f64.eq ${FLOAT_TESTS}`],
  [0x67, `i32.clz ${INTEGER}`],
  [0x79, `i64.clz ${INTEGER}`],
  [0x8b, `f32.abs ${FLOAT} f64.abs ${FLOAT} i32.wrap_i64`],
  [0xac, 'i64.extend_i32_s'],
  [0xb2, 'f32.convert_i32_s .convert_i32_u .convert_i64_s .convert_i64_u .demote_f64'],
  [0xb7, 'f64.convert_i32_s .convert_i32_u .convert_i64_s .convert_i64_u .promote_f32'],
  [0xbc, 'i32.reinterpret_f32 i64.reinterpret_f64 f32.reinterpret_i32 f64.reinterpret_i64'],
]);

define([0xfc], [[0x06, 'i64.trunc_sat_f64_s']]);

define([0xfd], [
  [
    0x00,
    'v128.load .load8x8_s .load8x8_u .load16x4_s .load16x4_u _ _ .load8_splat .load16_splat .load32_splat',
  ],
  [0x0a, 'v128.load64_splat .store .const i8x16.shuffle .swizzle'],
  [0x0f, 'i8x16.splat i16x8.splat i32x4.splat i64x2.splat f32x4.splat f64x2.splat'],
  [
    0x1b,
    'i32x4.extract_lane .replace_lane i64x2.extract_lane .replace_lane f32x4.extract_lane .replace_lane',
  ],
  [0x21, 'f64x2.extract_lane .replace_lane'],
  [0x23, `i8x16.eq ${INTEGER_TESTS} i16x8.eq ${INTEGER_TESTS}`],
  [0x37, `i32x4.eq ${INTEGER_TESTS} f32x4.eq ${FLOAT_TESTS} f64x2.eq ${FLOAT_TESTS}`],
  [0x4d, 'v128.not .and .andnot .or .xor .bitselect .any_true'],
  [0x54, 'v128.load8_lane .load16_lane .load32_lane .load64_lane'],
  [0x58, 'v128.store8_lane .store16_lane .store32_lane .store64_lane .load32_zero .load64_zero'],
  [0x5e, 'f32x4.demote_f64x2_zero f64x2.promote_low_f32x4'],
  [0x60, 'i8x16.abs .neg _ _ .bitmask _ .narrow_i16x8_u f32x4.ceil .floor .trunc .nearest'],
  [0x6e, 'i8x16.add _ _ .sub _ _ f64x2.ceil .floor i8x16.min_s .min_u .max_s .max_u f64x2.trunc'],
  [
    0x80,
    'i16x8.abs .neg _ _ .bitmask .narrow_i32x4_s .narrow_i32x4_u .extend_low_i8x16_s _ .extend_low_i8x16_u',
  ],
  [
    0x8b,
    'i16x8.shl .shr_s .shr_u .add _ _ .sub _ _ f64x2.nearest i16x8.mul .min_s .min_u .max_s .max_u',
  ],
  [0xa0, 'i32x4.abs .neg _ .all_true .bitmask _ _ .extend_low_i16x8_s _ .extend_low_i16x8_u'],
  [0xab, 'i32x4.shl .shr_s .shr_u .add _ _ .sub _ _ _ .mul .min_s _ .max_s'],
  [0xbc, 'i32x4.extmul_low_i16x8_s .extmul_high_i16x8_s .extmul_low_i16x8_u .extmul_high_i16x8_u'],
  [0xc1, 'i64x2.neg _ _ .bitmask _ _ .extend_low_i32x4_s .extend_high_i32x4_s'],
  [0xcb, 'i64x2.shl .shr_s .shr_u .add _ _ .sub _ _ _ .mul .eq .ne .lt_s .gt_s .le_s'],
  [0xe0, 'f32x4.abs .neg _ .sqrt .add .sub .mul .div .min .max .pmin .pmax'],
  [0xec, 'f64x2.abs .neg _ .sqrt .add .sub .mul .div .min .max .pmin .pmax'],
  [0xf8, 'i32x4.trunc_sat_f32x4_s _ f32x4.convert_i32x4_s .convert_i32x4_u'],
  [0xfe, 'f64x2.convert_low_i32x4_s .convert_low_i32x4_u'],
]);

// From the threads proposal.
define([0xfe], [
  [0x10, 'i32.atomic.load i64.atomic.load'],
  [0x1e, 'i32.atomic.rmw.add'],
  [0x2c, 'i32.atomic.rmw.and'],
  [0x33, 'i32.atomic.rmw.or'],
  [0x3a, 'i32.atomic.rmw.xor'],
  [0x48, 'i32.atomic.rmw.cmpxchg i64.atomic.rmw.cmpxchg'],
]);

/** The bytes of an instruction, without its immediates. */
export function opcodeOf(name: string): readonly number[] {
  const bytes = opcodes.get(name);
  if (!bytes) throw new Error(`This is a bug in Granum: no Wasm instruction is called ${name}.`);
  return bytes;
}
