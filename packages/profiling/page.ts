// Tools in a browser, which has a console and no files.

import type { ToolLoader } from '../core/runtime.js';
import type { ToolOutput } from './tools/output.js';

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

/** A tool's file becomes a link in the console. */
export const pageOutput: ToolOutput = {
  tell: (text) => console.log(text.trimEnd()),
  outputFor: (tool) => (text) => {
    const url = URL.createObjectURL(new Blob([text], { type: 'application/json' }));
    console.log(`Granum ${tool}: wrote ${url}`);
  },
  describeJob: () => ({
    'job-id': 1,
    'job-name': globalThis.location?.pathname ?? '',
    'job-tag': '',
    'app-id': 0,
    'mpi-rank': 0,
    'component-id': 0,
    hostname: globalThis.location?.hostname ?? '',
    'user-id': 0,
  }),
};
