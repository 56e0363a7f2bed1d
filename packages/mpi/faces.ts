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

/** One message of an exchange. */
interface Leg {
  readonly part: View;
  readonly peer: number;
  readonly tag: number;
  /** The elements that it must bring, or undefined if it is sent. */
  readonly expects?: number;
}

/** Faces of one View whose messages leave together. */
export class Phase {
  /** The receives, and then the sends. */
  private readonly legs: readonly Leg[];
  /** Their elements, while the View's array is the same. */
  private elements: readonly Elements[] = [];

  constructor(
    private readonly view: View,
    faces: readonly Face[],
  ) {
    this.legs = [
      ...faces.map(({ incoming: part, peer, side }) => ({
        part,
        peer,
        tag: side ^ 1,
        expects: part.size,
      })),
      ...faces.map(({ outgoing: part, peer, side }) => ({
        part,
        peer,
        tag: side,
        expects: undefined,
      })),
    ];
  }

  /** Posts the messages, with the tags from `first` on. */
  start(transport: Transport, first: number): Message[] {
    const { view, legs } = this;
    const post = (data: Elements, { peer, tag, expects }: Leg): Poll =>
      expects === undefined
        ? transport.send(data, peer, first + tag)
        : transport.receive(data, peer, first + tag);
    const check = ({ count }: Status, { peer, expects }: Leg): void => {
      if (expects === undefined || count === expects) return;
      throw new RangeError(
        `The halo from rank ${peer} is too short for ${view.name}. Exchange Views of the same dtype and further axes on all ranks.`,
      );
    };
    // Only the faces travel to and from a device. On the host, one lease of the whole is quicker.
    if (!isOnHost(view)) {
      return legs.map(
        (leg) =>
          new Message(new Lease(leg.part, leg.expects === undefined ? 'read' : 'write'), (data) =>
            pollAll([post(data, leg)], (status) => check(status, leg)),
          ),
      );
    }
    const whole = new Message(new Lease(view, 'update'), ({ array }) => {
      if (this.elements[0]?.array !== array)
        this.elements = legs.map(({ part }) => part.hostElements());
      const polls = this.elements.map((data, k) => post(data, legs[k]));
      return pollAll(polls, (status, k) => check(status, legs[k]));
    });
    return [whole];
  }
}
