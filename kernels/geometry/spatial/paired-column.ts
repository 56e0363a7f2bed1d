// The methods that compare each row with another geometry.

import type { View } from 'granum';
import { LINE, MULTI_LINE, POINT } from '../column/arrays.js';
import { ColumnBase, type Other } from '../column/base.js';
import { checkSameCrs } from '../column/crs.js';
import { flagOf } from '../column/options.js';
import type { Numbers } from '../column/points.js';
import { toStorage } from '../column/storage.js';
import { readGeometry } from '../formats/any.js';
import { REACH, rowValues, stepsOf } from '../kernels/arguments.js';
import { checkTypes } from '../kernels/layout.js';
import { ReshapedColumn } from '../kernels/reshaped-column.js';
import { CROSSOVER, type Run } from '../kernels/run.js';
import { distances, dwithin, hausdorff, project } from './distance.js';
import { frechet } from './frechet.js';
import { intersects, pointTestOf, testPoints } from './intersects.js';
import { rowByRow, type Pairing } from './pairing.js';
import { Prepared } from './prepared.js';
import type { JoinPredicate, SpaceOptions } from './types.js';

/** Options of a discrete distance. */
export interface DensifyOptions extends SpaceOptions {
  /** Also takes points along each edge, about this fraction of it apart. */
  readonly densify?: number;
}

/** A column whose rows can be compared with those of another, or all with one geometry. */
export class PairedColumn extends ReshapedColumn {
  #prepared: Prepared | undefined;

  /** @internal The indexes that searches have built. */
  protected get prepared(): Prepared {
    const { storage } = this;
    return (this.#prepared ??= new Prepared(storage));
  }

  override dispose(): void {
    this.#prepared?.[Symbol.dispose]();
    this.#prepared = undefined;
    super.dispose();
  }

  /** @internal The same rows and indexes, for work in steps that must outlive this column. */
  protected alias(): this {
    const alias = this.derive(this.storage);
    alias.#prepared = this.prepared.hold();
    return alias;
  }

  /** @internal Does work on this column and another of any size, or one geometry. */
  protected async search<T>(
    method: string,
    other: Other,
    options: SpaceOptions,
    names: readonly string[],
    work: (run: Run, own: Prepared, other: Prepared) => Promise<T>,
  ): Promise<T> {
    using own = this.prepared.hold();
    using theirs =
      other instanceof ColumnBase
        ? (other as PairedColumn).prepared.hold()
        : new Prepared(toStorage(readGeometry(method, other, this.crs)));
    const size = own.storage.x.length + theirs.storage.x.length;
    const checked = async (run: Run): Promise<T> => {
      if (other instanceof ColumnBase) await checkSameCrs(method, this.crs, other.crs);
      return work(run, own, theirs);
    };
    return await this.perform(method, options, names, checked, {
      size,
      crossover: CROSSOVER.searching,
    });
  }

  private async paired<T>(
    method: string,
    other: Other,
    options: SpaceOptions,
    names: readonly string[],
    work: (run: Run, pairing: Pairing) => Promise<T>,
  ): Promise<T> {
    const isColumn = other instanceof ColumnBase;
    if (isColumn) this.checkSize(method, other);
    return this.search(method, other, options, names, (run, a, b) =>
      work(run, rowByRow(run, a, b, !isColumn)),
    );
  }

  /** Whether each row has a point in common with the other. It is exact. */
  intersects(other: Other, options: SpaceOptions = {}): Promise<View<'bool', 1>> {
    return this.paired('intersects', other, options, [], intersects);
  }

  /** Whether each row has no point in common with the other. It is false if either is null. */
  disjoint(other: Other, options: SpaceOptions = {}): Promise<View<'bool', 1>> {
    return this.paired('disjoint', other, options, [], async (run, pairing) => {
      const [a, b] = pairing.map(({ column, rows }) => ({ types: column.storage.types, rows }));
      const out = await intersects(run, pairing);
      run.each(
        'negate',
        out.length,
        (k, { a, b, out }) => {
          out[k] = !out[k] && a.types[a.rows[k]] !== 0 && b.types[b.rows[k]] !== 0;
        },
        { a, b, out },
      );
      return out;
    });
  }

  /** @internal A predicate's exact answer, if one side is all points and the other all polygons. */
  protected pointPredicate(
    predicate: JoinPredicate,
    other: Other,
    options: SpaceOptions = {},
  ): Promise<View<'bool', 1> | undefined> {
    return this.paired(predicate, other, options, [], async (run, pairing) => {
      const test = await pointTestOf(run, predicate, [pairing[0].column, pairing[1].column]);
      return test && testPoints(run, pairing, test);
    });
  }

  /** The least distance from each row to the other, or NaN if either is null or empty. */
  distance(other: Other, options: SpaceOptions = {}): Promise<View<'float64', 1>> {
    return this.paired('distance', other, options, [], distances);
  }

  /** Whether each row is no farther than this from the other. */
  dwithin(
    other: Other,
    distance: number | Numbers,
    options: SpaceOptions = {},
  ): Promise<View<'bool', 1>> {
    return this.paired('dwithin', other, options, [], async (run, pairing) =>
      dwithin(
        run,
        pairing,
        await rowValues(run, pairing[0].column.storage, 'distance', distance, REACH),
      ),
    );
  }

  /** The greatest distance from a vertex of either geometry to the edges of the other. */
  hausdorffDistance(other: Other, options: DensifyOptions = {}): Promise<View<'float64', 1>> {
    return this.paired('hausdorffDistance', other, options, ['densify'], (run, pairing) =>
      hausdorff(run, pairing, stepsOf(options.densify)),
    );
  }

  /** The discrete Fréchet distance of the two lists of vertices. It takes time by their product. */
  frechetDistance(other: Other, options: DensifyOptions = {}): Promise<View<'float64', 1>> {
    return this.paired('frechetDistance', other, options, ['densify'], (run, pairing) =>
      frechet(run, pairing, stepsOf(options.densify)),
    );
  }

  /** How far along each line it comes nearest to the other, a point. It undoes `interpolate`. */
  project(
    other: Other,
    options: SpaceOptions & { readonly normalized?: boolean } = {},
  ): Promise<View<'float64', 1>> {
    return this.paired('project', other, options, ['normalized'], async (run, pairing) => {
      await checkTypes(run, pairing[0].column.storage, [LINE, MULTI_LINE], 'lines');
      await checkTypes(run, pairing[1].column.storage, [POINT], 'points to place on the lines');
      return project(run, pairing, flagOf('normalized', options.normalized));
    });
  }
}
