// Where the text goes. A file appears whole or not at all.

import { randomBytes } from 'node:crypto';
import { constants, rmSync } from 'node:fs';
import { access, open, realpath, rename, stat, type FileHandle } from 'node:fs/promises';
import { dirname, join } from 'node:path';

export interface Output {
  write(text: string): Promise<void>;
  /** Makes what was written the result. */
  commit(): Promise<void>;
  /** Gives up, unless it was committed. */
  close(): Promise<void>;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of its path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
};

/** A system error as one for the user, which keeps its `code`. */
export function fileError(verb: string, path: string, error: unknown): Error {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return Object.assign(new Error(`Cannot ${verb} ${path}: ${CAUSES[code] ?? message}.`), { code });
}

function standardOutput(): Output {
  // The callback of `write` gets the error too.
  process.stdout.on('error', () => {});
  const nothing = (): Promise<void> => Promise.resolve();
  return {
    write: (text) =>
      new Promise((resolve, reject) =>
        process.stdout.write(text, (error) => (error ? reject(error) : resolve())),
      ),
    commit: nothing,
    close: nothing,
  };
}

/** A device or a named pipe, which cannot be replaced. */
function directOutput(file: FileHandle): Output {
  return {
    write: (text) => file.writeFile(text),
    commit: () => file.close(),
    close: () => file.close(),
  };
}

async function atomicOutput(path: string, mode: number | undefined): Promise<Output> {
  const draft = join(dirname(path), `.granum-${randomBytes(6).toString('hex')}.part`);
  const discard = (): void => {
    process.off('exit', discard);
    for (const signal of SIGNALS) process.off(signal, interrupt);
    rmSync(draft, { force: true });
  };
  const interrupt = (signal: NodeJS.Signals): void => {
    discard();
    process.kill(process.pid, signal);
  };
  const file = await open(draft, 'wx', mode);
  process.on('exit', discard);
  for (const signal of SIGNALS) process.on(signal, interrupt);
  return {
    write: (text) => file.writeFile(text),
    async commit() {
      if (mode !== undefined) await file.chmod(mode);
      await file.sync();
      await file.close();
      await rename(draft, path);
    },
    close: () => file.close().finally(discard),
  };
}

async function fileOutput(path: string): Promise<Output> {
  const existing = await stat(path).catch(() => undefined);
  if (!existing) return atomicOutput(path, undefined);
  if (!existing.isFile()) return directOutput(await open(path, 'w'));
  await access(path, constants.W_OK);
  // A link stays a link, and the file keeps its permissions.
  return atomicOutput(await realpath(path), existing.mode & 0o777);
}

/** Opens a path, or standard output for "-". */
export async function openOutput(path: string): Promise<Output> {
  const isStandard = path === '-' || path === '/dev/stdout';
  const fail = (error: unknown): never => {
    throw fileError('write', isStandard ? 'the output' : path, error);
  };
  const output = isStandard ? standardOutput() : await fileOutput(path).catch(fail);
  return {
    write: (text) => output.write(text).catch(fail),
    commit: () => output.commit().catch(fail),
    close: () => output.close(),
  };
}
