// Each atom's neighbours, found through a list of the atoms in each cell of a grid.

import { RangePolicy, View, abort, lowerBound, parallelFor, sortByKey } from 'granum';
import { nearest, type Atoms } from './atoms.js';

const MAX_NEIGHBOURS = 128;

type Indices = View<'int32', 1>;

/** A full neighbour list. */
export class Neighbours {
  readonly counts: Indices;
  /** Neighbouring atoms' lists lie side by side, for SIMD lanes and for a GPU. */
  readonly lists: View<'int32', 2>;
  private readonly side: number;
  /** The atoms in the order of their cells, the cell of each, and where each cell starts. */
  private readonly sorted: Indices;
  private readonly cells: Indices;
  private readonly starts: Indices;

  constructor(
    private readonly atoms: Atoms,
    private readonly reach: number,
  ) {
    const n = atoms.x.length;
    this.side = Math.floor(atoms.box / reach);
    if (this.side < 3)
      throw new RangeError(`The box must be at least ${3 * reach} wide. Use more atoms.`);
    [this.counts, this.sorted, this.cells, this.starts] = [n, n, n, this.side ** 3 + 1].map(
      (length) => View.zeros([length], { dtype: 'int32' }),
    );
    this.lists = View.zeros([n, MAX_NEIGHBOURS], {
      dtype: 'int32',
      layout: 'left',
      label: 'neighbours',
    });
  }

  /** Brings the atoms back into the box, and finds all pairs within reach. */
  update(): void {
    const n = this.counts.length;
    parallelFor(new RangePolicy(0, n, { tag: 'bin' }), this as Neighbours);
    sortByKey(this.cells, this.sorted);
    parallelFor(new RangePolicy(0, this.starts.length, { tag: 'findStart' }), this as Neighbours);
    parallelFor(new RangePolicy(0, n, { tag: 'search' }), this as Neighbours);
  }

  bin(i: number): void {
    const { x, box } = this.atoms;
    for (let d = 0; d < 3; d++) x[i][d] -= box * Math.floor(x[i][d] / box);
    const [a, b, c] = this.cellOf(i);
    this.cells[i] = (c * this.side + b) * this.side + a;
    this.sorted[i] = i;
  }

  findStart(cell: number): void {
    this.starts[cell] = lowerBound(this.cells, cell);
  }

  search(i: number): void {
    const [{ x, box }, { side, starts, sorted, lists }] = [this.atoms, this];
    const [own, [a, b, c]] = [[x[i][0], x[i][1], x[i][2]], this.cellOf(i)];
    let count = 0;
    for (let k = 0; k < 27; k++) {
      const beside = (at: number, every: number): number =>
        (at + (Math.floor(k / every) % 3) + side - 1) % side;
      const cell = (beside(c, 9) * side + beside(b, 3)) * side + beside(a, 1);
      for (let at = starts[cell], end = starts[cell + 1]; at < end; at++) {
        const j = sorted[at];
        const [dx, dy, dz] = own.map((mine, d) => nearest(mine - x[j][d], box));
        if (j === i || dx * dx + dy * dy + dz * dz > this.reach * this.reach) continue;
        if (count === lists.extent(1)) abort('an atom has too many neighbours');
        lists[i][count] = j;
        count = (count + 1) | 0;
      }
    }
    this.counts[i] = count;
  }

  private cellOf(i: number): number[] {
    const { x, box } = this.atoms;
    return [0, 1, 2].map((d) => Math.min(((x[i][d] * this.side) / box) | 0, this.side - 1));
  }
}
