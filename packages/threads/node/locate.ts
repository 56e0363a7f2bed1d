import type { Piscina } from 'piscina';
import { installedFile, requireDependency } from '../../native/installed.js';

/** Piscina's class and the path of the worker's module. */
export function locateWorker(): { Pool: typeof Piscina; filename: string } {
  try {
    return {
      filename: installedFile('threads/node/worker.js'),
      Pool: requireDependency<{ Piscina: typeof Piscina }>('piscina').Piscina,
    };
  } catch (cause) {
    throw new Error(
      "The threads space cannot find its worker's file. If the application is bundled, mark `granum` " +
        'as external and install it beside the bundle, or set GRANUM_SPACE=serial.',
      { cause },
    );
  }
}
