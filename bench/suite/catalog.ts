import { readdirSync } from 'node:fs';
import { join, parse, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import * as granum from 'granum';
import * as arrays from './arrays.js';
import { ROOT } from './builds.js';
import { kernel, type Definition, type Kernel } from './kernel.js';

/** What a module outside the package cannot import. */
const TOOLKIT = { ...granum, ...arrays, kernel };

type Group = Definition[] | ((toolkit: typeof TOOLKIT) => Definition[]);

/**
 * The suite's kernels, or those of another folder. Each `.js` or `.mjs` module there is a group,
 * with its `.c` file beside it, and a `.cpp` file if it has Kokkos. Its default export is an array
 * of definitions, or a function that makes one from the exports of `granum` and of `arrays.ts`.
 */
export async function loadKernels(folder?: string): Promise<Kernel[]> {
  const modules = folder ? resolve(folder) : fileURLToPath(new URL('kernels', import.meta.url));
  const sources = folder ? modules : join(ROOT, 'bench/suite/kernels');
  const kernels = new Map<string, Kernel>();
  for (const file of readdirSync(modules).sort()) {
    const { name: group, ext } = parse(file);
    if (ext !== '.js' && ext !== '.mjs') continue;
    const module = (await import(pathToFileURL(join(modules, file)).href)) as { default?: Group };
    const definitions =
      typeof module.default === 'function' ? module.default(TOOLKIT) : (module.default ?? []);
    for (const definition of definitions) {
      if (kernels.has(definition.name))
        throw new Error(`Two kernels are called ${definition.name}.`);
      kernels.set(definition.name, { ...definition, group, sources: join(sources, group) });
    }
  }
  if (!kernels.size) throw new Error(`No .js or .mjs module in ${modules} exports kernels.`);
  return [...kernels.values()];
}
