// Wasm and the workers see only the heap, so other memory is copied in and out around a launch.

import type { Signature } from '../../compiler/signature.js';
import { heap } from '../memory/heap.js';
import type { Place } from './placement.js';

/** Bytes of one buffer that overlapping operands cover. */
interface Stretch {
  readonly buffer: ArrayBufferLike;
  readonly start: number;
  end: number;
  readonly operands: number[];
  address: number;
}

/** Copies of the operands that are outside the heap. */
export class Staging {
  readonly #stretches: Stretch[] = [];

  constructor(
    private readonly signature: Signature,
    private readonly places: readonly Place[],
  ) {
    const order = [...places.keys()].sort((a, b) => places[a].start - places[b].start);
    for (const k of order) {
      const { outside: buffer, start, end } = places[k];
      if (!buffer) continue;
      const joined = this.#stretches.findLast(
        (other) => other.buffer === buffer && start < other.end,
      );
      if (!joined) this.#stretches.push({ buffer, start, end, operands: [k], address: -1 });
      else {
        joined.end = Math.max(joined.end, end);
        joined.operands.push(k);
      }
    }
  }

  get bytes(): number {
    return this.#stretches.reduce((sum, { start, end }) => sum + end - start, 0);
  }

  /** Takes room in the heap, or returns false if there is not enough. */
  reserve(): boolean {
    for (const stretch of this.#stretches) {
      // The copy keeps the original's alignment.
      const address = heap().allocate(stretch.end - stretch.start + 8, false);
      if (address === undefined) {
        this.release();
        return false;
      }
      stretch.address = address + (stretch.start % 8);
    }
    return true;
  }

  /** Fills the copies, and points the slots at them. */
  copyIn(slots: Float64Array): void {
    for (const { buffer, start, end, address, operands } of this.#stretches) {
      if (end > start)
        (heap().array('uint8') as Uint8Array).set(
          new Uint8Array(buffer, start, end - start),
          address,
        );
      for (const k of operands) {
        const place = this.places[k];
        slots[this.signature.buffers[k].slot] = address + place.start + place.lead - start;
      }
    }
  }

  /** Copies back the operands that the kernel writes. */
  copyOut(): void {
    const { buffers, written } = this.signature;
    for (const stretch of this.#stretches) {
      for (const k of stretch.operands) {
        const { start, end } = this.places[k];
        if (!written.has(buffers[k]) || end === start) continue;
        const copy = new Uint8Array(
          heap().memory.buffer,
          stretch.address + start - stretch.start,
          end - start,
        );
        new Uint8Array(stretch.buffer, start, end - start).set(copy);
      }
    }
  }

  release(): void {
    for (const stretch of this.#stretches) {
      if (stretch.address >= 0)
        heap().free(stretch.address - (stretch.start % 8), stretch.end - stretch.start + 8);
      stretch.address = -1;
    }
  }
}
