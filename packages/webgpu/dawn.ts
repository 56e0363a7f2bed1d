// WebGPU in Node, from the optional package `webgpu`.

import { pathToFileURL } from 'node:url';
import { createRequire } from 'node:module';
import { installedFile } from '../native/installed.js';
import { nameOf, type Offer, type Provider } from './offer.js';
import { findSwiftShader } from './swiftshader.js';

type Create = (options: string[]) => GPU;

/** Without this, timestamps are rounded to 65 µs. */
const OPTIONS = ['disable-dawn-features=timestamp_quantization'];

/** Dawn crashes if an instance is collected while anything that it made is in use. */
const instances = new Map<string, GPU>();

async function load(): Promise<Create> {
  try {
    const path = createRequire(installedFile('native/installed.js')).resolve('webgpu');
    return ((await import(pathToFileURL(path).href)) as { create: Create }).create;
  } catch (cause) {
    const [reason] = (cause as Error).message.split('\n');
    throw new Error(
      `the optional package webgpu cannot be loaded (${reason}); run \`npm install webgpu\``,
      { cause },
    );
  }
}

/** Runs `action` while Vulkan's loader sees one driver alone. */
async function withDriver<T>(manifest: string, action: () => Promise<T>): Promise<T> {
  const names = ['VK_ICD_FILENAMES', 'VK_DRIVER_FILES'];
  const before = names.map((name) => process.env[name]);
  for (const name of names) process.env[name] = manifest;
  try {
    return await action();
  } finally {
    names.forEach((name, k) =>
      before[k] === undefined ? delete process.env[name] : (process.env[name] = before[k]),
    );
  }
}

const slug = (text: string): string => text.toLowerCase().replace(/[^a-z\d]/g, '');

/** Dawn's adapters. */
export async function dawnProvider(): Promise<Provider> {
  const create = await load();
  const request = async (
    options: string[],
    powerPreference?: GPUPowerPreference,
  ): Promise<GPUAdapter | null> => {
    const key = JSON.stringify([options, process.env.VK_ICD_FILENAMES]);
    if (!instances.has(key)) instances.set(key, create([...OPTIONS, ...options]));
    return instances.get(key)!.requestAdapter({ powerPreference });
  };
  // Dawn lists its adapters only in its answer to a name that none has.
  const names = async (): Promise<{ backend: string; name: string }[]> => {
    const answer = await request(['adapter=(none)']).then(() => '', String);
    return [...answer.matchAll(/backend: '(.*?)', name: '(.*)'/g)]
      .map(([, backend, name]) => ({ backend, name }))
      .filter(({ backend }) => backend !== 'null');
  };
  const preferred = async (power: GPUPowerPreference): Promise<Offer | undefined> => {
    const adapter = await request([], power).catch(() => null);
    if (!adapter) return undefined;
    const listed = (await names()).find(({ name }) => slug(name) === slug(adapter.info.device));
    return { name: nameOf(adapter.info), ...listed, adapter };
  };
  return {
    preferred,
    async all() {
      const offers: Offer[] = [];
      for (const { backend, name } of await names()) {
        const adapter = await request([`backend=${backend}`, `adapter=${name}`]).catch(() => null);
        if (adapter) offers.push({ name, backend, adapter });
      }
      return offers;
    },
    async software() {
      const manifest = findSwiftShader();
      return manifest ? withDriver(manifest, () => preferred('low-power')) : undefined;
    },
  };
}
