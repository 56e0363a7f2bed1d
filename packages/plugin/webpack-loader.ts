// The plugin in webpack. unplugin's own loader would drop the source map, or that of an earlier loader.

import type { LoaderContext } from 'webpack';
import { transform } from './transform.js';

type Rest = Parameters<LoaderContext<unknown>['callback']>;

/** Adds the notes to a module, after every other loader. */
export default function load(
  this: LoaderContext<unknown>,
  code: string,
  map?: Rest[2],
  meta?: Rest[3],
): void {
  const warn = (message: string): void => this.emitWarning(new Error(message));
  // A script can also be an asset, such as one that is imported for its text.
  const isCode = this._module?.type.startsWith('javascript') ?? true;
  const noted = isCode ? transform(code, this.resourcePath, warn) : undefined;
  if (!noted) return this.callback(null, code, map, meta);
  const earlier = typeof map === 'string' ? map : map ? JSON.stringify(map) : undefined;
  this.callback(null, noted.code, this.sourceMap ? JSON.parse(noted.map(earlier)) : undefined);
}
