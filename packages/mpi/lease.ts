// A View's elements, lent to MPI.

import { backlog } from '../core/device/backlog.js';
import { settings } from '../core/runtime.js';
import type { Elements } from '../core/view/elements.js';
import { View } from '../core/view/view.js';

/** What MPI does with the elements. One that `update`s may leave some as they are. */
export type Access = 'read' | 'write' | 'update';

/** Whether a launch on a device has the View's memory, or may get it while a message arrives. */
const mayMeetDevice = ({ allocation, space }: View): boolean =>
  !!backlog.device &&
  (!!allocation.mirror ||
    backlog.isWaiting ||
    (space ?? settings().space) === backlog.device.space);

/** Whether no device has a part in a View, so that a lease copies nothing. */
export const isOnHost = (view: View): boolean =>
  !view.allocation.mirror && !view.isBehind && !mayMeetDevice(view);

/**
 * Host memory that stays where it is. It is the View's own, unless a device has a part in the View
 * or it lacks the wanted layout. A copy takes only the View's elements from a device.
 */
export class Lease {
  /** Until this resolves, the host lacks the elements. */
  readonly ready?: Promise<void>;
  private readonly lent: View;
  private readonly release: () => void;
  readonly elements: Elements;

  constructor(
    private readonly view: View,
    private readonly access: Access,
    layout?: 'right' | 'left',
  ) {
    view.checkAlive();
    const { shape, dtype } = view;
    if (access !== 'read' && view.repeats)
      throw new RangeError(
        `Cannot receive into ${view.name}, whose strides repeat elements. Use a copy.`,
      );
    const isOnDevice = access === 'read' ? view.isBehind : mayMeetDevice(view);
    const isCopy = isOnDevice || (layout !== undefined && view.layout !== layout);
    this.lent = isCopy ? View.empty(shape, { dtype, layout, label: 'message' }) : view;
    if (isCopy && access !== 'write') this.lent.assign(view);
    if (this.lent.isBehind) this.ready = this.lent.sync();
    this.release = this.lent.allocation.fix();
    this.elements = this.lent.hostElements();
  }

  /** Gives the View what was written. */
  end(succeeded: boolean): void {
    const { view, lent } = this;
    try {
      if (this.access === 'read' || !succeeded || view.disposed) return;
      const { start, end } = lent.byteRange;
      lent.allocation.mirror?.hostWrote(start, end);
      if (lent !== view) view.assign(lent);
    } finally {
      this.release();
      if (lent !== view) lent.dispose();
    }
  }
}

let last: Promise<void> | undefined;

/** Calls MPI in the program's order: at once, unless this call or an earlier one waits for a device. */
export function inOrder<T>(leases: readonly Lease[], call: () => T): T | Promise<T> {
  if (!last && !leases.some(({ ready }) => ready)) return call();
  const waits = Promise.allSettled([last, ...leases.map(({ ready }) => ready)]);
  const result = waits.then((outcomes) => {
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
    return call();
  });
  const leave = (): void => void (last === mine && (last = undefined));
  const mine: Promise<void> = (last = result.then(leave, leave));
  return result;
}

/** Lends a View for the length of one blocking call. */
export type Lend = (view: View, access: Access, layout?: 'right' | 'left') => Elements;

/** Runs `prepare` now, and the call that it returns in its turn. */
export async function blocking<T>(prepare: (lend: Lend) => () => T): Promise<T> {
  const leases: Lease[] = [];
  const lend: Lend = (...args) => leases[leases.push(new Lease(...args)) - 1].elements;
  const end = (succeeded: boolean): void =>
    leases.splice(0).forEach((lease) => lease.end(succeeded));
  try {
    const call = prepare(lend);
    return await inOrder(leases, () => {
      const result = call();
      end(true);
      return result;
    });
  } finally {
    end(false);
  }
}
