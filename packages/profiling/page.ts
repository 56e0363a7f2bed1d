// Tools in a browser, which has a console and no files.

import type { ToolLoader } from '../core/runtime.js';

function refuse(path: string): never {
  throw new Error(
    `A page cannot load the tool ${JSON.stringify(path)} by its path. Import it, and pass the object in the option tools.`,
  );
}

/** Loads the built-in tools on demand, as Node does a module. */
export const pageLoader: ToolLoader = {
  builtin: () => undefined,
  module: async (name) => (await import('./tools/built-in.js')).builtInTool(name) ?? refuse(name),
  library: refuse,
  guard: {},
};
