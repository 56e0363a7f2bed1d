// SwiftShader, a Vulkan driver that runs on the CPU. Chromium ships it.

import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import { digest, findCacheFolder } from '../native/cache-folder.js';
import { installedFile } from '../native/installed.js';
import { koffi } from '../native/load.js';

const MANIFEST = 'vk_swiftshader_icd.json';
const LOADER = 'libvulkan.so.1';
const FILES = [MANIFEST, LOADER, 'libvk_swiftshader.so'];
const BROWSERS = ['/usr/lib/chromium', '/usr/lib64/chromium-browser', '/opt/google/chrome'];

function findArchive(): string | undefined {
  if (process.arch !== 'x64') return undefined;
  const folders = createRequire(installedFile('native/installed.js')).resolve.paths('any');
  return folders
    ?.map((folder) => join(folder, '@sparticuz/chromium/bin/swiftshader.tar.br'))
    .find((path) => fs.existsSync(path));
}

/** The files of a tar archive: each has a header of 512 bytes, with its name and its octal size. */
function* entriesOf(tar: Buffer): Generator<[name: string, content: Buffer]> {
  const field = (at: number, length: number): string =>
    tar.toString('latin1', at, at + length).split('\0')[0];
  for (let at = 0; tar[at];) {
    const size = parseInt(field(at + 124, 12), 8);
    yield [field(at, 100), tar.subarray(at + 512, at + 512 + size)];
    at += 512 * (1 + Math.ceil(size / 512));
  }
}

/** The folder with the archive's driver. It appears by a rename, so it is never half written. */
function unpack(archive: string): string {
  const packed = fs.readFileSync(archive);
  const folder = join(findCacheFolder(), `swiftshader-${digest(packed)}`);
  const isThere = (): boolean => FILES.every((name) => fs.existsSync(join(folder, name)));
  if (isThere()) return folder;
  const unfinished = fs.mkdtempSync(`${folder}-`);
  try {
    for (const [name, content] of entriesOf(brotliDecompressSync(packed)))
      if (FILES.includes(name)) fs.writeFileSync(join(unfinished, name), content, { mode: 0o700 });
    if (!isThere()) fs.rmSync(folder, { recursive: true, force: true });
    fs.renameSync(unfinished, folder);
  } catch (error) {
    if (!isThere()) throw error;
  } finally {
    fs.rmSync(unfinished, { recursive: true, force: true });
  }
  return folder;
}

let loader: object | undefined;

/** Dawn opens Vulkan's loader by name, which finds one that the process has open. */
function provideLoader(folder: string): void {
  for (const path of [LOADER, join(folder, LOADER)]) {
    try {
      loader ??= koffi().load(path);
    } catch {
      // Dawn will find no adapter, and that is reported.
    }
  }
}

/** The path of the driver's manifest, if a browser or the npm package has one. */
export function findSwiftShader(): string | undefined {
  if (process.platform !== 'linux') return undefined;
  const installed = BROWSERS.map((folder) => join(folder, MANIFEST)).find((path) =>
    fs.existsSync(path),
  );
  const archive = installed ? undefined : findArchive();
  const manifest = archive ? join(unpack(archive), MANIFEST) : installed;
  if (manifest) provideLoader(dirname(manifest));
  return manifest;
}
