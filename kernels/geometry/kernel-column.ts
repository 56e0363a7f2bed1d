// The methods that search one column for the rows of another, and the change of coordinate system.

import { Random } from 'granum';
import type { Other } from './column/base.js';
import { crsOf, type CrsInput } from './column/crs.js';
import { GeometryError } from './column/error.js';
import { choiceOf, flagOf, show } from './column/options.js';
import { numberOf } from './column/per-row.js';
import type { Numbers } from './column/points.js';
import { takeRows } from './column/select.js';
import { toArrays, toStorage, type Storage } from './column/storage.js';
import { ANY, COUNT, REACH, boxOf, rowValues } from './kernels/arguments.js';
import { bendingOf, brokenRows, reproject } from './kernels/reproject.js';
import { CROSSOVER, type Run } from './kernels/run.js';
import { join } from './spatial/join.js';
import { pairsOf, withUnmatched, type Matches } from './spatial/matches.js';
import { nearest, nearestToRight } from './spatial/nearest.js';
import { PairedColumn } from './spatial/paired-column.js';
import type { Prepared } from './spatial/prepared.js';
import { samplePoints } from './spatial/sample.js';
import {
  JOIN_PREDICATES,
  type CrsOptions,
  type JoinOptions,
  type JoinPredicate,
  type NearestOptions,
  type NearestPairs,
  type Pairs,
  type QueryOptions,
  type SampleOptions,
  type SpaceOptions,
  type SpatialIndex,
} from './spatial/types.js';

type Search = (run: Run, left: Prepared, right: Prepared) => Promise<Matches>;

const QUERY = ['predicate', 'distance'];
const NEAREST = ['maxDistance', 'returnAll', 'exclusive'];

const pairsBy =
  (options: QueryOptions, byDefault?: JoinPredicate): Search =>
  (run, left, right) => {
    const { predicate = byDefault, distance } = options;
    if (predicate !== undefined) choiceOf('predicate', predicate, JOIN_PREDICATES);
    if ((predicate === 'dwithin') !== (distance !== undefined))
      throw new TypeError('The predicate "dwithin" needs a `distance`, and no other takes one.');
    return join(run, left, right, predicate, numberOf('distance', distance ?? 0, REACH));
  };

const nearestBy =
  (options: NearestOptions & JoinOptions): Search =>
  (run, left, right) =>
    (options.how === 'right' ? nearestToRight : nearest)(run, left, right, {
      maxDistance: numberOf('maxDistance', options.maxDistance ?? Infinity, REACH),
      returnAll: flagOf('returnAll', options.returnAll, true),
      exclusive: flagOf('exclusive', options.exclusive),
    });

