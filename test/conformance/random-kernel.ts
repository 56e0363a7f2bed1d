// Writes random workunits. Each iteration reads anywhere in the inputs and writes only its own
// row of the outputs, and every loop is bounded.
//
// A space whose float64 has fewer bits gets a coarse kernel, which rounds each quotient and each
// function to 64ths. Its text has `$(…)` around each exact step and `$$(…)` around each inexact one,
// so that an oracle can tell which iterations need more bits all the same.

import { Random } from '../support/random.js';

const LITERALS = '0 1 2 3 5 7 8 31 32 255 0.5 0.1 2.5 1e9 65536 2147483647 4294967296 1e300'.split(
  ' ',
);
const RARE = ['(-1)', '(-0)', '(-7)', '(-2147483648)', 'NaN', 'Infinity', 'Math.PI', '(-1.5)'];
const FINE = ['0.1', '1e300', 'Math.PI'];
const ARITHMETIC = ['+', '+', '-', '-', '*', '*', '/', '%'];
const BITWISE = ['&', '|', '^', '<<', '>>', '>>>'];
const RELATIONS = ['<', '<=', '>', '>=', '===', '!=='];
const EXACT = 'abs floor ceil trunc round sign sqrt fround clz32'.split(' ');
const LIBRARY = 'sin cos tan asin atan exp log log1p cbrt tanh'.split(' ');
const PAIRS = 'min max min max imul atan2 hypot pow'.split(' ');

/** The inputs, by dtype, and the outputs, which have `COLUMNS` elements for each iteration. */
export const INPUTS = {
  d: 'float64',
  f: 'float32',
  w: 'int32',
  u: 'uint32',
  s: 'int16',
  c: 'uint8',
};
export const OUTPUTS = { od: 'float64', ow: 'int32', oc: 'int8', os: 'uint16', of: 'float32' };
export const COLUMNS = 3;

class Writer {
  private names = 0;
  private scope = {
    numbers: ['i', 'i', 'i', 'n', 'p', 'q'],
    mutable: [],
    arrays: [],
    records: [],
    helpers: [],
  };
  private loops = [];
  private returns = 'return;';

  constructor(
    private random: Random,
    private isCoarse,
  ) {}

  private exact(text) {
    return this.isCoarse ? `$(${text})` : text;
  }

  private inexact(text) {
    return this.isCoarse ? `(Math.round($$(${text}) * 64 + 0.27) / 64)` : text;
  }

  private arithmetic(left, operator, right) {
    return (operator === '/' ? this.inexact : this.exact).call(
      this,
      `(${left} ${operator} ${right})`,
    );
  }

  private math(name, ...args) {
    // No power or exponential leaves the range of a float32.
    const bounded = this.isCoarse && ['exp', 'pow'].includes(name);
    const call = `Math.${name}(${args.map((arg) => (bounded ? `${arg} % 5` : arg)).join(', ')})`;
    return [...LIBRARY, 'sqrt', 'atan2', 'hypot', 'pow'].includes(name) ? this.inexact(call) : call;
  }

  private fresh(prefix) {
    return prefix + this.names++;
  }

  private oneOf(...options) {
    return this.random.pick(options.filter(Boolean))();
  }

  /** An expression that is usually a small integer, which the compiler can reason about. */
  private integer(depth) {
    const { random } = this;
    const inner = () => this.integer(depth - 1);
    if (depth <= 0) return random.pick([...this.scope.numbers, String(random.below(9)), 'i']);
    return this.oneOf(
      () =>
        this.arithmetic(
          inner(),
          random.pick(['+', '-', '*', '+', '-', '%', '&', '>>', '<<', '>>>']),
          inner(),
        ),
      () => this.arithmetic(inner(), random.pick(['+', '-', '*', '%']), 1 + random.below(5)),
      () => `Math.${random.pick(['min', 'max'])}(${inner()}, ${inner()})`,
      () => `Math.${random.pick(['floor', 'ceil', 'trunc', 'round'])}(${inner()} / ${inner()})`,
      () => `(${inner()} / ${1 + random.below(8)} | 0)`,
      () => `${random.pick(['-', 'Math.abs', '~'])}(${inner()})`,
      () => `(${this.condition(depth - 1)} ? ${inner()} : ${inner()})`,
      () => `${random.pick(['w', 's', 'c', 'u'])}[${this.index(depth - 1, 'n')}]`,
      inner,
    );
  }

