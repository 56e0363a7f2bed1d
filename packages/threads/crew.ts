// What the pool needs of the platform's workers.

import type { Tasks } from '../core/space.js';
import type { Attachment, Delivery } from './protocol.js';

/** The workers of one pool, numbered from 1. */
export interface Crew {
  /** Resolves when every worker has joined. */
  readonly ready: Promise<void>;
  /** Whether a worker is known to have died. */
  readonly broken: boolean;
  send(thread: number, delivery: Delivery): void;
  /** Tells a sleeping worker of an offer. */
  wake(thread: number): void;
  /** Waits a while for a running worker, if this thread may block. Tells whether that still lives. */
  waitFor(thread: number): boolean;
  shareTasks?(tasks: Tasks): Promise<void>;
  close(): Promise<void>;
}

/** Where workers come from. */
export interface Platform {
  /** The cores that are this process's to use. */
  cores(): number;
  hire(attachments: readonly Attachment[]): Crew;
}
