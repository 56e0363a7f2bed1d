// Which GPU to use, and with which limits.

import { localRank } from '../core/ranks.js';
import { distinct, isSoftware, nameOf, type Offer, type Provider } from './offer.js';

/** The limits that matter to kernels. A device gets the adapter's own, not WebGPU's defaults. */
export const LIMITS = [
  'maxBufferSize',
  'maxStorageBufferBindingSize',
  'maxStorageBuffersPerShaderStage',
  'maxUniformBufferBindingSize',
  'maxComputeWorkgroupStorageSize',
  'maxComputeInvocationsPerWorkgroup',
  'maxComputeWorkgroupSizeX',
  'maxComputeWorkgroupsPerDimension',
] as const;

/** What to do about a system without adapters. */
export const NO_ADAPTER =
  'there is no GPU with a driver for Vulkan, Metal or Direct3D 12. Install its driver, or, to run ' +
  'on the CPU under Linux, get SwiftShader: `npm install @sparticuz/chromium` or `apt install chromium-common`';

function navigatorProvider(gpu: GPU): Provider {
  const request = async (options: GPURequestAdapterOptions): Promise<Offer | undefined> => {
    const adapter = await gpu.requestAdapter(options);
    return adapter ? { name: nameOf(adapter.info), adapter } : undefined;
  };
  const preferred: Provider['preferred'] = (powerPreference) => request({ powerPreference });
  return {
    preferred,
    all: async () => distinct([await preferred('high-performance'), await preferred('low-power')]),
    software: () => request({ forceFallbackAdapter: true }),
  };
}

let systemProvider = (): Promise<Provider> =>
  Promise.reject(new Error('this browser has no WebGPU, or the page is not on HTTPS'));

/** Wires in where adapters come from when there is no `navigator.gpu`. */
export function setSystemProvider(load: typeof systemProvider): void {
  systemProvider = load;
}

async function findProvider(): Promise<Provider> {
  const gpu = (globalThis.navigator as Navigator | undefined)?.gpu;
  return gpu ? navigatorProvider(gpu) : systemProvider();
}

/** The ranks on a node take the GPUs that are like the preferred one in turn. */
async function shareOfRank(provider: Provider, preferred: Offer): Promise<Offer> {
  const rank = localRank();
  if (!rank) return preferred;
  const { vendor } = preferred.adapter.info;
  const others = (await provider.all()).filter(
    ({ name, backend, adapter: { info } }) =>
      name !== preferred.name &&
      backend === preferred.backend &&
      info.vendor === vendor &&
      !isSoftware(info),
  );
  return [preferred, ...others][rank % (1 + others.length)];
}

const isPower = (choice: string): choice is GPUPowerPreference =>
  choice === 'high-performance' || choice === 'low-power';

/** Every adapter. Throws if there is no WebGPU at all. */
export async function listAdapters(): Promise<Offer[]> {
  const provider = await findProvider();
  return distinct([...(await provider.all()), await provider.software()]);
}

/** The adapter that a value of `GRANUM_ADAPTER` stands for. `isLastResort`: the system has none. */
export async function chooseAdapter(
  given = 'high-performance',
): Promise<Offer & { isLastResort?: boolean }> {
  const choice = given.toLowerCase();
  const provider = await findProvider();
  if (isPower(choice)) {
    const own = await provider.preferred(choice);
    const offer = own ? await shareOfRank(provider, own) : await provider.software();
    if (!offer) throw new Error(NO_ADAPTER);
    return { ...offer, isLastResort: !own };
  }
  const software = choice === 'swiftshader' && (await provider.software());
  const offers = software ? [software] : await listAdapters();
  const offer = offers.find(({ name }) => name.toLowerCase().includes(choice));
  if (offer) return offer;
  if (!offers.length) throw new Error(NO_ADAPTER);
  const valid = ['high-performance', 'low-power', ...offers.map(({ name }) => `part of "${name}"`)];
  throw new Error(
    `${globalThis.process ? 'GRANUM_ADAPTER' : 'The option adapter'} is ${JSON.stringify(given)}, which no adapter is called. Valid values: ${valid.join(', ')}`,
  );
}

const verdicts = new Map<string, Promise<boolean>>();

/** Whether a value of `GRANUM_ADAPTER` stands for a real GPU. It opens no device. */
export function hasHardware(given = 'high-performance'): Promise<boolean> {
  const choice = given.toLowerCase();
  const ask = async (): Promise<boolean> => {
    const offer = isPower(choice)
      ? await (await findProvider()).preferred(choice)
      : await chooseAdapter(choice);
    return !!offer && !isSoftware(offer.adapter.info);
  };
  if (!verdicts.has(choice))
    verdicts.set(
      choice,
      ask().catch(() => false),
    );
  return verdicts.get(choice)!;
}

/** The limits of an adapter that matter to kernels. */
export function limitsOf({ limits }: GPUAdapter): Record<(typeof LIMITS)[number], number> {
  return Object.fromEntries(LIMITS.map((name) => [name, limits[name]])) as ReturnType<
    typeof limitsOf
  >;
}

/** A device with all that the adapter can give to kernels. */
export function openDevice(adapter: GPUAdapter): Promise<GPUDevice> {
  return adapter.requestDevice({
    label: 'granum',
    requiredLimits: limitsOf(adapter),
    requiredFeatures: adapter.features.has('timestamp-query') ? ['timestamp-query'] : [],
  });
}
