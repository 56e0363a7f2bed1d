import type { Tool } from '../../core/hooks.js';
import { createMemoryTool } from './memory.js';
import { createStats } from './stats.js';
import { createTimer } from './timer.js';
import { createTrace } from './trace.js';

const BUILT_IN = new Map(
  Object.entries({
    timer: createTimer,
    trace: createTrace,
    memory: createMemoryTool,
    stats: createStats,
  }),
);

/** A new tool of this name. A name with a dot or a slash is a module's path, and has none. */
export function builtInTool(name: string): Tool | undefined {
  if (/[./\\]/.test(name)) return undefined;
  const create = BUILT_IN.get(name.toLowerCase());
  if (create) return create();
  const valid = [...BUILT_IN.keys(), "or a module's path such as ./tool.js"].join(', ');
  throw new RangeError(
    `GRANUM_TOOLS or the option tools names ${JSON.stringify(name)}, which is unknown. Valid values: ${valid}.`,
  );
}
