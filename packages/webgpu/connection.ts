// An open, self-tested device, and the work that goes to it.

import { bytesOf } from '../compiler/dtype.js';
import { SLOT } from '../compiler/ir/kernel.js';
import { Diagnostic } from '../compiler/source.js';
import { reportFailure } from '../core/device/backlog.js';
import type { Bytes, DeviceLaunch, Receiver } from '../core/device/device.js';
import { planBindings, type Plan } from './bindings.js';
import { BufferPool, VIEW_USAGE, type Block, type Memory } from './buffers.js';
import { planDispatches } from './dispatches.js';
import { USAGE, roundDown, roundUp } from './flags.js';
import { launchStep } from './launch-step.js';
import { Pipeline } from './pipeline.js';
import { Queue } from './queue.js';
import { complaintAbout } from './resource.js';
import { Shaders, type Variant } from './shaders.js';
import { Workbench } from './workbench.js';

/** The limits that shaders depend on. */
export type Limits = Parameters<typeof planBindings>[1] &
  Pick<
    GPUSupportedLimits,
    | 'maxComputeInvocationsPerWorkgroup'
    | 'maxComputeWorkgroupSizeX'
    | 'maxComputeWorkgroupStorageSize'
  >;

/** Larger workgroups gain nothing, and leave fewer registers to each invocation. */
const MAX_INVOCATIONS = 256;

/** The shaders for a device with these limits. */
export function shadersFor(limits: Limits, safe: boolean): Shaders {
  const maxTeamSize = Math.min(
    limits.maxComputeInvocationsPerWorkgroup,
    limits.maxComputeWorkgroupSizeX,
  );
  return new Shaders({
    safe,
    invocations: 2 ** Math.floor(Math.log2(Math.min(MAX_INVOCATIONS, maxTeamSize))),
    maxTeamSize,
    workgroupBytes: limits.maxComputeWorkgroupStorageSize,
  });
}

/** Plans a launch's bindings, and completes its slots: each operand's place in its binding, and the extents. */
export function placeOperands<M>(
  launch: DeviceLaunch<M>,
  limits: Limits,
  nameOf: (memory: M) => string,
): Plan<M> {
  const plan = planBindings(launch.operands, limits, nameOf);
  launch.translation.signature.buffers.forEach(({ slot, dtype }, k) => {
    const { start, at } = plan.regionOf[k];
    const operand = launch.operands[k];
    launch.slots[slot] = (operand.start + operand.lead - start + at) / bytesOf(dtype);
  });
  const { begin, end } = launch.domain;
  begin.forEach((first, axis) => (launch.slots[SLOT.tileSize(axis)] = end[axis] - first));
  return plan;
}

function requireUsage({ block, name }: Memory, flag: 'COPY_SRC' | 'COPY_DST'): void {
  if (block.buffer.usage & USAGE[flag]) return;
  throw new Diagnostic(
    `must copy ${flag === 'COPY_SRC' ? 'from' : 'to'} the GPUBuffer of ${name}, whose usage forbids that`,
    `Create it with GPUBufferUsage.${flag}.`,
  );
}

/** Memory and launches on one device. */
export class Connection {
  readonly queue: Queue;
  readonly shaders: Shaders;
  private readonly bench: Workbench;
  private readonly pool: BufferPool;
  private readonly pipelines = new WeakMap<Variant, Pipeline>();
  private readonly canTime: boolean;

  constructor(
    readonly device: GPUDevice,
    safe: boolean,
  ) {
    this.bench = new Workbench(device);
    this.queue = new Queue(this.bench);
    this.shaders = shadersFor(device.limits, safe);
    this.canTime = device.features.has('timestamp-query');
    this.pool = new BufferPool(device, VIEW_USAGE, (block) => {
      const destroy = (): void => block.buffer.destroy();
      if (block.uses) void this.queue.submitted().then(destroy);
      else destroy();
    });
  }

