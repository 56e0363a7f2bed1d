import { MAX_SLOTS, SCRATCH_BYTES, SLOT } from '../../compiler/ir/kernel.js';
import { heap } from '../memory/heap.js';

function roomForPartials(bytes: number): DataView {
  const address = heap().reserve(bytes, 'partial results');
  return new DataView(heap().memory.buffer, address, bytes);
}

/** The runtime's own memory in the heap. Host launches do not overlap, so they all share it. */
export class Workspace {
  readonly slotsAddress = heap().reserve(8 * MAX_SLOTS, "a launch's parameters");
  readonly slots = new Float64Array(heap().memory.buffer, this.slotsAddress, MAX_SLOTS);
  readonly scratchAddress = heap().reserve(SCRATCH_BYTES, 'scratch memory');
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
