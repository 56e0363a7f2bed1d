import { View, parallelFor, parallelReduce } from 'granum';

/** One number for each unknown. */
export type Vector = View<'float64', 1>;

/** A symmetric positive definite system. */
export interface System {
  /** Stores the matrix times `x` in `y`. */
  multiply(x: Vector, y: Vector): void;
  /** 1 over the diagonal, which preconditions it. A 0 holds its unknown where it is. */
  readonly scale: Vector;
  readonly load: Vector;
}

/** How far the residual must fall. The recurrence gets there with the GPU's 44 bits too. */
const REDUCTION = 1e-12;

/** Improves `x` until it solves the system. Resolves to the number of steps. */
export async function conjugateGradients(system: System, x: Vector): Promise<number> {
  const n = x.length;
  using r = View.zeros([n]);
  using p = View.zeros([n]);
  using q = View.zeros([n]);
  const all = { x, r, p, q, scale: system.scale, load: system.load };
  system.multiply(x, q);
  const start = await parallelReduce(
    'residual',
    n,
    (i, sum, { r, p, q, scale, load }) => {
      r[i] = load[i] - q[i];
      p[i] = scale[i] * r[i];
      return sum + r[i] * p[i];
    },
    all,
  );
  let steps = 0;
  for (let size = start; !(size <= REDUCTION ** 2 * start); steps++) {
    if (steps > 10 * n || Number.isNaN(size))
      throw new Error(`Conjugate gradients did not converge in ${steps} steps.`);
    system.multiply(p, q);
    const energy = await parallelReduce('dot', n, (i, sum, { p, q }) => sum + p[i] * q[i], all);
    const next = await parallelReduce(
      'step',
      n,
      (i, sum, { x, r, p, q, scale, alpha }) => {
        x[i] += alpha * p[i];
        r[i] -= alpha * q[i];
        return sum + scale[i] * r[i] * r[i];
      },
      { ...all, alpha: size / energy },
    );
    parallelFor(
      'turn',
      n,
      (i, { r, p, scale, beta }) => void (p[i] = scale[i] * r[i] + beta * p[i]),
      { ...all, beta: next / size },
    );
    size = next;
  }
  return steps;
}
