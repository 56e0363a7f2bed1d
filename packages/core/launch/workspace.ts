import { MAX_SLOTS, SCRATCH_BYTES, SLOT, THREAD_OFFSET } from '../../compiler/ir/kernel.js';
import { heap } from '../memory/heap.js';

function roomForPartials(bytes: number): DataView {
  const address = heap().reserve(bytes, 'partial results');
  return new DataView(heap().memory.buffer, address, bytes);
}

/** The address of new scratch memory for the thread with this number. */
export function reserveScratch(thread: number): number {
  const address = heap().reserve(SCRATCH_BYTES, "a thread's scratch memory");
  new Int32Array(heap().memory.buffer, address + THREAD_OFFSET, 1)[0] = thread;
  return address;
}

/** The runtime's own memory in the heap. Host launches do not overlap, so they all share it. */
export class Workspace {
  readonly slotsAddress = heap().reserve(8 * MAX_SLOTS, "a launch's parameters");
  readonly slots = new Float64Array(heap().memory.buffer, this.slotsAddress, MAX_SLOTS);
  readonly scratchAddress = reserveScratch(0);
  partials = roomForPartials(1 << 20);

  constructor() {
    this.slots[SLOT.parameters] = this.slotsAddress;
  }

  /** Makes room for this many leaves of partial results. */
  reservePartials(cells: number): void {
    const { byteOffset, byteLength } = this.partials;
    if (8 * cells > byteLength) {
      this.partials = roomForPartials(8 * cells);
      heap().free(byteOffset, byteLength);
    }
    this.slots[SLOT.partials] = this.partials.byteOffset;
  }
}

let instance: Workspace | undefined;

/** The workspace, made on first use. */
export function workspace(): Workspace {
  return (instance ??= new Workspace());
}
