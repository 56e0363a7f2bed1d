// The discrete Fréchet distance, by Eiter and Mannila's table. A large table is cut into tiles, and
// those of one antidiagonal are filled at once. Only the tiles' borders are kept.

import { View } from 'granum';
import { verticesByRow, type Coordinates } from '../kernels/layout.js';
import type { Floats, Run } from '../kernels/run.js';
import { MAX_COUNT } from '../kernels/segments.js';
import type { Pairing, Side } from './pairing.js';

const TILE = 256;
/** Pairs are taken in batches with about so many elements in their borders. */
const BATCH_BORDERS = 2 ** 23;

/** A band is one row of a pair's tiles. `border` has the pair's last row, and then its last column. */
type Band = [
  pair: number,
  band: number,
  a: number,
  n: number,
  b: number,
  m: number,
  border: number,
];

interface Wave {
  readonly a: Coordinates;
  readonly b: Coordinates;
  readonly steps: number;
  readonly bands: View<'int32', 2>;
  readonly borders: Floats;
  /** For each band, the entry above and to the left of its next tile. */
  readonly corners: Floats;
  readonly wave: number;
  readonly tile: number;
  readonly out: Floats;
}

function fillTile(
  k: number,
  { a, b, steps, bands, borders, corners, wave, tile, out }: Wave,
): void {
  const [band, n, m, border] = [bands[k][1], bands[k][3], bands[k][5], bands[k][6]];
  const [top, left] = [band * tile, (wave - band) * tile];
  if (left < 0 || left >= m) return;
  const [bottom, right] = [Math.min(n, top + tile) | 0, Math.min(m, left + tile) | 0];
  const at = (axis: Floats, first: number, point: number): number => {
    if (steps === 1) return axis[(first + point) | 0];
    const edge = Math.floor(point / steps);
    const [i, step] = [first + edge, point - edge * steps];
    return step ? axis[i] + (step / steps) * (axis[i + 1] - axis[i]) : axis[i];
  };
  if (top === 0) for (let j = left | 0; j < right; j++) borders[border + j] = Infinity;
  let corner = left > 0 ? corners[k] : top === 0 ? 0 : Infinity;
  corners[k] = borders[border + right - 1];
  for (let i = top | 0; i < bottom; i++) {
    const [px, py] = [at(a.x, bands[k][2], i), at(a.y, bands[k][2], i)];
    let [diagonal, entry] = [corner, left > 0 ? borders[border + m + i] : Infinity];
    corner = entry;
    for (let j = left | 0; j < right; j++) {
      const [dx, dy] = [at(b.x, bands[k][4], j) - px, at(b.y, bands[k][4], j) - py];
      const [squared, above] = [dx * dx + dy * dy, borders[(border + j) | 0]];
      const earlier = diagonal < above ? diagonal : above;
      const least = earlier < entry ? earlier : entry;
      entry = least > squared ? least : squared;
      borders[(border + j) | 0] = entry;
      diagonal = above;
    }
    borders[border + m + i] = entry;
  }
  if (bottom === n && right === m) out[bands[k][0]] = Math.sqrt(borders[border + m - 1]);
}

/** Runs the waves of a batch. The bands are sorted so that each wave can leave out the finished. */
function fillBands(
  run: Run,
  list: Band[],
  size: number,
  shared: Pick<Wave, 'a' | 'b' | 'steps' | 'out'>,
): void {
  const wavesOf = ([, band, , , , m]: Band): number => band + Math.ceil(m / TILE);
  list.sort((p, q) => wavesOf(q) - wavesOf(p));
  const flat = new Int32Array(7 * list.length);
  list.forEach((band, k) => flat.set(band, 7 * k));
  using bands = View.from(flat, { shape: [list.length, 7], label: run.label });
  using borders = run.floats(size);
  using corners = run.floats(list.length);
  for (let [wave, count] = [0, list.length]; count > 0; wave++) {
    const args = { ...shared, bands, borders, corners, wave, tile: TILE };
    // A large pair has few tiles in a wave, so each is a task of its own.
    run.eachTask('tiles', count, fillTile, args, wave ? 1 : undefined);
    while (count > 0 && wavesOf(list[count - 1]) <= wave + 1) count--;
  }
}

/** The distance of each pair, with each step between two coordinates divided into `steps`. */
export async function frechet(run: Run, pairing: Pairing, steps: number): Promise<Floats> {
  const rangesOf = async ({ column, rows }: Side): Promise<(pair: number) => [number, number]> => {
    const offsets = await verticesByRow(run, column.storage).offsets.toTypedArray();
    const own = await rows.toTypedArray();
    return (pair) => [
      offsets[own[pair]],
      (offsets[own[pair] + 1] - offsets[own[pair]] - 1) * steps + 1,
    ];
  };
  const [first, second] = [await rangesOf(pairing[0]), await rangesOf(pairing[1])];
  const [a, b] = pairing.map(({ column: { storage } }) => ({ x: storage.x, y: storage.y }));
  const out = run.floats(pairing[0].rows.length).fill(NaN);
  let [list, size]: [Band[], number] = [[], 0];
  for (let pair = 0; pair < out.length; pair++) {
    const [[startA, n], [startB, m]] = [first(pair), second(pair)];
    if (n > 0 && m > 0) {
      if (size + n + m > MAX_COUNT) {
        throw new RangeError(
          `${run.label} would compare ${n} points with ${m} in row ${pair}. Raise \`densify\`.`,
        );
      }
      for (let band = 0; band * TILE < n; band++)
        list.push([pair, band, startA, n, startB, m, size]);
      size += n + m;
    }
    if (list.length && (size >= BATCH_BORDERS || pair === out.length - 1)) {
      fillBands(run, list, size, { a, b, steps, out });
      [list, size] = [[], 0];
    }
  }
  return out;
}
