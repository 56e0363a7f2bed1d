import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  renameSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as esbuild from 'esbuild';
import granum from 'granum/plugin';
import { ROOT } from '../support/programs.js';

/** A copy of the application, with its dependencies installed. */
export function application() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'granum-plugin-')));
  cpSync(join(ROOT, 'test/plugin/app'), folder, { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/granum'), 'junction');
  renameSync(join(folder, 'legacy'), join(folder, 'node_modules/legacy'));
  for (const name of ['gl-matrix', 'd3-ease']) {
    cpSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name), {
      recursive: true,
    });
  }
  writeFileSync(
    join(folder, 'loader.cjs'),
    `const { transformSync } = require(${JSON.stringify(join(ROOT, 'node_modules/esbuild'))});
    module.exports = function (text) {
      const { code, map } = transformSync(text, { loader: 'tsx', sourcemap: true, sourcefile: this.resourcePath });
      this.callback(null, code, JSON.parse(map));
    };`,
  );
  return folder;
}

/** Each writes a minified `main.js` and its map to `out`, and returns the warnings. */
const BUILDS = {
  async esbuild(entry, out, options) {
    const { warnings } = await esbuild.build({
      entryPoints: { main: entry },
      outdir: out,
      bundle: true,
      format: 'esm',
      minify: true,
      sourcemap: true,
      logLevel: 'silent',
      plugins: [granum.esbuild(options)],
    });
    return warnings;
  },

  async vite(entry, out, options) {
    const { build, createLogger } = await import('vite');
    const warnings = [];
    const warn = (message) => warnings.push(message);
    await build({
      root: join(entry, '..'),
      configFile: false,
      customLogger: { ...createLogger('silent'), warn, warnOnce: warn },
      logLevel: 'warn',
      plugins: [granum.vite(options)],
      build: {
        outDir: out,
        sourcemap: true,
        chunkSizeWarningLimit: Infinity,
        rollupOptions: { input: entry, output: { entryFileNames: 'main.js' } },
      },
    });
    return warnings;
  },

  async rollup(entry, out, options) {
    const { rollup } = await import('rollup');
    const { nodeResolve } = await import('@rollup/plugin-node-resolve');
    const { default: commonjs } = await import('@rollup/plugin-commonjs');
    const { minify } = await import('terser');
    const compile = {
      name: 'compile',
      transform: (code, id) =>
        /\.tsx?$/.test(id) ? esbuild.transform(code, { loader: 'tsx', sourcemap: true }) : null,
      renderChunk: (code) => minify(code, { module: true, sourceMap: true }),
    };
    const warnings = [];
    const bundle = await rollup({
      input: entry,
      plugins: [granum.rollup(options), nodeResolve({ browser: true }), commonjs(), compile],
      onwarn: ({ message }) => warnings.push(message),
    });
    await bundle.write({ dir: out, entryFileNames: 'main.js', sourcemap: true });
    return warnings;
  },

  async webpack(entry, out, options, optimization = {}) {
    const { default: webpack } = await import('webpack');
    const settings = {
      mode: 'production',
      context: join(entry, '..'),
      entry,
      output: { path: out },
      devtool: 'source-map',
      performance: false,
      optimization,
      module: { rules: [{ test: /\.tsx?$/, loader: join(entry, '../loader.cjs') }] },
      plugins: [granum.webpack(options)],
    };
    const stats = await new Promise((resolve, reject) =>
      webpack(settings, (error, result) => (error ? reject(error) : resolve(result))),
    );
    const { errors, warnings } = stats.toJson({ all: false, errors: true, warnings: true });
    return [...errors, ...warnings].map(({ message }) => message);
  },

  'webpack, module by module': (entry, out, options) =>
    BUILDS.webpack(entry, out, options, { concatenateModules: false, minimize: false }),
};

export const BUNDLERS = Object.keys(BUILDS);

/** Bundles an entry of the application into a new folder, with a page that loads it. */
export async function bundle(bundler, folder, entry, options) {
  const out = mkdtempSync(join(folder, 'out-'));
  const warnings = await BUILDS[bundler](join(folder, entry), out, options);
  cpSync(join(folder, 'index.html'), join(out, 'index.html'));
  const read = (name) => readFileSync(join(out, name), 'utf8');
  return { out, warnings, code: read('main.js'), map: JSON.parse(read('main.js.map')) };
}
