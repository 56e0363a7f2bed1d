// The entry point `granum/profiling`.

export { diffProfiles, kernelStats, type DiffOptions } from '../profiling/query/analyses.js';
export { htmlReport } from '../profiling/query/html.js';
export { readProfiles, type Profiles } from '../profiling/query/read.js';
export type { Cell, Comparison, Row, Table } from '../profiling/query/table.js';
export * from './profiling-browser.js';
