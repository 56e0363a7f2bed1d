import type { Shader } from '../compiler/emit/wgsl/emit-wgsl.js';
import { BINDING } from '../compiler/emit/wgsl/storage.js';
import { Diagnostic } from '../compiler/source.js';
import type { Block } from './buffers.js';
import { COMPUTE_STAGE } from './flags.js';
import { awaitVerdict, complaintAbout, summaryOf, type Resource } from './resource.js';
import type { Workbench } from './workbench.js';

/** Part of a buffer, as one binding. */
export interface Bound {
  readonly block: Block;
  readonly offset: number;
  readonly size: number;
}

/** A loop over a few sets of Views finds its bind groups again. */
const MAX_GROUPS = 16;

/** A shader on a device. It compiles in the background. */
export class Pipeline implements Resource {
  pending?: Promise<void>;
  failure?: Diagnostic;
  uses = 0;
  private compiled!: GPUComputePipeline;
  private layout!: GPUBindGroupLayout;
  private readonly groups = new Map<string, GPUBindGroup>();

  constructor(
    private readonly bench: Workbench,
    readonly shader: Shader,
  ) {
    const { device } = bench;
    const limit = device.limits.maxUniformBufferBindingSize;
    if (shader.parameters.bytes > limit) {
      throw new Diagnostic(
        `has ${shader.parameters.bytes} bytes of numbers among its arguments, and this GPU takes ${limit}`,
        'Pass long arrays as typed arrays or Views.',
      );
    }
    const entry = (binding: number, buffer: GPUBufferBindingLayout): GPUBindGroupLayoutEntry => ({
      binding,
      buffer,
      visibility: COMPUTE_STAGE,
    });
    const entries = [
      entry(BINDING.parameters, { type: 'uniform', hasDynamicOffset: true }),
      entry(BINDING.tables, { type: 'uniform' }),
      entry(BINDING.work, { type: 'storage' }),
      ...shader.writes.map((writes, k) =>
        entry(BINDING.firstOperand + k, { type: writes ? 'storage' : 'read-only-storage' }),
      ),
    ];
    let compiling: Promise<string | undefined> | undefined;
    const complaint = complaintAbout(device, () => {
      this.layout = device.createBindGroupLayout({ entries });
      const layout = device.createPipelineLayout({ bindGroupLayouts: [this.layout] });
      const module = device.createShaderModule({ code: shader.code });
      compiling = device
        .createComputePipelineAsync({ layout, compute: { module, entryPoint: 'main' } })
        .then((compiled) => void (this.compiled = compiled), summaryOf);
    });
    const failure = (reason?: string): Diagnostic | undefined =>
      reason === undefined
        ? undefined
        : new Diagnostic(
            `cannot be compiled for the GPU: ${reason}`,
            'Split the workunit or run it on the space threads, and report this with the code that `explain` shows.',
          );
    awaitVerdict(
      this,
      Promise.all([complaint, compiling]).then(([first, second]) => failure(first ?? second)),
    );
  }

  /** Makes it current, and returns the bind group with these operands. */
  select(pass: GPUComputePassEncoder, operands: readonly Bound[]): GPUBindGroup {
    const { bench, groups } = this;
    pass.setPipeline(this.compiled);
    const key =
      bench.work.size +
      operands.map(({ block, offset, size }) => ` ${block.id} ${offset} ${size}`).join();
    const known = groups.get(key);
    if (known) return known;
    const entries: GPUBindGroupEntry[] = [
      {
        binding: BINDING.parameters,
        resource: { buffer: bench.parameters, size: this.shader.parameters.bytes },
      },
      { binding: BINDING.tables, resource: { buffer: bench.tables } },
      { binding: BINDING.work, resource: { buffer: bench.work } },
      ...operands.map(({ block, offset, size }, k) => ({
        binding: BINDING.firstOperand + k,
        resource: { buffer: block.buffer, offset, size },
      })),
    ];
    const group = bench.device.createBindGroup({ layout: this.layout, entries });
    if (groups.size === MAX_GROUPS) groups.clear();
    groups.set(key, group);
    return group;
  }
}
