// One submission: its commands, the parameters of its dispatches, and what comes back from it.

import { REPORT_WORDS } from '../compiler/emit/wgsl/drivers.js';
import type { Block } from './buffers.js';
import { MAP_READ, roundUp } from './flags.js';
import { MAX_TIMED, PARAMETER_BYTES, type Workbench } from './workbench.js';

/** What a step will take from a batch. */
export interface Demand {
  readonly parameterBytes?: number;
  readonly reportWords?: number;
  readonly readBytes?: number;
  readonly isTimed?: boolean;
}

/** More would need a staging buffer too large to keep. */
const MAX_READ_BYTES = 64 << 20;

/** What came back. It is valid during the callback that gets it. */
export interface Results {
  /** From a word of the work buffer on. */
  report(word: number): DataView;
  read(ticket: number, bytes: number): Uint8Array;
  seconds(ticket: number): number;
}

/** Collects commands, and submits them. */
export class Batch {
  private readonly encoder: GPUCommandEncoder;
  private pass?: GPUComputePassEncoder;
  private parameterBytes = 0;
  private reportWords = 0;
  private readBytes = 0;
  private timed = 0;
  private staging?: Block;
  /** Reads are encoded when the staging buffer's size is known, so nothing may follow them. */
  private readonly reads: { from: GPUBuffer; start: number; bytes: number; at: number }[] = [];

  constructor(readonly bench: Workbench) {
    this.encoder = bench.device.createCommandEncoder();
  }

  /** Whether a step can join it. */
  admits({ parameterBytes = 0, reportWords = 0, readBytes, isTimed }: Demand): boolean {
    if (readBytes !== undefined)
      return !this.reads.length || this.readBytes + readBytes <= MAX_READ_BYTES;
    return (
      !this.reads.length &&
      this.parameterBytes + parameterBytes <= PARAMETER_BYTES &&
      this.reportWords + reportWords <= REPORT_WORDS &&
      !(isTimed && this.timed === MAX_TIMED)
    );
  }

  /** The encoder, outside any pass. */
  commands(): GPUCommandEncoder {
    this.pass?.end();
    this.pass = undefined;
    return this.encoder;
  }

  compute(): GPUComputePassEncoder {
    return (this.pass ??= this.encoder.beginComputePass());
  }

  /** Times what `dispatch` adds to the compute pass, and returns the ticket for that. */
  time(dispatch: () => void): number {
    const first = 2 * this.timed;
    const { querySet } = this.bench.timestamps();
    this.pass = this.commands().beginComputePass({
      timestampWrites: {
        querySet,
        beginningOfPassWriteIndex: first,
        endOfPassWriteIndex: first + 1,
      },
    });
    dispatch();
    this.commands();
    return this.timed++;
  }

  /** The offset of room for a dispatch's parameters. */
  takeParameters(bytes: number): number {
    const at = this.parameterBytes;
    this.parameterBytes += roundUp(bytes, this.bench.parameterAlignment);
    return at;
  }

  /** The first of some zeroed words of the work buffer, which come back. */
  takeReport(words: number): number {
    return (this.reportWords += words) - words;
  }

  /** Has bytes come back, from and up to multiples of 4. Returns their ticket. */
  read(from: GPUBuffer, start: number, bytes: number): number {
    const at = this.readBytes;
    this.reads.push({ from, start, bytes, at });
    this.readBytes += bytes;
    return at;
  }

  /** Hands the commands to the device. The promise resolves when they have run. */
  submit(): Promise<Results> {
    const { bench, reportWords, timed } = this;
    const { queue } = bench.device;
    const encoder = this.commands();
    const reports = this.read(bench.work, 0, 4 * reportWords);
    if (timed)
      encoder.resolveQuerySet(
        bench.timestamps().querySet,
        0,
        2 * timed,
        bench.timestamps().resolved,
        0,
      );
    const times = timed && this.read(bench.timestamps().resolved, 0, 16 * timed);
    const size = Math.max(this.readBytes, 4);
    [this.staging] = bench.staging.take(size, 'reading it');
    const { buffer } = this.staging;
    for (const { from, start, bytes, at } of this.reads)
      if (bytes) encoder.copyBufferToBuffer(from, start, buffer, at, bytes);
    // Only a buffer that a submission uses waits for it.
    if (!this.readBytes) encoder.clearBuffer(buffer, 0, size);
    if (this.parameterBytes)
      queue.writeBuffer(bench.parameters, 0, bench.parameterData.buffer, 0, this.parameterBytes);
    if (reportWords) queue.writeBuffer(bench.work, 0, bench.zeros, 0, 4 * reportWords);
    queue.submit([encoder.finish()]);
    return buffer.mapAsync(MAP_READ, 0, size).then(() => {
      const data = buffer.getMappedRange(0, size);
      const clock = (at: number): bigint => new DataView(data).getBigUint64(times + at, true);
      return {
        report: (word) => new DataView(data, reports + 4 * word),
        read: (ticket, bytes) => new Uint8Array(data, ticket, bytes),
        seconds: (ticket) => Math.max(0, Number(clock(16 * ticket + 8) - clock(16 * ticket)) / 1e9),
      };
    });
  }

  /** Ends the validity of its results. */
  release(): void {
    if (!this.staging) return;
    if (this.staging.buffer.mapState === 'mapped') this.staging.buffer.unmap();
    this.bench.staging.give(this.staging);
  }
}
