import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createFilter } from '../../packages/plugin/filter.js';
import { transform } from '../../packages/plugin/transform.js';
import { ROOT, node, project } from '../support/programs.js';
import { EXHAUSTIVE } from '../support/system.js';

const SCOPE = Symbol.for('granum.scope');
const noted = (code) => transform(code, 'a.js', expect.unreachable)?.code ?? code;
const run = (code) => runInNewContext(`(function () {${code}\n})()`, { exports: {} });
const listOf = (body) => Object.getOwnPropertyDescriptor(body, SCOPE)?.value;
const namesOf = (body) => String(listOf(body) ?? '').slice('() => ['.length, -1);
const listsIn = (code) =>
  [...noted(code).matchAll(/\(\) => \[(.*?)\], conf/g)].map(([, names]) => names);

describe('a note lists', () => {
  it.each([
    [
      'outer names, and no global or own name',
      'return (x) => { let y; return Math.abs(a + b + x + y); }',
      'a, b',
    ],
    [
      'a name that shadows a global',
      'const isFinite = 1; return () => isFinite + isNaN',
      'isFinite',
    ],
    ['no key, member or label', 'return () => { a: for (;;) break a; return { b: 1 }.b; }', ''],
    ['shorthands and computed keys', 'return () => ({ a, [b]: 1 })', 'a, b'],
    ['no name that a later var hides', 'return () => { a = b; { var a; } }', 'b'],
    [
      'a name that only a block hides',
      'return () => { { let a; } try {} catch (b) { b; } return a; }',
      'a',
    ],
    ["a default that the body's var does not hide", 'return (x = a) => { var a; }', 'a'],
    ['what inner functions take', 'return (b) => () => a + b', 'a'],
    [
      '`this` for an arrow function alone',
      'return () => [this, arguments, function () { this; }]',
      'this',
    ],
    [
      "a declaration's own name, before it is reached",
      'return f; function f() { return f(a); }',
      'f, a',
    ],
    ["no function expression's own name", 'return function a() { return a(b); }', 'b'],
    ['for a function in a switch', 'switch (1) { case 1: return f; function f() { a; } }', 'a'],
    [
      "CommonJS's exports",
      'return () => exports.x + module.exports.y + module.id',
      'exports, module.exports, module.exports && module.exports.y',
    ],
    [
      "a constructor's and instance fields' for a class",
      'return class C { x = a; static y = b; constructor() { C; this; } m() { b; } }',
      'a, C',
    ],
    ['for a method', 'return class { m() { a; this; } static m() { b; } }.prototype.m', 'a'],
    [
      'for a static method, before static code runs',
      'class C { static f = C.m[Symbol.for("granum.scope")] && C.m; static m() { b; } } return C.f',
      'b',
    ],
    [
      'for a getter',
      'return Object.getOwnPropertyDescriptor({ get g() { a; }, set g(x) { b; } }, "g").get',
      'a',
    ],
    ["for a field's arrow function", 'return new (class { f = () => this.x * a })().f', 'this, a'],
    ["for an object's method", 'return { m() { super.m(a); } }.m', 'a'],
    ['for a method before a spread', 'return { m() { a; }, ...{} }.m', 'a'],
    [
      'nothing for the function that replaces a method',
      'return { m() { a; }, ...{ m() {} } }.m',
      '',
    ],
    ['for a computed key', 'return { [a]: () => b }[1]', 'b'],
    ['where Object and Symbol are hidden', 'let Object, Symbol; return () => a', 'a'],
  ])('%s', (_, code, names) => {
    expect(namesOf(run(noted(`let a = 1, b = 2; ${code}`)))).toBe(names);
  });

  it('values as they are when it is called, and reads none before', () => {
    const [body, change] = run(noted('const f = () => a; let a = 1; return [f, () => a++]'));
    change();
    expect(listOf(body)()).toEqual([2]);
  });

  it('members of imports, and a namespace itself only if it is used whole', () => {
    const imports = 'import * as n from "n"; import d, { v } from "v";';
    expect(listsIn(`${imports} () => n.f(n["a-b"]); () => n[d]; () => v.add(1);`)).toEqual([
      'n.f, n["a-b"]',
      'n, d',
      'v, v && v.add',
    ]);
  });

  it('past JSX', () => {
    expect(listsIn('const a = 1; export const F = () => <p b={a}>c</p>;')).toEqual(['a']);
  });
});

