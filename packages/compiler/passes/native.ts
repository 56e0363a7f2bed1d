import type { Machine } from '../ir/machine.js';
import { approximate } from './approximate.js';
import { ChoppingLowering } from './chop-indices.js';
import { contract } from './contract.js';
import { hoist } from './hoist.js';
import { contracted } from './library.js';
import { totalAtomics } from './loops/totals.js';
import { removeDeadCode } from './remove-dead-code.js';
import { gainsFromMask } from './vectorize/masked-tail.js';
import { repack } from './vectorize/repack.js';
import { shuffleInRuns } from './vectorize/runs.js';

/** A C compiler's machine, with the passes that it needs. */
export function withNativePasses(machine: Machine): Machine {
  const passes: Machine['passes'] = {
    totals: totalAtomics,
    relax: (entry) =>
      machine.fma
        ? removeDeadCode(contract(removeDeadCode(approximate(entry)), contracted))
        : entry,
    addresses: machine.avx
      ? (entry, known, facts) => new ChoppingLowering(entry, machine, known, facts).run(entry)
      : undefined,
    shuffles: machine.avx && !machine.hasMasks ? shuffleInRuns : undefined,
    masksTail: machine.hasMasks ? gainsFromMask : undefined,
    repack(entry) {
      const packed = machine.avx ? repack(entry, machine.vectorBytes) : entry;
      return packed === entry ? entry : hoist(removeDeadCode(packed));
    },
  };
  return { ...machine, passes };
}
