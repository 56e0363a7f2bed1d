import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** An empty folder that is removed after the test. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'granum-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A folder with these files, in which the built package is installed. */
export function project(files) {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/granum'), 'junction');
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

/** Runs Node, with none of Granum's variables but those in `env`. */
export function node(args, cwd, env = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(GRANUM|KOKKOS)_(?!CACHE_DIR)/.test(name),
  );
  const timeout = process.env.EXHAUSTIVE ? 500_000 : 100_000;
  const options = { cwd, env: { ...Object.fromEntries(inherited), ...env }, timeout };
  return spawnSync(process.execPath, args, { ...options, encoding: 'utf8' });
}

/** Runs a module in which `G` is the package. */
export function runScript(source, env = {}, flags = []) {
  const folder = project({ 'main.mjs': `import * as G from 'granum';\n${source}` });
  return node([...flags, 'main.mjs'], folder, env);
}
