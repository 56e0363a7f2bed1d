// The compiler and the queue of a GPU. A page loads them when the space starts.

import { proceduresOf } from '../compiler/ir/kernel.js';
import { printProcedure } from '../compiler/ir/print.js';
import type { DeviceCode, DeviceLaunch } from '../core/device/device.js';
import { chooseAdapter, openDevice } from './adapter.js';
import { Connection, placeOperands, shadersFor, type Limits } from './connection.js';
import { isSoftware, nameOf } from './offer.js';
import { keepsPairs } from './self-test.js';

export * as offloader from '../core/launch/offload.js';

/** Which device to open. */
export interface DeviceOptions {
  /** A device of the user's, which stays theirs. */
  readonly given?: GPUDevice;
  readonly adapter?: string;
  readonly safeFloat64: boolean;
}

/** A device that has passed its self-test. */
export interface Opened {
  readonly connection: Connection;
  readonly adapter: string;
  /** Why it runs slower code. */
  readonly fallback?: string;
  readonly close: () => void;
}

/** What every device has, for explaining a launch before one is open. */
const DEFAULT_LIMITS: Limits = {
  maxStorageBuffersPerShaderStage: 8,
  maxStorageBufferBindingSize: Infinity,
  minStorageBufferOffsetAlignment: 256,
  maxComputeInvocationsPerWorkgroup: 256,
  maxComputeWorkgroupSizeX: 256,
  maxComputeWorkgroupStorageSize: 16384,
};

/** Whether a device needs the safe variant of float64. Throws if it can run neither. */
export async function needsSafeFloat64(device: GPUDevice, isForced = false): Promise<boolean> {
  if (!isForced && (await keepsPairs(device, false))) return false;
  if (await keepsPairs(device, true)) return true;
  throw new Error(
    "the device's arithmetic fails its self-test. Choose another with GRANUM_ADAPTER",
  );
}

/** Opens and tests a device. */
export async function open({ given, adapter, safeFloat64 }: DeviceOptions): Promise<Opened> {
  const offer = given ? undefined : await chooseAdapter(adapter);
  const device = given ?? (await openDevice(offer!.adapter));
  const destroy = (): void => void (given || device.destroy());
  const safe = await needsSafeFloat64(device, safeFloat64).catch((error: unknown) => {
    destroy();
    throw error;
  });
  const info = offer?.adapter.info ?? device.adapterInfo;
  const name = `${offer?.name ?? nameOf(info)}${isSoftware(info) ? ', a software adapter' : ''}`;
  if (offer?.isLastResort)
    console.warn(
      `Granum: there is no GPU, so webgpu runs on ${name}. Set GRANUM_ADAPTER=swiftshader to accept that.`,
    );
  const why = safeFloat64 ? 'as asked' : "as the device's compiler breaks the fast one";
  const connection = new Connection(device, safe);
  return {
    connection,
    adapter: name,
    fallback: safe ? `float64 uses its safe variant, ${why}` : undefined,
    close() {
      connection.close();
      destroy();
    },
  };
}

/** The code of a launch, on a connection or before there is one. */
export function inspect(
  launch: DeviceLaunch<object>,
  connection: Connection | undefined,
  safeFloat64: boolean,
): DeviceCode {
  const limits = connection?.device.limits ?? DEFAULT_LIMITS;
  const shaders = connection?.shaders ?? shadersFor(limits, safeFloat64);
  const { shader, kernel, checks, schedule } = shaders.variantFor(
    launch,
    placeOperands(launch, limits, () => 'a View'),
  );
  const ir = proceduresOf(kernel).map((procedure, k) =>
    printProcedure(['body', 'identity', 'join'][k], procedure),
  );
  return { code: shader.code, ir: ir.join('\n'), checks, schedule, lanes: shader.size };
}
