import { debugMode, loadDebugMode } from './debug-loader.js';
import { warmUp } from './launch/warm-up.js';
import { configure, spaceNamed } from './runtime.js';
import type { Options } from './settings.js';
import { toolchain } from './native.js';

/** What the runtime was set to. */
export interface Configuration {
  readonly space: string;
  /** How many threads that space runs on. */
  readonly threads: number;
  /** On `webgpu`, the name of the GPU. */
  readonly adapter?: string;
  readonly codegen: string;
  readonly debug: boolean;
}

/**
 * Reads the environment, starts the tools and waits until the default space is ready. Calling it
 * again changes only the options that it is given.
 */
export async function initialize(options: Options = {}): Promise<Configuration> {
  const { space: name, codegen, debug } = await configure(options);
  if (debug && !debugMode.run) await loadDebugMode();
  if (codegen === 'native') requireCompiler();
  const space = spaceNamed(name);
  const started = space.start?.();
  warmUp();
  await started;
  const adapter = space.device?.adapter;
  return { space: name, threads: space.concurrency, ...(adapter && { adapter }), codegen, debug };
}

function requireCompiler(): void {
  try {
    toolchain().compiler(true);
  } catch (cause) {
    const reason = (cause as Error).message;
    throw new Error(
      `The generator native is not available: ${reason}. The generator auto does without.`,
      { cause },
    );
  }
}
