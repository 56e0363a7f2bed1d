// What the runtime's own kernel code may ask about where it runs.

import { standFor } from '../compiler/frontend/globals.js';

/** The number of the host's thread; -1 in plain JavaScript. */
export const thread = standFor('thread', (): number => -1);

/** Whether it is compiled for a device. The compiler knows the answer. */
export const isOnDevice = standFor('isOnDevice', (): boolean => false);
