// `granum/plugin`. Its types name no bundler's, so that they compile whichever one is installed.

import { bundlers } from '../plugin/bundlers.js';
import type { PluginOptions } from '../plugin/filter.js';

export type { FilePatterns, PluginOptions } from '../plugin/filter.js';

/**
 * The plugin for Vite's builds and its development server. It notes what each function takes from
 * its scope, so that workunits and their helpers need no capture lists.
 *
 * @example export default defineConfig({ plugins: [granum.vite()] });
 */
export function vite(options: PluginOptions = {}): { name: string } {
  return bundlers.vite(options) as { name: string };
}

/** The plugin for Rollup. It runs after the others, wherever it is in the list. */
export function rollup(options: PluginOptions = {}): { name: string } {
  return bundlers.rollup(options) as { name: string };
}

/** The plugin for esbuild. It goes last in the list, as only one plugin can load a file. */
export function esbuild(options: PluginOptions = {}): {
  name: string;
  setup(build: object): void | Promise<void>;
} {
  return bundlers.esbuild(options);
}

/** The plugin for webpack 5. It runs after every loader. */
export function webpack(options: PluginOptions = {}): { apply(compiler: object): void } {
  return bundlers.webpack(options);
}

/** The four plugins, as in `granum.vite()`. */
const granum = { vite, rollup, esbuild, webpack };

export default granum;
