// Writes random workunits in the shapes that schedules are made for: rows, stencils, strides,
// contractions, recurrences, bytes, atomics, reductions, scans and a team's vector loops.
//
// Vectors have `LENGTH` elements and matrices `SIDE` rows and columns. The iterations are fewer, so
// the indices that are written here stay in range.

import { Random } from '../support/random.js';

export const [LENGTH, SIDE] = [1700, 80];
/** The longest range of a launch with one axis, and of an axis or a loop over a matrix. */
export const [MOST, MOST_ALONG] = [200, 75];

/** The dtypes of the inputs. A capital letter is a matrix, and `P` and `Q` have 3 and 4 columns. */
export const INPUTS = {
  d: 'float64',
  f: 'float32',
  w: 'int32',
  s: 'int16',
  c: 'uint8',
  D: 'float64',
  F: 'float32',
  W: 'int32',
  C: 'uint8',
  P: 'float64',
  Q: 'uint8',
};
export const OUTPUTS = {
  od: 'float64',
  of: 'float32',
  ow: 'int32',
  os: 'int16',
  oc: 'uint8',
  oD: 'float64',
  oF: 'float32',
  oW: 'int32',
  oC: 'uint8',
  oP: 'float64',
  oQ: 'uint8',
};

const FLAVOURS = {
  floats: { inputs: 'ddDDP', outputs: 'd' },
  singles: { inputs: 'fF', outputs: 'f' },
  integers: { inputs: 'wscWC', outputs: 'w' },
  bytes: { inputs: 'ccCQ', outputs: 'c' },
  shorts: { inputs: 'csC', outputs: 'sc' },
  mixed: { inputs: 'dfwscDFWCPQ', outputs: 'dfwsc' },
};

class Writer {
  /** The indices in scope, each with the name of its end. */
  private indices = [];
  private numbers = [];
  private names = 0;
  private flavour;
  private isWhole;
  private isAlongMatrix;
  private hasRow;

  constructor(private random: Random) {
    const name = random.pick(Object.keys(FLAVOURS));
    this.flavour = FLAVOURS[name];
    this.isWhole = ['integers', 'bytes', 'shorts'].includes(name);
  }

  private oneOf(...options) {
    return this.random.pick(options.filter(Boolean))();
  }

  /** An index from 0 up to a little more than the end of one in scope. */
  private near() {
    const { random } = this;
    const [k, n] = random.pick([...this.indices, this.indices.at(-1)]);
    const by = 1 + random.below(3);
    if (random.chance(0.55)) return k;
    return random.pick([
      `${k} + ${by}`,
      `${k} + r`,
      `${n} - 1 - ${k}`,
      `Math.max(${k} - ${by}, 0)`,
      `Math.min(${k} + ${by}, ${n} - 1)`,
      `Math.min(Math.max(${k} + r - 2, 0), ${n} - 1)`,
      `(${k} + ${by}) % ${n}`,
      `(${k} + ${n} - 1) % ${n}`,
      `${k} > 0 ? ${k} - 1 : ${n} - 1`,
      `${k} >> 1`,
      `${k} & 31`,
      `at[${k}]`,
      `at[${k}] + ${random.pick(['r', by])}`,
      `Math.floor(${k} * 0.9) + ${by}`,
      `Math.min(Math.floor(${k} * Math.abs(x)), ${n} - 1) + ${by - 1}`,
      `Math.floor(${k} / ${random.pick(['l', '30'])})`,
    ]);
  }

  private flat() {
    const { random } = this;
    const [[i], [j, n]] = [this.indices[0], this.indices.at(-1)];
    return this.oneOf(
      () => this.near(),
      () => this.near(),
      () => `${2 + random.below(7)} * ${j} + ${random.below(4)}`,
      () => `r * ${j}`,
      i !== j && (() => `(${i} & 15) * ${n} + ${j}`),
    );
  }

  private load() {
    const name = this.random.pick([...this.flavour.inputs]);
    if (name === 'P' || name === 'Q') return `${name}[${this.near()}][${this.random.below(3)}]`;
    if (name > 'Z') return `${name}[${this.flat()}]`;
    const fitted = () => (this.isAlongMatrix ? this.near() : `(${this.near()}) % ${SIDE}`);
    return `${name}[${fitted()}][${fitted()}]`;
  }

