import { MAX_SLOTS, SCRATCH_BYTES, SLOT } from '../../compiler/ir/kernel.js';
import { heap } from '../memory/heap.js';

/** The runtime's own memory in the heap. Host launches do not overlap, so they all share it. */
export class Workspace {
  readonly slotsAddress = heap().reserve(8 * MAX_SLOTS, "a launch's parameters");
  readonly slots = new Float64Array(heap().memory.buffer, this.slotsAddress, MAX_SLOTS);
  readonly scratchAddress = heap().reserve(SCRATCH_BYTES, 'scratch memory');
  private partialsBytes = 1 << 20;
  partialsAddress = heap().reserve(this.partialsBytes, 'partial results');

  constructor() {
    this.slots[SLOT.parameters] = this.slotsAddress;
  }

  /** Makes room for this many leaves of partial results. */
  reservePartials(cells: number): void {
    if (8 * cells > this.partialsBytes) {
      const address = heap().reserve(8 * cells, 'partial results');
      heap().free(this.partialsAddress, this.partialsBytes);
      this.partialsAddress = address;
      this.partialsBytes = 8 * cells;
    }
    this.slots[SLOT.partials] = this.partialsAddress;
  }
}

let instance: Workspace | undefined;

/** The workspace, made on first use. */
export function workspace(): Workspace {
  return (instance ??= new Workspace());
}
