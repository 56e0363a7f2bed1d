// What a form integrates: a basis's values or derivatives, and how they map to a physical cell.

import { HgradBasis } from '../bases/hgrad.js';
import { TensorShapes } from '../bases/shapes.js';
import { isGrid } from '../bases/tabulate.js';
import type { VectorBasis } from '../bases/vector-basis.js';
import type { TensorPoints } from '../containers/tensor-points.js';
import { VectorData } from '../containers/vector-data.js';

/** Any basis. */
export type Basis = HgradBasis | VectorBasis;

/** The product of two fields, that of their gradients, divergences or curls, or one field alone. */
export type Form = 'mass' | 'stiffness' | 'load';

/** A physical field is the reference one times 1, J⁻ᵀ, J / det J or 1 / det J. */
export type Pullback = 'identity' | 'covariant' | 'contravariant' | 'density';

/** Fields at the points of a cubature. */
export interface Fields {
  readonly values: VectorData;
  readonly pullback: Pullback;
  /** Whether to sum axis by axis: each component then has a factor for each of two or more. */
  readonly isFactored: boolean;
  /** The basis's number for each field of `values`, if it has another order. */
  readonly numbers?: readonly number[];
}

/**
 * Sum factorization keeps 9 sums for each point of a plane, among a kernel's 16,384 local numbers.
 */
const MAX_PLANE = 900;

function canFactor(form: Form, points: TensorPoints): boolean {
  const [x, y] = points.components;
  return form !== 'load' && isGrid(points) && !!y && x.length * y.length <= MAX_PLANE;
}

function scalarFields(basis: HgradBasis, form: Form, points: TensorPoints): Fields {
  const { topology, degree, shapes } = basis;
  const isDerived = form === 'stiffness';
  const isFactored = shapes instanceof TensorShapes && canFactor(form, points);
  const order = isFactored ? shapes.order : undefined;
  const natural =
    isFactored && order
      ? new HgradBasis(topology, degree, 'tensor', new TensorShapes(shapes.lines))
      : basis;
  return {
    values: isDerived
      ? natural.getValues(points, 'grad')
      : new VectorData([[natural.getValues(points)]]),
    pullback: isDerived ? 'covariant' : 'identity',
    isFactored,
    numbers: order?.map((_, place) => order.indexOf(place)),
  };
}

/** The fields of a form. */
export function fieldsOf(basis: Basis, form: Form, points: TensorPoints): Fields {
  const isDerived = form === 'stiffness';
  if (basis instanceof HgradBasis) return scalarFields(basis, form, points);
  const isCurl = basis.functionSpace === 'hcurl';
  const values = basis.getValues(points, !isDerived ? 'value' : isCurl ? 'curl' : 'div');
  const ofVectors = isCurl && !isDerived ? 'covariant' : 'contravariant';
  const pullback = values.shape[2] === 1 ? 'density' : ofVectors;
  return { values, pullback, isFactored: canFactor(form, points) };
}
