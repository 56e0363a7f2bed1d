// The plugin in esbuild, which hands over files as they are on disk and has no step after loading.

import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import type { BuildOptions, Loader, PartialMessage, PluginBuild } from 'esbuild';
import { trackDisabled } from './browser-field.js';
import type { Filter } from './filter.js';
import { transform } from './transform.js';

/** The options that decide what TypeScript and JSX mean. */
const DIALECT = [
  'absWorkingDir',
  'tsconfig',
  'tsconfigRaw',
  'jsx',
  'jsxDev',
  'jsxFactory',
  'jsxFragment',
  'jsxImportSource',
  'jsxSideEffects',
] as const;

/** Has esbuild compile one file under its tsconfig.json, following any source map that it names. */
async function compile(
  { esbuild, initialOptions }: PluginBuild,
  file: string,
  loader: Loader,
): Promise<{ code: string; map?: string } | undefined> {
  const dialect: BuildOptions = Object.fromEntries(
    DIALECT.map((key) => [key, initialOptions[key]]),
  );
  const built = esbuild.build({
    ...dialect,
    entryPoints: [file],
    outfile: `${file}.js`,
    loader: { [extname(file)]: loader },
    supported: { decorators: false },
    sourcemap: initialOptions.sourcemap ? 'external' : false,
    legalComments: 'inline',
    logLevel: 'silent',
    write: false,
  });
  // The build itself reports the error, when it loads the file.
  const files = (await built.catch(() => undefined))?.outputFiles;
  const textOf = (end: string): string | undefined =>
    files?.find(({ path }) => path.endsWith(end))?.text;
  return files && { code: textOf('.js')!, map: textOf('.map') };
}

/** Makes esbuild load the scripts that pass `filter` with their notes. */
export function setUpEsbuild(build: PluginBuild, filter: Filter): void {
  const { loader: loaders, sourcemap } = build.initialOptions;
  const isDisabled = trackDisabled(build);
  build.onLoad({ filter: /\.[cm]?[jt]sx?$/, namespace: 'file' }, async (args) => {
    const { path } = args;
    if (await isDisabled(path)) return undefined;
    const extension = extname(path);
    const loader = loaders?.[extension] ?? (extension.replace(/^\.[cm]?/, '') as Loader);
    if (!filter(path) || !/^[jt]sx?$/.test(loader) || args.with?.type) return undefined;

    const code = await readFile(path, 'utf8');
    const needsCompiling =
      loader.startsWith('ts') || (sourcemap && code.includes('# sourceMappingURL='));
    const source = needsCompiling ? await compile(build, path, loader) : { code };
    const warnings: PartialMessage[] = [];
    const noted = source && transform(source.code, path, (text) => warnings.push({ text }));
    if (!noted) return { warnings };

    const map = sourcemap && Buffer.from(noted.map(source.map)).toString('base64');
    const link = map ? `\n//# sourceMappingURL=data:application/json;base64,${map}` : '';
    // Only in a file that it takes for TypeScript does esbuild let a type be exported again.
    return { contents: noted.code + link, loader };
  });
}
