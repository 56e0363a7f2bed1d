// Which modules get notes.

import { isAbsolute, posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import picomatch from 'picomatch';

/** Globs, which start at the working directory unless they start with `**`, or regular expressions. */
export type FilePatterns = string | RegExp | readonly (string | RegExp)[];

/** The options of the plugin. Patterns are matched against a file's whole path, with `/` in it. */
export interface PluginOptions {
  /** Only these files get notes. The default is every script, dependencies included. */
  readonly include?: FilePatterns;
  /** These files get none, even if `include` names them. */
  readonly exclude?: FilePatterns;
}

/** Tests a module's id, which is its path and perhaps a query. */
export type Filter = (id: string) => boolean;

/** A path with `/` between its parts, on every system. */
export const withSlashes = (path: string): string => path.replaceAll('\\', '/');

const SCRIPT = /\.([cm]?[jt]sx?|vue|svelte)$/;
const NOT_CODE = /(^|&)(raw|url|type=(style|custom))(&|$)/;

/** Granum's own functions have capture lists. It may be linked, and so not in node_modules. */
const OWN = ['../', '../../kernels/'].map((path) =>
  withSlashes(fileURLToPath(new URL(path, import.meta.url))),
);

function matcher(patterns: FilePatterns, option: string): Filter {
  const tests = [patterns].flat().map((pattern): Filter => {
    if (pattern instanceof RegExp) return (path) => path.search(pattern) >= 0;
    if (typeof pattern !== 'string' || !pattern) {
      throw new TypeError(`The plugin's \`${option}\` takes globs and regular expressions.`);
    }
    const isWhole = pattern.startsWith('**') || isAbsolute(pattern);
    const base = withSlashes(process.cwd()).replace(/[()[\]{}*?!+@]/g, '\\$&');
    const glob = isWhole ? withSlashes(pattern) : posix.join(base, pattern);
    const matches = picomatch(glob, { dot: true });
    return (path) => matches(path);
  });
  return (path) => tests.some((test) => test(path));
}

/** The filter for these options. */
export function createFilter({ include = /^/, exclude = [] }: PluginOptions): Filter {
  const isIncluded = matcher(include, 'include');
  const isExcluded = matcher(exclude, 'exclude');
  return (id) => {
    const [path, query = ''] = withSlashes(id).split('?');
    // The script of a page or of a component has its language at the end of the query.
    const isScript = (SCRIPT.test(path) || SCRIPT.test(query)) && !NOT_CODE.test(query);
    const isOwn = path.includes('/node_modules/granum/') || OWN.some((own) => path.startsWith(own));
    return isScript && !isOwn && !id.startsWith('\0') && isIncluded(path) && !isExcluded(path);
  };
}
