// Profiling hooks, on the event model of Kokkos Tools. A caller tests `tools.length` before it
// builds an event, so that the hooks cost nothing when no tool is listening.

/** A launch. Its `begin` and `end` callbacks get the same object. */
export interface KernelEvent {
  readonly id: number;
  readonly label: string;
  /** The execution space. */
  readonly space: string;
  readonly iterations: number;
  /** What ran the workunit: `js`, `wasm`, `native`, `wgsl` or `debug`. Set by the end, unless nothing ran. */
  readonly generator?: string;
  /** Why a slower generator or a scalar loop was used. Set by the end. */
  readonly fallback?: string;
  /** How its iterations were laid out on the host, in words. Set by the end. */
  readonly schedule?: string;
  /** Why each such launch looks up variables in a function's scope, and how to avoid that. Set by the end. */
  readonly lookUp?: string;
  /** How much of the time between its callbacks went into compiling. Set by the end. */
  readonly compileSeconds: number;
  /** An estimate of what it reads plus what it writes, each element once. Set by the end. */
  readonly bytes: number;
}

/** @internal The event of a launch that is still running. */
export type OpenEvent = { -readonly [K in keyof KernelEvent]: KernelEvent[K] };

/** One thread's part in a launch. */
export interface ThreadEvent {
  /** The caller is 0. */
  readonly thread: number;
  /** How many threads the space has. */
  readonly threads: number;
  readonly tiles: number;
  /** In milliseconds, on the caller's `performance.now()`. */
  readonly start: number;
  readonly end: number;
}

/** A fence. Its `begin` and `end` callbacks get the same object. */
export interface FenceEvent {
  readonly id: number;
  readonly label: string;
}

/** The memory of a View. Its two callbacks get the same object. */
export interface MemoryEvent {
  readonly id: number;
  readonly label: string;
  /** The memory space. */
  readonly space: string;
  readonly bytes: number;
}

/** A `deepCopy`, or a move between the host and a device, with the labels of both sides. */
export interface CopyEvent {
  readonly destination: string;
  readonly source: string;
  /** The memory spaces, which differ in a move. */
  readonly destinationSpace: string;
  readonly sourceSpace: string;
  readonly bytes: number;
}

/** A profiling tool: any of these callbacks. */
export interface Tool {
  /** Called when the tool is registered, with the folder for its files if one was named. */
  initialize?(context: { readonly output?: string }): void;
  /** Called once, by `finalize` or when the process exits. */
  finalize?(): void;
  beginParallelFor?(event: KernelEvent): void;
  endParallelFor?(event: KernelEvent): void;
  beginParallelReduce?(event: KernelEvent): void;
  endParallelReduce?(event: KernelEvent): void;
  beginParallelScan?(event: KernelEvent): void;
  endParallelScan?(event: KernelEvent): void;
  /** A launch's time on a device, some time after its end. Listening makes the device measure it. */
  deviceTime?(event: KernelEvent, seconds: number): void;
  /** Comes before the launch's end, for each thread and pass. Listening makes the threads read clocks. */
  threadTime?(event: KernelEvent, part: ThreadEvent): void;
  beginFence?(event: FenceEvent): void;
  endFence?(event: FenceEvent): void;
  beginDeepCopy?(event: CopyEvent): void;
  endDeepCopy?(event: CopyEvent): void;
  allocateData?(event: MemoryEvent): void;
  deallocateData?(event: MemoryEvent): void;
  pushRegion?(name: string): void;
  popRegion?(name: string): void;
  markEvent?(name: string): void;
}

/** The tools that are listening. */
export let tools: readonly Tool[] = [];

/** The seconds that this thread has spent compiling. */
export let compileSeconds = 0;

/** Runs `action`, and counts its time as compilation. */
export function compiling<T>(action: () => T): T {
  const start = performance.now();
  try {
    return action();
  } finally {
    compileSeconds += (performance.now() - start) / 1000;
  }
}

let lastId = 0;

/** A fresh id for an event. */
export function nextEventId(): number {
  return ++lastId;
}

type Arguments<K extends keyof Tool> = Parameters<Required<Tool>[K]>;

/** Reports a tool that threw, and removes it. */
function dismiss(tool: Tool, name: string, error: unknown): void {
  console.error(`Granum: a profiling tool threw in ${name}, and gets no more events.`, error);
  tools = tools.filter((other) => other !== tool);
}

function notify<K extends keyof Tool>(tool: Tool, name: K, ...event: Arguments<K>): void {
  try {
    const result = (tool[name] as ((...args: unknown[]) => unknown) | undefined)?.(...event);
    if (result instanceof Promise) result.catch((error: unknown) => dismiss(tool, name, error));
  } catch (error) {
    dismiss(tool, name, error);
  }
}

/** Tells every tool. One that throws is reported and removed. */
export function emit<K extends keyof Tool>(name: K, ...event: Arguments<K>): void {
  for (const tool of tools) notify(tool, name, ...event);
}

let finalizesAtExit = false;

/** Starts a tool. */
export function addTool(tool: Tool, output?: string): void {
  if (!finalizesAtExit) globalThis.process?.on?.('exit', removeAllTools);
  finalizesAtExit = true;
  tools = [...tools, tool];
  notify(tool, 'initialize', { output });
}

/** Finalizes a tool, unless that has happened. */
export function removeTool(tool: Tool): void {
  if (!tools.includes(tool)) return;
  tools = tools.filter((other) => other !== tool);
  notify(tool, 'finalize');
}

/** Finalizes every tool. */
export function removeAllTools(): void {
  tools.forEach(removeTool);
}
