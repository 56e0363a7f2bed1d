import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';

const FOLDER = resolve('bench/peers');

/** A package of `peers/package.json`, installed there on first use. */
export function requirePeer<T>(name: string): T {
  if (!existsSync(`${FOLDER}/node_modules/${name}`)) {
    const flags = ['--omit=optional', '--ignore-scripts', '--no-audit', '--no-package-lock'];
    execFileSync('npm', ['install', ...flags], { cwd: FOLDER, stdio: ['ignore', 2, 2] });
  }
  return createRequire(`${FOLDER}/`)(name) as T;
}
