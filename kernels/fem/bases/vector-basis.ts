// Raviart-Thomas and Nédélec bases on hypercubes. Family k points along axis k. Its functions have
// the full degree along the axes where they must be continuous, and one less along the others.

import { View } from 'granum';
import { checkOptions, oneOf, upTo, whole } from '../arguments.js';
import type { TensorData } from '../containers/tensor-data.js';
import { toTensorPoints, type Points } from '../containers/tensor-points.js';
import { VectorData } from '../containers/vector-data.js';
import { gaussRule } from '../reference/gauss.js';
import { referenceCell, type Topology } from '../reference/topology.js';
import { linePoints, type PointType } from './hgrad.js';
import { TensorShapes } from './shapes.js';
import { VALUE, sample, type Sampler } from './tabulate.js';

/** Options of {@link hdivBasis} and {@link hcurlBasis}. */
export interface VectorBasisOptions {
  /**
   * The nodes along the axes of full degree; by default `equispaced`. The others are Gauss points.
   */
  readonly pointType?: PointType;
}

/** The curl of a function times the unit vector of axis k. In 2D it is a scalar. */
function curlOf(along: Sampler, k: number, dimension: number): (TensorData | null)[] {
  if (dimension === 2) return [k === 0 ? along(1, -1) : along(0)];
  return upTo(3).map((d) => (d === k ? null : along(3 - d - k, d === (k + 1) % 3 ? 1 : -1)));
}

/** A nodal basis of vector fields. {@link hdivBasis} and {@link hcurlBasis} make one. */
export class VectorBasis<Derivative extends 'div' | 'curl' = 'div' | 'curl'> {
  readonly functionSpace: `h${Derivative}`;
  readonly topology: Topology;
  readonly degree: number;
  /** The number of fields. */
  readonly cardinality: number;
  private readonly families: readonly TensorShapes[];

  /** @internal */
  constructor(space: `h${Derivative}`, topology: Topology, degree: number, options: object) {
    checkOptions(`${space}Basis`, options, ['pointType']);
    oneOf(`The topology of ${space}Basis`, topology, ['quadrilateral', 'hexahedron']);
    this.functionSpace = space;
    this.topology = topology;
    this.degree = whole("A basis's degree", degree, 1);
    const closed = linePoints(degree, (options as VectorBasisOptions).pointType);
    const open = gaussRule(degree).points;
    const axes = upTo(referenceCell(topology).dimension);
    this.families = axes.map(
      (k) => new TensorShapes(axes.map((d) => ((d === k) === (space === 'hdiv') ? closed : open))),
    );
    this.cardinality = axes.length * this.families[0].nodes.length;
  }

  /** The node of each field in the reference cell, where it is its family's unit vector: (F, D). */
  getDofCoords(): View<'float64', 2> {
    return View.from(this.families.flatMap(({ nodes }) => nodes as number[][]));
  }

  /** The values (F, P, D) or derivatives at reference points. A scalar has the shape (F, P, 1). */
  getValues(points: Points, operator: 'value' | Derivative = 'value'): VectorData {
    const valid = ['value', this.functionSpace.slice(1)];
    oneOf(`The operator of an H(${valid[1]}) basis`, operator, valid);
    const dimension = this.families.length;
    const at = toTensorPoints(points, dimension);
    const samplers = this.families.map((shapes) => sample(shapes, at));
    if (operator === 'value') return VectorData.axial(samplers.map((along) => along(VALUE)));
    return new VectorData(
      samplers.map((along, k) => (operator === 'div' ? [along(k)] : curlOf(along, k, dimension))),
    );
  }
}

/** The Raviart-Thomas basis, whose normal components are continuous. The lowest degree is 1. */
export const hdivBasis = (
  topology: 'quadrilateral' | 'hexahedron',
  degree: number,
  options: VectorBasisOptions = {},
): VectorBasis<'div'> => new VectorBasis<'div'>('hdiv', topology, degree, options);

/** The Nédélec basis, whose tangential components are continuous. The lowest degree is 1. */
export const hcurlBasis = (
  topology: 'quadrilateral' | 'hexahedron',
  degree: number,
  options: VectorBasisOptions = {},
): VectorBasis<'curl'> => new VectorBasis<'curl'>('hcurl', topology, degree, options);
