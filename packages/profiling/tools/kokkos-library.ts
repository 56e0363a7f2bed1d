// A native Kokkos tool, through the C interface of Kokkos Tools.

import type { KernelEvent, MemoryEvent, Tool } from '../../core/hooks.js';
import { koffi } from '../../native/load.js';

const INTERFACE_VERSION = 20210225;

/** Kokkos' DeviceType, which is the top byte of a device's id. Any other space is Unknown. */
const DEVICE_TYPES = new Map([
  ['serial', 0],
  ['threads', 6],
]);
const UNKNOWN_DEVICE = 8;

/** Tools tell allocations apart by their addresses. Views move, so each gets a number in place of one. */
const addressOf = ({ id }: MemoryEvent): bigint => BigInt(id) << 32n;

const handleOf = (space: string): object => ({
  name: space === 'host' ? 'Host' : space === 'webgpu' ? 'WebGPU' : space,
});

const deviceOf = (space: string): number => (DEVICE_TYPES.get(space) ?? UNKNOWN_DEVICE) * 2 ** 24;

function open(path: string): ReturnType<ReturnType<typeof koffi>['load']> {
  try {
    return koffi().load(path);
  } catch (cause) {
    throw new Error(
      `Cannot load the Kokkos tool ${JSON.stringify(path)}: ${(cause as Error).message}. Correct KOKKOS_TOOLS_LIBS or KOKKOS_PROFILE_LIBRARY.`,
      { cause },
    );
  }
}

/** A tool that passes each event to the library's `kokkosp_` function for it, if it has one. */
export function loadKokkosTool(path: string): Tool {
  const library = open(path);
  const Handle = koffi().struct({ name: koffi().array('char', 64) });
  let found = 0;
  const find = (name: string, ...parameters: unknown[]): ((...args: unknown[]) => void) => {
    try {
      const call = library.func(`kokkosp_${name}`, 'void', parameters);
      found++;
      return call;
    } catch {
      return () => undefined;
    }
  };
  /** The library gives each kernel and fence an id of its own. */
  const ids = new WeakMap<object, bigint>();
  const cell = new BigUint64Array(1);
  const pair = (
    name: string,
  ): [
    begin: (event: Pick<KernelEvent, 'label'> & { space?: string }) => void,
    end: (event: object) => void,
  ] => {
    const [begin, end] = [
      find(`begin_${name}`, 'str', 'uint32_t', 'void *'),
      find(`end_${name}`, 'uint64_t'),
    ];
    return [
      (event) => {
        cell[0] = 0n;
        begin(event.label, deviceOf(event.space ?? 'serial'), cell);
        ids.set(event, cell[0]);
      },
      (event) => void (ids.has(event) && end(ids.get(event))),
    ];
  };
  const memory = (name: string): ((event: MemoryEvent) => void) => {
    const call = find(name, Handle, 'str', 'uint64_t', 'uint64_t');
    return (event) => call(handleOf(event.space), event.label, addressOf(event), event.bytes);
  };
  const [beginParallelFor, endParallelFor] = pair('parallel_for');
  const [beginParallelReduce, endParallelReduce] = pair('parallel_reduce');
  const [beginParallelScan, endParallelScan] = pair('parallel_scan');
  const [beginFence, endFence] = pair('fence');
  const initialize = find('init_library', 'int', 'uint64_t', 'uint32_t', 'void *');
  const beginCopy = find(
    'begin_deep_copy',
    Handle,
    'str',
    'void *',
    Handle,
    'str',
    'void *',
    'uint64_t',
  );
  const [finalize, endCopy, pop] = ['finalize_library', 'end_deep_copy', 'pop_profile_region'].map(
    (name) => find(name),
  );
  const tool: Tool = {
    ...{ beginParallelFor, endParallelFor, beginParallelReduce, endParallelReduce },
    ...{ beginParallelScan, endParallelScan, beginFence, endFence },
    initialize: () => initialize(0, INTERFACE_VERSION, 0, null),
    finalize: () => finalize(),
    allocateData: memory('allocate_data'),
    deallocateData: memory('deallocate_data'),
    beginDeepCopy: ({ destination, destinationSpace, source, sourceSpace, bytes }) =>
      beginCopy(
        handleOf(destinationSpace),
        destination,
        null,
        handleOf(sourceSpace),
        source,
        null,
        bytes,
      ),
    endDeepCopy: () => endCopy(),
    pushRegion: find('push_profile_region', 'str'),
    popRegion: () => pop(),
    markEvent: find('profile_event', 'str'),
  };
  if (found) return tool;
  throw new Error(
    `${JSON.stringify(path)} has no kokkosp_ function, so it is no Kokkos tool. Correct KOKKOS_TOOLS_LIBS or KOKKOS_PROFILE_LIBRARY.`,
  );
}
