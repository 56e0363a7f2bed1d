import type { Shapes } from '../bases/shapes.js';
import { referenceCell } from '../reference/topology.js';
import { CellMap } from './cell-map.js';
import { cofactors, determinant, isSound } from './matrices.js';
import type { Mesh } from './mesh.js';

/** Enough for a cell whose Jacobian nearly vanishes at a corner, where the error only halves. */
export const DEFAULT_STEPS = 30;

/**
 * The error after a step is about the step's square, so one this small leaves only rounding. With
 * 44 bits, rounding stays below it up to a condition number of 10⁵.
 */
const LAST_STEP = 1e-8;

/** Inverts cell maps, in the kernel language. */
export class Newton {
  static captures = (): unknown[] => [LAST_STEP, cofactors, determinant, isSound];
  private readonly map: CellMap;
  private readonly shapes: Shapes;
  /** An iterate beyond this has diverged. Up to it, a determinant stays within the GPU's range. */
  private readonly reach: number;

  constructor(
    mesh: Mesh,
    first: number,
    private readonly steps: number,
  ) {
    const { topology, degree, shapes } = mesh.basis;
    const { dimension, isSimplex } = referenceCell(topology);
    const power = mesh.affine ? 0 : dimension * ((isSimplex ? 1 : dimension) * degree - 1);
    this.map = CellMap.of(mesh, first);
    this.shapes = shapes;
    this.reach = 10 ** Math.min(10, 24 / power);
  }

  solve(c: number, target: number[], start: number[]): { point: number[]; converged: boolean } {
    const [origin, nodes] = [this.map.origin(c), this.map.gather(c)];
    const goal = target.map((x, d) => x - origin[d]);
    const point = start.slice();
    let converged = false;
    for (let k = 0; k < this.steps && !converged; k++) {
      const { offset, jacobian } = this.map.apply(nodes, (n) => this.shapes.evaluate(n, point));
      const det = determinant(jacobian);
      if (!isSound(jacobian, Math.abs(det))) break;
      const rows = cofactors(jacobian);
      let [step, size] = [0, 1];
      for (let d = 0; d < goal.length; d++) {
        const change = rows.reduce((sum, row, i) => sum + row[d] * (goal[i] - offset[i]), 0) / det;
        point[d] += change;
        step = Math.max(step, Math.abs(change));
        size = Math.max(size, Math.abs(point[d]));
      }
      if (!(size <= this.reach)) break;
      converged = step <= LAST_STEP * size;
    }
    return { point, converged };
  }
}
