// The module that piscina loads in each worker.

import { receiveMessageOnPort, threadId } from 'node:worker_threads';
import { ARRAY_TYPES } from '../compiler/dtype.js';
import { CheckFailure, instantiate, thisThread, type Executable } from '../compiler/executable.js';
import { MAX_SLOTS } from '../compiler/ir/kernel.js';
import type { Attachment, Delivery, Failure } from './protocol.js';
import {
  ENTRIES,
  JOB,
  STATE,
  drainQueues,
  emptyQueues,
  idWord,
  sleepingWord,
  stateWord,
} from './protocol.js';
import { loadNative } from '../native/load.js';

export { serveTasks } from './tasks.js';

class Resident {
  private readonly kernels = new Map<number, { executable: Executable; isJs: boolean }>();
  private readonly state: number;
  private arrays: NonNullable<Delivery['arrays']> = [];
  private entry: Executable['run'] = () => undefined;
  private slots: unknown;
  private memory: unknown;

  constructor(private readonly attachment: Attachment) {
    this.state = stateWord(attachment.thread);
  }

  /** Spins briefly after each launch, and then sleeps with the event loop free. */
  async serve(): Promise<void> {
    const { control, thread } = this.attachment;
    for (;;) {
      Atomics.store(control, sleepingWord(thread), 1);
      const seen = Atomics.load(control, this.state);
      if (seen !== STATE.offered) await Atomics.waitAsync(control, this.state, seen).value;
      Atomics.store(control, sleepingWord(thread), 0);
      this.spin();
    }
  }

  private spin(): void {
    const { control } = this.attachment;
    const patience = control[JOB.spin];
    for (let polls = 0; polls <= patience; polls++) {
      if (Atomics.load(control, this.state) !== STATE.offered) continue;
      polls = 0;
      if (
        Atomics.compareExchange(control, this.state, STATE.offered, STATE.running) !== STATE.offered
      )
        continue;
      Atomics.store(control, this.state, this.work() ? STATE.idle : STATE.failed);
      if (Atomics.load(control, sleepingWord(0))) Atomics.notify(control, this.state);
    }
  }

  private work(): boolean {
    const { control, thread, port } = this.attachment;
    try {
      this.prepare();
      drainQueues(control, thread, this);
      return true;
    } catch (error) {
      emptyQueues(control);
      const failure: Failure =
        error instanceof CheckFailure ? { site: error.site, value: error.value } : { error };
      port.postMessage(failure);
      return false;
    } finally {
      this.memory = undefined;
    }
  }

  private prepare(): void {
    const { control, memory, scratchAddress } = this.attachment;
    const id = control[JOB.kernel];
    if (this.kernels.get(id)?.isJs !== false) this.receive();
    const { executable, isJs } = this.kernels.get(id)!;
    const slotsAddress = control[JOB.slots] >>> 0;
    this.entry = executable[ENTRIES[control[JOB.entry]]];
    this.slots = slotsAddress;
    this.memory = scratchAddress;
    if (!isJs) return;
    memory.grow(0); // Brings `buffer` up to the size that the caller has grown it to.
    const { buffer } = memory;
    this.slots = new Float64Array(buffer, slotsAddress, MAX_SLOTS);
    this.memory = this.arrays.map(
      (array) =>
        new ARRAY_TYPES[array.dtype](
          (array.buffer ?? buffer) as ArrayBuffer,
          array.byteOffset,
          array.length,
        ),
    );
    this.arrays = [];
  }

  private receive(): void {
    const { port, memory } = this.attachment;
    for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) {
      const { reset, kernel, arrays } = next.message as Delivery;
      if (reset) this.kernels.clear();
      if (kernel)
        this.kernels.set(kernel.id, {
          executable:
            kernel.code.generator === 'native'
              ? loadNative(kernel.code, memory)
              : instantiate(kernel.code, memory),
          isJs: kernel.code.generator === 'js',
        });
      if (arrays) this.arrays = arrays;
    }
  }

  run(first: number, last: number): void {
    this.entry(this.slots, this.memory, first, last);
  }
}

/**
 * Joins the pool. The task returns at once and the worker serves launches in the background, so
 * piscina sees an idle worker, which does not keep the process alive.
 */
export default function attach(attachment: Attachment): void {
  const { control, thread } = attachment;
  process.on('exit', () => Atomics.store(control, stateWord(thread), STATE.dead));
  thisThread.number = thread;
  control[idWord(thread)] = threadId;
  Atomics.store(control, stateWord(thread), STATE.idle);
  void new Resident(attachment).serve();
}
