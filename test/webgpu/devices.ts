import { chooseAdapter } from '../../packages/webgpu/adapter.js';

/** A device of the test's own. Without options it has WebGPU's default limits. */
export async function newDevice(descriptor) {
  const { adapter } = await chooseAdapter(process.env.GRANUM_ADAPTER);
  return adapter.requestDevice(descriptor);
}

/** Replaces a method of one object. `replacement` gets the original, bound, and then the arguments. */
export function intercept(object, name, replacement) {
  const original = object[name].bind(object);
  Object.defineProperty(object, name, {
    configurable: true,
    value: (...args) => replacement(original, ...args),
  });
}

/** Counts a device's submissions and what it makes. */
export function countCalls(device) {
  const counts = { submit: 0, createBuffer: 0, createShaderModule: 0 };
  const { queue } = device;
  Object.defineProperty(device, 'queue', { value: queue });
  for (const name of Object.keys(counts))
    intercept(
      name === 'submit' ? queue : device,
      name,
      (original, ...args) => (counts[name]++, original(...args)),
    );
  return async (action) => {
    for (const name of Object.keys(counts)) counts[name] = 0;
    await action();
    return { ...counts };
  };
}
