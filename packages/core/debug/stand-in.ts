// Memory for a rehearsal, which must leave the program's own as it is.

import { bytesOf } from '../../compiler/dtype.js';
import type { Buffer } from '../../compiler/ir/nodes.js';
import type { Bytes } from '../device/device.js';
import { isAllocation, locate, type Home } from '../device/residence.js';
import { arrayOn, type TypedArray } from '../memory/heap.js';
import { View } from '../view/view.js';
import type { Subject } from './subject.js';

/** The elements of a buffer. That at offset 0 is `array[origin]`. */
export interface Elements {
  readonly array: TypedArray;
  readonly origin: number;
}

const bytesIn = (home: Home): Uint8Array =>
  isAllocation(home) ? home.bytes() : new Uint8Array(home);

/** The operands of a launch as they are now, with a copy of all memory that it writes. */
export class StandIn {
  private readonly places: readonly Bytes<Home>[];
  private readonly copies = new Map<Home, { first: number; bytes: Uint8Array }>();

  constructor(private readonly subject: Subject) {
    const { buffers, written } = subject.translation.signature;
    this.places = subject.operands.map(locate);
    this.places.forEach(({ memory }, k) => {
      if (!written.has(buffers[k]) || this.copies.has(memory)) return;
      const sharing = this.places.filter((other) => other.memory === memory);
      const first = 8 * Math.floor(Math.min(...sharing.map(({ start }) => start)) / 8);
      const last = Math.max(...sharing.map(({ end }) => end));
      this.copies.set(memory, { first, bytes: bytesIn(memory).slice(first, last) });
    });
  }

  /** For immediate use: a View that is only read may move at the next allocation. */
  open(): Map<Buffer, Elements> {
    const { translation, operands, slots } = this.subject;
    const all = new Map<Buffer, Elements>([[translation.table, { array: slots, origin: 0 }]]);
    translation.signature.buffers.forEach((buffer, k) => {
      const [{ memory, start, end }, operand] = [this.places[k], operands[k]];
      const { first, bytes } = this.copies.get(memory) ?? { first: 0, bytes: bytesIn(memory) };
      const length = (end - start) / bytesOf(buffer.dtype);
      const at = length && bytes.byteOffset + start - first;
      const array = arrayOn(buffer.dtype, bytes.buffer, at, length);
      all.set(buffer, { array, origin: operand instanceof View ? operand.lead : 0 });
    });
    return all;
  }
}
