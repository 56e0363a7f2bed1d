import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { chromium } from 'playwright-core';
import { build, createLogger } from 'vite';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { ROOT } from '../support/programs.js';
import { EXHAUSTIVE } from '../support/system.js';
import { run } from './app/program.js';
import { HAS_CHROMIUM, ISOLATION, LAUNCH, serve } from './support.js';

const folder = mkdtempSync(join(tmpdir(), 'granum-page-'));
cpSync(join(ROOT, 'test/browser/app'), folder, { recursive: true });
mkdirSync(join(folder, 'node_modules'));
symlinkSync(ROOT, join(folder, 'node_modules/granum'), 'junction');
afterAll(() => rmSync(folder, { recursive: true }));

/** A production build with no plugin. Vite warns of each Node module that it meets. */
async function bundle(options = {}) {
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const customLogger = { ...createLogger('silent'), warn, warnOnce: warn };
  const settings = { chunkSizeWarningLimit: Infinity, ...options };
  const { output } = await build({
    root: folder,
    configFile: false,
    logLevel: 'warn',
    customLogger,
    build: settings,
  });
  return { warnings, output };
}

const textOf = (file) => String(file.code ?? file.source);

function bundleOf(...entries) {
  const input = join(folder, 'entry.js');
  const lines = entries.map(
    (name, k) => `import * as m${k} from '${name}'; globalThis.m${k} = m${k};`,
  );
  writeFileSync(input, lines.join('\n'));
  return bundle({ write: false, rollupOptions: { input } });
}

describe('a bundle', () => {
  it('of the core and its worker is under 175 kB gzipped, and loads the rest on demand', async () => {
    const { output } = await bundleOf('granum');
    const lazy = output.filter((file) => file.isDynamicEntry);
    expect(lazy.map(({ name }) => name).sort()).toEqual([
      'adapter',
      'built-in',
      'debug-mode',
      'engine',
      'run-tasks',
      'search',
      'workers',
    ]);
    const texts = output.filter((file) => !lazy.includes(file)).map(textOf);
    const bytes = texts.reduce((sum, text) => sum + gzipSync(text).length, 0);
    expect(bytes).toBeGreaterThan(50_000);
    expect(bytes).toBeLessThan(175_000);
  });

  it('of every entry point has no Node module', async () => {
    const libraries = [
      'webgpu',
      'mpi',
      'profiling',
      'projections',
      'tessellation',
      'fem',
      'array',
      'geometry',
    ];
    const { warnings, output } = await bundleOf(
      'granum',
      ...libraries.map((name) => `granum/${name}`),
    );
    expect(warnings).toEqual([]);
    expect(
      output
        .map(textOf)
        .join('')
        .match(/(from|import\(?) ?["'`]node:\w+|piscina/g),
    ).toBeNull();
  });
});

describe.runIf(HAS_CHROMIUM && EXHAUSTIVE)('a minified program in Chromium', () => {
  let browser, expected;
  beforeAll(async () => {
    expect((await bundle()).warnings).toEqual([]);
    browser = await chromium.launch(LAUNCH);
    expected = await run({ space: 'serial', codegen: 'js' });
  });
  afterAll(() => browser?.close());

  async function inPage(headers, options = {}, log = []) {
    const server = await serve(
      join(folder, 'dist'),
      typeof headers === 'function' ? headers : () => headers,
    );
    const page = await browser.newPage();
    onTestFinished(() => (server.close(), page.close()));
    page.on('console', (message) => log.push(message.text()));
    await page.goto(`${server.url}#${JSON.stringify(options)}`);
    let outcome;
    while (!(outcome = await page.evaluate('globalThis.outcome'))) await sleep(50);
    if (outcome.error) throw new Error(outcome.error);
    return outcome;
  }

  it.each(['wasm', 'js'])(
    "runs on Web Workers by default when isolated, with Node's bits, on %s",
    async (codegen) => {
      const result = await inPage(ISOLATION, { threads: 2, codegen });
      expect(result).toMatchObject({
        space: 'threads',
        threads: 2,
        generator: codegen,
        numbers: expected.numbers,
      });
      expect(result.failure).toMatch(/^KernelError: "far" .*index is 1\d{6}/);
    },
  );

  it('runs on serial with SIMD by default when not isolated', async () => {
    expect(await inPage({})).toMatchObject({
      space: 'serial',
      generator: 'wasm',
      vectorized: true,
      numbers: expected.numbers,
    });
  });

  it('runs on webgpu without isolation', async () => {
    const { generator, numbers } = await inPage({}, { space: 'webgpu' });
    expect(generator).toBe('wgsl');
    expect(numbers).toEqual(expected.numbers.map((value) => expect.closeTo(value, 4)));
  });

  it('loads debug mode when it is asked for', async () => {
    expect(await inPage({}, { debug: true })).toMatchObject({ generator: 'debug' });
  });

  it('names the two headers when asked for threads without them', async () => {
    await expect(inPage({}, { space: 'threads' })).rejects.toThrow(
      /Cross-Origin-Opener-Policy: same-origin.*Cross-Origin-Embedder-Policy: require-corp/,
    );
  });

  it("says so when the worker's script lacks the headers", async () => {
    await expect(inPage((path) => (path === '/' ? ISOLATION : {}), { threads: 2 })).rejects.toThrow(
      /cannot start its workers.*serve it with the page's two headers/,
    );
  });

  it.each(["'self'", "'self' 'wasm-unsafe-eval'"])(
    'names the fix under script-src %s',
    async (sources) => {
      await expect(inPage({ 'Content-Security-Policy': `script-src ${sources}` })).rejects.toThrow(
        /code generation is forbidden.*add 'unsafe-eval'/,
      );
    },
  );

  it("prints the built-in tools' reports to the console", async () => {
    const log = [];
    await inPage({}, { tools: 'timer,stats,trace,memory' }, log);
    for (const part of [
      /^fill +for +wasm +1 /m,
      /^runs /m,
      /trace: wrote blob:/,
      /high-water mark/,
    ])
      expect(log.join('\n')).toMatch(part);
  });
});
