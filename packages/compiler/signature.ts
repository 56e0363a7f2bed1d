// A translation holds for every launch whose arguments pass the same probes. The compiler records
// the probes; the runtime replays them at each launch.

import type { DType } from './dtype.js';
import type { Buffer, Scalar } from './ir/nodes.js';
import type { ScopeReader } from './surroundings.js';

/** The values of a launch from which all others are reached. */
export type Root =
  'workunit' | 'args' | 'reducer' | 'identity' | 'teamKey' | 'memorySpace' | 'log' | 'mode';

/** How a probe gets its value. Each `of` is an earlier probe. */
export type Step =
  /** In a fused kernel, each stage has a workunit and arguments of its own. */
  | { readonly kind: 'root'; readonly root: Root; readonly stage?: number }
  | { readonly kind: 'property'; readonly of: Probe; readonly key: string }
  /** A function behind an accessor property. */
  | { readonly kind: 'getter' | 'setter'; readonly of: Probe; readonly key: string }
  /** What `super` means in the method `of[key]`. */
  | { readonly kind: 'super'; readonly of: Probe; readonly key: string }
  /** The capture list of a function, which may be the method `holder[key]`. */
  | { readonly kind: 'list'; readonly of: Probe; readonly holder?: Probe; readonly key: string }
  /** The result of calling a capture list, or the list that a build has put on a function. */
  | { readonly kind: 'call' | 'note'; readonly of: Probe }
  /** The variables around a function, or which globals they shadow. */
  | { readonly kind: 'read' | 'shadows'; readonly of: Probe; readonly reader: ScopeReader }
  /** The answer to a question about an object. */
  | { readonly kind: Relation; readonly of: Probe; readonly other: Probe | string };

/** The questions that a kernel may ask about its arguments. */
export const RELATIONS = {
  same: (a: object, b: unknown) => a === b,
  instance: (a: object, type: unknown) => a instanceof (type as typeof Object),
  inherits: (prototype: object, type: unknown) =>
    Object.create(prototype) instanceof (type as typeof Object),
  has: (a: object, key: unknown) => (key as string) in a,
};
export type Relation = keyof typeof RELATIONS;

/** Sees each value that a probe reads from `owner`, and returns the one to use. */
export type Interceptor = (
  probe: Pick<Probe, 'step' | 'name'>,
  value: unknown,
  owner: unknown,
) => unknown;

/** What must hold for a probe's value, and where the value goes. */
export type Guard =
  /** The translation may rely on its having the value `pinned`. */
  | { readonly kind: 'number' | 'boolean'; readonly slot: number; pinned?: number }
  /** A function that an earlier probe has found. */
  | { readonly kind: 'known'; readonly probe: Probe }
  /** Two slots: the high and the low 32 bits. */
  | { readonly kind: 'bigint'; readonly slot: number; readonly unsigned: boolean }
  /** The result of `constant(value)`. */
  | { readonly kind: 'constant'; readonly value: number }
  | { readonly kind: 'equal'; readonly value: unknown }
  | { readonly kind: 'buffer'; readonly buffer: Buffer }
  | ObjectGuard;

/** An object, array or function. Only what the kernel relies on is filled in. */
export interface ObjectGuard {
  readonly kind: 'object';
  readonly type: 'object' | 'array' | 'function';
  text?: string;
  length?: number;
  keys?: readonly string[];
  /** The first of `length` slots that take the numbers of an array. */
  tableSlot?: number;
}

/** One value that a translation read from the launch's arguments. */
export interface Probe {
  readonly id: number;
  readonly step: Step;
  readonly guard: Guard;
  /** What the source calls it. */
  readonly name: string;
}

/** What a kernel is specialized on for a View or typed array. */
export interface BufferType {
  readonly dtype: DType;
  readonly rank: number;
  readonly unitAxis: number;
  readonly isClamped?: boolean;
}

/** The structure of a reduction's value. Its leaves are numbered depth first. */
export type ValueShape =
  Scalar | { readonly isArray: boolean; readonly fields: ReadonlyMap<string, ValueShape> };

/** What a translated kernel needs from each launch. */
export interface Signature {
  readonly probes: readonly Probe[];
  readonly slots: number;
  /** The argument buffers, in the order of their probes. */
  readonly buffers: readonly Buffer[];
  readonly written: ReadonlySet<Buffer>;
  readonly shape?: ValueShape;
}

/**
 * Where `printf` leaves its lines. Each takes entries at the count: the number of its format from 1, the
 * indices of its iteration and its team rank, and then its numbers.
 */
export interface Log {
  readonly count: Buffer;
  readonly entries: Buffer;
  readonly formats: Format[];
}

/** The text of a `printf`, with each argument: a string, or undefined for a number. */
export interface Format {
  readonly text: string;
  readonly args: readonly (string | undefined)[];
}

/** A scratch View. */
export interface Scratch {
  readonly shape: readonly number[];
  readonly dtype: DType;
  readonly perThread: boolean;
}

/** What a team's kernel is compiled for. */
export interface TeamShape {
  readonly size: number;
  readonly vectorLength: number;
  readonly scratch: Readonly<Record<string, Scratch>>;
}
