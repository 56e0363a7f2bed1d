// The webgpu space's device, from before it is open until it is closed.

import type {
  Bytes,
  Device,
  DeviceBuffer,
  DeviceCode,
  DeviceLaunch,
  Receiver,
} from '../core/device/device.js';
import { setOffloader } from '../core/launch/offloader.js';
import type { Memory } from './buffers.js';
import type { Connection } from './connection.js';
import type * as Engine from './engine.js';

let engine: typeof Engine;

/** Spares the space the import, so that a launch can be explained before it starts. */
export function setEngine(loaded: typeof Engine): void {
  engine = loaded;
  setOffloader(loaded.offloader);
}

/** A GPU. */
export class GpuDevice implements Device {
  readonly space = 'webgpu';
  readonly generator = 'wgsl';
  adapter?: string;
  fallback?: string;
  /** Once it has started. */
  connection!: Connection;
  private starting?: Promise<void>;
  private closing?: () => void;

  constructor(private readonly options: () => Engine.DeviceOptions) {}

  get isReady(): boolean {
    return !!this.connection;
  }

  get isStarted(): boolean {
    return !!this.starting;
  }

  start(): Promise<void> {
    return (this.starting ??= this.open().catch((cause: Error) => {
      this.starting = undefined;
      throw new Error(
        `The space webgpu is not available: ${cause.message}.${globalThis.process ? ' `npx granum doctor` tells more.' : ''}`,
        { cause },
      );
    }));
  }

  allocate(bytes: number, name: string): DeviceBuffer {
    return this.connection.allocate(bytes, name);
  }

  write(buffer: DeviceBuffer, start: number, bytes: Uint8Array): void {
    this.connection.write(buffer as Memory, start, bytes);
  }

  read(from: Bytes<DeviceBuffer>, take: (bytes: Uint8Array | Error) => void): void {
    this.connection.read(from as Bytes<Memory>, take);
  }

  launch(launch: DeviceLaunch<DeviceBuffer>, receiver: Receiver): void {
    this.connection.launch(launch as DeviceLaunch<Memory>, receiver);
  }

  inspect(launch: DeviceLaunch<object>): DeviceCode {
    return engine.inspect(launch, this.connection, this.options().safeFloat64);
  }

  async finish(): Promise<void> {
    if (this.isReady) await this.connection.queue.finish();
  }

  close(): void {
    this.closing?.();
    this.closing = undefined;
  }

  private async open(): Promise<void> {
    const options = this.options();
    if (!engine) setEngine(await import('./engine.js'));
    const opened = await engine.open(options);
    this.adapter = opened.adapter;
    this.fallback = opened.fallback;
    this.connection = opened.connection;
    this.closing = opened.close;
  }
}
