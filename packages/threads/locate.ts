// Workers load files, so a bundle cannot stand in for piscina or for the worker's module.

import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Piscina } from 'piscina';

/** Piscina's class and the path of the worker's module. */
export function locateWorker(): { Pool: typeof Piscina; filename: string } {
  try {
    // A CommonJS bundle has no `import.meta.url`.
    const here = import.meta.url ? fileURLToPath(import.meta.url) : __filename;
    const isUnbundled =
      existsSync(join(dirname(here), 'protocol.js')) && here.endsWith('locate.js');
    const installed = (): string =>
      join(dirname(createRequire(here).resolve('granum/package.json')), 'dist/packages/threads');
    const filename = join(isUnbundled ? dirname(here) : installed(), 'worker.js');
    if (!existsSync(filename)) throw new Error(`${filename} does not exist.`);
    return {
      Pool: (createRequire(filename)('piscina') as { Piscina: typeof Piscina }).Piscina,
      filename,
    };
  } catch (cause) {
    throw new Error(
      "The threads space cannot find its worker's file. If the application is bundled, mark `granum` " +
        'as external and install it beside the bundle, or set GRANUM_SPACE=serial.',
      { cause },
    );
  }
}
