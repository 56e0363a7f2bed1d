import { settings } from '../core/runtime.js';
import type { ExecutionSpace, Job } from '../core/space.js';
import { GpuDevice } from './gpu-device.js';

/** The device of the user's that the space takes when it next starts. */
export const handover: { device?: GPUDevice } = {};

/** Runs launches on a GPU. */
export class WebGpuSpace implements ExecutionSpace {
  readonly concurrency = 1;
  readonly device = new GpuDevice(() => ({ ...settings(), given: handover.device }));

  async start(): Promise<void> {
    // The debug mode calls the function itself.
    if (!settings().debug) await this.device.start();
  }

  execute({ label }: Job): void {
    throw new Error(
      `This is a bug in Granum: ${JSON.stringify(label)} was to run on the host in the GPU's name.`,
    );
  }

  finalize(): void {
    this.device.close();
    handover.device = undefined;
  }
}
