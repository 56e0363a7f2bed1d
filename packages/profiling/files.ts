import { randomBytes } from 'node:crypto';
import { renameSync, rmSync, writeFileSync } from 'node:fs';

/** A few letters that no other process will choose. */
export const uniqueSuffix = (): string => randomBytes(4).toString('hex');

/** Writes a file that is never seen half written. */
export function writeWhole(path: string, text: string): void {
  const unfinished = `${path}.${uniqueSuffix()}.part`;
  try {
    writeFileSync(unfinished, text);
    renameSync(unfinished, path);
  } finally {
    rmSync(unfinished, { force: true });
  }
}
