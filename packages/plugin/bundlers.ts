// Puts the transform into each bundler, at a point where the source has become JavaScript.

import { fileURLToPath } from 'node:url';
import { createUnplugin, type UnpluginOptions } from 'unplugin';
import type { Plugin, UserConfig } from 'vite';
import { setUpEsbuild } from './esbuild.js';
import { createFilter, withSlashes, type Filter, type PluginOptions } from './filter.js';
import { transform } from './transform.js';

const LOADER = fileURLToPath(new URL('./webpack-loader.js', import.meta.url));

type Hook = (
  this: { warn(message: string): void },
  code: string,
  id: string,
) => { code: string; map: string } | undefined;

/** The hook of Rollup, and of Vite and Rolldown, which share its interface. */
function hookFor(filter: Filter): Hook {
  return function (code, id) {
    const noted = filter(id) ? transform(code, id, (message) => this.warn(message)) : undefined;
    return noted && { code: noted.code, map: noted.map() };
  };
}

/** Vite's development server bundles dependencies ahead, and a build bundles each worker apart. */
function forVite(options: PluginOptions, filter: Filter): Partial<Plugin> {
  let cache: string | undefined;
  const hook = hookFor((id) => !(cache && withSlashes(id).startsWith(cache)) && filter(id));
  // Vite bundles dependencies again when the name of one of their plugins changes.
  const name = `granum(${String(options.include ?? '')};${String(options.exclude ?? '')})`;
  const inner: Plugin = { name, enforce: 'post', transform: hookFor(filter) };
  return {
    enforce: 'post',
    transform: hook,
    config(this: { meta?: object } | void): UserConfig {
      const hasRolldown = this && this.meta && 'rolldownVersion' in this.meta;
      const optimizeDeps = hasRolldown
        ? {
            rolldownOptions: {
              plugins: [{ name, transform: { order: 'post', handler: hookFor(filter) } as const }],
            },
          }
        : { esbuildOptions: { plugins: [{ ...bundlers.esbuild(options), name }] } };
      return { optimizeDeps, worker: { plugins: () => [inner] } };
    },
    configResolved({ cacheDir }) {
      cache = `${withSlashes(cacheDir)}/deps`;
    },
  };
}

/** The plugin for each bundler. */
export const bundlers = createUnplugin((options: PluginOptions = {}): UnpluginOptions => {
  const filter = createFilter(options);
  return {
    name: 'granum',
    vite: forVite(options, filter),
    rollup: { transform: { order: 'post', handler: hookFor(filter) } },
    esbuild: { setup: (build) => setUpEsbuild(build, filter) },
    webpack({ options: { module } }) {
      const use = ({ resource = '', resourceQuery = '' }): string[] =>
        filter(resource + resourceQuery) ? [LOADER] : [];
      module.rules.unshift({ enforce: 'post', use });
    },
  };
});
