// Threads and native add-ons load files, so a bundle cannot stand in for the installed package.

import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The path of a built file, given from the `packages` folder. */
export function installedFile(name: string): string {
  // A CommonJS bundle has no `import.meta.url`.
  const here = import.meta.url ? fileURLToPath(import.meta.url) : __filename;
  const beside = join(dirname(here), '..', name);
  if (here.endsWith('installed.js') && existsSync(beside)) return beside;
  const root = dirname(createRequire(here).resolve('granum/package.json'));
  const path = join(root, 'dist/packages', name);
  if (!existsSync(path)) throw new Error(`${path} does not exist.`);
  return path;
}

/** A dependency of the installed package. */
export function requireDependency<T>(name: string): T {
  return createRequire(installedFile('native/installed.js'))(name) as T;
}
