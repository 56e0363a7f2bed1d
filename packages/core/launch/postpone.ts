// A launch that must wait for a device keeps its arguments as they were when the program made it.

import { backlog, defer } from '../device/backlog.js';
import type { Bytes, Device } from '../device/device.js';
import type { Mirror } from '../device/mirror.js';
import { isAllocation, locate, mirrorIn, type Home } from '../device/residence.js';
import { View } from '../view/view.js';
import { bind, type Snapshot } from './bind.js';
import type { Operand } from './binder.js';
import type { Request } from './request.js';
import { workspace } from './workspace.js';

/** For each piece of memory, the bytes that waiting launches write. */
const awaitedWrites = new WeakMap<Home, Set<Bytes<Home>>>();

function staleMirrors(operands: readonly Operand[]): Mirror[] {
  const mirrors = new Set(operands.map((operand) => mirrorIn(locate(operand).memory)));
  return [...mirrors].filter((mirror): mirror is Mirror => !!mirror?.isStale);
}

/** Notes that a waiting launch uses an operand. The result takes that back. */
function reserve(operand: Operand, writes: boolean): () => void {
  const bytes = locate(operand);
  const home = bytes.memory;
  const count = (change: number): void => {
    if (!isAllocation(home)) return;
    home.awaitedUses += change;
    if (writes) home.awaitedWrites += change;
  };
  const release = isAllocation(home) ? home.hold() : undefined;
  if (writes) awaitedWrites.set(home, (awaitedWrites.get(home) ?? new Set()).add(bytes));
  count(1);
  return () => {
    count(-1);
    awaitedWrites.get(home)?.delete(bytes);
    release?.();
  };
}

/** Whether the host already has the elements that a waiting launch is to see. */
function isFinal(operand: Operand): boolean {
  const { memory, start, end } = locate(operand);
  const mirror = mirrorIn(memory);
  if (mirror?.isShared || mirror?.isStaleIn(start, end)) return false;
  for (const write of awaitedWrites.get(memory) ?? [])
    if (write.start < end && start < write.end) return false;
  return true;
}

/** The operand in a form that the program cannot change before the launch runs. */
function frozen(operand: Operand, releases: (() => void)[]): Operand {
  if (!(operand instanceof View)) return isFinal(operand) ? operand.slice() : operand;
  if (!operand.allocation.isExposed || !isFinal(operand)) return operand.pinned();
  const copy = operand.detached();
  releases.push(() => copy.allocation.free());
  return copy;
}

/**
 * If a launch cannot run now, on `device` or else on the host, has `run` called in its turn and
 * returns the promise of that.
 */
export function postpone(
  request: Request,
  device: Device | undefined,
  run: (request: Request) => unknown,
): Promise<unknown> | undefined {
  if (!backlog.isWaiting && device?.isReady) return undefined;
  const given: Operand[] = [];
  const { specialization } = bind(request, given);
  const { buffers, written, slots } = specialization.translation.signature;
  given.length = buffers.length;
  if (!backlog.isWaiting && !device && !staleMirrors(given).length) return undefined;

  const releases = given.map((operand, k) => reserve(operand, written.has(buffers[k])));
  given.forEach((operand, k) => {
    if (operand instanceof View && written.has(buffers[k]))
      operand.allocation.awaitedSpace = device?.space;
  });
  if (request.result) releases.push(reserve(request.result, true));
  const operands = given.map((operand) => frozen(operand, releases));
  const snapshot: Snapshot = { specialization, slots: workspace().slots.slice(0, slots), operands };
  const waiting = request.findSite().changed({ snapshot, result: request.result?.pinned() });
  const release = (): void => releases.splice(0).forEach((undo) => undo());
  const prepare = (): Promise<unknown> =>
    device?.start() ??
    Promise.all(staleMirrors(operands).map((at) => at.download(() => undefined)));
  const action = (): unknown => {
    try {
      return run(waiting);
    } finally {
      release();
    }
  };
  return defer(action, prepare).finally(release);
}

/** Notes what a launch on the host writes, for the device to fetch. */
export function noteHostWrites(
  { translation }: Snapshot['specialization'],
  operands: readonly Operand[],
): void {
  const { buffers, written } = translation.signature;
  buffers.forEach((buffer, k) => {
    const { memory, start, end } = locate(operands[k]);
    if (written.has(buffer)) mirrorIn(memory)?.hostWrote(start, end);
  });
}
