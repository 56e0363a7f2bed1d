import { checkShape, whole } from '../arguments.js';
import { Data } from '../containers/data.js';
import { TensorData } from '../containers/tensor-data.js';
import { TensorPoints } from '../containers/tensor-points.js';
import { gaussRule } from './gauss.js';
import { referenceCell, type Topology } from './topology.js';

/** Points (P, D) in a reference cell, and their weights (P). */
export interface Cubature {
  readonly points: TensorPoints;
  readonly weights: TensorData;
}

type Rule = readonly { readonly x: readonly number[]; readonly weight: number }[];

const MAX_DEGREE = 200;

const countFor = (degree: number): number => Math.floor(degree / 2) + 1;

function lineRule(degree: number): Rule {
  const { points, weights } = gaussRule(countFor(degree));
  return points.map((x, k) => ({ x: [x], weight: weights[k] }));
}

/**
 * A rule on the cone of height 1 over a base. The slice at height z is the base times 1 - z, and a
 * Gauss-Jacobi rule takes that factor's power as its weight (Stroud's conical product).
 */
function cone(base: Rule, degree: number): Rule {
  const dimension = base[0].x.length;
  const { points, weights } = gaussRule(countFor(degree), dimension);
  return points.flatMap((t, k) =>
    base.map(({ x, weight }) => ({
      x: [...x.map((along) => (along * (1 - t)) / 2), (1 + t) / 2],
      weight: (weight * weights[k]) / 2 ** (dimension + 1),
    })),
  );
}

const triangleRule = (degree: number): Rule => cone(cone([{ x: [], weight: 1 }], degree), degree);

function pyramidRule(degree: number): Rule {
  const line = lineRule(degree);
  const square = line.flatMap((b) =>
    line.map((a) => ({ x: [...a.x, ...b.x], weight: a.weight * b.weight })),
  );
  return cone(square, degree);
}

/** The rule for each factor of a cell. */
const FACTORS: Record<Topology, readonly ((degree: number) => Rule)[]> = {
  line: [lineRule],
  triangle: [triangleRule],
  quadrilateral: [lineRule, lineRule],
  tetrahedron: [(degree) => cone(triangleRule(degree), degree)],
  hexahedron: [lineRule, lineRule, lineRule],
  wedge: [triangleRule, lineRule],
  pyramid: [pyramidRule],
};

/**
 * A rule with positive weights that is exact for polynomials of a degree. A hypercube may have a
 * degree for each axis, and a wedge one for its triangle and one for its line.
 */
export function cubature(topology: Topology, degree: number | readonly number[]): Cubature {
  referenceCell(topology);
  const factors = FACTORS[topology];
  const degrees = Array.isArray(degree) ? degree : factors.map(() => degree);
  checkShape(`The list of a ${topology}'s degrees`, [degrees.length], [factors.length]);
  const rules = factors.map((rule, k) =>
    rule(whole("A cubature's degree", degrees[k] as number, 0, MAX_DEGREE)),
  );
  return {
    points: new TensorPoints(rules.map((rule) => rule.map(({ x }) => x))),
    weights: new TensorData(rules.map((rule) => Data.from(rule.map(({ weight }) => weight)))),
  };
}
