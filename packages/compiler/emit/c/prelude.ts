// The types and small functions that emitted C uses. It includes no header, which halves the time
// of a build. Where vector extensions have no operator, or compilers make poor code of one, AVX gets
// its instruction as inline assembly, which gcc and clang spell alike. Any other CPU gets portable C.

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

// WRAP is `x | 0`. Taking off the multiples of 2^32 is exact, and from 2^84 on nothing else is left.
const HEAD = `#define INLINE static inline __attribute__((always_inline))
#define RARE(x) __builtin_expect(!!(x), 0)
#define AS(To, From, x) (((union { From from; To to; }){ x }).to)
#define IN_PAGE(at, bytes) (((u64)(at) & 4095) <= 4096 - (bytes))
#define EITHER(c, a, b) ((u64)(b) + (((u64)(a) - (u64)(b)) & -(u64)((c) & 1)))
#define CONVERT __builtin_convertvector
#define HUGE_WRAP(x) (__builtin_fabs(x) < 0x1p84 ? (i32)(i64)(x - (i64)(x * 0x1p-32) * 0x1p32) : 0)
#define WRAP(x) (RARE(!(__builtin_fabs(x) < 0x1p63)) ? HUGE_WRAP(x) : (i32)(i64)x)
#ifdef __clang__
#define PICK(Bits, a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define PICK(Bits, a, b, ...) __builtin_shuffle(a, b, (Bits){ __VA_ARGS__ })
#endif`;

/** An operand of an instruction: its C type and its text. A pointer type stands for the memory there. */
export type Operand = readonly [type: string, text: string];

/** The constraint for an operand of a C type. AVX-512's masks are unsigned integers. */
function constraintOf(type: string, isOutput: boolean, vectors = 'v'): string {
  if (type.endsWith('*')) return 'm';
  if (/^u\d+$/.test(type)) return isOutput ? 'k' : 'Yk';
  return type === 'i32' ? 'r' : vectors;
}

/** Collects the types and helpers that a program uses. */
export class Prelude {
  private readonly types = new Map<string, string>();
  private readonly helpers = new Map<string, string>();

  /** The name of a vector type. With the prefix `loose_`, it may have any address. */
  vector(element: string, width: number): string {
    const name = `${element}x${width}`;
    const size = `vector_size(${width} * sizeof(${element}))`;
    this.types.set(
      name,
      `typedef ${element} ${name} __attribute__((${size})); typedef ${element} loose_${name} __attribute__((${size}, aligned(1)));`,
    );
    return name;
  }

  /** A call of a function with this body, whose parameters are `a`, `b`, `c` and `d`. */
  call(result: string, body: string, operands: readonly Operand[]): string {
    const parameters = operands.map(([type], k) => `${type} ${'abcd'[k]}`).join(', ');
    const definition = `${result} $(${parameters}) { ${body} }`;
    if (!this.helpers.has(definition)) this.helpers.set(definition, `helper${this.helpers.size}`);
    return `${this.helpers.get(definition)}(${operands.map(([type, text]) => (type.endsWith('*') ? `(${type})${text}` : text)).join(', ')})`;
  }

  /**
   * The result of x86 instructions. `%0` is the result, which with `isEarly` shares no operand's
   * register. `vectors` is `x` for an instruction that reaches only the first 16 registers.
   */
  instruction(
    result: string,
    text: string,
    operands: readonly Operand[],
    isEarly = false,
    vectors = 'v',
  ): string {
    const inputs = operands.map(
      ([type], k) =>
        `"${constraintOf(type, false, vectors)}"(${type.endsWith('*') ? '*' : ''}${'abcd'[k]})`,
    );
    const output = `"=${isEarly ? '&' : ''}${constraintOf(result, true, vectors)}"(r)`;
    return this.call(
      result,
      `${result} r; __asm__("${text}" : ${output} : ${inputs.join(', ')}); return r;`,
      operands,
    );
  }

  /** An x86 instruction that writes to the memory of its first operand, `%0`, or with `isPartial` to some of it. */
  storing(text: string, operands: readonly Operand[], isPartial: boolean): string {
    const inputs = operands
      .slice(1)
      .map(([type], k) => `"${constraintOf(type, false)}"(${'bcd'[k]})`);
    return this.call(
      'void',
      `__asm__("${text}" : "${isPartial ? '+' : '='}m"(*a) : ${inputs.join(', ')});`,
      operands,
    );
  }

  toString(): string {
    return [
      HEAD,
      ...Object.entries(BASE_TYPES).map(([name, base]) => `typedef ${base} ${name};`),
      ...this.types.values(),
      ...[...this.helpers].map(([definition, name]) => `INLINE ${definition.replace('$', name)}`),
    ].join('\n');
  }
}
