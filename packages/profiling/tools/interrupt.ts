// Finalizes the tools at Ctrl-C. A listener for SIGINT runs only between turns of the event loop,
// so it would make a loop of launches that never yields deaf to it. Node's watchdog, which its REPL
// uses, notes the signal in a flag that such a loop can read.

import { isMainThread } from 'node:worker_threads';
import { removeAllTools, type Tool } from '../../core/hooks.js';

interface Watchdog {
  startSigintWatchdog(): boolean;
  stopSigintWatchdog(): boolean;
  watchdogHasPendingSigint(): boolean;
}

const POLL_MILLISECONDS = 50;

function findWatchdog(): Watchdog | undefined {
  try {
    const found = (process as unknown as { binding(name: string): Partial<Watchdog> }).binding(
      'contextify',
    );
    return found.watchdogHasPendingSigint ? (found as Watchdog) : undefined;
  } catch {
    return undefined;
  }
}

let watchdog: Watchdog | undefined;
let timer: NodeJS.Timeout | undefined;

/** Ends the process as the signal would have. */
function interrupt(): void {
  removeAllTools();
  process.kill(process.pid, 'SIGINT');
}

function poll(): void {
  if (watchdog?.watchdogHasPendingSigint()) interrupt();
}

/** A program that listens for the signal decides for itself what follows. */
function onSignal(): void {
  if (process.listenerCount('SIGINT') === 1) interrupt();
}

/** The tool that watches for the signal. */
export const interruptGuard: Tool = {
  initialize() {
    if (!isMainThread || process.listenerCount('SIGINT')) return;
    watchdog = findWatchdog();
    if (watchdog?.startSigintWatchdog()) timer = setInterval(poll, POLL_MILLISECONDS).unref();
    else process.on('SIGINT', onSignal);
  },
  endParallelFor: poll,
  endParallelReduce: poll,
  endParallelScan: poll,
  finalize() {
    clearInterval(timer);
    process.off('SIGINT', onSignal);
    // Stopping it restores the default action, which would displace a listener of the program's.
    if (!process.listenerCount('SIGINT')) watchdog?.stopSigintWatchdog();
    watchdog = undefined;
  },
};
