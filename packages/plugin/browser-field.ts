// esbuild asks plugins to load even a module that a package's `browser` field maps to false, and
// does not say so. Such a module must be left to esbuild, which makes it empty.

import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { PluginBuild } from 'esbuild';

async function disabledNames(folder: string): Promise<string[]> {
  try {
    const text = await readFile(join(folder, 'package.json'), 'utf8');
    const { browser } = JSON.parse(text) as { browser?: Record<string, unknown> };
    return Object.keys(browser ?? {}).filter((name) => browser![name] === false);
  } catch {
    return [];
  }
}

/** Returns a test for disabled files. Ask it of each file, as that is how it learns of packages. */
export function trackDisabled(build: PluginBuild): (file: string) => Promise<boolean> {
  const disabled = new Set<string>();
  const folders = new Map<string, Promise<void>>();
  build.onStart(() => (disabled.clear(), folders.clear()));

  async function read(resolveDir: string): Promise<void> {
    if (dirname(resolveDir) !== resolveDir) await learn(dirname(resolveDir));
    for (const name of await disabledNames(resolveDir)) {
      for (const path of [name, `./${name}`]) {
        for (const kind of ['import-statement', 'require-call'] as const) {
          disabled.add((await build.resolve(path, { resolveDir, kind })).path);
        }
      }
    }
  }

  function learn(folder: string): Promise<void> {
    if (!folders.has(folder)) folders.set(folder, read(folder));
    return folders.get(folder)!;
  }

  return async (file) => {
    if ((build.initialOptions.platform ?? 'browser') === 'browser') await learn(dirname(file));
    return disabled.has(file);
  };
}
