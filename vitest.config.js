import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path) => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^granum$/, replacement: source('packages/granum/index.ts') },
      { find: /^granum\/(webgpu|profiling|mpi)$/, replacement: source('packages/granum/$1.ts') },
      { find: /^granum\/(\w+)$/, replacement: source('kernels/$1/index.ts') },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: process.env.EXHAUSTIVE ? 600_000 : 120_000,
    hookTimeout: 60_000,
    maxWorkers: '100%',
    env: {
      GRANUM_ADAPTER: process.env.GRANUM_ADAPTER ?? 'swiftshader',
      GRANUM_CACHE_DIR: source('node_modules/.cache/granum'),
    },
  },
});
