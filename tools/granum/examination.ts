// What this machine offers to Granum.

import { availableParallelism, cpus, totalmem } from 'node:os';
import { View, explain, finalize, initialize } from '../../packages/granum/index.js';
import { systemToolchain } from '../../packages/native/toolchain.js';
import {
  NO_ADAPTER,
  chooseAdapter,
  limitsOf,
  listAdapters,
  openDevice,
} from '../../packages/webgpu/adapter.js';
import { needsSafeFloat64 } from '../../packages/webgpu/engine.js';
import { isSoftware, type Offer } from '../../packages/webgpu/offer.js';

/** Something that may be missing. `reason` says why it is, and how to get it. */
export interface Availability {
  readonly available: boolean;
  readonly reason?: string;
}

/** A GPU, or a driver that acts as one. */
export interface AdapterReport extends Availability {
  readonly name: string;
  readonly backend?: string;
  readonly software: boolean;
  /** Whether the space webgpu would use it. */
  readonly selected: boolean;
  readonly timestamps: boolean;
  /** The variant that its self-test allows. */
  readonly float64?: 'fast' | 'safe';
  readonly limits: Readonly<Record<string, number>>;
}

/** The output of `granum doctor --json`. */
export interface Examination {
  readonly node: string;
  readonly platform: string;
  readonly cpu: string;
  readonly cores: number;
  readonly memoryBytes: number;
  readonly generators: Readonly<Record<'js' | 'wasm' | 'native' | 'wgsl', Availability>>;
  readonly compiler: Availability & {
    readonly version?: string;
    readonly vectorBits?: number;
    readonly fma?: boolean;
  };
  readonly adapters: readonly AdapterReport[];
}

const missing = (error: unknown): Availability => ({
  available: false,
  reason: (error as Error).message,
});

/** A generator counts as available if it compiles a kernel. */
async function tryGenerator(codegen: 'js' | 'wasm' | 'native'): Promise<Availability> {
  try {
    await initialize({ space: 'serial', codegen, debug: false, tools: [] });
    using x = View.zeros([1]);
    explain(1, (i, { x }) => void (x[i] = i), { x });
    return { available: true };
  } catch (error) {
    return missing(error);
  } finally {
    await finalize();
  }
}

function examineCompiler(): Examination['compiler'] {
  try {
    const { version, target } = systemToolchain.compiler(true)!;
    return { available: true, version, vectorBits: 8 * target.vectorBytes, fma: target.fma };
  } catch (error) {
    return missing(error);
  }
}

async function examineAdapter(
  { name, backend, adapter }: Offer,
  chosen?: Offer,
): Promise<AdapterReport> {
  const facts = {
    name,
    backend,
    software: isSoftware(adapter.info),
    selected: chosen?.name === name && chosen.backend === backend,
    timestamps: adapter.features.has('timestamp-query'),
    limits: limitsOf(adapter),
  };
  let device: GPUDevice | undefined;
  try {
    device = await openDevice(adapter);
    return {
      ...facts,
      available: true,
      float64: (await needsSafeFloat64(device)) ? 'safe' : 'fast',
    };
  } catch (error) {
    return { ...facts, ...missing(error) };
  } finally {
    device?.destroy();
  }
}

async function examineGpus(): Promise<[wgsl: Availability, adapters: AdapterReport[]]> {
  const adapters: AdapterReport[] = [];
  try {
    const offers = await listAdapters();
    if (!offers.length) throw new Error(NO_ADAPTER);
    const [choice] = await Promise.allSettled([
      chooseAdapter(process.env.GRANUM_ADAPTER?.trim() || undefined),
    ]);
    for (const offer of offers)
      adapters.push(
        await examineAdapter(offer, choice.status === 'fulfilled' ? choice.value : undefined),
      );
    if (choice.status === 'rejected') throw choice.reason;
    const { available = true, reason } = adapters.find(({ selected }) => selected) ?? {};
    return [{ available, reason }, adapters];
  } catch (error) {
    return [missing(error), adapters];
  }
}

/** Tries everything. */
export async function examine(): Promise<Examination> {
  const [js, wasm, native] = [
    await tryGenerator('js'),
    await tryGenerator('wasm'),
    await tryGenerator('native'),
  ];
  const [wgsl, adapters] = await examineGpus();
  return {
    node: process.versions.node,
    platform: `${process.platform} ${process.arch}`,
    cpu: cpus()[0]?.model.trim() ?? 'unknown',
    cores: availableParallelism(),
    memoryBytes: totalmem(),
    generators: { js, wasm, native, wgsl },
    compiler: examineCompiler(),
    adapters,
  };
}
