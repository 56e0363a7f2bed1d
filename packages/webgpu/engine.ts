// The compiler and the queue of a GPU. A page loads them when the space starts.

import { proceduresOf } from '../compiler/ir/kernel.js';
import { printProcedure } from '../compiler/ir/print.js';
import type { DeviceCode, DeviceLaunch } from '../core/device/device.js';
import { Connection, placeOperands, shadersFor, type Limits } from './connection.js';
import { keepsPairs } from './self-test.js';

export { Connection };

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
