// The buffers that all submissions to a device share. The order of its queue keeps them apart.

import { REPORT_WORDS } from '../compiler/emit/wgsl/drivers.js';
import { writeNumber } from '../compiler/emit/wgsl/numbers.js';
import { TABLE } from '../compiler/math/pairs/tables.js';
import { BufferPool } from './buffers.js';
import { USAGE, roundUp } from './flags.js';

/** The room for the parameters of one submission's dispatches. */
export const PARAMETER_BYTES = 1 << 20;

/** The most launches that one submission times. */
export const MAX_TIMED = 1024;

/** An upload goes through ordinary memory in pieces of this size: Dawn cannot read shared memory. */
const PIECE_BYTES = 1 << 20;

/** A device's own buffers. */
export class Workbench {
  readonly parameters: GPUBuffer;
  readonly parameterData = new DataView(new ArrayBuffer(PARAMETER_BYTES));
  readonly parameterAlignment: number;
  /** The constants of the math library. */
  readonly tables: GPUBuffer;
  /** Statuses, results and partial results. */
  work: GPUBuffer;
  readonly zeros = new ArrayBuffer(4 * REPORT_WORDS);
  readonly staging: BufferPool;
  private readonly piece = new Uint8Array(PIECE_BYTES);
  private clock?: { querySet: GPUQuerySet; resolved: GPUBuffer };

  constructor(readonly device: GPUDevice) {
    const uniform = USAGE.UNIFORM | USAGE.COPY_DST;
    this.parameters = device.createBuffer({ size: PARAMETER_BYTES, usage: uniform });
    this.parameterAlignment = device.limits.minUniformBufferOffsetAlignment;
    const table = new DataView(new ArrayBuffer(16 * TABLE.length));
    TABLE.forEach((entry, k) => writeNumber(table, 16 * k, 'Pair', entry));
    this.tables = device.createBuffer({ size: table.byteLength, usage: uniform });
    device.queue.writeBuffer(this.tables, 0, table.buffer);
    this.work = this.workBuffer(1 << 20);
    this.staging = new BufferPool(device, USAGE.MAP_READ | USAGE.COPY_DST, ({ buffer }) =>
      buffer.destroy(),
    );
  }

  /** Replaces the work buffer with a larger one, between submissions. */
  growWork(bytes: number): void {
    this.work.destroy();
    this.work = this.workBuffer(bytes);
  }

  timestamps(): { querySet: GPUQuerySet; resolved: GPUBuffer } {
    const { device } = this;
    return (this.clock ??= {
      querySet: device.createQuerySet({ type: 'timestamp', count: 2 * MAX_TIMED }),
      resolved: device.createBuffer({
        size: 16 * MAX_TIMED,
        usage: USAGE.QUERY_RESOLVE | USAGE.COPY_SRC,
      }),
    });
  }

  /** Writes bytes, and zeros up to a multiple of 4, after all that is submitted. */
  upload(to: GPUBuffer, start: number, bytes: Uint8Array): void {
    const { piece } = this;
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      const part = bytes.subarray(at, at + PIECE_BYTES);
      const padded = roundUp(part.length, 4);
      piece.fill(0, part.length, padded).set(part);
      this.device.queue.writeBuffer(to, start + at, piece.buffer, 0, padded);
    }
  }

  destroy(): void {
    this.staging.clear();
    for (const part of [
      this.parameters,
      this.tables,
      this.work,
      this.clock?.querySet,
      this.clock?.resolved,
    ])
      part?.destroy();
  }

  private workBuffer(size: number): GPUBuffer {
    return this.device.createBuffer({
      size,
      usage: USAGE.STORAGE | USAGE.COPY_SRC | USAGE.COPY_DST,
    });
  }
}
