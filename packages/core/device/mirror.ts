// The device's copy of some host memory, and which side has the newer bytes.

import { Diagnostic } from '../../compiler/source.js';
import { emit, nextEventId, tools, type CopyEvent, type MemoryEvent } from '../hooks.js';
import { forget, whenCollected } from '../memory/finalizers.js';
import type { Device, DeviceBuffer } from './device.js';
import { live, unsettled } from './live-mirrors.js';
import { coarsened, cutAt, differing, withSpan, type Span } from './spans.js';

/** The memory of a View or of some typed arrays. */
export interface HostMemory {
  readonly label: string;
  /** For immediate use. It starts at a multiple of 4. */
  bytes(): Uint8Array;
  /** Keeps the memory from being freed, until the result is called. */
  hold(): () => void;
}

/** It must not hold the mirror. */
function releaser(buffer: DeviceBuffer, entry: WeakRef<Mirror>, event?: MemoryEvent): () => void {
  return () => {
    live.delete(entry);
    buffer.release();
    if (event && tools.length) emit('deallocateData', event);
  };
}

/** Host memory on a device. */
export class Mirror {
  readonly buffer: DeviceBuffer;
  isReleased = false;
  /** Whether code other than ours has the device's buffer. */
  isShared = false;
  /** Where the device is newer, and where the host is. */
  private stale: readonly Span[] = [];
  private dirty: readonly Span[] = [];
  /** For memory that users can write unseen: its bytes when they were last moved. */
  private shadow?: Uint8Array;
  /** Counts the device's writes, and tells up to which the host has them or has asked for them. */
  private writes = 0;
  private received = 0;
  private requested = 0;
  private readonly token = {};
  private readonly free: () => void;

  constructor(
    readonly device: Device,
    private readonly host: HostMemory,
    name: string,
    given?: DeviceBuffer,
  ) {
    const { length } = host.bytes();
    this.buffer = given ?? device.allocate(length, name);
    const { label } = host;
    const event = tools.length
      ? { id: nextEventId(), label, space: device.space, bytes: length }
      : undefined;
    if (event) emit('allocateData', event);
    const entry = new WeakRef(this);
    live.add(entry);
    this.free = releaser(this.buffer, entry, event);
    whenCollected(this, this.free, this.token);
  }

  /** Whether the device has bytes that the host lacks. */
  get isStale(): boolean {
    return this.stale.length > 0;
  }

  /** The same, between these bytes. */
  isStaleIn(start: number, end: number): boolean {
    return this.stale.some((span) => span[0] < end && start < span[1]);
  }

  /** Notes that whatever is not zero on the host is new to the device. */
  adoptHostBytes(): void {
    const bytes = this.host.bytes();
    this.hostWrote(...differing(bytes, undefined, [0, bytes.length]));
  }

  /** From now on the host's changes are found by comparing. `isBlank`: the device has only zeros. */
  watch(isBlank = false): void {
    const bytes = this.host.bytes();
    this.shadow ??= isBlank ? new Uint8Array(bytes.length) : new Uint8Array(bytes);
  }

  hostWrote(start: number, end: number): void {
    // A shadow finds the change by itself, and tells it from what the device has written beside it.
    if (!this.shadow) this.dirty = coarsened(withSpan(this.dirty, start, end));
    if (this.isShared) unsettled.add(this);
  }

  deviceWrote(start: number, end: number): void {
    const stale = withSpan(this.stale, start, end);
    this.stale = this.shadow ? stale : coarsened(stale);
    this.writes++;
    if (this.shadow) unsettled.add(this);
  }

  /** Gives the device what the host has changed, at least between these bytes. */
  upload(start = 0, end = this.host.bytes().length): void {
    const { shadow } = this;
    if (!shadow && !this.dirty.length) return;
    const bytes = this.host.bytes();
    const inWords = (first: number, last: number): Span => [
      first - (first % 4),
      Math.min(bytes.length, 4 * Math.ceil(last / 4)),
    ];
    // What the device has written beside a change must stay out of the span that is sent.
    const parts = shadow ? cutAt(inWords(start, end), this.stale) : [];
    const changed = parts.map((part) => differing(bytes, shadow, part));
    for (const [first, last] of [...this.dirty, ...changed.filter(([from, to]) => from < to)]) {
      const [from, to] = inWords(first, last);
      if (this.isStaleIn(from, to)) throw overwritten();
      const part = bytes.subarray(from, to);
      this.transfer(part.length, true, () => this.device.write(this.buffer, from, part));
      shadow?.set(part, from);
    }
    this.dirty = [];
  }

  /** Fetches the device's newer bytes. `then` runs when the host has them, and no later ones. */
  download<T>(then: () => T): Promise<T> {
    const { stale, writes } = this;
    if (!stale.length) return Promise.resolve(then());
    this.requested = writes;
    const release = this.host.hold();
    return new Promise<T>((resolve, reject) => {
      let failure: unknown;
      stale.forEach(([start, end], k) =>
        this.device.read({ memory: this.buffer, start, end }, (bytes) => {
          try {
            if (bytes instanceof Error) throw bytes;
            if (writes > this.received) this.receive(start, bytes);
          } catch (error) {
            failure ??= error;
          }
          if (k < stale.length - 1) return;
          try {
            if (failure && !(failure instanceof Diagnostic)) throw failure as Error;
            this.received = Math.max(this.received, writes);
            if (writes === this.writes) this.stale = [];
            if (failure) throw (failure as Diagnostic).inKernel('fence');
            resolve(then());
          } catch (error) {
            reject(error as Error);
          }
        }),
      );
    }).finally(release);
  }

  /** The same, but all of a shared buffer counts as newer, because others may have written it. */
  refresh<T>(then: () => T): Promise<T> {
    if (this.isShared && !this.isReleased) {
      this.upload();
      this.deviceWrote(0, this.host.bytes().length);
    }
    return this.download(then);
  }

  /** Brings up to date the side that users reach unseen. */
  settle(): Promise<void> | undefined {
    if (this.isShared) this.upload();
    return this.shadow && this.requested < this.writes ? this.download(() => undefined) : undefined;
  }

  /** Frees the device's memory. */
  release(): void {
    if (this.isReleased) return;
    this.isReleased = true;
    unsettled.delete(this);
    forget(this.token);
    this.free();
  }

  private receive(start: number, bytes: Uint8Array): void {
    const { shadow } = this;
    const host = this.host.bytes();
    const [first, last] = shadow ? differing(host, shadow, [start, start + bytes.length]) : [0, 0];
    this.transfer(bytes.length, false, () => host.set(bytes, start));
    shadow?.set(bytes, start);
    if (first < last) throw overwritten();
  }

  private transfer(bytes: number, toDevice: boolean, move: () => void): void {
    if (!tools.length) return move();
    const { label } = this.host;
    const [destinationSpace, sourceSpace] = toDevice
      ? [this.device.space, 'host']
      : ['host', this.device.space];
    const event: CopyEvent = {
      destination: label,
      source: label,
      destinationSpace,
      sourceSpace,
      bytes,
    };
    emit('beginDeepCopy', event);
    move();
    emit('endDeepCopy', event);
  }
}

const overwritten = (): Diagnostic =>
  new Diagnostic(
    'meets a typed array that the host changed while a launch on the device was writing it',
    'Call `await fence()` between that launch and the change.',
  );
