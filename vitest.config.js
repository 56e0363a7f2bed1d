import { existsSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path) => fileURLToPath(new URL(path, import.meta.url));

/** The tests get the built files, which users get, and which Node loads far faster than Vite. */
const builtFiles = {
  name: 'built-files',
  enforce: 'pre',
  resolveId(path, importer) {
    if (/^granum(\/|$)/.test(path)) return fileURLToPath(import.meta.resolve(path));
    if (!path.startsWith('../') || !importer) return undefined;
    const built = source(`dist/${relative(source('.'), resolve(dirname(importer), path))}`);
    return existsSync(built) ? built : undefined;
  },
};

/** These share a process, whose compiler is then warm. `batches` registers a projection for good. */
const SHARING = 'test/{algorithms,compiler,conformance,kernels,tools}/**/!(batches).test.ts';

export default defineConfig({
  plugins: [builtFiles],
  test: {
    projects: [
      {
        extends: true,
        test: {
          name: 'shared',
          include: [SHARING],
          isolate: false,
          setupFiles: 'test/support/reset.ts',
        },
      },
      {
        extends: true,
        test: { name: 'alone', include: ['test/**/*.test.ts'], exclude: [SHARING] },
      },
    ],
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: process.env.EXHAUSTIVE ? 600_000 : 120_000,
    hookTimeout: 60_000,
    maxWorkers: '100%',
    env: {
      // No test goes online, and with this set each Node process first reads all certificates.
      NODE_EXTRA_CA_CERTS: '',
      GRANUM_ADAPTER: process.env.GRANUM_ADAPTER ?? 'swiftshader',
      GRANUM_CACHE_DIR: source('node_modules/.cache/granum'),
    },
  },
});