  private condition(depth) {
    const { random } = this;
    const [k, n] = random.pick(this.indices);
    const relation = random.pick(['<', '<=', '>', '>=', '===', '!==']);
    return random.chance(0.3)
      ? `${k} ${relation} ${random.pick(['0', '2', 'r', `${n} - 1`, this.indices[0][0]])}`
      : `${this.number(depth)} ${relation} ${this.number(0)}`;
  }

  private number(depth) {
    const { random, isWhole } = this;
    const inner = () => this.number(depth - 1);
    if (depth <= 0) {
      return this.oneOf(
        () => this.load(),
        () => this.load(),
        () => this.load(),
        () => random.pick(isWhole ? ['1', '3', '77', '128', '255', 'r'] : ['0.5', '3', 'x']),
        this.numbers.length && (() => random.pick(this.numbers)),
      );
    }
    return this.oneOf(
      () => `(${inner()} ${random.pick(['+', '-', '+', '*'])} ${inner()})`,
      () => `(${inner()} ${random.pick(['+', '-'])} ${inner()})`,
      () => `Math.${random.pick(['min', 'max'])}(${inner()}, ${inner()})`,
      () => `Math.abs(${inner()})`,
      () => `(${this.condition(depth - 1)} ? ${inner()} : ${inner()})`,
      isWhole && (() => `(${inner()} ${random.pick(['&', '|', '^'])} ${inner()})`),
      isWhole && (() => `(${inner()} ${random.pick(['>>', '<<', '>>>'])} ${random.below(10)})`),
      isWhole && (() => `(${inner()} / ${2 + random.below(9)} | 0)`),
      isWhole && (() => `(${this.load()} * ${this.load()} + ${inner()} | 0)`),
      isWhole && (() => `Math.round(${inner()} / ${random.pick(['2', '10', '255', 'l'])})`),
      isWhole && (() => `(${inner()} / l | 0)`),
      isWhole && (() => `Math.floor((${inner()} - 1000) / l)`),
      isWhole &&
        (() =>
          `((t) => t - Math.floor(t / ${random.pick(['l) * l', '7) * 7', '4) * 4'])})(${inner()})`),
      !isWhole && (() => `(${this.indices[0][0]} % m / l - ${inner()})`),
      !isWhole && (() => `Math.min(Math.floor(${inner()}), l - 2)`),
      isWhole && (() => `Math.floor(${inner()} / ${2 + random.below(9)})`),
      !isWhole && (() => `(${inner()} / ${inner()})`),
      !isWhole && (() => `Math.${random.pick(['sqrt', 'floor', 'round'])}(${inner()})`),
    );
  }

  private within(index, end, write) {
    const { indices, numbers } = this;
    [this.indices, this.numbers] = [[...indices, [index, end]], [...numbers]];
    const text = write();
    [this.indices, this.numbers] = [indices, numbers];
    return text;
  }

  /** Statements that fold a loop into new variables. */
  private fold() {
    const { random } = this;
    const [v, at, k] = ['v', 'a', 'k'].map((prefix) => prefix + this.names++);
    const [i] = this.indices.at(-1);
    const end = random.pick(['l', 'l', 'l', '3', 'r']);
    const head = random.pick([
      `let ${k} = 0; ${k} < ${end}; ${k}++`,
      `let ${k} = 0; ${k} < ${end}; ${k}++`,
      `let ${k} = 0; ${k} < ${end}; ${k}++`,
      `let ${k} = ${end} - 1; ${k} >= 0; ${k}--`,
      `let ${k} = 1; ${k} <= ${end} - 1; ${k} += 2`,
      `let ${k} = at[${i}] >> 2; ${k} < Math.min(${end}, at[${i} + 1]); ${k}++`,
      `let ${k} = Math.min(${i}, 9); ${k} < Math.min(${i}, ${end}); ${k}++`,
    ]);
    const step = this.within(k, end, () => {
      const term = this.number(random.below(3));
      const relation = random.pick(['<', '<=', '>', '>=']);
      return this.oneOf(
        () => `${v} += ${term};`,
        () => `${v} += ${this.load()} * ${this.load()};`,
        () => `if (${this.condition(0)}) ${v} -= ${term};`,
        () => `${v} = Math.${random.pick(['min', 'max'])}(${v}, ${term});`,
        () => `${v} = ${random.pick([`${v} ^ ${term}`, `(${v} + ${term}) | 0`])};`,
        () => `const t = ${term}; if (t ${relation} ${v}) { ${v} = t; ${at} = ${k}; }`,
        () => `${v} = 0.5 * ${v} + ${term};`,
        () =>
          `if (${this.condition(0)}) ${at} = ${v}; if (${this.condition(0)}) ${v} = ${at}; ${v} += ${this.load()};`,
        () => `const t = ${v}; ${v} = ${at} + ${this.load()}; ${at} = t;`,
        () => `if (${this.condition(0)}) break; ${v} += ${term};`,
        () => `${v} += ${term}; ${at} += ${this.load()};`,
      );
    });
    const start = random.pick(['0', '0', '-0', '100', this.load()]);
    this.numbers.push(v, v, v, at);
    return `let ${v} = ${start}, ${at} = 0;\nfor (${head}) { ${step} }\nod2[${this.own()}] = ${v} + ${at};\n`;
  }

