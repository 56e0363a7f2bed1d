import { rmSync } from 'node:fs';
import granum from 'granum/plugin';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { HAS_CHROMIUM, LAUNCH, serve } from '../browser/support.js';
import { ROOT } from '../support/programs.js';
import { EXHAUSTIVE } from '../support/system.js';
import { BUNDLERS, application, bundle } from './support.js';

describe.runIf(HAS_CHROMIUM && EXHAUSTIVE)('a program with no capture lists, in Chromium', () => {
  let browser, folder;
  beforeAll(async () => {
    folder = application();
    browser = await chromium.launch(LAUNCH);
  });
  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true });
  });

  async function expectPlainResults(url) {
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    const failure = new Promise((_, reject) => page.on('pageerror', reject));
    await Promise.race([failure, page.goto(url)]);
    const outcome = await Promise.race([failure, page.waitForFunction('globalThis.outcome')]);
    const { plain, compiled } = await outcome.jsonValue();
    expect(Object.keys(plain).length).toBeGreaterThan(10);
    for (const [name, numbers] of Object.entries(plain)) {
      const close = numbers.map((value) => expect.closeTo(value, 11));
      expect.soft(compiled[name], `${name}: ${compiled[name]}`).toEqual(close);
    }
  }

  it.each(BUNDLERS)('gives the plain results from %s', async (bundler) => {
    const { out, warnings } = await bundle(bundler, folder, 'main.js');
    expect.soft(warnings.join('\n')).toBe('');
    const server = await serve(out, () => ({}));
    onTestFinished(server.close);
    await expectPlainResults(server.url);
  });

  it("gives them from Vite's server, which bundles dependencies ahead", async () => {
    const { createServer } = await import('vite');
    const server = await createServer({
      root: folder,
      configFile: false,
      logLevel: 'error',
      plugins: [granum.vite()],
      optimizeDeps: { include: ['granum'] },
      server: { host: '127.0.0.1', port: 0, fs: { allow: [folder, ROOT] } },
    });
    onTestFinished(() => server.close());
    await expectPlainResults((await server.listen()).resolvedUrls.local[0]);
  });
});
