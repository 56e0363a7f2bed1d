// Fields that are products of a function of x, one of y and one of z are summed over the points one
// axis at a time. For n functions and n points on each, that takes n⁷ steps in place of n⁹. A plane
// is a space with one function and one point along z.

import { MDRangePolicy, View, constant, parallelFor } from 'granum';
import { upTo } from '../arguments.js';
import type { Data } from '../containers/data.js';
import type { TensorData } from '../containers/tensor-data.js';
import type { Contract } from './contractions.js';
import type { Fields } from './fields.js';
import type { Metrics } from './metric.js';

/**
 * How two families of fields meet. A term is a component of the one with a component of the other.
 */
interface Block {
  /** For each term: its place in the metric, and the first of its group's sums. */
  readonly terms: View<'int32', 2>;
  /** Products of two functions at the points: (terms, rows, columns, points). */
  readonly z: View<'float64', 4>;
  readonly y: View<'float64', 4>;
  /** Terms with the same functions of x are one group: (rows, columns, groups × points). */
  readonly x: View<'float64', 3>;
  /** The number of each field, with x fastest. */
  readonly rows: View<'int32', 1>;
  readonly columns: View<'int32', 1>;
  /** The points along each axis. These and the next two are constants. */
  readonly alongX: number;
  readonly alongY: number;
  readonly alongZ: number;
  /** The partial sums after the step along z, and after that along y. */
  readonly planes: number;
  readonly lines: number;
  /** In a symmetric block, each entry also gives its mirror image. */
  readonly shape: 'symmetric' | 'general';
}

interface Job extends Block {
  readonly metrics: Metrics;
  readonly integrals: View<'float64'>;
}

/** The entries of a cell for one function of z on each side. */
function contractBlock(c: number, iz: number, jz: number, job: Job): void {
  const { terms, x, y, z, rows, columns, alongY, alongZ, metrics, integrals } = job;
  const isMirrored = job.shape === 'symmetric';
  if (isMirrored && jz < iz) return;
  const line = job.alongX;
  const plane = line * alongY;
  const planes = new Float64Array(job.planes);
  const lines = new Float64Array(job.lines);
  for (let t = 0; t < terms.length; t++) {
    const term = terms[t][0];
    for (let p = 0; p < plane; p++) {
      let sum = 0;
      for (let q = 0; q < alongZ; q++) sum += z[t][iz][jz][q] * metrics[c][q * plane + p][term];
      planes[t * plane + p] = sum;
    }
  }
  for (let iy = 0; iy < y.shape[1]; iy++) {
    for (let jy = isMirrored && iz === jz ? iy : 0; jy < y.shape[2]; jy++) {
      lines.fill(0);
      for (let t = 0; t < terms.length; t++) {
        const group = terms[t][1];
        for (let p = 0; p < line; p++) {
          let sum = lines[group + p];
          for (let q = 0; q < alongY; q++)
            sum += y[t][iy][jy][q] * planes[t * plane + q * line + p];
          lines[group + p] = sum;
        }
      }
      for (let ix = 0; ix < x.shape[0]; ix++) {
        const i = rows[(iz * y.shape[1] + iy) * x.shape[0] + ix];
        for (let jx = isMirrored && iz === jz && iy === jy ? ix : 0; jx < x.shape[1]; jx++) {
          const j = columns[(jz * y.shape[2] + jy) * x.shape[1] + jx];
          let sum = 0;
          for (let k = 0; k < lines.length; k++) sum += x[ix][jx][k] * lines[k];
          integrals.set(c, i, j, sum);
          if (isMirrored) integrals.set(c, j, i, sum);
        }
      }
    }
  }
}

type Table = readonly (readonly number[])[];

/** The factors of all fields, on the host. */
async function tablesOf({ values }: Fields): Promise<Map<Data | undefined, Table>> {
  const factors = [...new Set(values.families.flat().flatMap((data) => data?.components ?? []))];
  const tables = await Promise.all(factors.map(({ view }) => view.toArray()));
  const found = new Map<Data | undefined, Table>(factors.map((f, k) => [f, tables[k] as Table]));
  return found.set(undefined, [[1]]);
}

function blockOf(
  { values, numbers }: Fields,
  tables: Map<Data | undefined, Table>,
  families: readonly [number, number],
  isSymmetric: boolean,
): Block {
  const [left, right] = families.map((family) =>
    values.families[family].flatMap((data, k) => (data ? [{ data, k }] : [])),
  );
  const pairs = left.flatMap((a) =>
    right.map((b) => ({ a: a.data, b: b.data, term: a.k * values.shape[2] + b.k })),
  );
  type Pair = Record<'a' | 'b', TensorData>;
  const products = ({ a, b }: Pair, axis: number): number[][][] => {
    const [rows, columns] = [a, b].map(({ components }) => tables.get(components[axis])!);
    return rows.map((row) => columns.map((column) => row.map((value, q) => value * column[q])));
  };
  const isAlike = (p: Pair) => (q: Pair) =>
    p.a.components[0] === q.a.components[0] && p.b.components[0] === q.b.components[0];
  const groups = pairs.filter((pair, k) => pairs.findIndex(isAlike(pair)) === k);
  const alongX = groups.map((group) => products(group, 0));
  const line = alongX[0][0][0].length;
  const [y, z] = [1, 2].map((axis) => View.from(pairs.map((pair) => products(pair, axis))));
  const [rows, columns] = families.map((family) => {
    const first = values.familyFieldOrdinalOffset(family);
    const own = upTo(values.numFieldsInFamily(family)).map((f) => numbers?.[f] ?? first + f);
    return View.from(own, { dtype: 'int32' });
  });
  return {
    terms: View.from(
      pairs.map((pair) => [pair.term, line * groups.findIndex(isAlike(pair))]),
      { dtype: 'int32' },
    ),
    x: View.from(alongX[0].map((row, i) => row.map((_, j) => alongX.flatMap((all) => all[i][j])))),
    y,
    z,
    rows,
    columns,
    alongX: constant(line),
    alongY: constant(y.shape[3]),
    alongZ: constant(z.shape[3]),
    planes: constant(pairs.length * line * y.shape[3]),
    lines: constant(groups.length * line),
    shape: isSymmetric && families[0] === families[1] ? 'symmetric' : 'general',
  };
}

/** The cells of a tile share their metrics between all of its pairs of functions, in the cache. */
const TILE_CELLS = 16;

/** Prepares the contraction of factored fields. `isSymmetric` promises that each metric is. */
export async function factorized(fields: Fields, isSymmetric: boolean): Promise<Contract> {
  const tables = await tablesOf(fields);
  const families = upTo(fields.values.families.length);
  const blocks = families.flatMap((f) =>
    families.map((g) => blockOf(fields, tables, [f, g], isSymmetric)),
  );
  return (metrics, integrals) => {
    for (const block of blocks) {
      const [, rows, columns] = block.z.shape;
      const tile = metrics.length > TILE_CELLS ? [TILE_CELLS, rows, columns] : undefined;
      const policy = new MDRangePolicy([0, 0, 0], [metrics.length, rows, columns], {
        order: 'left',
        tile,
      });
      parallelFor('fem.sumFactorization', policy, contractBlock, { ...block, metrics, integrals });
    }
  };
}