  private index(depth, extent) {
    return this.oneOf(
      () => `(${this.integer(depth)} >>> 0) % ${extent}`,
      () => `Math.min(Math.max(${this.integer(depth)} | 0, 0), ${extent} - 1)`,
      extent === 'n' &&
        (() => this.random.pick(['i', 'i', 'n - 1 - i', '(i + 1) % n', 'i >> 1', '0'])),
      extent !== 'n' && (() => String(this.random.below(extent))),
    );
  }

  private place(depth) {
    const { random, scope } = this;
    return this.oneOf(
      () => `${random.pick(Object.keys(OUTPUTS))}[i][${this.index(depth, COLUMNS)}]`,
      scope.mutable.length && (() => random.pick(scope.mutable)),
      scope.mutable.length && (() => random.pick(scope.mutable)),
      scope.arrays.length && (() => `${random.pick(scope.arrays)}[${this.index(depth, 4)}]`),
      scope.records.length && (() => `${random.pick(scope.records)}.${random.pick(['x', 'y'])}`),
    );
  }

  number(depth) {
    const { random, scope } = this;
    const inner = () => this.number(depth - 1);
    if (depth <= 0) {
      return this.oneOf(
        () => random.pick(scope.numbers),
        () => random.pick(scope.numbers),
        () =>
          random.pick(
            (random.chance(0.8) ? LITERALS : RARE).filter(
              (text) => !this.isCoarse || !FINE.includes(text),
            ),
          ),
        () => `${random.pick(Object.keys(INPUTS))}[i]`,
      );
    }
    return this.oneOf(
      () => this.arithmetic(inner(), random.pick(ARITHMETIC), inner()),
      () => this.arithmetic(inner(), random.pick(ARITHMETIC), inner()),
      () => `(${inner()} ${random.pick(BITWISE)} ${inner()})`,
      () => this.math(random.pick(random.chance(0.8) ? EXACT : LIBRARY), inner()),
      () => this.math(random.pick(PAIRS), inner(), inner()),
      () => `(${this.condition(depth - 1)} ? ${inner()} : ${inner()})`,
      () =>
        random.pick([
          `-(${inner()})`,
          `+(${this.condition(depth - 1)})`,
          `(${inner()} || ${inner()})`,
        ]),
      () => `${random.pick(Object.keys(INPUTS))}[${this.index(depth - 1, 'n')}]`,
      () =>
        random.pick([
          `(i > 0 ? d[i - 1] : 1)`,
          `(i + 2 < n ? w[i + 2] : 2)`,
          `(i === n - 1 ? 3 : c[i + 1])`,
        ]),
      () => this.integer(depth),
      () => this.place(depth - 1),
      scope.helpers.length &&
        (() => `${random.pick(scope.helpers)}(${inner()}, ${inner()})[${random.below(2)}]`),
    );
  }

  private condition(depth) {
    const { random } = this;
    return this.oneOf(
      () => `${this.number(depth)} ${random.pick(RELATIONS)} ${this.number(depth)}`,
      () => `${this.integer(depth)} ${random.pick(RELATIONS)} ${this.integer(depth)}`,
      () =>
        random.pick([
          'flag',
          '!flag',
          'i % 3 === 0',
          'd[i] > 0',
          `Number.isFinite(${this.number(depth)})`,
        ]),
      depth > 0 &&
        (() =>
          `(${this.condition(depth - 1)} ${random.pick(['&&', '||'])} !(${this.condition(depth - 1)}))`),
    );
  }

  private nested(write, ...numbers) {
    const outer = this.scope;
    this.scope = structuredClone(outer);
    this.scope.numbers.push(...numbers, ...numbers);
    const text = write();
    this.scope = outer;
    return text;
  }

  block(depth, ...numbers) {
    const count = 1 + this.random.below(3);
    return this.nested(() => `{\n${this.statements(depth, count)}\n}`, ...numbers);
  }

  statements(depth, count) {
    return Array.from({ length: count }, () => this.statement(depth)).join('\n');
  }

  private declare(list, text) {
    const name = this.fresh('v');
    const declaration = text(name);
    this.scope[list].push(name);
    if (list === 'mutable') this.scope.numbers.push(name);
    return declaration;
  }

