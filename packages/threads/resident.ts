// What a worker does, on any platform.

import { ARRAY_TYPES } from '../compiler/dtype.js';
import {
  instantiate,
  thisThread,
  type Executable,
  type NativeCode,
} from '../compiler/executable.js';
import { MAX_SLOTS } from '../compiler/ir/kernel.js';
import type { Attachment, Delivery } from './protocol.js';
import {
  ENTRIES,
  JOB,
  STATE,
  drainQueues,
  emptyQueues,
  sleepingWord,
  stateWord,
  writeFailure,
} from './protocol.js';

/** What a worker needs of its platform. */
export interface Mailbox {
  next(): Delivery | undefined;
  /** Whether `next` can give all that has been sent. */
  hasAll(): boolean;
  loadNative?(code: NativeCode, memory: WebAssembly.Memory): Executable;
}

/** Takes the caller's offers. */
export class Resident {
  private readonly kernels = new Map<number, { executable: Executable; isJs: boolean }>();
  private readonly state: number;
  private arrays: NonNullable<Delivery['arrays']> = [];
  private entry: Executable['run'] = () => undefined;
  private slots: unknown;
  private memory: unknown;

  constructor(
    private readonly attachment: Attachment,
    private readonly mailbox: Mailbox,
  ) {
    this.state = stateWord(attachment.thread);
    thisThread.number = attachment.thread;
    Atomics.store(attachment.control, this.state, STATE.idle);
  }

  /** Works until no offer has come for a while, or until it must wait for a delivery. */
  spin(): void {
    const { control } = this.attachment;
    const patience = control[JOB.spin];
    for (let polls = 0; polls <= patience && this.mailbox.hasAll(); polls++) {
      if (Atomics.load(control, this.state) !== STATE.offered) continue;
      polls = 0;
      if (
        Atomics.compareExchange(control, this.state, STATE.offered, STATE.running) !== STATE.offered
      )
        continue;
      // The offer that it has taken may be a later one than it saw.
      if (!this.mailbox.hasAll()) return void Atomics.store(control, this.state, STATE.offered);
      Atomics.store(control, this.state, this.work() ? STATE.idle : STATE.failed);
      if (Atomics.load(control, sleepingWord(0))) Atomics.notify(control, this.state);
    }
  }

  private work(): boolean {
    const { control, thread, report } = this.attachment;
    try {
      this.prepare();
      drainQueues(control, thread, this);
      return true;
    } catch (error) {
      emptyQueues(control);
      writeFailure(report, error);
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
    const {
      attachment: { memory },
      mailbox,
    } = this;
    for (let next = mailbox.next(); next; next = mailbox.next()) {
      const { reset, kernel, arrays, slowPaths } = next;
      if (reset) this.kernels.clear();
      if (kernel)
        this.kernels.set(kernel.id, {
          executable:
            kernel.code.generator === 'native'
              ? mailbox.loadNative!(kernel.code, memory)
              : instantiate(kernel.code, memory, slowPaths),
          isJs: kernel.code.generator === 'js',
        });
      if (arrays) this.arrays = arrays;
    }
  }

  run(first: number, last: number): void {
    this.entry(this.slots, this.memory, first, last);
  }
}
