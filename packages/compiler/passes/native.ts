import type { Machine } from '../ir/machine.js';
import { contract } from './contract.js';
import { hoist } from './hoist.js';
import { contracted } from './library.js';
import { removeDeadCode } from './remove-dead-code.js';
import { repack } from './vectorize/repack.js';

/** A C compiler's machine, with the passes that it needs. */
export function withNativePasses(machine: Machine): Machine {
  const passes: Machine['passes'] = {
    contract: (entry) => (machine.fma ? removeDeadCode(contract(entry, contracted)) : entry),
    repack(entry) {
      const packed = machine.avx ? repack(entry, machine.vectorBytes) : entry;
      return packed === entry ? entry : hoist(removeDeadCode(packed));
    },
  };
  return { ...machine, passes };
}
