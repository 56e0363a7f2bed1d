// Lagrange shape functions in closed form. Each class works on the host and in a kernel.

import { View } from 'granum';
import { upTo } from '../arguments.js';
import { referenceCell } from '../reference/topology.js';

type Lists = readonly (readonly number[])[];

/** Scalar functions on a reference cell, each 1 at its own node and 0 at the others. */
export interface Shapes {
  readonly nodes: Lists;
  /** The value of a function at `x`, and then its derivative along each axis. */
  evaluate(field: number, x: readonly number[]): number[];
}

/** The product of values, with the derivative in place of the value for the factor `derived`. */
const productOf = (factors: Lists, derived: number): number =>
  factors.reduce((product, factor, k) => product * factor[k === derived ? 1 : 0], 1);

/** All lists of indices below `extents`, with the first index moving fastest. */
const lattice = (extents: readonly number[]): number[][] =>
  extents.reduce<number[][]>(
    (found, extent) => upTo(extent).flatMap((k) => found.map((indices) => [...indices, k])),
    [[]],
  );

const reordered = (items: number[][], order?: readonly number[]): number[][] =>
  order?.map((k) => items[k]) ?? items;

/** Products of Lagrange polynomials, one for each axis. */
export class TensorShapes implements Shapes {
  static captures = (): unknown[] => [productOf];
  readonly nodes: Lists;
  private readonly indices: View<'int32', 2>;
  private readonly views: readonly View<'float64', 1>[];

  /** `order` gives each function's place in the tensor order, if it has another. */
  constructor(
    readonly lines: Lists,
    readonly order?: readonly number[],
  ) {
    const indices = reordered(lattice(lines.map(({ length }) => length)), order);
    this.nodes = indices.map((at) => at.map((k, d) => lines[d][k]));
    this.indices = View.from(indices, { dtype: 'int32', label: 'fields of a basis' });
    this.views = lines.map((line) => View.from([...line]));
  }

  evaluate(field: number, x: readonly number[]): number[] {
    const factors = this.views.map((line, d) => {
      const own = this.indices.get(field, d);
      const node = line.get(own);
      let [value, slope] = [1, 0];
      for (let k = 0; k < line.length; k++) {
        if (k === own) continue;
        const gap = node - line.get(k);
        const term = (x[d] - line.get(k)) / gap;
        slope = slope * term + value / gap;
        value *= term;
      }
      return [value, slope];
    });
    return [productOf(factors, -1), ...factors.map((_, d) => productOf(factors, d))];
  }
}

/**
 * Silvester's formula: the product of (p λ - j) / (j + 1) over each λ and each j below its index.
 */
export class SimplexShapes implements Shapes {
  static captures = (): unknown[] => [productOf];
  readonly nodes: Lists;
  private readonly indices: View<'int32', 2>;

  constructor(
    dimension: number,
    private readonly degree: number,
    order?: readonly number[],
  ) {
    const rest = (at: number[]): number => at.reduce((left, k) => left - k, degree);
    const inside = lattice(Array<number>(dimension).fill(degree + 1)).filter((at) => rest(at) >= 0);
    const indices = reordered(inside, order);
    this.nodes = indices.map((at) => at.map((k) => k / degree));
    this.indices = View.from(
      indices.map((at) => [rest(at), ...at]),
      { dtype: 'int32', label: 'fields of a basis' },
    );
  }

  evaluate(field: number, x: readonly number[]): number[] {
    const factors = [x.reduce((rest, along) => rest - along, 1), ...x].map((lambda, k) => {
      const count = this.indices.get(field, k);
      let [value, slope] = [1, 0];
      for (let j = 0; j < count; j++) {
        const term = (this.degree * lambda - j) / (j + 1);
        slope = slope * term + (value * this.degree) / (j + 1);
        value *= term;
      }
      return [value, slope];
    });
    const first = productOf(factors, 0);
    return [productOf(factors, -1), ...x.map((_, d) => productOf(factors, d + 1) - first)];
  }
}

/** A linear function on the triangle times one on the line. */
export class WedgeShapes implements Shapes {
  readonly nodes = referenceCell('wedge').vertices;
  private readonly vertices = View.from(this.nodes as number[][], { label: 'fields of a basis' });

  evaluate(field: number, [x, y, z]: readonly number[]): number[] {
    const [a, b, c] = [0, 1, 2].map((d) => this.vertices.get(field, d));
    const origin = 1 - a - b;
    const [across, along] = [a * x + b * y + origin * (1 - x - y), (1 + c * z) / 2];
    return [across * along, (a - origin) * along, (b - origin) * along, (across * c) / 2];
  }
}

/** The functions have no derivative at the apex. This near it, they take those on the axis. */
const APEX_GAP = 1e-13;

/** Bedrosian's rational functions, which are linear on the triangular faces. */
export class PyramidShapes implements Shapes {
  static captures = (): unknown[] => [APEX_GAP];
  readonly nodes = referenceCell('pyramid').vertices;
  private readonly vertices = View.from(this.nodes as number[][], { label: 'fields of a basis' });

  evaluate(field: number, [x, y, z]: readonly number[]): number[] {
    const [a, b, apex] = [0, 1, 2].map((d) => this.vertices.get(field, d));
    if (apex) return [z, 0, 0, 1];
    const r = 1 - z;
    const scale = Math.abs(r) < APEX_GAP ? 0 : 1 / r;
    const [u, v] = [a * x * scale, b * y * scale];
    return [
      (r + a * x + b * y + r * u * v) / 4,
      (a * (1 + v)) / 4,
      (b * (1 + u)) / 4,
      (u * v - 1) / 4,
    ];
  }
}
