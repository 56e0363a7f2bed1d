import { Diagnostic } from '../compiler/source.js';
import type { DeviceBuffer } from '../core/device/device.js';
import { USAGE, roundUp } from './flags.js';
import { awaitVerdict, complaintAbout, type Resource } from './resource.js';

/** A GPUBuffer, for as long as one View or one step has it. */
export interface Memory extends DeviceBuffer {
  readonly block: Block;
  /** How errors refer to it. */
  readonly name: string;
  /** How many of its bytes are in use: a multiple of 4. */
  readonly bytes: number;
  /** Whether it must be zeroed before its first use. */
  isDirty: boolean;
}

/** A GPUBuffer. */
export interface Block extends Resource {
  readonly id: number;
  readonly buffer: GPUBuffer;
  /** Whether code other than ours has it, so that it must never serve another View. */
  isShared: boolean;
}

/** A View's buffer is ready for a renderer. */
export const VIEW_USAGE =
  USAGE.STORAGE | USAGE.COPY_SRC | USAGE.COPY_DST | USAGE.VERTEX | USAGE.INDEX | USAGE.INDIRECT;

/** The most memory, and the most buffers, that wait for another use. */
const IDLE = { bytes: 256 << 20, count: 1024 };

let lastId = 0;

/** The block of a buffer that is known to be good. */
export const blockOf = (buffer: GPUBuffer): Block => ({
  id: ++lastId,
  buffer,
  uses: 0,
  isShared: false,
});

/** Sizes come in eight steps to a doubling, so that a buffer fits requests of nearly its size. */
const sizeClass = (bytes: number): number =>
  roundUp(Math.max(bytes, 256), 2 ** Math.max(8, Math.floor(Math.log2(bytes)) - 3));

/** Buffers of one usage, which are kept for a while after their use. */
export class BufferPool {
  /** From the one that has been idle longest. */
  private readonly idle: Block[] = [];
  private idleBytes = 0;

  /** `destroy` destroys a buffer once the queued work is done with it. */
  constructor(
    private readonly device: GPUDevice,
    private readonly usage: number,
    private readonly destroy: (block: Block) => void,
  ) {}

  /** A buffer of at least this size, and whether it is new, and so zero. */
  take(bytes: number, name: string): [block: Block, isNew: boolean] {
    const { device, idle, usage } = this;
    const size = Math.min(sizeClass(bytes), device.limits.maxBufferSize);
    const known = idle.findLastIndex(({ buffer, failure }) => buffer.size === size && !failure);
    if (known >= 0) return [this.remove(known), false];
    let block!: Block;
    const complaint = complaintAbout(
      device,
      () => (block = blockOf(device.createBuffer({ size, usage }))),
    );
    const failure = (reason?: string): Diagnostic | undefined => {
      if (!reason) return undefined;
      while (idle.length) this.destroy(this.remove(0));
      return noMemory(name, bytes, reason);
    };
    if (!block) throw noMemory(name, bytes, 'it refused');
    awaitVerdict(block, complaint.then(failure));
    return [block, true];
  }

  /** The order of the device's queue lets the next user have it at once. */
  give(block: Block): void {
    if (block.isShared || block.failure) return this.destroy(block);
    this.idle.push(block);
    this.idleBytes += block.buffer.size;
    while (this.idleBytes > IDLE.bytes || this.idle.length > IDLE.count)
      this.destroy(this.remove(0));
  }

  clear(): void {
    while (this.idle.length) this.destroy(this.remove(0));
  }

  private remove(index: number): Block {
    const [block] = this.idle.splice(index, 1);
    this.idleBytes -= block.buffer.size;
    return block;
  }
}

const noMemory = (name: string, bytes: number, reason: string): Diagnostic =>
  new Diagnostic(
    `needs ${bytes} bytes for ${name}, which the GPU has not got: ${reason}`,
    'Dispose of Views that are no longer needed, or use a smaller shape or dtype.',
  );