describe('a program with notes', () => {
  it.each([
    'const f = () => a, g = function (x, y) { a; }; let h; h ??= () => a; return [f.name, g.name, g.length, h.name]',
    'let f, o = {}; (f) = () => a; o.g = () => a; const { h = () => a } = o; return [f.name, o.g.name, h.name]',
    'const s = Symbol("s"), o = { [s]: () => a, ["k" + a]() { a; }, 1e3: () => a, z: 0 }; return Reflect.ownKeys(o).map((k) => o[k].name)',
    'return Object.getPrototypeOf({ __proto__: () => a }).name',
    'const C = class { static n = this.name; #p = () => a; ["q"] = () => a; [a] = () => a; m() { return [a, this.#p.name, this.q.name, this[1].name]; } }; return [C.n, new C().m(), Object.keys(C)]',
    'return { __proto__: { m: () => 5 }, m() { return super.m() + a; }, ...{} }.m()',
    'return { m() { a; }, m: 3, get g() { return a; }, ...{ g: 4 } }',
    'return (function () { "use strict"\n function f() { a; } return this === undefined; })()',
    'const f = () => { return a; }\n[1].length\nconst g = () => { a; }\n(2)\nreturn f()',
    'class C { f = () => { a; }\n ["g"] = 2 } return Object.keys(new C())',
    'for (let f = () => a; ; ) return f()',
    'return [new function () { this.x = a; }().x, new { C: function () { this.x = a; }, m() { a; } }.C().x]',
    'return[4/function(){a}.length,(()=>{return()=>a})()()]',
    'const $granum = 7; return { m() { return $granum; } }.m()',
    'with ({ b: 3 }) return (() => a + b)()',
    'const f = () => a, g = () => a; for (const k of Reflect.ownKeys(f)) Object.defineProperty(g, k, Object.getOwnPropertyDescriptor(f, k)); return Object.keys(g)',
  ])('behaves as before: %s', (body) => {
    const code = `let a = 1; ${body}`;
    const expected = JSON.stringify(run(code));
    expect(JSON.stringify(run(noted(code)))).toBe(expected);
    expect(JSON.stringify(run(noted(noted(code))))).toBe(expected);
  });

  it('keeps its hashbang, its default exports and hoisting through a cycle of imports', () => {
    const files = {
      'a.mjs':
        '#!/usr/bin/env node\nimport b, { early } from "./b.mjs"; const k = 2;\nexport default function /* ( */ (x) { return x ?? k; }\nconsole.log(early, b.name, b());',
      'b.mjs':
        'import a from "./a.mjs"; export const early = a(1); export default () => a.name + a[Symbol.for("granum.scope")]()',
    };
    const folder = project(
      Object.fromEntries(Object.entries(files).map(([name, code]) => [name, noted(code)])),
    );
    const { stdout, stderr } = node(['a.mjs'], folder);
    expect(stdout + stderr).toBe('1 default default2\n');
  });

  it('gives random nested functions their old results, and notes that are enough to rebuild them', () => {
    const name = fc.constantFrom('a', 'b', 'c');
    const forms = [
      (p, body) => `{ const f = (${p}) => ${body}\n return see(f)`,
      (p, body) => `{ return see(f); function f(${p}) { return ${body}; }`,
      (p, body) => `{ return see(function () { { var ${p} = 7; } return ${body}; })`,
      (p, body) => `{ return see({ m(${p}) { return ${body}; }, ...{} }.m)`,
      (p, body) => `{ return see({ ["k" + 1]: (x) => { { let ${p} = 0; } return ${body}; } }.k1)`,
      (p, body) => `{ class C { static m({ ${p} = 4 }) { return ${body}; } } return see(C.m)`,
    ];
    const { term } = fc.letrec((tie) => ({
      term: fc.oneof(
        { maxDepth: 4 },
        name,
        fc.tuple(tie('term'), tie('term')).map(([x, y]) => `(${x} + 2 * ${y})`),
        fc
          .tuple(fc.constantFrom(...forms), name, tie('term'))
          .map(([form, p, body]) => `(() => ${form(p, body)} })()`),
      ),
    }));
    const outcome = (code, rebuild) => {
      const seen = [];
      const see = (body) => {
        seen.push(body.name, body.length);
        return rebuild(body, see)(seen.length);
      };
      return [new Function('see', code)(see), seen];
    };
    const fromNote = (body, see) => {
      const text = String(body).startsWith('m(') ? `{ ${body} }.m` : body;
      const values = listOf(body)?.() ?? [];
      return new Function('see', namesOf(body), `return ${text}`)(see, ...values);
    };
    fc.assert(
      fc.property(term, (text) => {
        const code = `const a = 2, b = 3, c = 5; return ${text}`;
        expect(outcome(noted(code), fromNote)).toEqual(outcome(code, (body) => body));
      }),
      { seed: 1, numRuns: EXHAUSTIVE ? 3000 : 150 },
    );
  });
});

it('leaves a file that is not JavaScript as it is, and says what to do', () => {
  const warnings = [];
  expect(transform('let a: number', 'a.ts', (text) => warnings.push(text))).toBeUndefined();
  expect(warnings).toEqual([expect.stringMatching(/cannot read a\.ts .*\(1:5\).*`exclude`/)]);
});

describe('the filter', () => {
  it("takes scripts, dependencies' too, and not Granum's own", () => {
    const taken = [
      '/a/b.tsx',
      '/a/node_modules/c/d.cjs',
      '/a/b.js?v=1',
      '/index.html?html-proxy&index=0.js',
    ];
    const left = [
      '/a/b.css',
      '/a/b.js?raw',
      '/a.vue?vue&type=style',
      '\0a.js',
      '/node_modules/granum/a.js',
      `${ROOT}dist/kernels/fem/index.js`,
    ];
    expect([...taken, ...left].filter(createFilter({}))).toEqual(taken);
  });

  it('follows include and exclude', () => {
    const filter = createFilter({ include: ['./src/**', /gl-matrix/g], exclude: '**/*.ui.js' });
    const taken = [`${process.cwd()}/src/a.js`, '/gl-matrix/a.js', '/gl-matrix/b.js'];
    expect([...taken, `${process.cwd()}/src/a.ui.js`, '/src/a.js'].filter(filter)).toEqual(taken);
    expect(() => createFilter({ exclude: [3] })).toThrow(/`exclude` takes globs/);
  });
});