/** The operations of a column that run as workunits. */
export class KernelColumn extends PairedColumn {
  /** Searches with this column on one side, and a column of any length or one geometry on the other. */
  async #match(
    method: string,
    side: 'left' | 'right',
    other: Other,
    options: SpaceOptions & JoinOptions,
    names: readonly string[],
    find: Search,
  ): Promise<NearestPairs> {
    const matches = await this.search(method, other, options, names, async (run, a, b) => {
      const { how = 'inner' } = options;
      choiceOf('how', how, ['inner', 'left', 'right']);
      const sides = side === 'left' ? { left: a, right: b } : { left: b, right: a };
      const found = await find(run, sides.left, sides.right);
      return how === 'inner' ? found : withUnmatched(run, found, how, sides[how].size);
    });
    return pairsOf(matches) as NearestPairs;
  }

  /** The pairs of a row of this column and one of the other for which the predicate holds. */
  sjoin(other: Other, options: QueryOptions & JoinOptions = {}): Promise<Pairs> {
    const find = pairsBy(options, 'intersects');
    return this.#match('sjoin', 'left', other, options, [...QUERY, 'how'], find);
  }

  /** Pairs each row with the nearest rows of the other column, or for `how: 'right'` the reverse. */
  sjoinNearest(other: Other, options: NearestOptions & JoinOptions = {}): Promise<NearestPairs> {
    const names = [...NEAREST, 'how'];
    return this.#match('sjoinNearest', 'left', other, options, names, nearestBy(options));
  }

  /** Whether the tree of the rows has been built, by `sindex()` or for a join. */
  get hasSindex(): boolean {
    return this.prepared.hasRowTree;
  }

  /** The spatial index of the rows. It is built once, and lasts as long as the column. */
  async sindex(options: SpaceOptions = {}): Promise<SpatialIndex> {
    const choice = { crossover: CROSSOVER.searching };
    using prepared = this.prepared.hold();
    await this.perform('sindex', options, [], (run) => prepared.rowTree(run), choice);
    return {
      query: (geometries, options = {}) =>
        this.#match('query', 'right', geometries, options, QUERY, pairsBy(options)),
      nearest: (geometries, options = {}) =>
        this.#match('nearest', 'right', geometries, options, NEAREST, nearestBy(options)),
    };
  }

  /** The rows that meet `[minX, minY, maxX, maxY]`. An infinite side is open. */
  async cx(box: ArrayLike<number>, options: SpaceOptions = {}): Promise<this> {
    const given = boxOf('box', box, ANY);
    using own = this.alias();
    const extent = await own.totalBounds(options);
    const [x0, y0, x1, y1] = given.map((side, k) => (k < 2 ? Math.max : Math.min)(side, extent[k]));
    const ring = [x0, x1, x1, x0, x0].map((x, k) => [x, k === 2 || k === 3 ? y1 : y0]);
    const coordinates = x0 <= x1 && y0 <= y1 ? [ring] : [];
    using meets = await own.intersects({ type: 'Polygon', coordinates }, options);
    const flags = await meets.toTypedArray();
    return this.derive(
      await rowsOf(
        own.storage,
        [...flags.keys()].filter((row) => flags[row]),
      ),
    );
  }

  /**
   * A multipoint for each row, drawn evenly from the area of a polygon or the length of a line. It is
   * empty for other rows.
   */
  async samplePoints(size: number | Numbers, options: SampleOptions = {}): Promise<this> {
    using prepared = this.prepared.hold();
    return await this.produce('samplePoints', options, ['rng'], async (run) => {
      const { rng = Math.floor(Math.random() * 2 ** 53) } = options;
      const random = rng instanceof Random ? rng : new Random(numberOf('rng', rng, COUNT));
      return samplePoints(
        run,
        prepared,
        await rowValues(run, prepared.storage, 'size', size, COUNT),
        random,
      );
    });
  }

  /** The column in another coordinate system. Heights are kept as they are. */
  async toCrs(crs: CrsInput, options: CrsOptions = {}): Promise<this> {
    const [source, target] = [this.crs, crsOf(crs)];
    if (!target) throw new TypeError(`toCrs takes a CRS such as 'EPSG:3857', not ${show(crs)}.`);
    if (!source) {
      throw new RangeError(
        'toCrs needs to know the CRS that the column is in. Name it with setCrs(), or with the ' +
          'option `crs` when reading.',
      );
    }
    const names = ['toleranceMeters', 'edges', 'maxVertices', 'errors'];
    const work = async (run: Run, storage: Storage): Promise<Storage> => {
      const raises = !choiceOf('errors', options.errors ?? 'raise', ['raise', 'null']);
      const bending = bendingOf(options);
      if (source === target && !bending) return storage;
      const image = await reproject(run, storage, [source, target], bending);
      const broken = brokenRows(run, image);
      const row = await run.find('check rows', this.size, (row, all) => all[row] !== 0, broken);
      if (row < 0) return image;
      if (!raises)
        return rowsOf(
          image,
          (await broken.toTypedArray()).map((is, k) => (is ? -1 : k)),
        );
      throw new GeometryError(
        `Row ${row} has no whole image in ${show(target)}: it leaves the map${
          bending ? ', crosses a cut or goes round a pole' : ''
        }. Clip it first, or pass { errors: 'null' } to make such rows null.`,
        { row },
      );
    };
    return this.produce('toCrs', options, names, work, {
      crs: target,
      crossover: CROSSOVER.searching,
    });
  }
}

/** Some rows in new Views, with a null for -1. */
async function rowsOf(storage: Storage, rows: ArrayLike<number>): Promise<Storage> {
  return toStorage(takeRows(await toArrays(storage), rows));
}
