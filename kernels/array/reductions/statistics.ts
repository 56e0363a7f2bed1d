// The folds behind NumPy's statistics, which groups and windows use too.

import type { DType } from 'granum';
import { invalid } from '../basis/checks.js';
import { RULES, isFloat } from '../basis/dtypes.js';
import {
  countFold,
  extremeFold,
  meanFold,
  sumFold,
  totalFold,
  varianceFold,
  type Fold,
} from '../loops/folds.js';

/** A statistic of values of one dtype. */
export interface Plan {
  readonly fold: Fold;
  readonly dtype: DType;
}

interface Request {
  readonly dtype?: DType;
  readonly ddof?: number;
}

type Planner = (from: DType, request: Request, name: string) => Plan;

function floatFor(from: DType, { dtype = RULES.mean(from) }: Request, name: string): DType {
  if (isFloat(dtype)) return dtype;
  throw invalid(name, 'the dtype', dtype, 'float32 or float64');
}

const spread =
  (isRoot: boolean): Planner =>
  (from, request, name) => {
    const { ddof = 0 } = request;
    if (!Number.isFinite(ddof)) throw invalid(name, 'ddof', ddof, 'a number');
    return { fold: varianceFold('float64', ddof, isRoot), dtype: floatFor(from, request, name) };
  };

export const STATISTICS = {
  sum: (from, { dtype = RULES.sum(from) }) => ({ fold: sumFold(from, dtype), dtype }),
  prod: (from, { dtype = RULES.sum(from) }) => ({ fold: totalFold('prod', dtype), dtype }),
  mean: (from, request, name) => ({
    fold: meanFold('float64'),
    dtype: floatFor(from, request, name),
  }),
  var: spread(false),
  std: spread(true),
  min: (dtype) => ({ fold: extremeFold('min', dtype), dtype }),
  max: (dtype) => ({ fold: extremeFold('max', dtype), dtype }),
  all: () => ({ fold: totalFold('prod', 'bool'), dtype: 'bool' }),
  any: () => ({ fold: totalFold('sum', 'bool'), dtype: 'bool' }),
  count: (from) => ({ fold: countFold(from), dtype: 'int64' }),
} satisfies Record<string, Planner>;

export type Statistic = keyof typeof STATISTICS;

export const planFor = (statistic: Statistic, from: DType, request: Request, name: string): Plan =>
  (STATISTICS[statistic] as Planner)(from, request, name);
