// Functions that a kernel can call for their effects. These definitions are for plain JavaScript.

import { faultIn, format } from '../compiler/format.js';
import { abortion } from '../compiler/frontend/effects.js';
import { standFor } from '../compiler/frontend/globals.js';

/** Debug mode mutes what it repeats. */
export const output = { isMuted: false };

/** Writes to standard output, or to the console where there is none. */
export function print(text: string): void {
  if (!text || output.isMuted) return;
  if (globalThis.process?.stdout) process.stdout.write(text);
  else console.log(text.replace(/\n$/, ''));
}

/** Prints as C's `printf` does. In a kernel, pass it in the arguments or name it in a capture list. */
export const printf = standFor(
  'printf',
  (text: string, ...values: (number | boolean | string)[]): void => {
    const fault = faultIn(text, values.length);
    if (fault) throw new TypeError(`printf has a format that ${fault}.`);
    print(format(text, values));
  },
);

/** What `abort` throws outside a compiled kernel. */
export class Abort extends Error {
  /** The problem and the fix, as a kernel's error has them. */
  readonly parts = abortion(this.message);
}

/** Ends the launch with a `KernelError` that has this message. A kernel reaches it as it does `printf`. */
export const abort: (message: string) => never = standFor('abort', (message: string): never => {
  throw new Abort(message);
});
