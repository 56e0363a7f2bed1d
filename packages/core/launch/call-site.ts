// A kernel without a name is called after the place of its launch, which a stack trace tells.

import { textOf, type AnyFunction } from '../../compiler/capture.js';

/** Built-in functions, such as `forEach`, may stand between a launch and the first file. */
const FRAMES = 4;
/** A column beyond this is in minified code, where a line tells nothing. */
const MAX_COLUMN = 400;
const MAX_KERNELS = 4096;

/** The end of a frame, in each engine: a file, perhaps with a query, then a line and a column. */
const PLACE = /([^/\\?]+)(?:\?\S*)?:(\d+):(\d+)\)?$/;
/** What comes before a file that has no folder. */
const PREFIX = /^\s*at (.* \()?/;

function framesBelow(entry: AnyFunction): string[] {
  if (!Error.captureStackTrace) {
    const frames = new Error().stack?.split('\n') ?? [];
    const own = frames.findIndex((frame) => frame.startsWith(`${entry.name}@`));
    return own < 0 ? [] : frames.slice(own + 1);
  }
  const holder: { stack?: unknown } = {};
  const limit = Error.stackTraceLimit;
  // Reflect does not throw where the built-in objects are frozen.
  Reflect.set(Error, 'stackTraceLimit', FRAMES);
  Error.captureStackTrace(holder, entry);
  Reflect.set(Error, 'stackTraceLimit', limit);
  return String(holder.stack).split('\n');
}

function decoded(file: string): string {
  try {
    return decodeURIComponent(file);
  } catch {
    return file;
  }
}

/** From where `entry`, which is running, was called, as in `main.mjs:12`. It takes microseconds. */
export function callSite(entry: AnyFunction): string | undefined {
  for (const frame of framesBelow(entry)) {
    // Of a frame in evaluated text, the place of the `eval`.
    const [, path, line, column] = PLACE.exec(frame.replace(/\), <anonymous>.*/, '')) ?? [];
    const file = path && decoded(path.replace(PREFIX, ''));
    if (file) return `${file}:${line}${Number(column) > MAX_COLUMN ? `:${column}` : ''}`;
  }
  return undefined;
}

// By their text, because an arrow function in a loop is a new object in each step.
const sites = new Map<string, string>();

/** The call site of the first launch that asked, of those whose function has this text. */
export function kernelSite(body: AnyFunction, entry?: AnyFunction): string {
  const text = textOf(body);
  let site = sites.get(text);
  if (site) return site;
  site = (entry && callSite(entry)) ?? 'anonymous';
  if (sites.size >= MAX_KERNELS) sites.clear();
  sites.set(text, site);
  return site;
}
