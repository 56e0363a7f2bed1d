// The methods that compare each row with another geometry.

import type { View } from 'granum';
import { LINE, MULTI_LINE, POINT } from '../column/arrays.js';
import type { Other } from '../column/base.js';
import { flagOf } from '../column/options.js';
import type { Numbers } from '../column/points.js';
import { hold, type Storage } from '../column/storage.js';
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
    super.dispose();
  }

  /** @internal Does work on this column and another storage, which has its own indexes if `owner` is a column. */
  protected async search<T>(
    method: string,
    [owner, storage]: readonly [unknown, Storage],
    options: SpaceOptions,
    names: readonly string[],
    work: (run: Run, own: Prepared, other: Prepared) => Promise<T>,
  ): Promise<T> {
    const [own, release] = [this.prepared, hold(storage)];
    using passing = new Prepared(storage);
    const other = owner instanceof PairedColumn ? owner.prepared : passing;
    const choice = {
      size: own.storage.x.length + storage.x.length,
      crossover: CROSSOVER.searching,
    };
    return await this.perform(
      method,
      options,
      names,
      (run) => work(run, own, other),
      choice,
    ).finally(release);
  }

  private async paired<T>(
    method: string,
    other: Other,
    options: SpaceOptions,
    names: readonly string[],
    work: (run: Run, pairing: Pairing) => Promise<T>,
  ): Promise<T> {
    using operand = await this.operand(method, other);
    return await this.search(method, [other, operand.storage], options, names, (run, a, b) =>
      work(run, rowByRow(run, a, b, operand.broadcast)),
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
      dwithin(run, pairing, await rowValues(run, this.size, 'distance', distance, REACH)),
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
