// All that an integral needs of a cell: with a pullback T and a coefficient K, the matrix
// G = w det J Tᵀ K T at each point, or for a load the vector w det J Tᵀ K. The rest is the same for
// every cell.

import { Min, parallelReduce, type View } from 'granum';
import type { Data } from '../containers/data.js';
import type { CellMap, NodeShapes } from '../geometry/cell-map.js';
import { cofactors, determinant, isSound, type Matrix } from '../geometry/matrices.js';
import type { Pullback } from './fields.js';

/** Entries (cells, P, terms), with the cells side by side in memory. */
export type Metrics = View<'float64', 3>;

/** What the metrics of a workset are made of. */
export interface MetricPlan {
  readonly map: CellMap;
  readonly shapes: NodeShapes;
  readonly weights: View<'float64', 1>;
  readonly coefficient: Data;
  readonly pullback: Pullback;
  readonly kind: 'matrix' | 'vector';
}

class MetricKernel {
  static captures = (): unknown[] => [cofactors, determinant, isSound];

  constructor(
    private readonly plan: MetricPlan,
    private readonly first: number,
    private readonly metrics: Metrics,
  ) {}

  run(row: number, unsound: number): number {
    const { map, shapes, weights, kind } = this.plan;
    const c = this.first + row;
    const nodes = map.gather(c);
    let sound = true;
    for (let p = 0; p < weights.length; p++) {
      const { jacobian } = map.apply(nodes, (n) => shapes.at(c, p, n));
      const det = determinant(jacobian);
      const isPositive = isSound(jacobian, det);
      if (!isPositive) sound = false;
      const T = this.transform(jacobian, isPositive ? 1 / det : 0);
      const terms = kind === 'vector' ? [this.vector(T, c, p)] : this.matrix(T, c, p);
      const measure = weights[p] * det;
      terms.forEach((line, a) =>
        line.forEach((x, b) => (this.metrics[row][p][a * T.length + b] = measure * x)),
      );
    }
    return sound ? unsound : Math.min(unsound, c);
  }

  private transform(jacobian: Matrix, reciprocal: number): Matrix {
    const { pullback } = this.plan;
    if (pullback === 'identity') return [[1]];
    if (pullback === 'density') return [[reciprocal]];
    const rows = pullback === 'covariant' ? cofactors(jacobian) : jacobian;
    return rows.map((row) => row.map((x) => x * reciprocal));
  }

  private vector(T: Matrix, c: number, p: number): number[] {
    const { coefficient: K } = this.plan;
    const source = T.map((_, i) => (K.shape.length === 2 ? K.get(c, p) : K.get(c, p, i)));
    return T.map((_, a) => this.dot(T, a, source));
  }

  private matrix(T: Matrix, c: number, p: number): number[][] {
    const { coefficient: K } = this.plan;
    const columns = T.map((_, b) => T.map((row) => row[b]));
    if (K.shape.length === 2) {
      const scalar = K.get(c, p);
      // In one order for both halves, so that each product is computed once.
      return T.map((_, a) =>
        T.map((_, b) => scalar * this.dot(T, Math.min(a, b), columns[Math.max(a, b)])),
      );
    }
    const rows = T.map((_, i) => T.map((_, j) => K.get(c, p, i, j)));
    const images = T.map((_, b) => rows.map((row) => this.dot(T, b, row)));
    return T.map((_, a) => images.map((image) => this.dot(T, a, image)));
  }

  /** Column `a` of `T` times a vector. */
  private dot(T: Matrix, a: number, vector: readonly number[]): number {
    return T.map((row, i) => row[a] * vector[i]).reduce((sum, term) => sum + term);
  }
}

/**
 * Fills `metrics` for the cells from `first` on. Resolves to the lowest unsound one, or Infinity.
 */
export const computeMetrics = (
  plan: MetricPlan,
  first: number,
  metrics: Metrics,
): Promise<number> =>
  parallelReduce('fem.metric', metrics.length, new MetricKernel(plan, first, metrics), Min);
