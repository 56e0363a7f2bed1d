// The types and small functions that emitted C uses. It includes no header, which halves the time
// of a build. Where vector extensions have no operator, AVX gets its instruction as inline assembly,
// which gcc and clang spell alike, and any other CPU gets a loop that the compiler vectorizes.

import type { Scalar } from '../../ir/nodes.js';
import { scalarType, type Shape } from './target.js';

const BASE_TYPES = {
  f64: 'double',
  f32: 'float',
  i64: 'long long',
  u64: 'unsigned long long',
  i32: 'int',
  u32: 'unsigned',
  i16: 'short',
  u16: 'unsigned short',
  i8: 'signed char',
  u8: 'unsigned char',
};

/** The rounding modes of `vroundpd`, with the exception flag suppressed. */
const ROUNDING: Partial<Record<string, number>> = { rint: 8, floor: 9, ceil: 10, trunc: 11 };

/** The name of a helper. */
export type Helper =
  | 'sqrt'
  | 'floor'
  | 'ceil'
  | 'trunc'
  | 'rint'
  | 'fma'
  | 'least'
  | 'greatest'
  | 'select'
  | 'bits'
  | 'loadMasked'
  | 'storeMasked'
  | 'stream';

/** Collects the helpers that a program uses. */
export class Prelude {
  private readonly helpers = new Map<string, string>();

  constructor(private readonly shape: Shape) {}

  /** Whether vectors of this type fill an AVX register. */
  hasAvx(type: Scalar): boolean {
    return this.shape.target.avx && this.shape.bytes(type) >= 16;
  }

  /** A call of a helper on vectors of a type. */
  call(helper: Helper, type: Scalar, ...args: string[]): string {
    const name = `${helper}_${type}`;
    if (!this.helpers.has(name)) {
      const [result, parameters, body] = this.define(helper, type);
      this.helpers.set(name, `INLINE ${result} ${name}(${parameters}) { ${body} }`);
    }
    return `${name}(${args.join(', ')})`;
  }

  toString(): string {
    const { width, lanes } = this.shape;
    const types = Object.entries(BASE_TYPES).map(([name, base]) => {
      const size = `vector_size(${width} * sizeof(${name}))`;
      const vector = `typedef ${name} v${name} __attribute__((${size}));`;
      const loose = `typedef ${name} m${name} __attribute__((${size}, aligned(1)));`;
      return `typedef ${base} ${name};${lanes > 1 ? ` ${vector} ${loose}` : ''}`;
    });
    return [
      '#define INLINE static inline __attribute__((always_inline))',
      '#define RARE(x) __builtin_expect(!!(x), 0)',
      '#define AS(To, From, x) (((union { From from; To to; }){ x }).to)',
      '#define CONVERT __builtin_convertvector',
      ...types,
      ...this.helpers.values(),
    ].join('\n');
  }

  private define(helper: Helper, type: Scalar): [result: string, parameters: string, body: string] {
    const { shape } = this;
    const [V, I, T] = [shape.vector(type), shape.bits(type), scalarType(type)];
    const avx = this.hasAvx(type);
    const is512 = shape.bytes(type) === 64;
    const [p, q] = shape.laneBytes(type) === 8 ? ['pd', 'q'] : ['ps', 'd'];
    const register = is512 ? '"v"' : '"x"';
    const instruction = (text: string, ...inputs: string[]): string =>
      `${V} r; __asm__("${text}" : "=${register.slice(1)}(r) : ` +
      `${inputs.map((name) => `${register}(${name})`).join(', ')}); return r;`;
    const byLane = (text: (k: number) => string): string =>
      `return (${V}){ ${shape.eachLane(text)} };`;
    const builtin = `__builtin_${helper}${type === 'f32' ? 'f' : ''}`;
    switch (helper) {
      case 'least':
      case 'greatest': {
        // `a` if it is beyond `b`, and otherwise `b`, also when one is NaN.
        const [name, relation] = helper === 'least' ? ['min', '<'] : ['max', '>'];
        const body =
          avx && type !== 'i32'
            ? instruction(`v${name}${p} %2, %1, %0`, 'a', 'b')
            : `return ${this.call('select', type, `a ${relation} b`, 'a', 'b')};`;
        return [V, `${V} a, ${V} b`, body];
      }
      case 'select': {
        const body =
          avx && !is512
            ? instruction(`vblendv${p} %1, %2, %3, %0`, 'm', 'a', 'b')
            : `return (${V})((m & (${I})a) | (~m & (${I})b));`;
        return [V, `${I} m, ${V} a, ${V} b`, body];
      }
      case 'bits': {
        const portable = shape.eachLane((k) => `(m[${k}] & ${1 << k})`).replaceAll(', ', ' | ');
        const move = is512
          ? `u16 r; __asm__("vpmov${q}2m %1, %0" : "=k"(r) : "v"(m));`
          : `int r; __asm__("vmovmsk${p} %1, %0" : "=r"(r) : "x"(m));`;
        return ['int', `${V} m`, avx ? `${move} return r;` : `return ${portable};`];
      }
      case 'loadMasked': {
        // An inactive lane may lie outside the View, and outside mapped memory.
        const body =
          avx && !is512
            ? `${V} r; __asm__("vmaskmov${p} %2, %1, %0" : "=x"(r) : "x"(m), "m"(*(m${T} *)at)); return r;`
            : `if (${this.all(type)}) return *(m${T} *)at; ` +
              byLane((k) => `m[${k}] ? at[${k}] : 0`);
        return [V, `${T} *at, ${I} m`, body];
      }
      case 'storeMasked': {
        // An inactive lane's element may be another thread's to write.
        const lanes = shape.eachLane((k) => `*(m[${k}] ? at + ${k} : &unused) = a[${k}]`);
        const body = `${T} unused; if (${this.all(type)}) *(m${T} *)at = a; else ${lanes};`;
        return ['void', `${T} *at, ${I} m, ${V} a`, body];
      }
      case 'stream':
        return [
          'void',
          `${T} *at, ${V} a`,
          `__asm__("vmovntps %1, %0" : "=m"(*(${V} *)at) : ${register}(a));`,
        ];
      case 'fma': {
        const body = avx
          ? `__asm__("vfmadd213${p} %2, %1, %0" : "+${register.slice(1)}(a) : ${register}(b), ${register}(c)); return a;`
          : byLane((k) => `${builtin}(a[${k}], b[${k}], c[${k}])`);
        return [V, `${V} a, ${V} b, ${V} c`, body];
      }
      default: {
        const text =
          helper === 'sqrt'
            ? `vsqrt${p} %1, %0`
            : `${is512 ? 'vrndscale' : 'vround'}${p} $${ROUNDING[helper]}, %1, %0`;
        return [V, `${V} a`, avx ? instruction(text, 'a') : byLane((k) => `${builtin}(a[${k}])`)];
      }
    }
  }

  /** Whether all lanes of `m`, a mask for this type, are set. */
  private all(type: Scalar): string {
    const carrier = this.shape.laneBytes(type) === this.shape.maskBytes ? 'bool' : 'i32';
    return `${this.call('bits', carrier, 'm')} == ${2 ** this.shape.width - 1}`;
  }
}
