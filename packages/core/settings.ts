import type { Tool } from './hooks.js';
import { hostDefault, spaceFactories } from './space.js';
import { checkOptionNames, invalid, oneOf } from './validation.js';

const CODEGENS = ['auto', 'js', 'wasm', 'native'] as const;

/** The values of `GRANUM_CODEGEN`. */
export type Codegen = (typeof CODEGENS)[number];

/** Options of `initialize`. Each overrides an environment variable. */
export interface Options {
  /** `GRANUM_SPACE`: `serial`, `threads` (the default), `webgpu` or a registered space. */
  readonly space?: string;
  /** `GRANUM_NUM_THREADS`, else `KOKKOS_NUM_THREADS`. By default, the cores available. */
  readonly threads?: number;
  /** `GRANUM_CODEGEN`. */
  readonly codegen?: Codegen;
  /** `GRANUM_TUNE`: whether a hot kernel's schedules are timed, and the fastest kept. True by default. */
  readonly tune?: boolean;
  /** `GRANUM_ADAPTER`: part of a GPU's name, or `high-performance`, `low-power` or `swiftshader`. */
  readonly adapter?: string;
  /** `GRANUM_SAFE_FLOAT64`: guard the GPU's float64 even if its self-test passes without. */
  readonly safeFloat64?: boolean;
  /** `GRANUM_DEBUG`: call the workunit itself, and detect races. */
  readonly debug?: boolean;
  /** `GRANUM_TOOLS`: names of built-in tools, paths of modules, or tools. */
  readonly tools?: string | readonly (string | Tool)[];
  /** `GRANUM_TOOLS_OUTPUT`: the folder for the tools' files. */
  readonly toolsOutput?: string;
  /** `KOKKOS_TOOLS_LIBS`, else `KOKKOS_PROFILE_LIBRARY`: the path of a native Kokkos tool. */
  readonly kokkosTools?: string;
}

/** Options and environment together, checked. */
export interface Settings {
  readonly space: string;
  /** Whether the user chose that space. */
  readonly isSpaceNamed: boolean;
  readonly threads?: number;
  readonly codegen: Codegen;
  readonly tune: boolean;
  readonly adapter?: string;
  readonly safeFloat64: boolean;
  readonly debug: boolean;
  readonly tools: readonly (string | Tool)[];
  readonly toolsOutput?: string;
  readonly kokkosTools?: string;
}

const VARIABLES: Record<keyof Options, string[]> = {
  space: ['GRANUM_SPACE'],
  threads: ['GRANUM_NUM_THREADS', 'KOKKOS_NUM_THREADS'],
  codegen: ['GRANUM_CODEGEN'],
  tune: ['GRANUM_TUNE'],
  adapter: ['GRANUM_ADAPTER'],
  safeFloat64: ['GRANUM_SAFE_FLOAT64'],
  debug: ['GRANUM_DEBUG'],
  tools: ['GRANUM_TOOLS'],
  toolsOutput: ['GRANUM_TOOLS_OUTPUT'],
  kokkosTools: ['KOKKOS_TOOLS_LIBS', 'KOKKOS_PROFILE_LIBRARY'],
};

const MAX_THREADS = 256;

/** Reads the environment, under the options. An empty variable counts as unset. */
export function resolveSettings(options: Options): Settings {
  checkOptionNames('initialize', options, Object.keys(VARIABLES));
  const environment = globalThis.process?.env ?? {};
  const read = <T>(
    name: keyof Options,
    parse: (subject: string, value: unknown) => T,
  ): T | undefined => {
    if (options[name] !== undefined) return parse(`The option ${name}`, options[name]);
    const variable = VARIABLES[name].find((candidate) => environment[candidate]?.trim());
    return variable === undefined ? undefined : parse(variable, environment[variable]);
  };
  const space = read('space', (subject, value) =>
    oneOf(subject, value, [...spaceFactories.keys()]),
  );
  return {
    space: space ?? hostDefault.space,
    isSpaceNamed: space !== undefined,
    threads: read('threads', parseThreads),
    codegen: read('codegen', (subject, value) => oneOf(subject, value, CODEGENS)) ?? 'auto',
    tune: read('tune', parseFlag) ?? true,
    adapter: read('adapter', (_, value) => String(value).trim()),
    safeFloat64: read('safeFloat64', parseFlag) ?? false,
    debug: read('debug', parseFlag) ?? false,
    tools: read('tools', parseTools) ?? [],
    toolsOutput: read('toolsOutput', (_, value) => String(value)),
    // As in Kokkos, the first library of a list loads the others, if it is made to.
    kokkosTools: read('kokkosTools', (_, value) => String(value).split(';')[0].trim() || undefined),
  };
}

function parseThreads(subject: string, value: unknown): number {
  const count = /^\s*\d+\s*$/.test(String(value)) ? Number(value) : 0;
  if (count >= 1 && count <= MAX_THREADS) return count;
  throw invalid(subject, value, `a whole number from 1 to ${MAX_THREADS}`);
}

function parseFlag(subject: string, value: unknown): boolean {
  return ['1', 'true'].includes(oneOf(subject, String(value), ['1', '0', 'true', 'false']));
}

function parseTools(subject: string, value: unknown): (string | Tool)[] {
  if (typeof value === 'string')
    return value
      .split(',')
      .map((name) => name.trim())
      .filter(Boolean);
  const isTool = (tool: unknown): boolean => typeof tool === 'string' || Object(tool) === tool;
  if (Array.isArray(value) && value.every(isTool)) return [...(value as (string | Tool)[])];
  throw invalid(subject, value, 'names separated by commas, or an array of names and tools');
}
