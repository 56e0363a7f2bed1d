import { existsSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path) => fileURLToPath(new URL(path, import.meta.url));

/** The built form of a source file that a test names. The tests' own modules have none. */
function built(path, importer) {
  const file = relative(source('.'), resolve(dirname(importer), path));
  const inDist = source(`dist/${file}`);
  return existsSync(inDist) ? inDist : source(file.replace(/\.js$/, '.ts'));
}

export default defineConfig({
  // The tests get the built files, which are what users get, and which Node loads far faster than Vite.
  resolve: {
    alias: [
      { find: /^granum$/, replacement: source('dist/packages/granum/index.js') },
      {
        find: /^granum\/(webgpu|profiling|mpi)$/,
        replacement: source('dist/packages/granum/$1.js'),
      },
      { find: /^granum\/(\w+)$/, replacement: source('dist/kernels/$1/index.js') },
      {
        find: /^((?:\.\.\/)+.*\.js)$/,
        replacement: '$1',
        customResolver: built,
      },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: process.env.EXHAUSTIVE ? 600_000 : 120_000,
    hookTimeout: 60_000,
    maxWorkers: '100%',
    env: {
      GRANUM_ADAPTER: process.env.GRANUM_ADAPTER ?? 'swiftshader',
      GRANUM_CACHE_DIR: source('node_modules/.cache/granum'),
    },
  },
});
