import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Tool } from '../core/hooks.js';
import type { ToolLoader } from '../core/runtime.js';
import { interruptGuard } from './tools/interrupt.js';
import { loadKokkosTool } from './tools/kokkos-library.js';
import { builtInTool } from './tools/built-in.js';

/** Finds the tools that `GRANUM_TOOLS` names. */
export const toolLoader: ToolLoader = {
  library: loadKokkosTool,
  guard: interruptGuard,
  builtin: builtInTool,

  async module(path) {
    try {
      const url = path.startsWith('file:') ? path : pathToFileURL(resolve(path)).href;
      const loaded = (await import(/* @vite-ignore */ /* webpackIgnore: true */ url)) as Tool & {
        default?: Tool;
      };
      return loaded.default ?? loaded;
    } catch (cause) {
      throw new Error(`Cannot load the tool ${JSON.stringify(path)}: ${String(cause)}`, { cause });
    }
  },
};
