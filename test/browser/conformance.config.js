// Runs the conformance suite in Chromium, against the core as Vite bundles and minifies it.

import { join } from 'node:path';
import { playwright } from '@vitest/browser-playwright';
import { build } from 'vite';
import { defineConfig } from 'vitest/config';
import { fileURLToPath } from 'node:url';
import { ISOLATION, LAUNCH } from './support.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const outDir = join(root, 'out/browser');

await build({
  root,
  configFile: false,
  base: './',
  logLevel: 'error',
  build: {
    outDir,
    rollupOptions: {
      input: join(root, 'dist/packages/granum/browser.js'),
      preserveEntrySignatures: 'strict',
      output: { entryFileNames: 'granum.js' },
    },
  },
});

// The suite chooses its seeds by these.
const { FIRST_SEED, KERNELS } = process.env;

export default defineConfig({
  root,
  define: { 'process.env': JSON.stringify({ FIRST_SEED, KERNELS }) },
  server: { headers: ISOLATION },
  optimizeDeps: { include: ['fast-check', 'acorn'] },
  resolve: {
    alias: [
      { find: /^granum$/, replacement: join(outDir, 'granum.js') },
      { find: /^\.(\.\/support)?\/system\.js$/, replacement: join(root, 'test/browser/system.ts') },
    ],
  },
  test: {
    include: ['test/conformance/*.test.ts'],
    // It forces schedules through a module that the bundle does not export.
    exclude: ['test/conformance/random-schedules.test.ts'],
    testTimeout: 600_000,
    hookTimeout: 60_000,
    fileParallelism: false,
    browser: {
      enabled: true,
      headless: true,
      screenshotFailures: false,
      api: { host: '127.0.0.1' },
      provider: playwright({ launchOptions: LAUNCH }),
      instances: [{ browser: 'chromium' }],
    },
  },
});
