// One program goes through the real tools that rewrite functions, and must print the same.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { View, capture, parallelFor } from 'granum';
import { WGS84 } from 'granum/projections';
import { createInstrumenter } from 'istanbul-lib-instrument';
import { minify } from 'terser';
import { describe, expect, it } from 'vitest';
import { expectAsJavaScript, fromText, range } from '../../support/oracle.js';
import { ROOT, node, project, scratchFolder } from '../../support/programs.js';
import { EXHAUSTIVE } from '../../support/system.js';

const FILES = {
  'package.json': '{ "type": "module" }',
  'helpers.ts': `
    import { capture } from 'granum';
    export const PERIOD = 7;
    export const wrap = capture(() => [PERIOD], (x: number) => x - PERIOD * Math.floor(x / PERIOD));
    export function split(x: number, weight = 2) {
      if (x < 0) return { whole: 0, rest: x };
      return { whole: Math.floor(x) * weight, rest: x % 1 };
    }`,
  'main.ts': `
    import { View, RangePolicy, capture, initialize, parallelFor, parallelReduce, MinLoc } from 'granum';
    import { wrap, split } from './helpers.js';
    class Shift {
      static captures = () => [wrap];
      constructor(readonly y: any, private readonly by: number) {}
      get twice() { return this.by * 2; }
      get first() { return [this.by][0]; }
      run(i: number) { this.y[i] = wrap(this.y[i] + this.twice + this.first); }
    }
    const workunit = capture(() => [wrap, split], (i: number, { x, y }: any) => {
      function square(v: number) { return v * v; }
      const half = (v: number) => v / 2;
      const { whole, rest } = split(x[i]);
      let done = false, sum = 0, last;
      for (var k = 0; k < i && !done; k++) {
        if (k % 2) continue;
        sum += square(k);
        if (sum > 500) done = true;
        last = k;
      }
      switch (i % 3) { case 0: sum += 1; break; case 1: sum = half(sum); break; default: if (rest > 0.3) sum--; }
      const point = { a: wrap(sum), b: last === undefined ? 0 : last };
      if (whole > 4) point.a += 1;
      y[i] = point.a + point.b + whole;
    });
    async function main() {
      await initialize({ threads: 2 });
      const data = Array.from({ length: 37 }, (_, i) => i * 0.75 - 3);
      const [y, plain] = [View.zeros([37]), data.slice()];
      parallelFor(new RangePolicy(0, 37, { chunkSize: 8 }), workunit, { x: View.from(data), y });
      parallelFor(37, new Shift(y, 1.5));
      for (let i = 0; i < 37; i++) { workunit(i, { x: data, y: plain }); new Shift(plain, 1.5).run(i); }
      const least = await parallelReduce(37, (i, m, { y }) => y[i] < m.value ? { value: y[i], index: i } : m, { y }, MinLoc);
      const sines = await parallelReduce(37, (i, sum) => sum + Math.sin(i) ** 2 + Math.cos(i) ** 2);
      const agrees = String(await y.toArray()) === String(plain) && least.value === Math.min(...plain);
      console.log(agrees, Math.round(sines));
    }
    main();`,
};

function bundle(folder, options) {
  const { outputFiles } = buildSync({
    entryPoints: [join(folder, 'main.ts')],
    bundle: true,
    write: false,
    platform: 'node',
    format: 'esm',
    external: ['granum'],
    logLevel: 'silent',
    ...options,
  });
  return outputFiles[0].text;
}

function run(folder, code, name = 'bundle.mjs') {
  writeFileSync(join(folder, name), code);
  const { stdout, stderr } = node([name], folder);
  return stdout + stderr;
}

const instrument = (code) =>
  createInstrumenter({ esModules: true }).instrumentSync(code, 'main.js');

const TOOLS = {
  'esbuild, minified': (folder) => bundle(folder, { minify: true }),
  'esbuild, minified with names kept': (folder) =>
    bundle(folder, { minify: true, keepNames: true }),
  terser: async (folder) =>
    (await minify(bundle(folder), { module: true, compress: { passes: 3 } })).code,
  istanbul: (folder) => instrument(bundle(folder)),
  'istanbul and terser': async (folder) =>
    (await minify(instrument(bundle(folder)), { module: true })).code,
  'esbuild, with Granum in the bundle': (folder) =>
    bundle(folder, { minify: true, keepNames: true, external: [] }),
};

describe('a program whose text a tool rewrote', () => {
  it.each(Object.keys(TOOLS).slice(0, EXHAUSTIVE ? undefined : 2))(
    'runs after %s',
    async (tool) => {
      const folder = project(FILES);
      expect(run(folder, await TOOLS[tool](folder))).toBe('true 37\n');
    },
  );

  it('runs under tsx', () => {
    const { stdout, stderr } = node(
      [join(ROOT, 'node_modules/tsx/dist/cli.mjs'), 'main.ts'],
      project(FILES),
    );
    expect(stdout + stderr).toBe('true 37\n');
  });

  it('runs as CommonJS, where imports become `(0, m.f)(…)`', () => {
    const folder = project(FILES);
    const helpers = bundle(folder, {
      entryPoints: [join(folder, 'helpers.ts')],
      format: 'cjs',
      external: [],
    });
    writeFileSync(join(folder, 'package.json'), '{}');
    writeFileSync(join(folder, 'helpers.js'), helpers);
    const main = bundle(folder, { format: 'cjs', external: ['./helpers.js'] });
    expect(main).toContain('(0, import_helpers.wrap)(');
    expect(run(folder, main, 'bundle.cjs')).toBe('true 37\n');
  });

  it('says what to mark external when a bundle has no worker file', () => {
    const output = run(scratchFolder(), bundle(project(FILES), { external: [] }));
    expect(output).toContain('mark `granum` as external');
  });

  it("resolves vitest's own imports through the capture list", async () => {
    const y = View.zeros([3]);
    const workunit = capture(
      () => [y, WGS84],
      (i) => {
        y[i] = WGS84.semiMajorAxis * i;
      },
    );
    expect(String(workunit)).toMatch(/__vi\w+_import_\d+__\.WGS84/);
    parallelFor(3, workunit);
    expect(await y.toArray()).toEqual([0, 6378137, 12756274]);
  });

  it("compiles a minifier's idioms, and names that the emitters use", async () => {
    const text =
      'function($,fn){var slots,run=!0,v0=void 0,fail;return $>0&&(slots=2,run=!1),fail=(v0=fn+1)*2,run?fail:v0+slots}';
    await expectAsJavaScript(
      fromText(text),
      range(20, (i) => i - 5),
    );
  });
});
