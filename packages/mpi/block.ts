// A box of indices, cut into a block for each rank.

import type { DType } from '../compiler/dtype.js';
import { checkOptionNames, invalid, show } from '../core/validation.js';
import { isIndex, stridesFor } from '../core/view/geometry.js';
import { View } from '../core/view/view.js';
import { partStart } from './collectives.js';
import { Communicator, type RootOptions } from './communicator.js';
import { Phase } from './faces.js';
import { bestGrid } from './grid.js';
import { waitForAll } from './transfer.js';

/** Options of {@link decompose}. A single value serves all axes. */
export interface DecomposeOptions {
  /** The width of the halo; 1 by default. */
  readonly halo?: number | readonly number[];
  /** Whether the two ends are neighbours; false by default. */
  readonly periodic?: boolean | readonly boolean[];
  /** How many ranks go along each axis. Where that is 0, as by default, it is chosen. */
  readonly grid?: readonly number[];
}

type Range = readonly [begin: number, end: number];

const SIDES = 16;

function perAxis<T>(
  name: string,
  given: T | readonly T[],
  axes: number,
  isValid: (value: T) => boolean,
  wanted: string,
): T[] {
  const values = Array.isArray(given) ? [...(given as T[])] : new Array<T>(axes).fill(given as T);
  if (values.length === axes && values.every(isValid)) return values;
  throw invalid(`The ${name} of decompose`, given, `${wanted} for each of ${axes} axes`);
}

/** This rank's part of a box. Its Views have `localShape`, and may have more axes after those. */
export class Block {
  /** How many ranks go along each axis. Ranks fill the grid in row-major order. */
  readonly grid: readonly number[];
  /** This rank's place in the grid. */
  readonly coordinates: readonly number[];
  /** The global indices that it owns. The ends are excluded. */
  readonly begin: readonly number[];
  readonly end: readonly number[];
  readonly halo: readonly number[];
  /** Its extents, with the halo on both sides. */
  readonly localShape: readonly number[];
  /** For each axis, the ranks below and above, where there are any. */
  readonly neighbours: readonly (readonly [low: number | undefined, high: number | undefined])[];
  /** The faces of the Views that were exchanged, by their shapes, which `resize` replaces. */
  private readonly plans = new WeakMap<
    View,
    { shape: unknown; corners: boolean; phases: Phase[] }
  >();

  /** @internal */
  constructor(
    private readonly world: Communicator,
    /** The extents of the whole box. */
    readonly shape: readonly number[],
    options: DecomposeOptions,
  ) {
    const axes = shape.length;
    const isCount = (value: number): boolean => isIndex(value, 2 ** 31);
    const halo = (this.halo = perAxis('halo', options.halo ?? 1, axes, isCount, 'a whole number'));
    const periodic = perAxis(
      'periodic',
      options.periodic ?? false,
      axes,
      (value) => typeof value === 'boolean',
      'a boolean',
    );
    const fixed = perAxis('grid', options.grid ?? 0, axes, isCount, 'a whole number');
    const grid = bestGrid(
      shape,
      world.size,
      halo.map((width) => Math.max(1, width)),
      fixed,
    );
    if (!grid) {
      throw new RangeError(
        `Cannot cut ${show(shape)} into ${world.size} blocks${options.grid ? ` on the grid ${show(fixed)}` : ''}, each at least as wide as the halo ${show(halo)}. Change the number of ranks, the grid or the halo.`,
      );
    }
    this.grid = grid;
    this.coordinates = this.coordinatesOf(world.rank);
    const ranges = this.rangesOf(world.rank);
    this.begin = ranges.map(([begin]) => begin);
    this.end = ranges.map(([, end]) => end);
    this.localShape = ranges.map(([begin, end], axis) => end - begin + 2 * halo[axis]);
    this.neighbours = stridesFor(grid, 'right').map((stride, axis) => {
      const [own, parts] = [this.coordinates[axis], grid[axis]];
      const rankAt = (at: number): number | undefined =>
        periodic[axis] || isIndex(at, parts)
          ? world.rank + (((at + parts) % parts) - own) * stride
          : undefined;
      return [rankAt(own - 1), rankAt(own + 1)];
    });
  }

  /** The subview without the halo. */
  interior<D extends DType, R extends number>(view: View<D, R>): View<D, R> {
    this.check(view);
    return (view as View<D>).subview(...this.inside()) as View<D, R>;
  }

