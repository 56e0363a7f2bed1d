// The messages of a halo exchange.

import type { Elements } from '../core/view/elements.js';
import type { View } from '../core/view/view.js';
import { Lease, isOnHost } from './lease.js';
import { Message } from './transfer.js';
import type { Poll, Status, Transport } from './transport.js';

/** One neighbour's part in an exchange. */
export interface Face {
  readonly peer: number;
  /** Twice the axis, plus 1 at its high end. The peer's is the other end. */
  readonly side: number;
  readonly outgoing: View;
  readonly incoming: View;
}

const THROUGH: Status = { source: 0, tag: 0, count: 0 };

/** Is through when all are, and then throws the first error: until then MPI has the memory. */
function pollAll(polls: readonly Poll[], onStatus: (status: Status, k: number) => void): Poll {
  let next = 0;
  let failure: [unknown] | undefined;
  return () => {
    for (; next < polls.length; next++) {
      try {
        const status = polls[next]();
        if (!status) return undefined;
        onStatus(status, next);
      } catch (error) {
        failure ??= [error];
      }
    }
    if (failure) throw failure[0];
    return THROUGH;
  };
}

/** Faces of one View whose messages leave together. */
export class Phase {
  private readonly sizes: readonly number[];
  /** The faces' incoming and then their outgoing elements, while the View's array is the same. */
  private parts: readonly Elements[] = [];

  constructor(
    private readonly view: View,
    private readonly faces: readonly Face[],
  ) {
    this.sizes = faces.map(({ incoming }) => incoming.size);
  }

  /** Posts the messages, with the tags from `first` on. */
  start(transport: Transport, first: number): Message[] {
    const { view, faces, sizes } = this;
    const count = faces.length;
    const partOf = (k: number): View => (k < count ? faces[k].incoming : faces[k - count].outgoing);
    const post = (data: Elements, k: number): Poll => {
      const { peer, side } = faces[k % count];
      return k < count
        ? transport.receive(data, peer, first + (side ^ 1))
        : transport.send(data, peer, first + side);
    };
    const check = (status: Status, k: number): void => {
      if (k >= count || status.count === sizes[k]) return;
      throw new RangeError(
        `The halo from rank ${faces[k].peer} is too short for ${view.name}. Exchange Views of the same dtype and further axes on all ranks.`,
      );
    };
    const indices = (): number[] => Array.from({ length: 2 * count }, (_, k) => k);
    // Only the faces travel to and from a device. On the host, one lease of the whole is quicker.
    if (!isOnHost(view)) {
      return indices().map(
        (k) =>
          new Message(new Lease(partOf(k), k < count ? 'write' : 'read'), (data) =>
            pollAll([post(data, k)], (status) => check(status, k)),
          ),
      );
    }
    const whole = new Message(new Lease(view, 'update'), ({ array }) => {
      if (this.parts[0]?.array !== array)
        this.parts = indices().map((k) => ({ ...partOf(k).hostElements(), array }));
      return pollAll(this.parts.map(post), check);
    });
    return [whole];
  }
}
