// Messages on their way.

import { setImmediate } from 'node:timers/promises';
import { Roster, type Place } from '../core/memory/roster.js';
import type { Elements } from '../core/view/elements.js';
import { inOrder, type Lease } from './lease.js';
import type { Poll, Status } from './transport.js';

/** A send or receive that has begun. Leave its View alone until it is through. */
export interface Transfer {
  /** Lets it make progress, and tells whether it is through. */
  test(): boolean;
  /** Resolves when it is through. */
  wait(): Promise<Status>;
}

/** MPI moves messages only while it is called, so a wait polls, and lets the event loop turn this often. */
const TURN_MILLISECONDS = 0.5;

/** Resolves when all are through, and then throws the first error. */
export async function waitForAll(messages: readonly Message[]): Promise<void> {
  // Other transfers that the program begins before it awaits may be what the peer waits for.
  await undefined;
  let turn = performance.now();
  // A poll of one message moves all.
  for (const message of messages) {
    while (!message.advance()) {
      if (performance.now() - turn < TURN_MILLISECONDS) continue;
      await setImmediate();
      turn = performance.now();
    }
  }
  for (const message of messages) message.test();
}

/** MPI holds their memory, so the collector must not take them. */
const underWay = new Roster<Message>();

/** The one kind of transfer. */
export class Message implements Transfer {
  private poll?: Poll;
  private failure?: [unknown];
  /** Undefined once it is through. */
  private place?: Place<Message> = underWay.add(this);
  status?: Status;

  constructor(
    private readonly lease: Lease,
    post: (elements: Elements) => Poll,
  ) {
    const fail = (error: unknown): void => this.end(undefined, [error]);
    try {
      const posted = inOrder([lease], () => void (this.poll = post(lease.elements)));
      posted?.catch(fail);
    } catch (error) {
      fail(error);
    }
  }

  /** Whether it is through, or has failed. */
  advance(): boolean {
    if (!this.place) return true;
    try {
      const status = this.poll?.();
      if (!status) return false;
      this.end(status);
    } catch (error) {
      this.end(undefined, [error]);
    }
    return true;
  }

  test(): boolean {
    const isThrough = this.advance();
    if (this.failure) throw this.failure[0];
    return isThrough;
  }

  async wait(): Promise<Status> {
    await waitForAll([this]);
    return this.status!;
  }

  private end(status?: Status, failure?: [unknown]): void {
    [this.status, this.failure] = [status, failure];
    if (!this.place) return;
    underWay.remove(this.place);
    this.place = undefined;
    this.lease.end(!!status);
  }
}
