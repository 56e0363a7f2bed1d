import { spawnSync } from 'node:child_process';

/** Whether something that a suite needs is there. CI sets REQUIRE_ALL, which makes a gap an error. */
export function available(what, isThere) {
  if (!isThere && process.env.REQUIRE_ALL) throw new Error(`${what} is missing.`);
  if (!isThere) console.warn(`Skipped: the tests that need ${what}.`);
  return isThere;
}

/** Whether a program is installed. */
export const isInstalled = (program) => !spawnSync(program, ['--version']).error;

export const HAS_COMPILER = available('a C compiler', ['cc', 'gcc', 'clang'].some(isInstalled));

/** On Linux x64 an npm package brings SwiftShader, so there the GPU's tests cannot be skipped. */
export const HAS_GPU = available(
  'a WebGPU adapter (set GRANUM_ADAPTER to name one)',
  (process.platform === 'linux' && process.arch === 'x64') ||
    process.env.GRANUM_ADAPTER !== 'swiftshader',
);

/** Whether to run the long form of each sweep, as CI does. */
export const EXHAUSTIVE = !!process.env.EXHAUSTIVE;
