// The suite's pieces, for scripts.

export { race, stopwatch, summarize } from '../measure.js';
export * from './arrays.js';
export { FAST_C, KOKKOS, STRICT_C } from './builds.js';
export { loadKernels } from './catalog.js';
export * from './contenders.js';
export * from './contest.js';
export * from './instance.js';
export * from './kernel.js';
export { buildPeers, loadPeer } from './peers.js';
export * from './results.js';
export { runSuite } from './section.js';
