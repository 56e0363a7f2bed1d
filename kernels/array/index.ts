// NumPy's everyday operations on Views.

export { scope } from './basis/scope.js';
export type {
  ArrayInput,
  Axes,
  DTypeOf,
  Order,
  Promote,
  RankOf,
  Scalar,
  Strided,
} from './basis/types.js';
export {
  array,
  asanyarray,
  asarray,
  ascontiguousarray,
  asfortranarray,
  astype,
  copy,
  empty,
  emptyLike,
  full,
  fullLike,
  ones,
  onesLike,
  zeros,
  zerosLike,
  type CopyOptions,
  type CreationOptions,
  type LayoutOptions,
  type Shape,
} from './creation.js';
export { diag, diagflat, eye, identity } from './diagonal-matrices.js';
export {
  apply,
  clip,
  isclose,
  nanToNum,
  round,
  round as around,
  type Tolerances,
} from './elementwise/adjusting.js';
export {
  absolute,
  add,
  divide,
  floorDivide,
  fmax,
  fmin,
  fmod,
  maximum,
  minimum,
  multiply,
  negative,
  power,
  reciprocal,
  remainder,
  sign,
  square,
  subtract,
  absolute as abs,
  remainder as mod,
} from './elementwise/arithmetic.js';
export {
  bitwiseAnd,
  bitwiseOr,
  bitwiseXor,
  equal,
  greater,
  greaterEqual,
  invert,
  isfinite,
  isinf,
  isnan,
  leftShift,
  less,
  lessEqual,
  logicalAnd,
  logicalNot,
  logicalOr,
  logicalXor,
  notEqual,
  rightShift,
  signbit,
} from './elementwise/logic.js';
export {
  arccos,
  arccosh,
  arcsin,
  arcsinh,
  arctan,
  arctan2,
  arctanh,
  cbrt,
  ceil,
  copysign,
  cos,
  cosh,
  deg2rad,
  exp,
  exp2,
  expm1,
  floor,
  hypot,
  log,
  log10,
  log1p,
  log2,
  logaddexp,
  rad2deg,
  rint,
  sin,
  sinh,
  sqrt,
  tan,
  tanh,
  trunc,
  deg2rad as radians,
  rad2deg as degrees,
} from './elementwise/math.js';
export { fill, flags, item, itemsize, nbytes, resultType, toStrided, tolist } from './exchange.js';
export { dumps, load, loads, save, tofile, type SaveOptions } from './files/npy.js';
export { flat, type FlatIterator } from './indexing/flat.js';
export {
  argwhere,
  diagIndices,
  diagIndicesFrom,
  flatnonzero,
  indices,
  ix,
  nonzero,
  ravelMultiIndex,
  unravelIndex,
  ix as ix_,
} from './indexing/grids.js';
export { newaxis, type BasicKey, type Key, type Range } from './indexing/keys.js';
export { fillDiagonal, insert, place, put, putAlongAxis, putmask } from './indexing/putting.js';
export { get, scatterAdd, set, slice } from './indexing/subscripts.js';
export {
  choose,
  compress,
  extract,
  select,
  take,
  takeAlongAxis,
  where,
} from './indexing/taking.js';
export { concatenate, repeat, stack } from './joining.js';
export { refit, remap, renumber, type LabelTable } from './ordering/labels.js';
export {
  median,
  nanmedian,
  nanpercentile,
  nanquantile,
  percentile,
  quantile,
} from './ordering/quantiles.js';
export { argpartition, argsort, partition, searchsorted, sort } from './ordering/sorting.js';
export { unique } from './ordering/unique.js';
export { arange, linspace, logspace, meshgrid } from './ranges.js';
export { cumprod, cumsum, diff, nancumprod, nancumsum } from './reductions/cumulative.js';
export { dot, matmul, outer } from './reductions/products.js';
export {
  all,
  allclose,
  any,
  argmax,
  argmin,
  arrayEqual,
  countNonzero,
  max,
  mean,
  min,
  nanargmax,
  nanargmin,
  nanmax,
  nanmean,
  nanmin,
  nanprod,
  nanstd,
  nansum,
  nanvar,
  prod,
  std,
  sum,
  trace,
  variance,
  variance as var,
} from './reductions/whole.js';
export {
  broadcastShapes,
  broadcastTo,
  diagonal,
  expandDims,
  flatten,
  flip,
  moveaxis,
  ravel,
  reducedView,
  reshape,
  squeeze,
  swapaxes,
  transpose,
  view,
} from './shapes.js';
export { coarsen } from './windows/coarsen.js';
export { groupby, type Groups } from './windows/groups.js';
export { rolling, type Rolling, type RollingOptions } from './windows/rolling.js';
export { applyAlongAxis, type LineKernel, type Summaries } from './windows/summaries.js';
export { average, weighted, weightedPercentile, type Weighted } from './windows/weighted.js';