  /** A flat index that is this iteration's alone. */
  private own() {
    const [[i], second] = this.indices;
    if (second) return `${i} * ${SIDE} + ${second[0]}`;
    return this.hasRow ? `${i} * ${SIDE} + ${SIDE - 1}` : i;
  }

  private output(isMatrix) {
    const letter = this.random.pick([...this.flavour.outputs]);
    return `o${isMatrix ? letter.replace('s', 'c').toUpperCase() : letter}`;
  }

  private assign(place) {
    const { random } = this;
    const text = `${place} ${random.pick(['=', '=', '=', '+='])} ${this.number(1 + random.below(2))};`;
    if (random.chance(0.7)) return text;
    const otherwise = random.chance(0.5) ? ` else ${place} = ${this.number(1)};` : '';
    return `if (${this.condition(1)}) ${text}${otherwise}`;
  }

  private map() {
    const { random } = this;
    const stride = random.pick([2, 3, 4, 5, 6, 8]);
    const name = this.output();
    const each = (count, place) =>
      Array.from({ length: count }, (_, k) => `${place(k)} = ${this.number(1)};`).join('\n');
    const source = random.pick([...this.flavour.inputs].filter((one) => one > 'Z'));
    const alike = () => {
      const [at, shared] = [`${stride} * i + k`, this.number(1)];
      const own = `${source}[${at}]`;
      const value = random.pick([`${own} * ${shared}`, `${own} > 3 ? ${own} - r : ${name}[${at}]`]);
      return `for (let k = 0; k < ${stride}; k++) ${name}[${at}] += ${value};`;
    };
    return this.oneOf(
      alike,
      () => this.assign(`${name}[i]`),
      () => this.assign(`${name}[i]`),
      () => this.assign(`${name}[${random.pick(['n - 1 - i', '2 * i + 1'])}]`),
      () => each(stride, (k) => `${name}[${stride} * i + ${k}]`),
      () => (this.isWhole ? each(4, (k) => `oQ[i][${k}]`) : each(3, (k) => `oP[i][${k}]`)),
    );
  }

  /** A loop that writes along the iteration's own row. */
  private row() {
    const { random } = this;
    const name = this.output(true);
    const at = random.chance(0.75) ? (j) => `${name}[i][${j}]` : (j) => `${name}[${j}][i]`;
    const step = this.within('j', 'm', () =>
      this.oneOf(
        () => this.assign(at('j')),
        () => `${this.fold()}${this.assign(at('j'))}`,
        () => `u += ${this.number(1)}; ${at('j')} = u;`,
        () => `${at('j')} = u; u = 0.5 * u + ${this.load()};`,
        () => `${at('j + 1')} = ${at('j')} + ${this.load()};`,
        () => `${at('j')} = ${at(random.pick(['j + r', 'r', 'j + 1']))} + ${this.load()};`,
        () => `${at('r')} += ${this.load()};`,
      ),
    );
    return `let u = 0;\nfor (let j = 0; j < m; j++) { ${step} }`;
  }

