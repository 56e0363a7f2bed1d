// Launches return at once, but starting a device and reading from it take a promise. What must wait
// for one waits here, and so does everything after it, which keeps the program's order.

import type { Device } from './device.js';
import { liveMirrors, unsettled } from './live-mirrors.js';

interface Entry {
  /** What to wait for, asked when its turn has come. */
  prepare?(): Promise<unknown>;
  run(): void;
  fail(error: unknown): void;
}

const entries: Entry[] = [];
let failure: { error: unknown } | undefined;

/** The state that each launch and each access to a View looks at. */
export const backlog = {
  /** The device that is in use, if any. Without one, nothing here matters. */
  device: undefined as Device | undefined,
  /** Whether what the program does now must wait for its turn. */
  isWaiting: false,
};

async function drain(): Promise<void> {
  for (const entry of entries) {
    try {
      await entry.prepare?.();
      backlog.isWaiting = false;
      entry.run();
    } catch (error) {
      entry.fail(error);
    }
    backlog.isWaiting = true;
  }
  entries.length = 0;
  backlog.isWaiting = false;
}

/** Runs `action` after all that waits already, and after what `prepare` waits for. */
export function defer<T>(action: () => T | Promise<T>, prepare?: Entry['prepare']): Promise<T> {
  return new Promise((resolve, fail) => {
    backlog.isWaiting = true;
    if (entries.push({ prepare, run: () => resolve(action()), fail }) === 1) void drain();
  });
}

/** Runs `action` in its turn, which may be now. */
export async function inTurn<T>(action: () => T | Promise<T>): Promise<T> {
  return backlog.isWaiting ? defer(action) : action();
}

function throwFailure(): void {
  const thrown = failure;
  failure = undefined;
  globalThis.process?.off?.('beforeExit', throwFailure);
  if (thrown) throw thrown.error;
}

/** Keeps the first error that has no promise to reject, for the next await or the end of the process. */
export function reportFailure(error: unknown): void {
  if (failure) return;
  failure = { error };
  globalThis.process?.on?.('beforeExit', throwFailure);
}

/**
 * Resolves when all launched work is done and typed arrays are up to date, and then to `value`.
 * The error of an earlier launch comes before that of `value`.
 */
export async function settle<T>(value?: T | Promise<T>): Promise<T> {
  const outcomes = await Promise.allSettled([
    value,
    inTurn(() => {
      const mirrors = [...unsettled];
      unsettled.clear();
      const downloads = mirrors.map(async (mirror) => mirror.settle());
      return Promise.all([...downloads, backlog.device?.finish()]);
    }),
  ]);
  throwFailure();
  for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  return value as T;
}

/** Brings every View back to the host, as far as the device still can, and closes the device. */
export async function leaveDevice(): Promise<void> {
  try {
    await settle();
  } finally {
    await defer(
      () => {
        for (const mirror of liveMirrors()) mirror.release();
        backlog.device?.close();
        backlog.device = undefined;
      },
      () => Promise.allSettled(liveMirrors().map((mirror) => mirror.download(() => undefined))),
    );
  }
}
