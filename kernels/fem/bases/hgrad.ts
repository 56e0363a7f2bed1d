import { View } from 'granum';
import { checkOptions, oneOf, upTo, whole } from '../arguments.js';
import type { TensorData } from '../containers/tensor-data.js';
import { toTensorPoints, type Points } from '../containers/tensor-points.js';
import { VectorData } from '../containers/vector-data.js';
import { equispacedPoints, lobattoPoints } from '../reference/gauss.js';
import { indexOfPoint, quadraticNodes, referenceCell } from '../reference/topology.js';
import type { Topology } from '../reference/topology.js';
import { PyramidShapes, SimplexShapes, TensorShapes, WedgeShapes, type Shapes } from './shapes.js';
import { VALUE, sample } from './tabulate.js';

/** `classic` is Shards' order, with the vertices first. In `tensor`, x moves fastest, then y. */
export type NodeOrdering = 'classic' | 'tensor';

/** Where the nodes lie along an axis. Gauss-Lobatto points keep high degrees well conditioned. */
export type PointType = 'equispaced' | 'lobatto';

/** Options of {@link hgradBasis}. */
export interface HgradOptions {
  /** By default `classic` at degree 1, and `tensor` above. `classic` goes up to degree 2. */
  readonly ordering?: NodeOrdering;
  /** By default `equispaced`. `lobatto` is for lines, quadrilaterals and hexahedra. */
  readonly pointType?: PointType;
}

/** The nodes on [-1, 1] of the polynomials of a degree. */
export const linePoints = (degree: number, type: PointType = 'equispaced'): number[] =>
  oneOf('pointType', type, ['equispaced', 'lobatto']) === 'lobatto'
    ? lobattoPoints(degree)
    : equispacedPoints(degree);

/** A nodal basis of continuous scalar functions. {@link hgradBasis} makes one. */
export class HgradBasis {
  readonly functionSpace = 'hgrad';
  readonly topology: Topology;
  readonly degree: number;
  /** The order of the fields. */
  readonly ordering: NodeOrdering;
  /** The number of fields. */
  readonly cardinality: number;
  /** @internal */
  readonly shapes: Shapes;

  /** @internal */
  constructor(topology: Topology, degree: number, ordering: NodeOrdering, shapes: Shapes) {
    this.topology = topology;
    this.degree = degree;
    this.ordering = ordering;
    this.shapes = shapes;
    this.cardinality = shapes.nodes.length;
  }

  /** The node of each field in the reference cell: (F, D). */
  getDofCoords(): View<'float64', 2> {
    return View.from(this.shapes.nodes as number[][]);
  }

  /** The values (F, P) at reference points, in factors where basis and points have them. */
  getValues(points: Points, operator?: 'value'): TensorData;
  /** The gradients (F, P, D) at reference points. */
  getValues(points: Points, operator: 'grad'): VectorData;
  getValues(points: Points, operator: 'value' | 'grad' = 'value'): TensorData | VectorData {
    oneOf('The operator of an H(grad) basis', operator, ['value', 'grad']);
    const { dimension } = referenceCell(this.topology);
    const along = sample(this.shapes, toTensorPoints(points, dimension));
    if (operator === 'value') return along(VALUE);
    return new VectorData([upTo(dimension).map((axis) => along(axis))]);
  }

  /** A field's value at a reference point, and then its gradient. It works in a workunit too. */
  evaluate(field: number, point: readonly number[]): number[] {
    return this.shapes.evaluate(field, point);
  }
}

function shapesFor(topology: Topology, degree: number, line: number[], order?: number[]): Shapes {
  const { dimension, isHypercube, isSimplex } = referenceCell(topology);
  if (isHypercube) return new TensorShapes(Array<number[]>(dimension).fill(line), order);
  if (isSimplex) return new SimplexShapes(dimension, degree, order);
  if (degree === 1) return topology === 'wedge' ? new WedgeShapes() : new PyramidShapes();
  throw new RangeError(
    `A ${topology} has only the basis of degree 1, not one of degree ${degree}.`,
  );
}

/** The Lagrange basis of a degree: any on lines, simplices and hypercubes, and 1 on the others. */
export function hgradBasis(
  topology: Topology,
  degree: number,
  options: HgradOptions = {},
): HgradBasis {
  checkOptions('hgradBasis', options, ['ordering', 'pointType']);
  const cell = referenceCell(topology);
  whole("A basis's degree", degree, 1);
  const { ordering = degree === 1 ? 'classic' : 'tensor', pointType } = options;
  oneOf('ordering', ordering, ['classic', 'tensor']);
  if (pointType === 'lobatto' && !cell.isHypercube)
    throw new RangeError(`A ${topology} has no 'lobatto' points. Leave pointType out.`);
  if (ordering === 'classic' && degree > 2)
    throw new RangeError(`The ordering 'classic' ends at degree 2. Use 'tensor' for ${degree}.`);
  const line = linePoints(degree, pointType);
  const natural = shapesFor(topology, degree, line);
  const wanted = ordering === 'tensor' ? [] : degree === 1 ? cell.vertices : quadraticNodes(cell);
  const order = wanted.map((node) => indexOfPoint(natural.nodes, node));
  const isNatural = order.every((place, field) => place === field);
  const shapes = isNatural ? natural : shapesFor(topology, degree, line, order);
  return new HgradBasis(topology, degree, ordering, shapes);
}
