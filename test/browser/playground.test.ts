import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { createServer } from 'vite';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ROOT } from '../support/programs.js';
import { EXHAUSTIVE } from '../support/system.js';
import { HAS_CHROMIUM, LAUNCH } from './support.js';

describe.skipIf(!HAS_CHROMIUM)('the playground', () => {
  let server, browser, page;
  const failures = [];
  beforeAll(async () => {
    const root = join(ROOT, 'examples/playground');
    server = await (
      await createServer({ root, logLevel: 'error', server: { port: 0, watch: null } })
    ).listen();
    browser = await chromium.launch(LAUNCH);
    page = await browser.newPage();
    page.setDefaultTimeout(100_000);
    page.on('pageerror', (error) => failures.push(error));
    await page.goto(server.resolvedUrls.local[0]);
    await page.getByText('threads, wasm').waitFor();
  }, 120_000);
  afterAll(() => Promise.all([browser?.close(), server?.close()]));

  const colourAt = (x, y) =>
    page.$eval('#map', (map, at) => [...map.getContext('2d').getImageData(...at, 1, 1).data], [
      x,
      y,
    ]);
  const OCEAN = [0xa9, 0xcb, 0xe3, 255];

  it('listens on loopback alone', () => {
    expect(server.httpServer.address().address).toBe('127.0.0.1');
  });

  it('runs an edited workunit on each space, and shows its code and its sum', async () => {
    await page.selectOption('#items', '10000');
    await page.fill('#source', '(i, sum, { x, n }) => sum + 84 * x[i] / n');
    for (const [space, code] of [
      ['serial', '(module'],
      ...(EXHAUSTIVE ? [['webgpu', '@compute']] : []),
      ['threads', '(module'],
    ]) {
      await page.selectOption('#space', space);
      await page
        .locator('#timings tr:first-child', { hasText: new RegExp(`^${space}.*42.00000000`) })
        .waitFor();
      expect(await page.textContent('#code')).toContain(code);
    }
  });

  it("shows a kernel's error as text", async () => {
    await page.fill('#source', '(i, { y }) => { y[i] = missing; /* <b>x</b> */ }');
    await page.click('#run');
    await page
      .getByRole('alert')
      .getByText(/uses `missing`[^]*<b>x<\/b>/)
      .waitFor();
  });

  it('turns the globe under a drag, and changes the projection', async () => {
    // The Gulf of Guinea at first, and then the Congo.
    expect(await colourAt(403, 284)).toEqual(OCEAN);
    const { x, y, width, height } = await page.locator('#map').boundingBox();
    await page.mouse.move(x + width / 2, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x + width * (0.5 - 20 / 360), y + height / 2);
    await page.mouse.up();
    await page.getByText('Turned by 20° east').waitFor();
    expect(await colourAt(403, 284)).not.toEqual(OCEAN);
    expect((await colourAt(60, 270))[3]).toBe(255);
    await page.selectOption('#projection', { label: 'Orthographic' });
    await expect.poll(async () => (await colourAt(60, 270))[3], { timeout: 60_000 }).toBe(0);
    expect(failures).toEqual([]);
  });
});
