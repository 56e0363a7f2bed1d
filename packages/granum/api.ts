// The public API of the entry point `granum`.

/// <reference lib="esnext.disposable" preserve="true" />

export { capture } from '../compiler/capture.js';
export type { DType } from '../compiler/dtype.js';
export { KernelError } from '../compiler/source.js';
export { constant } from '../core/constant.js';
export { createMirrorView, deepCopy, resize } from '../core/copy.js';
export { parallelFor, parallelReduce, parallelScan } from '../core/dispatch.js';
export { explain, type ExplainOptions, type Explanation } from '../core/explain.js';
export type {
  CopyEvent,
  FenceEvent,
  KernelEvent,
  MemoryEvent,
  ThreadEvent,
  Tool,
} from '../core/hooks.js';
export {
  MDRangePolicy,
  RangePolicy,
  type MDRangeOptions,
  type RangeOptions,
} from '../core/policy.js';
export {
  BitwiseAnd,
  BitwiseOr,
  BitwiseXor,
  LogicalAnd,
  LogicalOr,
  Max,
  MaxLoc,
  Min,
  MinLoc,
  MinMax,
  Prod,
  Sum,
  type Located,
  type Reducer,
  type Reducers,
} from '../core/reducers.js';
export {
  fence,
  finalize,
  markEvent,
  popRegion,
  pushRegion,
  registerTool,
} from '../core/runtime.js';
export { initialize, type Configuration } from '../core/initialize.js';
export type { Options } from '../core/settings.js';
export { registerSpace, type ExecutionSpace, type Job, type SpaceFactory } from '../core/space.js';
export {
  ALL,
  type Element,
  type Layout,
  type Slice,
  type TypedArrays,
  type ViewOptions,
} from '../core/view/types.js';
export type { Strides } from '../core/view/restride.js';
export { parallelTasks, type TaskOptions } from '../core/tasks.js';
export { chooseSpace, describeSpace, type SpaceChoice, type SpaceDescription } from './spaces.js';
export { View } from '../core/view/view.js';
export { StructView } from '../core/view/struct-view.js';
export type {
  FieldArray,
  FieldSpec,
  FieldSpecs,
  StructOptions,
  StructRecord,
} from '../core/view/struct-types.js';
export { graph, type Graph, type GraphOptions } from '../core/graph.js';
export { abort, printf } from '../core/printf.js';
export { TeamPolicy, type TeamOptions } from '../core/team-policy.js';
export type { ScratchOptions, Team } from '../core/team.js';
export type { Policy } from '../core/workunit.js';
export { histogram, type HistogramOptions } from '../algorithms/histogram.js';
export { Random, type RandomStream } from '../algorithms/random.js';
export { exclusiveScan, inclusiveScan, type ScanOptions } from '../algorithms/scans.js';
export { ScatterView } from '../algorithms/scatter-view.js';
export { lowerBound, searchSorted, upperBound, type SearchOptions } from '../algorithms/search.js';
export { copyIf, unique } from '../algorithms/select.js';
export type { AlgorithmOptions, Sequence } from '../algorithms/sequence.js';
export { argsort, sort, sortByKey } from '../algorithms/sort.js';
export { erf, erfc } from '../algorithms/special/error-function.js';
export { lgamma, tgamma } from '../algorithms/special/gamma.js';
export { popcount } from '../algorithms/special/popcount.js';
