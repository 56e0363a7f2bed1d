// The state between `initialize` and `finalize`. The first use initializes it from the environment.

import { backlog, leaveDevice, settle } from './device/backlog.js';
import {
  addTool,
  emit,
  nextEventId,
  removeAllTools,
  removeTool,
  tools,
  type Tool,
} from './hooks.js';
import { resolveSettings, type Options, type Settings } from './settings.js';
import { spaceFactories, type ExecutionSpace } from './space.js';
import { invalid, oneOf } from './validation.js';

/** Finds tools by name. A module takes a promise, so it needs `await initialize()`. */
export interface ToolLoader {
  /** The built-in tool of this name, or undefined for a module's path. Refuses any other name. */
  builtin(name: string): Tool | undefined;
  module(path: string): Promise<Tool>;
  /** A Kokkos Tools library. */
  library(path: string): Tool;
  /** A tool that finalizes all others at Ctrl-C. */
  readonly guard: Tool;
}

let loader: ToolLoader;
let options: Options = {};
let current: Settings | undefined;
let pending: Promise<unknown> = Promise.resolve();
const spaces = new Map<string, ExecutionSpace>();
const startedTools = new Map<string | Tool, Tool>();
const regions: string[] = [];

/** Wires in the built-in tools. */
export function setToolLoader(next: ToolLoader): void {
  loader = next;
}

/** The settings in force. */
export function settings(): Settings {
  if (current) return current;
  const next = resolveSettings(options);
  const waiting = apply(next, new Map());
  if (waiting) {
    throw new Error(
      `The tool ${waiting} is a module, which loads in the background. Call \`await initialize()\` first.`,
    );
  }
  return next;
}

/** Puts settings in force, unless one of their tools is a module that is not loaded: returns that. */
function apply(next: Settings, modules: ReadonlyMap<string, Tool>): string | undefined {
  const wanted = new Map<string | Tool, Tool>();
  for (const entry of next.tools) {
    const key = typeof entry === 'string' && loader.builtin(entry) ? entry.toLowerCase() : entry;
    const tool =
      startedTools.get(key) ??
      (typeof key === 'string' ? (loader.builtin(key) ?? modules.get(key)) : key);
    if (!tool) return key as string;
    wanted.set(key, tool);
  }
  if (next.kokkosTools) {
    const key = `library ${next.kokkosTools}`;
    wanted.set(key, startedTools.get(key) ?? loader.library(next.kokkosTools));
  }
  if ([...wanted.keys()].some((key) => typeof key === 'string'))
    wanted.set(loader.guard, loader.guard);
  if (current && current.threads !== next.threads) stopSpaces();
  current = next;
  for (const [key, tool] of startedTools) {
    if (wanted.has(key)) continue;
    startedTools.delete(key);
    removeTool(tool);
  }
  for (const [key, tool] of wanted) {
    if (!startedTools.has(key)) addTool(tool, next.toolsOutput);
    startedTools.set(key, tool);
  }
  return undefined;
}

/** A device that is in use stays, with its Views. */
function stopSpaces(): void {
  for (const [name, space] of spaces) {
    if (space.device && space.device === backlog.device) continue;
    spaces.delete(name);
    pending = Promise.all([pending, space.finalize?.()]);
  }
}

/** The space of this name, made on first use. */
export function spaceNamed(name: string): ExecutionSpace {
  const known = spaces.get(name);
  if (known) return known;
  const key = oneOf("The policy's space", name, [...spaceFactories.keys()]);
  if (!spaces.has(key)) spaces.set(key, spaceFactories.get(key)!({ threads: settings().threads }));
  const space = spaces.get(key)!;
  backlog.device ??= space.device;
  return space;
}

/** Puts the environment and all options so far in force. */
export async function configure(overrides: Options): Promise<Settings> {
  if (typeof overrides !== 'object')
    throw invalid('The options of initialize', overrides, 'an object');
  const merged = { ...options, ...overrides };
  const next = resolveSettings(merged);
  const modules = new Map<string, Tool>();
  for (let path = apply(next, modules); path; path = apply(next, modules)) {
    modules.set(path, await loader.module(path));
  }
  options = merged;
  return next;
}

/** Finalizes the tools, stops the workers and forgets the options. Views stay valid. */
export async function finalize(): Promise<void> {
  try {
    if (backlog.device) await leaveDevice();
  } finally {
    await stop();
  }
}

async function stop(): Promise<void> {
  removeAllTools();
  startedTools.clear();
  stopSpaces();
  regions.length = 0;
  options = {};
  current = undefined;
  const stopping = pending;
  pending = Promise.resolve();
  await stopping;
}

/** Resolves when all launched work is done. */
export async function fence(label = 'fence'): Promise<void> {
  settings();
  const event = tools.length ? { id: nextEventId(), label } : undefined;
  if (event) emit('beginFence', event);
  try {
    if (backlog.device) await settle();
  } finally {
    if (event) emit('endFence', event);
  }
}

/** Starts a tool. Returns a function that finalizes and removes it. */
export function registerTool(tool: Tool): () => void {
  if (Object(tool) !== tool) throw invalid('A tool', tool, 'an object of callbacks');
  addTool(tool, settings().toolsOutput);
  return () => removeTool(tool);
}

/** Opens a named region, which tools show around the events inside it. */
export function pushRegion(name: string): void {
  settings();
  regions.push(name);
  if (tools.length) emit('pushRegion', name);
}

/** Closes the innermost region. */
export function popRegion(): void {
  const name = regions.pop();
  if (name === undefined) throw new Error('popRegion has no open region. Call pushRegion first.');
  if (tools.length) emit('popRegion', name);
}

/** Tells the tools of a moment in the program. */
export function markEvent(name: string): void {
  settings();
  if (tools.length) emit('markEvent', name);
}
