// The folder of built kernels. A file is named `<key>.<digest of its bytes>.so` and appears by a
// rename, so that processes need no lock, and a damaged file is noticed before it is loaded.
// Beside them, `<key>.choice` says which schedule was the fastest for a kernel.

import { createHash, randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';

const MAX_BYTES = 64 << 20;
const MAX_FILES = 2048;

/** A build that has not finished after this long was abandoned. */
const ABANDONED_MILLISECONDS = 3_600_000;

const LIBRARY = /^([0-9a-f]{32})\.([0-9a-f]{32})\.so$/;
const CHOICE = /^[0-9a-f]{32}\.choice$/;
const UNFINISHED = /^[0-9a-f-]{36}\.part$/;

/** 128 bits of a hash. */
export function digest(data: string | Uint8Array): string {
  return createHash('sha256').update(data).digest('hex').slice(0, 32);
}

/** Makes the folder if need be, and tells whether no one else can write to it. */
function isPrivate(path: string): boolean {
  try {
    fs.mkdirSync(path, { recursive: true, mode: 0o700 });
    fs.accessSync(path, fs.constants.W_OK);
    const { uid, mode } = fs.statSync(path);
    return uid === process.getuid?.() && !(mode & 0o022);
  } catch {
    return false;
  }
}

/** The user's cache folder. If that is not private, a temporary one, which is removed at exit. */
export function findCacheFolder(): string {
  const { GRANUM_CACHE_DIR: named, XDG_CACHE_HOME: caches = '' } = process.env;
  const root = named || join(isAbsolute(caches) ? caches : join(homedir(), '.cache'), 'granum');
  const folder = resolve(root, 'kernels');
  if (isPrivate(folder)) return folder;
  const temporary = fs.mkdtempSync(join(tmpdir(), 'granum-'));
  process.once('exit', () => fs.rmSync(temporary, { recursive: true, force: true }));
  return temporary;
}

/** Runs `action` on a file that another process may have removed. */
function unlessGone<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

/** The path of an intact library with this key. It counts as just used. */
export function lookUp(folder: string, key: string): string | undefined {
  for (const name of unlessGone(() => fs.readdirSync(folder)) ?? []) {
    if (!name.startsWith(key) || !LIBRARY.test(name)) continue;
    const path = join(folder, name);
    const isIntact = unlessGone(() => {
      fs.utimesSync(path, new Date(), new Date());
      return name === `${key}.${digest(fs.readFileSync(path))}.so`;
    });
    if (isIntact) return path;
    fs.rmSync(path, { force: true });
  }
  return undefined;
}

/** A path for a compiler to write to. */
export function unfinishedPath(folder: string): string {
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  return join(folder, `${randomUUID()}.part`);
}

/** Gives a finished library its name, and returns its path. */
export function publish(folder: string, key: string, unfinished: string): string {
  prune(folder);
  const path = join(folder, `${key}.${digest(fs.readFileSync(unfinished))}.so`);
  fs.chmodSync(unfinished, 0o700);
  fs.renameSync(unfinished, path);
  return path;
}

/** The text that was kept for a key, if it can be read. It counts as just used. */
export function readChoice(folder: string, key: string): string | undefined {
  const path = join(folder, `${key}.choice`);
  try {
    fs.utimesSync(path, new Date(), new Date());
    return fs.readFileSync(path, 'utf8');
  } catch {
    return undefined;
  }
}

/** Keeps a text for a key. If it cannot be written, a later process only has to tune again. */
export function writeChoice(folder: string, key: string, text: string): void {
  try {
    const unfinished = unfinishedPath(folder);
    fs.writeFileSync(unfinished, text, { mode: 0o600 });
    fs.renameSync(unfinished, join(folder, `${key}.choice`));
  } catch {
    return;
  }
}

/** Removes the files that were used longest ago, until there is room for one more. */
function prune(folder: string): void {
  const files = fs.readdirSync(folder).flatMap((name) => {
    const stats = fs.statSync(join(folder, name), { throwIfNoEntry: false });
    return stats ? [{ name, size: stats.size, age: Date.now() - stats.mtimeMs }] : [];
  });
  let [count, bytes] = [0, 0];
  for (const { name, size, age } of files.sort((a, b) => a.age - b.age)) {
    const isSurplus =
      LIBRARY.test(name) || CHOICE.test(name)
        ? ++count >= MAX_FILES || (bytes += size) > MAX_BYTES
        : UNFINISHED.test(name) && age > ABANDONED_MILLISECONDS;
    if (isSurplus) fs.rmSync(join(folder, name), { force: true });
  }
}
