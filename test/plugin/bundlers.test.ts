import { readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import granum, * as named from 'granum/plugin';
import { afterAll, describe, expect, it } from 'vitest';
import { project } from '../support/programs.js';
import { EXHAUSTIVE } from '../support/system.js';
import { application, bundle } from './support.js';

const SCOPE = Symbol.for('granum.scope');
const folder = application();
afterAll(() => rmSync(folder, { recursive: true }));

const SOURCES = {
  'small.tsx': `import { wrap } from './helpers.ts';
import { late } from './late.js';
interface Unused { a: number }
const React = { createElement: (tag: string, _: unknown, text: number) => tag + text };
const view = (x: number): string => <b>{wrap(x)}</b>, first = () => view(370) + 'typed mark';
Object.assign(globalThis, { first, again: first, view, wrap, late });`,
  'late.js': `let k = 1; export const late = [() => k++, () => k + 'plain mark'];`,
};
for (const [name, text] of Object.entries(SOURCES)) writeFileSync(join(folder, name), text);
writeFileSync(join(folder, 'tsconfig.json'), '{ "compilerOptions": { "jsx": "react" } }');

function globalsOf(code) {
  const globals = {};
  runInNewContext(code, globals);
  return globals;
}

it('exports each plugin by name and on the default', () => {
  expect({ ...named }).toEqual({ ...granum, default: granum });
  expect(Object.keys(granum)).toEqual(['vite', 'rollup', 'esbuild', 'webpack']);
});

describe.each(EXHAUSTIVE ? ['esbuild', 'vite', 'rollup', 'webpack'] : ['esbuild', 'vite'])(
  '%s',
  (bundler) => {
    let built;
    const small = () => (built ??= bundle(bundler, folder, 'small.tsx'));

    it('notes TypeScript and JSX', async () => {
      const { code, warnings } = await small();
      const { first, view, wrap } = globalsOf(code);
      expect(warnings).toEqual([]);
      expect(first()).toBe('b10typed mark');
      expect(first[SCOPE]()).toEqual([view]);
      expect(wrap[SCOPE]()).toEqual([360]);
    });

    it('maps what follows a note to its line and column', async () => {
      const { code, map } = await small();
      const place = (text, mark) => {
        const lines = text.slice(0, text.indexOf(mark) - 1).split('\n');
        return [lines.length - 1, lines.at(-1).length];
      };
      for (const [name, mark] of [
        ['small.tsx', 'typed mark'],
        ['late.js', 'plain mark'],
      ]) {
        const entry = new SourceMap(map).findEntry(...place(code, mark));
        expect([entry.originalLine, entry.originalColumn]).toEqual(place(SOURCES[name], mark));
        expect(entry.originalSource).toContain(name);
        expect(map.sourcesContent).toContain(SOURCES[name]);
      }
    });

    it('still drops unused arrow functions, classes and records', async () => {
      const { code } = await small();
      const kept = bundler === 'rollup' ? null : ['unused declaration'];
      expect(code.match(/unused \w+/g)).toEqual(kept);
    });

    it('leaves out what is excluded', async () => {
      const { code } = await bundle(bundler, folder, 'small.tsx', { exclude: '**/helpers.ts' });
      const { first, wrap } = globalsOf(code);
      expect([SCOPE in first, SCOPE in wrap]).toEqual([true, false]);
    });
  },
);

it("notes a worker of the application's own, which Vite bundles apart", async () => {
  writeFileSync(join(folder, 'start.js'), `new Worker(new URL('./small.tsx', import.meta.url));`);
  const assets = join((await bundle('vite', folder, 'start.js')).out, 'assets');
  const worker = readdirSync(assets).find((name) => name.endsWith('.js'));
  expect(globalsOf(readFileSync(join(assets, worker), 'utf8')).wrap[SCOPE]()).toEqual([360]);
});

it('leaves to esbuild its loaders, its tsconfig.json, disabled modules and exported types', async () => {
  const root = project({
    'package.json': '{ "browser": { "./server.js": false, "sockets": false } }',
    'tsconfig.json': '{ "compilerOptions": { "useDefineForClassFields": false } }',
    'server.js': 'let k = 1; exports.f = () => k;',
    'node_modules/sockets.js': 'let k = 1; exports.f = () => k;',
    'text.mjs': 'let k; () => k',
    'types.ts': 'export interface T {}',
    'again.ts': `export { T } from './types'; let k = 1; export class C { x: number; m() { return k++; } }`,
    'main.ts': `import text from './text.mjs'; import { C } from './again';
      globalThis.result = [text, Object.keys(new C()), Object.keys({ ...require('./server.js'), ...require('sockets') })];`,
  });
  const { outputFiles } = await build({
    entryPoints: [join(root, 'main.ts')],
    bundle: true,
    write: false,
    loader: { '.mjs': 'text' },
    plugins: [granum.esbuild()],
  });
  expect(globalsOf(outputFiles[0].text).result).toEqual(['let k; () => k', [], []]);
});
