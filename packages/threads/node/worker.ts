// The module that piscina loads in each worker.

import { receiveMessageOnPort, threadId, type MessagePort } from 'node:worker_threads';
import '../../compiler/math/index.js';
import { loadNative } from '../../native/load.js';
import {
  STATE,
  idWord,
  sleepingWord,
  stateWord,
  type Attachment,
  type Delivery,
} from '../protocol.js';
import { Resident } from '../resident.js';

export { serveTasks } from './tasks.js';

/** Spins briefly after each launch, and then sleeps with the event loop free. */
async function serve(resident: Resident, { control, thread }: Attachment): Promise<void> {
  for (;;) {
    Atomics.store(control, sleepingWord(thread), 1);
    const seen = Atomics.load(control, stateWord(thread));
    if (seen !== STATE.offered) await Atomics.waitAsync(control, stateWord(thread), seen).value;
    Atomics.store(control, sleepingWord(thread), 0);
    resident.spin();
  }
}

/**
 * Joins the pool. The task returns at once and the worker serves launches in the background, so
 * piscina sees an idle worker, which does not keep the process alive.
 */
export default function attach(attachment: Attachment & { readonly port: MessagePort }): void {
  const { control, thread, port } = attachment;
  process.on('exit', () => Atomics.store(control, stateWord(thread), STATE.dead));
  control[idWord(thread)] = threadId;
  const resident = new Resident(attachment, {
    next: () => receiveMessageOnPort(port)?.message as Delivery | undefined,
    hasAll: () => true,
    loadNative,
  });
  void serve(resident, attachment);
}
