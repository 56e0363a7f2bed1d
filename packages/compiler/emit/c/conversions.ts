// Changes of a vector's type.

import type { Scalar } from '../../ir/nodes.js';
import type { Conversion } from '../../ir/ops.js';
import type { Shape } from './shape.js';

/** The instructions of AVX, and those that AVX-512 adds. */
const AVX: Partial<Record<string, string>> = {
  'i32 f64': 'vcvtdq2pd',
  'i32 f32': 'vcvtdq2ps',
  'i32 i64': 'vpmovsxdq',
  'f32 f64': 'vcvtps2pd',
  'f32 i32': 'vcvttps2dq',
  'f64 f32': 'vcvtpd2ps',
  'f64 i32': 'vcvttpd2dq',
};
const AVX512: Partial<Record<string, string>> = {
  'i64 i32': 'vpmovqd',
  'i64 f64': 'vcvtqq2pd',
  'f64 i64': 'vcvttpd2qq',
  'u32 f64': 'vcvtudq2pd',
  'u32 f32': 'vcvtudq2ps',
  'u64 f64': 'vcvtuqq2pd',
};

/** The C expression for a conversion of one part. */
export function conversion(
  shape: Shape,
  op: Conversion,
  from: Scalar,
  to: Scalar,
  a: string,
): string {
  const { machine, prelude } = shape;
  if (op === 'wrap') return wrap(shape, from, a);
  const key = `${op === 'convertU' ? from.replace('i', 'u') : from} ${to}`;
  const name = (machine.hasMasks && AVX512[key]) || (machine.avx && AVX[key]);
  if (name)
    return prelude.instruction(shape.vector(to), `${name} %1, %0`, [[shape.vector(from), a]]);
  if (op !== 'convertU') return `CONVERT(${a}, ${shape.vector(to)})`;
  if (from === 'i64' || to === 'f32')
    return `CONVERT((${shape.bits(from, 'u')})${a}, ${shape.vector(to)})`;
  return `${conversion(shape, 'convert', from, to, `(${a} ^ (i32)0x80000000)`)} + 0x1p31`;
}

/** `x | 0`. x86 gives the least integer for what does not fit, and only then is there more to do. */
function wrap(shape: Shape, from: Scalar, x: string): string {
  const { machine, prelude, width } = shape;
  const [V, I] = [shape.vector(from), shape.vector('i32')];
  if (machine.hasMasks || from === 'f32') {
    const to = from === 'f64' ? 'i64' : 'i32';
    const [W, least] = [shape.vector(to), `(${to})(1ULL << ${to.slice(1)} - 1)`];
    const overflows = machine.hasMasks
      ? prelude.instruction(shape.vector('bool'), `vpcmpeq${to === 'i64' ? 'q' : 'd'} %2, %1, %0`, [
          [W, 'r'],
          [W, `(${W}){ 0 } + ${least}`],
        ])
      : prelude.instruction('i32', 'vpmovmskb %1, %0', [[W, `r == ${least}`]]);
    const slowly = `${from} x[${width}]; ${to} y[${width}]; *(loose_${V} *)x = a; for (volatile int k = 0; k < ${width}; k++) y[k] = WRAP(x[k]); r = *(loose_${W} *)y;`;
    const result = to === 'i64' ? conversion(shape, 'convert', to, 'i32', 'r') : 'r';
    return prelude.call(
      I,
      `${W} r = ${conversion(shape, 'convert', from, to, 'a')}; if (RARE(${overflows})) { ${slowly} } return ${result};`,
      [[V, x]],
    );
  }
  // Taking off the multiples of 2^32 is exact, and turns an infinity into NaN.
  const trunc = (value: string): string =>
    machine.avx
      ? prelude.instruction(V, 'vroundpd $11, %1, %0', [[V, value]])
      : `(${V}){ ${shape.eachLane((k) => `__builtin_trunc((${value})[${k}])`)} }`;
  const L = shape.vector('i64');
  const body = `${V} high = ${trunc('a * 0x1p-32')}, r = ${trunc('a - high * 0x1p32')}; return CONVERT((${L})(r + 0x1.8p52) & (${L})(r == r), ${I});`;
  return prelude.call(I, body, [[V, x]]);
}