  /**
   * Fills a View's halo from the neighbours. The halo beyond an end that is not periodic stays.
   * Without `corners`, all messages leave at once, and the interior can be read meanwhile.
   */
  async exchangeHalo(view: View, options: { readonly corners?: boolean } = {}): Promise<void> {
    checkOptionNames('exchangeHalo', options, ['corners']);
    const { inner } = this.world;
    const phases = this.phasesOf(view, options.corners ?? true);
    const first = this.world.takeTags(SIDES);
    for (const phase of phases) await waitForAll(phase.start(inner, first));
  }

  /** On the root, a View of the whole box, made of the interior of each rank's View. */
  async gather<D extends DType, R extends number>(
    view: View<D, R>,
    options: RootOptions = {},
  ): Promise<View<D, R> | undefined> {
    const { world, shape } = this;
    const interior = this.interior(view as View<'float64', 1>);
    using own = View.from(interior, { shape: [interior.size] });
    using blocks = await world.gather(own as View, options);
    if (!blocks) return undefined;
    const { dtype, label, space } = view;
    const whole: View = View.empty([...shape, ...view.shape.slice(shape.length)], {
      dtype,
      label,
      space,
    });
    for (let rank = 0, offset = 0; rank < world.size; rank++) {
      const part = whole.part(this.rangesOf(rank));
      part.assign(
        blocks.restride({ shape: part.shape, strides: stridesFor(part.shape, 'right'), offset }),
      );
      offset += part.size;
    }
    return whole as View<D, R>;
  }

  private coordinatesOf(rank: number): number[] {
    return stridesFor(this.grid, 'right').map(
      (stride, axis) => Math.floor(rank / stride) % this.grid[axis],
    );
  }

  private rangesOf(rank: number): Range[] {
    return this.coordinatesOf(rank).map((at, axis) => {
      const startOf = (part: number): number => partStart(this.shape[axis], this.grid[axis], part);
      return [startOf(at), startOf(at + 1)];
    });
  }

  private inside(): Range[] {
    return this.halo.map((width, axis) => [width, this.localShape[axis] - width]);
  }

  private check(view: View): void {
    if (!(view instanceof View)) throw invalid("A block's data", view, 'a View');
    if (this.localShape.some((extent, axis) => extent !== view.shape[axis]))
      throw new RangeError(
        `The shape of ${view.name} is ${show(view.shape)}, and must start with the block's localShape, ${show(this.localShape)}.`,
      );
  }

  /** With corners, each axis is a phase, and its faces take in the halos of the earlier ones. */
  private phasesOf(view: View, corners: boolean): Phase[] {
    const known = this.plans.get(view);
    if (known?.shape === view?.shape && known?.corners === corners && !view.disposed)
      return known.phases;
    this.check(view);
    view.checkAlive();
    const ranges = this.inside();
    const byAxis = this.neighbours.map((peers, axis) => {
      const [width, [begin, end]] = [this.halo[axis], ranges[axis]];
      const slab = (start: number): View => view.part(ranges.with(axis, [start, start + width]));
      const faces = peers.flatMap((peer, high) =>
        peer === undefined || !width
          ? []
          : [
              {
                peer,
                side: 2 * axis + high,
                outgoing: slab(high ? end - width : begin),
                incoming: slab(high ? end : 0),
              },
            ],
      );
      if (corners) ranges[axis] = [0, this.localShape[axis]];
      return faces;
    });
    const phases = (corners ? byAxis : [byAxis.flat()])
      .filter((faces) => faces.length)
      .map((faces) => new Phase(view, faces));
    this.plans.set(view, { shape: view.shape, corners, phases });
    return phases;
  }
}

/** Cuts a box of this shape into nearly equal blocks, and gives this rank's. */
export function decompose(
  world: Communicator,
  shape: readonly number[],
  options: DecomposeOptions = {},
): Block {
  if (!(world instanceof Communicator))
    throw invalid('The first argument of decompose', world, 'what `await commWorld()` gives');
  checkOptionNames('decompose', options, ['halo', 'periodic', 'grid']);
  if (
    !Array.isArray(shape) ||
    !isIndex(shape.length - 1, SIDES / 2) ||
    ![...shape].every((extent) => Number.isSafeInteger(extent) && extent > 0)
  )
    throw invalid('The shape of decompose', shape, `1 to ${SIDES / 2} positive whole numbers`);
  return new Block(world, [...shape], options);
}
