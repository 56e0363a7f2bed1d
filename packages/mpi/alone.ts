// A world of one rank, which needs no library.

import { copyElements, packed, rowMajor, type Elements } from '../core/view/elements.js';
import { sizeOf } from '../core/view/geometry.js';
import { tooLong, type Poll, type Status, type Transport } from './transport.js';

function copy(from: Elements, to: Elements | undefined): void {
  const { array, dtype } = packed(from);
  if (to) copyElements(to, rowMajor(array, dtype, to.shape));
}

function deliver(message: Elements, to: Elements, tag: number): Status | Error {
  const [count, room] = [message.array.length, sizeOf(to.shape)];
  if (count > room) return tooLong(room);
  if (message.dtype !== to.dtype)
    return new TypeError(`A message of ${message.dtype} cannot be received as ${to.dtype}.`);
  const merged = packed(to);
  merged.array.set(message.array as never);
  copyElements(to, merged);
  return { source: 0, tag, count };
}

interface Receive {
  readonly data: Elements;
  readonly tag: number | 'any';
  outcome?: Status | Error;
}

/** How long a receive waits for a send that the same program has yet to make. */
const PATIENCE_MILLISECONDS = 2000;

/** Messages go to the rank itself, as they do across a periodic boundary. */
export class Alone implements Transport {
  readonly rank = 0;
  readonly size = 1;
  private readonly messages: { readonly data: Elements; readonly tag: number }[] = [];
  private readonly receives = new Set<Receive>();

  barrier(): void {}

  broadcast(): void {}

  combine(data: Elements, result: Elements | undefined): void {
    if (result && result !== data) copyElements(result, packed(data));
  }

  gather(part: Elements, whole: Elements | undefined): void {
    copy(part, whole);
  }

  scatter(whole: Elements | undefined, part: Elements): void {
    copy(whole!, part);
  }

  send(data: Elements, _: number, tag: number): Poll {
    this.messages.push({ data: packed(data), tag });
    this.match();
    return () => ({ source: 0, tag, count: sizeOf(data.shape) });
  }

  receive(data: Elements, _: unknown, tag: number | 'any'): Poll {
    const receive: Receive = { data, tag };
    this.receives.add(receive);
    this.match();
    let [idle, polled] = [0, Infinity];
    return () => {
      if (receive.outcome instanceof Error) throw receive.outcome;
      // Only the time in which the program does nothing but wait counts.
      const now = performance.now();
      [idle, polled] = [now - polled < 100 ? idle + Math.max(0, now - polled) : 0, now];
      if (receive.outcome || idle < PATIENCE_MILLISECONDS) return receive.outcome;
      this.receives.delete(receive);
      throw new Error(
        'A receive waits for a message that no rank has sent: this is a world of one. Start the program with mpirun.',
      );
    };
  }

  split(): Transport {
    return new Alone();
  }

  private match(): void {
    for (const receive of this.receives) {
      const at = this.messages.findIndex(({ tag }) => receive.tag === 'any' || receive.tag === tag);
      if (at < 0) continue;
      const [{ data, tag }] = this.messages.splice(at, 1);
      receive.outcome = deliver(data, receive.data, tag);
      this.receives.delete(receive);
    }
  }
}
