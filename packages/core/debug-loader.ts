// Node has debug mode from the start. A page loads it when `initialize` asks for it.

import type { Request } from './launch/request.js';

/** Runs a launch in debug mode, once that is loaded. */
export const debugMode: { run?: (request: Request) => unknown } = {};

/** Loads debug mode. */
export async function loadDebugMode(): Promise<void> {
  debugMode.run = (await import('./debug/debug-mode.js')).runInDebugMode;
}
