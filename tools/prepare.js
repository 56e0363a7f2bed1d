// Installs the dependencies and builds the package, if either is missing or out of date.
// Plain JavaScript, because it runs before anything is installed.

import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const compiler = join(root, 'node_modules/typescript/bin/tsc');
const stamp = join(root, 'dist/.built');

/** When a file, or anything in a folder, last changed; 0 if it does not exist. */
function changedAt(path) {
  if (!existsSync(path)) return 0;
  const stats = statSync(path);
  const inside = stats.isDirectory()
    ? readdirSync(path)
        .filter((name) => name !== 'node_modules')
        .map((name) => changedAt(join(path, name)))
    : [];
  return Math.max(stats.mtimeMs, ...inside);
}

function run(command, args, options) {
  const { status } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

/** TypeScript's helpers for `using` first look at a module's `this`, of which Rollup warns its users. */
function dropThisFromHelpers(folder) {
  for (const name of readdirSync(folder, { recursive: true })) {
    if (!name.endsWith('.js')) continue;
    const text = readFileSync(join(folder, name), 'utf8');
    const plain = text.replace(/^(var (__\w+) = )\(this && this\.\2\) \|\| /gm, '$1');
    if (plain !== text) writeFileSync(join(folder, name), plain);
  }
}

const isStale =
  changedAt(join(root, 'package-lock.json')) >
  changedAt(join(root, 'node_modules/.package-lock.json'));
if (!existsSync(compiler) || (isStale && !process.argv.includes('--installed'))) {
  console.error('Installing the dependencies…');
  run('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'], {
    shell: process.platform === 'win32',
  });
}

const sources = [
  'packages',
  'kernels',
  'examples',
  'bench',
  'tools/granum',
  'tsconfig.json',
  'package-lock.json',
];
if (Math.max(...sources.map((path) => changedAt(join(root, path)))) > changedAt(stamp)) {
  console.error('Building…');
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  run(process.execPath, [compiler]);
  dropThisFromHelpers(join(root, 'dist'));
  writeFileSync(stamp, '');
}
