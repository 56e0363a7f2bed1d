import type { Operation, Scalar, Value } from '../../ir/nodes.js';
import { isComparison } from '../../ir/ops.js';
import type { Helper, Prelude } from './prelude.js';
import { OPERATORS, fill, type Templates } from './scalar-operations.js';
import type { Shape } from './target.js';

const TEMPLATES: Partial<Record<Scalar, Templates>> = {
  bool: { not: '~$0' },
  i32: {
    abs: '($0 ^ ($0 >> 31)) - ($0 >> 31)',
    shl: '(vi32)((vu32)$0 << (vu32)($1 & 31))',
    shr: '$0 >> ($1 & 31)',
    shrU: '(vi32)((vu32)$0 >> (vu32)($1 & 31))',
    ltU: '(vu32)$0 < (vu32)$1',
  },
  f32: { abs: '(vf32)((vi32)$0 & 0x7fffffff)' },
  f64: {
    abs: '(vf64)((vu64)$0 & ~(1ULL << 63))',
    flipSign: '(vf64)((vu64)$0 ^ ((vu64)$1 & 1ULL << 63))',
    powerOfTwo: '(vf64)((vu64)($0 + (0x1p52 + 1023)) << 52)',
    exponentOf: '(vf64)((vu64)$0 << 1 >> 53 | 1075ULL << 52) - (0x1p52 + 1023)',
    significandOf: '(vf64)(((vu64)$0 & ((1ULL << 52) - 1)) | 1023ULL << 52)',
  },
};

/** Whether all lanes hold one constant that is neither zero nor NaN. */
function isOrdinary(value: Value): boolean {
  const [lane] = value.args;
  return value.kind === 'op' && value.op === 'splat' && lane.kind === 'constant' && !!lane.value;
}

/** Spells operations on one part of varying values. */
export class VectorOperations {
  constructor(
    private readonly shape: Shape,
    private readonly prelude: Prelude,
  ) {}

  /** A mask whose lanes have the size of `from`, with lanes of the size of `to`. */
  resize(mask: string, from: Scalar, to: Scalar): string {
    const { shape } = this;
    const typed = `(${shape.bits(from)})(${mask})`;
    return shape.bits(from) === shape.bits(to) ? typed : `CONVERT(${typed}, ${shape.bits(to)})`;
  }

  /** Whether any or all lanes are set in the parts of a mask. */
  summary(parts: readonly string[], which: 'any' | 'all'): string {
    const set = this.prelude.call('bits', 'bool', parts.join(which === 'any' ? ' | ' : ' & '));
    return which === 'any' ? `${set} != 0` : `${set} == ${2 ** this.shape.width - 1}`;
  }

  expression(node: Operation, operands: readonly string[], part: number): string {
    const { shape, prelude } = this;
    const { op, type, args } = node;
    const [a, b, c] = operands;
    const vector = shape.vector(type);
    switch (op) {
      case 'lanes':
        return `{ ${shape.eachLane((lane) => String(part * shape.width + lane))} }`;
      case 'splat':
        return `{ ${shape.eachLane(() => (type === 'bool' ? `-${a}` : a))} }`;
      case 'select':
        return prelude.call(op, type, this.resize(a, 'bool', type), b, c);
      case 'convert':
        return args[0].type === 'bool'
          ? `(${vector})(${this.resize(a, 'bool', type)} & (${shape.bits(type)})((${vector}){ 0 } + 1))`
          : `CONVERT(${a}, ${vector})`;
      case 'convertU':
        return `CONVERT(CONVERT(${a} ^ (i32)0x80000000, vf64) + 0x1p31, ${vector})`;
      case 'wrap':
        return this.wrap(a);
      case 'min':
      case 'max':
        return this.extreme(node, operands);
    }
    const from = args[0].type;
    const template = TEMPLATES[from]?.[op] ?? OPERATORS[op];
    if (!template) return prelude.call(op as Helper, type, ...operands);
    const text = fill(template, operands);
    return isComparison(op) ? this.resize(text, from, 'bool') : text;
  }

  /** `x | 0`. Taking off the multiples of 2^32 is exact, and turns an infinity into NaN. */
  private wrap(x: string): string {
    const trunc = (value: string): string => this.prelude.call('trunc', 'f64', value);
    const rest = trunc(`${x} - ${trunc(`${x} * 0x1p-32`)} * 0x1p32`);
    return `({ vf64 r = ${rest}; CONVERT((vi64)(r + 0x1.8p52) & (vi64)(r == r), vi32); })`;
  }

  private extreme({ op, type, args }: Operation, [a, b]: readonly string[]): string {
    const { prelude, shape } = this;
    const helper = op === 'min' ? 'least' : 'greatest';
    if (type === 'i32' || isOrdinary(args[0])) return prelude.call(helper, type, a, b);
    if (isOrdinary(args[1])) return prelude.call(helper, type, b, a);
    // The two orders differ only for a NaN or for zeros, and then their bits together are right.
    const sign = op === 'min' ? '' : '-';
    const least = (x: string, y: string): string =>
      `(${shape.bits(type)})${prelude.call('least', type, sign + x, sign + y)}`;
    return `${sign}(${shape.vector(type)})(${least(a, b)} | ${least(b, a)})`;
  }
}
