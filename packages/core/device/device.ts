// A space with memory of its own, which runs its work some time after the launch.

import type { CheckFailure } from '../../compiler/executable.js';
import type { Translation } from '../../compiler/frontend/translate.js';
import type { Overlap } from '../../compiler/ir/nodes.js';
import type { Domain } from '../policy.js';

/** Memory on a device. */
export interface DeviceBuffer {
  /** Gives it back, once the work that is already queued is done with it. */
  release(): void;
}

/** The bytes from `start` up to `end` of some memory. */
export interface Bytes<Memory> {
  readonly memory: Memory;
  readonly start: number;
  readonly end: number;
}

/** A launch whose arguments are bound. */
export interface DeviceLaunch<Memory> {
  readonly label: string;
  readonly translation: Translation;
  readonly domain: Domain;
  /** The parameters, which the device may change. It sets the operands' addresses. */
  readonly slots: Float64Array;
  /** The first element of each is `lead` bytes beyond its start. */
  readonly operands: readonly (Bytes<Memory> & { readonly lead: number })[];
  /** Launches with the same `aliasing` have the same `overlap`. */
  readonly aliasing: string;
  overlap(): Overlap;
  readonly float32: boolean;
}

/** How a launch went. */
export interface Outcome {
  readonly failure?: CheckFailure | Error;
  /** Eight bytes for each leaf of the result. They are valid during the callback. */
  readonly cells?: DataView;
  /** Its time on the device, if that was asked for and the device can tell. */
  readonly seconds?: number;
}

/** What is to be done about a launch's outcome. */
export interface Receiver {
  /** Buffers that get the cells of the result. */
  readonly results: readonly DeviceBuffer[];
  readonly isTimed: boolean;
  done(outcome: Outcome): void;
}

/** The code of a launch. */
export interface DeviceCode {
  readonly code: string;
  readonly ir: string;
  readonly checks: number;
  /** How the iterations are laid out. */
  readonly schedule: string;
  /** The invocations of a workgroup. */
  readonly lanes: number;
}

/** Its operations take effect, and their callbacks are called, in the order of the calls. */
export interface Device {
  /** The name of its space, and of the language that it runs. */
  readonly space: string;
  readonly generator: string;
  /** Whether `start` has resolved. Only `start`, `inspect`, `finish` and `close` may come before. */
  readonly isReady: boolean;
  /** What it is, for people. */
  readonly adapter?: string;
  /** Why it runs slower code. */
  readonly fallback?: string;
  start(): Promise<void>;
  /** Zeroed memory. `name` is how errors refer to it. */
  allocate(bytes: number, name: string): DeviceBuffer;
  /** `start` is a multiple of 4, and so is the length unless it reaches the end. */
  write(buffer: DeviceBuffer, start: number, bytes: Uint8Array): void;
  /** The bytes that `take` gets are valid during that call. */
  read(from: Bytes<DeviceBuffer>, take: (bytes: Uint8Array | Error) => void): void;
  launch(launch: DeviceLaunch<DeviceBuffer>, receiver: Receiver): void;
  inspect(launch: DeviceLaunch<object>): DeviceCode;
  /** Resolves after the callbacks of all operations so far. */
  finish(): Promise<void>;
  close(): void;
}