  private loop(depth) {
    const { random } = this;
    const [name, k] = [this.fresh('L'), this.fresh('k')];
    const bound = random.pick(['3', '30', 'i % 5', 'q & 3', `(${this.integer(1)} & 7)`]);
    const test = this.nested(() => this.condition(1), k);
    this.loops.push(name);
    const body = this.block(depth - 1, k);
    this.loops.pop();
    return this.oneOf(
      () =>
        `${name}: for (let ${k} = 0; ${k} < (${bound === '30' ? 30 : `${bound}`}) && ${k} < 31; ${k}++) ${body}`,
      () => `${name}: for (let ${k} = 0; ${k} < ${random.pick([2, 3, 27])}; ${k}++) ${body}`,
      () => `${name}: for (let ${k} = ${bound}; ${k} >= -1; ${k} -= 2) ${body}`,
      () => this.declared(k, `let ${k} = 0; ${name}: while (${k}++ < 5 && ${test}) ${body}`),
      () =>
        this.declared(k, `let ${k} = 1; ${name}: do ${body} while ((${k} *= 3) < 40 && ${test});`),
    );
  }

  private declared(name, text) {
    this.scope.numbers.push(name);
    return text;
  }

  private helper(name, depth) {
    const { loops, returns } = this;
    const [a, b] = [this.fresh('a'), this.fresh('b')];
    this.loops = [];
    this.returns = `return [${a}, 1];`;
    const body = this.nested(
      () => `${this.statements(depth - 1, 2)}\nreturn [${this.number(1)}, ${this.number(1)}];`,
      a,
      b,
    );
    Object.assign(this, { loops, returns });
    return `const ${name} = (${a}, ${b}) => {\n${body}\n};`;
  }

  private statement(depth) {
    const { random, loops } = this;
    const value = () => (random.chance(0.4) ? this.integer(2) : this.number(1 + random.below(2)));
    const jump = () =>
      loops.length && random.chance(0.8)
        ? `${random.pick(['break', 'continue'])}${random.pick(['', ` ${random.pick(loops)}`])};`
        : this.returns;
    const clause = (head) =>
      `${head}: ${this.block(depth - 1)}${random.pick([' break;', ' break;', ''])}`;
    const assign = () =>
      `${this.exact(`${this.place(1)} ${random.pick(['=', '=', '+=', '+=', '*=', '^='])} ${value()}`)};`;
    const table = (name) => {
      const elements = `[${[0, 1, 2, 3].map(() => this.number(0)).join(', ')}]`;
      const made = random.pick([
        elements,
        `new Float64Array(${elements})`,
        'new Int32Array(4)',
        'new Uint8Array(4)',
      ]);
      return `const ${name} = ${made};`;
    };
    return this.oneOf(
      assign,
      assign,
      assign,
      () => `${this.place(0)}${random.pick(['++', '--'])};`,
      () => this.declare('mutable', (name) => `let ${name} = ${value()};`),
      () => this.declare('mutable', (name) => `let ${name} = ${this.integer(1)};`),
      () => this.declare('numbers', (name) => `const ${name} = ${value()};`),
      () =>
        this.oneOf(
          () => this.declare('arrays', table),
          () =>
            this.declare('records', (name) => `const ${name} = { x: ${value()}, y: ${value()} };`),
          depth > 0 &&
            (() => this.declare('helpers', (name) => this.helper(name, Math.min(depth, 2)))),
        ),
      () => `if (${this.condition(1)} && ${this.condition(0)}) ${jump()}`,
      depth > 0 && (() => `if (${this.condition(1)}) ${this.block(depth - 1)}`),
      depth > 0 &&
        (() => `if (${this.condition(1)}) ${this.block(depth - 1)} else ${this.block(depth - 1)}`),
      depth > 0 && (() => this.loop(depth)),
      depth > 0 && (() => this.loop(depth)),
      depth > 0 &&
        random.chance(0.4) &&
        (() =>
          `switch (${this.integer(1)} & 3) {\n${['case 0', 'default', 'case 2'].map(clause).join('\n')}\n}`),
    );
  }

  kernel(reduces) {
    const args = `{ ${[...Object.keys({ ...INPUTS, ...OUTPUTS }), 'n', 'p', 'q', 'flag'].join(', ')} }`;
    this.returns = reduces ? 'return sum + 1;' : 'return;';
    const body = this.statements(3, 3 + this.random.below(5));
    const live = this.scope.mutable.slice(0, COLUMNS).map((name, k) => `od[i][${k}] = ${name};`);
    const result = reduces ? `return sum + (${this.number(2)} & 0xffffff);` : '';
    return `(i, ${reduces ? 'sum, ' : ''}${args}) => {\n${[body, ...live, result].join('\n')}\n}`;
  }
}

/** The text of a workunit. A reduction adds integers, so that its sum is exact in any order. */
export function randomKernel(seed, reduces, isCoarse = false) {
  return new Writer(new Random(seed), isCoarse).kernel(reduces);
}
