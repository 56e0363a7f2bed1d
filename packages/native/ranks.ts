// The ranks on a node share its cores.

import { readFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { localSize, numberIn } from '../core/ranks.js';

/** The cores of the job on this node. A container may have fewer than the machine. */
function coresOfNode(): number {
  const granted = numberIn('SLURM_CPUS_ON_NODE');
  if (granted) return granted;
  try {
    const ranges = readFileSync('/sys/fs/cgroup/cpuset.cpus.effective', 'utf8').matchAll(
      /(\d+)(?:-(\d+))?/g,
    );
    const counts = [...ranges].map(([, first, last = first]) => Number(last) - Number(first) + 1);
    return counts.reduce((sum, count) => sum + count);
  } catch {
    return cpus().length;
  }
}

/** An equal part of the node, within the cores that the launcher has bound this process to. */
export function coresOfRank(): number {
  const [own, ranks] = [availableParallelism(), localSize()];
  return ranks === 1 ? own : Math.max(1, Math.min(own, Math.floor(coresOfNode() / ranks)));
}