  private product() {
    const { random } = this;
    const matrices = [...this.flavour.inputs].filter((name) => /[C-FW]/.test(name));
    const [a, b] = [
      ['[i][k]', '[k][i]'],
      ['[k][j]', '[j][k]', '[k + 1][j + 2]'],
    ].map((places) => random.pick(matrices) + random.pick(places));
    const place = `${this.output(true)}[i][j]`;
    const term = random.pick([`${a} * ${b}`, `Math.abs(${a} - ${b})`]);
    const blocked = 'for (let h = 0; h < l; h += 32) for (let k = h; k < Math.min(l, h + 32); k++)';
    const loop = random.chance(0.3) ? blocked : 'for (let k = 0; k < l; k++)';
    return random.chance(0.5)
      ? `${loop} ${place} += ${term};`
      : `let v = 0; ${loop} v += ${term}; ${place} = v;`;
  }

  private vectorLoops() {
    const inner = (write) => this.within('j', 'm', write);
    const sum = `const v = team.vectorReduce(m, (j, sum) => sum + ${inner(() => this.number(1))});`;
    this.numbers.push('v');
    const place = `${this.output(true)}[i][j]`;
    const rest = this.random.chance(0.5)
      ? `team.vectorFor(m, (j) => { ${inner(() => this.assign(place))} });`
      : `team.vectorScan(m, (j, sum, final) => { if (final) ${place} = sum; return sum + ${inner(() => this.load())}; });`;
    return `const i = team.leagueRank;\n${sum}\nod2[i] = v;\n${rest}`;
  }

  kernel(kind) {
    const { random } = this;
    this.isAlongMatrix = ['grid', 'product', 'row', 'team'].includes(kind) || random.chance(0.4);
    this.hasRow = kind === 'row';
    this.indices = [['i', 'n']];
    const isGrid =
      kind === 'grid' ||
      kind === 'product' ||
      (kind === 'reduce' && this.isAlongMatrix && random.chance(0.5));
    if (isGrid) this.indices.push(['j', 'm']);
    const folds = () => (random.chance(0.5) ? this.fold() : '');
    const reducer = random.pick(['Sum', 'Sum', 'Sum', 'Min', 'Max', 'MinLoc']);
    const term = () => this.number(random.below(3));
    const [carried, write] = {
      map: ['', () => folds() + this.map()],
      grid: [
        '',
        () => folds() + this.assign(this.output(true) + random.pick(['[i][j]', '[j][i]'])),
      ],
      product: ['', () => this.product()],
      row: ['', () => folds() + this.row()],
      team: ['', () => this.vectorLoops()],
      atomic: [
        '',
        () =>
          `${random.chance(0.3) ? `if (${this.condition(0)}) ` : ''}ow.atomic${random.pick(['Add', 'Add', 'Min', 'Max', 'Xor'])}(${random.pick(['at[i]', 'c[i]', 'i >> 2', '3'])}, ${term()});`,
      ],
      reduce: [
        'sum, ',
        () =>
          folds() +
          (reducer === 'MinLoc'
            ? `const value = ${term()}; return value < sum.value ? { value, index: ${this.own()} } : sum;`
            : reducer === 'Sum'
              ? `return sum + ${term()};`
              : `return Math.${reducer.toLowerCase()}(sum, ${term()});`),
      ],
      scan: [
        'sum, final, ',
        () =>
          this.oneOf(
            () => `if (final) ${this.output()}[i] = sum; return sum + ${term()};`,
            () => `sum += ${term()}; if (final) ${this.output()}[i] = sum; return sum;`,
            () =>
              `if (${this.condition(0)}) { if (final) ${this.output()}[sum] = ${term()}; sum++; } return sum;`,
          ),
      ],
    }[kind];
    const body = write();
    const names = [...Object.keys({ ...INPUTS, ...OUTPUTS }), ...'od2 at n m l r x'.split(' ')];
    const used = names.filter((name) => new RegExp(`\\b${name}\\b`).test(body));
    const leading = kind === 'team' ? 'team' : isGrid ? 'i, j' : 'i';
    const text = `(${leading}, ${carried}{ ${used.join(', ')} }) => {\n${body}\n}`;
    return { kind, text, used, reducer, isGrid, isAlongMatrix: this.isAlongMatrix };
  }
}

const KINDS = 'map grid row reduce map grid row scan team atomic product'.split(' ');

/** A workunit's text, with what its launch needs. */
export const randomLoop = (seed) => new Writer(new Random(seed)).kernel(KINDS[seed % KINDS.length]);
