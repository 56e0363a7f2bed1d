// A call of each pure function of five packages from npm, with arguments of the types that the
// package itself declares. Each is the text of an expression in `lib` and a row of numbers `x`.

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { ROOT } from '../support/programs.js';

const require = createRequire(import.meta.url);
const read = (path) => readFileSync(`${ROOT}/node_modules/${path}`, 'utf8');

/** How many numbers a call may take. */
export const INPUTS = 72;

/** Makes the texts of arguments, each from further numbers of the row. */
function numbers() {
  let taken = 0;
  return (count) => Array.from({ length: count }, () => `x[${taken++}]`).join(', ');
}

const SIZES = {
  mat2: 4,
  mat2d: 6,
  mat3: 9,
  mat4: 16,
  vec2: 2,
  vec3: 3,
  vec4: 4,
  quat: 4,
  quat2: 8,
};

/** These draw random numbers, make text, change a setting, or walk an array of any length. */
const IMPURE = /\.(random|str|setMatrixArrayType|forEach)$/;

function glMatrix() {
  const spaces = read('gl-matrix/index.d.ts').split('export namespace ').slice(1);
  const calls = spaces.flatMap((text) =>
    [...text.matchAll(/export (?:function (\w+)|const (\w+): )\((.*)\)/g)].flatMap(
      ([, own, alias, list]) => {
        const name = `${text.match(/\w+/)[0]}.${own ?? alias}`;
        const take = numbers();
        const args = [...list.matchAll(/(\w+)(\??): (?:Readonly)?(\w+)/g)].map(
          ([, word, optional, type]) => {
            // A few functions are declared without types, and take vectors or quaternions.
            const size = type === 'any' && word !== 't' ? 4 : SIZES[type.toLowerCase()];
            if (word === 'fov')
              return `{ ${['up', 'down', 'left', 'right'].map((side) => `${side}Degrees: 40 * ${take(1)}`)} }`;
            if (word === 'out') return '[]';
            return size ? `[${take(size)}]` : optional && type !== 'number' ? 'undefined' : take(1);
          },
        );
        return IMPURE.test(name) ? [] : [[name, `lib.${name}(${args.join(', ')})`]];
      },
    ),
  );
  return { lib: require('gl-matrix'), calls };
}

async function d3Ease() {
  const lib = { ...(await import('d3-ease')) };
  const calls = Object.keys(lib).map((name) => [name, `lib.${name}(x[0])`]);
  return { lib, calls };
}

async function colorConvert() {
  const { default: lib } = await import('color-convert');
  const models = Object.keys(lib).filter((model) => model !== 'hex' && model !== 'keyword');
  const calls = models.flatMap((from) =>
    Object.keys(lib[from])
      // The others are chains of these.
      .filter((to) => models.includes(to) && lib[from][to].conversion.length === 2)
      .map((to) => {
        const channels = Array.from(
          { length: lib[from].channels },
          (_, k) => `Math.round(100 * x[${k}])`,
        );
        return [`${from}.${to}`, `lib.${from}.${to}.raw(${channels})`];
      }),
  );
  return { lib, calls };
}

async function simplexNoise() {
  const all = await import('simplex-noise');
  let state = 1;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const lib = Object.fromEntries(
    [2, 3, 4].map((n) => [`noise${n}`, all[`createNoise${n}D`](random)]),
  );
  const calls = [2, 3, 4].map((n) => [
    `noise${n}D`,
    `lib.noise${n}(${numbers()(n).replaceAll('x', '9 * x')})`,
  ]);
  return { lib, calls };
}

const CLASSES = { Vector2: 2, Vector3: 3, Vector4: 4, Quaternion: 4, Matrix3: 9, Matrix4: 16 };

async function three() {
  const lib = {};
  const calls = [];
  for (const type of Object.keys(CLASSES)) {
    lib[type] = (await import(`${ROOT}/node_modules/three/src/math/${type}.js`))[type];
    const source = read(`three/src/math/${type}.js`);
    const scratch = [...source.matchAll(/^const (_\w+) =/gm)].map(([, name]) => name);
    for (const [, comment, name] of source.matchAll(
      /\/\*\*((?:(?!\*\/)[^])*)\*\/\s*(\w+)\(.*\) \{/g,
    )) {
      const text = String(Object.getOwnPropertyDescriptor(lib[type].prototype, name)?.value);
      const isPure = !/random|warn/i.test(text) && !scratch.some((one) => text.includes(one));
      const take = numbers();
      const make = (kind) => `new lib.${kind}(${take(CLASSES[kind])})`;
      const args = [...comment.matchAll(/@param \{(.*?)\} (\S+)/g)].map(([, kind, word]) => {
        if (word[0] === '[') return 'undefined';
        if (kind === 'number') return word === 'index' ? '1' : take(1);
        return kind === 'Array<number>' ? `[${take(16)}]` : kind in CLASSES && make(kind);
      });
      if (isPure && name !== 'constructor' && args.every(Boolean))
        calls.push([`${type}.${name}`, `${make(type)}.${name}(${args.join(', ')})`]);
    }
  }
  return { lib, calls };
}

export const PACKAGES = {
  'gl-matrix': glMatrix(),
  'd3-ease': await d3Ease(),
  'color-convert': await colorConvert(),
  'simplex-noise': await simplexNoise(),
  three: await three(),
};