  allocate(size: number, name: string): Memory {
    const limit = this.device.limits.maxBufferSize;
    if (size > limit) {
      throw new Diagnostic(
        `needs ${size} bytes for ${name}, and a buffer of this GPU holds ${limit}`,
        'Use several smaller Views, or the space threads.',
      );
    }
    const [block, isNew] = this.pool.take(size, name);
    return {
      block,
      name,
      bytes: roundUp(size, 4),
      isDirty: !isNew,
      release: () => this.pool.give(block),
    };
  }

  write(memory: Memory, start: number, bytes: Uint8Array): void {
    const { block } = memory;
    requireUsage(memory, 'COPY_DST');
    if (roundUp(bytes.length, 4) === memory.bytes) memory.isDirty = false;
    this.clean(memory);
    const upload = (data: Uint8Array): void => this.bench.upload(block.buffer, start, data);
    const failed = (reason?: string | Diagnostic): void => {
      // If the buffer could not be made, the launch that needs it says so.
      if (reason && block.isShared)
        reportFailure(new Error(`Cannot write ${memory.name} on the GPU: ${String(reason)}.`));
    };
    if (!block.uses) return void complaintAbout(this.device, () => upload(bytes)).then(failed);
    const copy = new Uint8Array(bytes);
    this.queue.add({
      needs: [block],
      direct: () => upload(copy),
      done: (outcome) => failed(outcome instanceof Diagnostic ? outcome.problem : undefined),
    });
  }

  read({ memory, start, end }: Bytes<Memory>, take: (bytes: Uint8Array | Error) => void): void {
    const refuse = (failure: Diagnostic): Error =>
      failure.inKernel(`reading ${memory.name.replaceAll('"', "'")}`);
    try {
      requireUsage(memory, 'COPY_SRC');
    } catch (error) {
      return take(refuse(error as Diagnostic));
    }
    this.clean(memory);
    const first = roundDown(start, 4);
    const readBytes = roundUp(end, 4) - first;
    let ticket = 0;
    this.queue.add({
      needs: [memory.block],
      readBytes,
      encode: (batch) => void (ticket = batch.read(memory.block.buffer, first, readBytes)),
      done: (outcome) =>
        take(
          outcome instanceof Diagnostic
            ? refuse(outcome)
            : outcome.read(ticket + start - first, end - start),
        ),
    });
  }

  launch(launch: DeviceLaunch<Memory>, receiver: Receiver): void {
    const { limits } = this.device;
    const plan = placeOperands(launch, limits, ({ name }) => name);
    const variant = this.shaders.variantFor(launch, plan);
    if (!this.pipelines.has(variant))
      this.pipelines.set(variant, new Pipeline(this.bench, variant.shader));
    const pipeline = this.pipelines.get(variant)!;
    const dispatches = planDispatches(
      launch.domain,
      variant.kernel,
      variant.shader.size,
      limits.maxComputeWorkgroupsPerDimension,
    );
    for (const { memory, binding } of plan.regions) {
      if (binding === plan.packed?.binding)
        for (const flag of ['COPY_SRC', 'COPY_DST'] as const) requireUsage(memory, flag);
      this.clean(memory);
    }
    for (const result of receiver.results) (result as Memory).isDirty = false;
    let pack: Block | undefined;
    if (plan.packed) [pack] = this.pool.take(plan.packed.bytes, 'the Views that share a binding');
    try {
      const planned = {
        launch,
        plan,
        pipeline,
        dispatches,
        pack,
        alignment: this.bench.parameterAlignment,
      };
      this.queue.add(
        launchStep(planned, { ...receiver, isTimed: receiver.isTimed && this.canTime }),
      );
    } finally {
      if (pack) this.pool.give(pack);
    }
  }

  /** Zeroes a buffer that another View had. */
  clean(memory: Memory): void {
    if (!memory.isDirty) return;
    memory.isDirty = false;
    const { block, bytes } = memory;
    this.queue.add({
      needs: [block],
      encode: (batch) => batch.commands().clearBuffer(block.buffer, 0, bytes),
    });
  }

  close(): void {
    this.pool.clear();
    this.bench.destroy();
  }
}
