// The webgpu space's device, from before it is open until it is closed.

import type {
  Bytes,
  Device,
  DeviceBuffer,
  DeviceCode,
  DeviceLaunch,
  Receiver,
} from '../core/device/device.js';
import { chooseAdapter, openDevice } from './adapter.js';
import type { Memory } from './buffers.js';
import type { Connection } from './connection.js';
import type * as Engine from './engine.js';
import { isSoftware, nameOf } from './offer.js';

/** Which device to open. */
export interface DeviceOptions {
  /** A device of the user's, which stays theirs. */
  readonly given?: GPUDevice;
  readonly adapter?: string;
  readonly safeFloat64: boolean;
}

let engine: typeof Engine | undefined;

/** Spares the space the import, so that a launch can be explained before it starts. */
export function setEngine(loaded: typeof Engine): void {
  engine = loaded;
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

  constructor(private readonly options: () => DeviceOptions) {}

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
    if (engine) return engine.inspect(launch, this.connection, this.options().safeFloat64);
    throw new Error(
      "The GPU's compiler is not loaded. Call `await initialize({ space: 'webgpu' })` first.",
    );
  }

  async finish(): Promise<void> {
    if (this.isReady) await this.connection.queue.finish();
  }

  close(): void {
    this.closing?.();
    this.closing = undefined;
  }

  private async open(): Promise<void> {
    const { given, adapter, safeFloat64 } = this.options();
    const { Connection, needsSafeFloat64 } = (engine ??= await import('./engine.js'));
    const offer = given ? undefined : await chooseAdapter(adapter);
    const device = given ?? (await openDevice(offer!.adapter));
    const destroy = (): void => void (given || device.destroy());
    const safe = await needsSafeFloat64(device, safeFloat64).catch((error: unknown) => {
      destroy();
      throw error;
    });
    const info = offer?.adapter.info ?? device.adapterInfo;
    this.adapter = `${offer?.name ?? nameOf(info)}${isSoftware(info) ? ', a software adapter' : ''}`;
    if (offer?.isLastResort)
      console.warn(
        `Granum: there is no GPU, so webgpu runs on ${this.adapter}. Set GRANUM_ADAPTER=swiftshader to accept that.`,
      );
    if (safe)
      this.fallback = `float64 uses its safe variant, ${safeFloat64 ? 'as asked' : "as the device's compiler breaks the fast one"}`;
    const connection = (this.connection = new Connection(device, safe));
    this.closing = () => {
      connection.close();
      destroy();
    };
  }
}
