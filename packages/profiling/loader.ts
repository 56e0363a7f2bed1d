import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Tool } from '../core/hooks.js';
import type { ToolLoader } from '../core/runtime.js';
import { interruptGuard } from './tools/interrupt.js';
import { loadKokkosTool } from './tools/kokkos-library.js';
import { createMemoryTool } from './tools/memory.js';
import { createStats } from './tools/stats.js';
import { createTimer } from './tools/timer.js';
import { createTrace } from './tools/trace.js';

const BUILT_IN = new Map(
  Object.entries({
    timer: createTimer,
    trace: createTrace,
    memory: createMemoryTool,
    stats: createStats,
  }),
);

/** Finds the tools that `GRANUM_TOOLS` names. A name with a dot or a slash is a module's path. */
export const toolLoader: ToolLoader = {
  library: loadKokkosTool,
  guard: interruptGuard,

  builtin(name) {
    if (/[./\\]/.test(name)) return undefined;
    const create = BUILT_IN.get(name.toLowerCase());
    if (create) return create();
    const valid = [...BUILT_IN.keys(), "or a module's path such as ./tool.js"].join(', ');
    throw new RangeError(
      `GRANUM_TOOLS or the option tools names ${JSON.stringify(name)}, which is unknown. Valid values: ${valid}.`,
    );
  },

  async module(path) {
    try {
      const url = path.startsWith('file:') ? path : pathToFileURL(resolve(path)).href;
      const loaded = (await import(/* @vite-ignore */ url)) as Tool & { default?: Tool };
      return loaded.default ?? loaded;
    } catch (cause) {
      throw new Error(`Cannot load the tool ${JSON.stringify(path)}: ${String(cause)}`, { cause });
    }
  },
};
