// Four projections, both ways, on one thread, against the faster of PROJ and proj4js.

import { View, finalize, initialize } from 'granum';
import { createTransformer } from 'granum/projections';
import { noteRatio } from '../headlines.js';
import { figure, table } from '../markdown.js';
import { race, stopwatch, type Contender } from '../measure.js';
import { buildProj, startProj, startProj4js, type Problem } from './peers.js';

const SOURCE = '+proj=longlat +datum=WGS84';
const STATES = [-125, 24, -66, 50];
/** Each with the west, south, east and north of its points. */
const SYSTEMS: readonly [name: string, definition: string, area: number[]][] = [
  ['UTM', '+proj=utm +zone=33 +datum=WGS84', [12, 0, 18, 84]],
  ['LCC', '+proj=lcc +lat_0=39 +lon_0=-96 +lat_1=33 +lat_2=45 +datum=WGS84', STATES],
  ['Albers', '+proj=aea +lat_0=23 +lon_0=-96 +lat_1=29.5 +lat_2=45.5 +datum=WGS84', STATES],
  ['Web Mercator', 'EPSG:3857', [-180, -85, 180, 85]],
];
/** The speed over the faster peer that each generator aims for. */
const GOALS = { wasm: 3, native: 12 };
/** A millimetre, in metres and in degrees. */
const TOLERANCE = { forward: 1e-3, inverse: 9e-9 };

/** Points spread evenly over an area and in no order, by the R2 sequence. */
function scatter(count: number, [west, south, east, north]: number[]): Float64Array {
  const points = new Float64Array(2 * count);
  for (let i = 0; i < count; i++) {
    points[i] = west + (east - west) * ((0.5 + i * 0.7548776662466927) % 1);
    points[count + i] = south + (north - south) * ((0.5 + i * 0.5698402909980532) % 1);
  }
  return points;
}

function check(
  name: string,
  actual: Float64Array,
  expected: Float64Array,
  { target, direction }: Problem,
): void {
  const wrong = expected.findIndex(
    (value, i) => !(Math.abs(actual[i] - value) <= TOLERANCE[direction]),
  );
  if (wrong >= 0)
    throw new Error(
      `${name}, ${target} ${direction}: ${actual[wrong]} is not PROJ's ${expected[wrong]}.`,
    );
}

/** The cells of a row after its name, and PROJ's results. */
async function measure(problem: Problem): Promise<[cells: string[], output: Float64Array]> {
  const count = problem.input.length / 2;
  const peers = [await startProj(problem), startProj4js(problem)];
  const [input, output] = [View.from(problem.input), View.zeros([2 * count])];
  try {
    const expected = peers[0].output;
    check('proj4js', peers[1].output, expected, problem);
    const [x, y, outX, outY] = [input, output].flatMap((all) => [
      all.subview([0, count]),
      all.subview([count, 2 * count]),
    ]);
    const transform = (await createTransformer(problem.source, problem.target))[problem.direction];
    const contenders: Contender[] = [...peers];
    for (const codegen of ['wasm', 'native'] as const) {
      const time = async (repeats: number): Promise<number> => {
        await initialize({ space: 'serial', codegen });
        // A change of generator may compile again, which is not timed.
        await transform(x.subview([0, 64]), y.subview([0, 64]));
        return stopwatch(async () => {
          for (let k = 0; k < repeats; k++) await transform(x, y, { out: { x: outX, y: outY } });
        });
      };
      output.fill(0);
      await time(1);
      check(codegen, await output.toTypedArray(), expected, problem);
      contenders.push({ name: codegen, time });
    }

    const [proj, proj4js, ...ours] = [...(await race(contenders)).values()];
    const nanoseconds = (seconds: number): string => figure((1e9 * seconds) / count);
    const cells = Object.entries(GOALS).flatMap(([codegen, goal], k) => {
      const ratio = Math.min(proj.median, proj4js.median) / ours[k].median;
      noteRatio('projections', codegen, ratio);
      const text = `${figure(ratio)}× ±${Math.round(100 * ours[k].spread)}%`;
      return [nanoseconds(ours[k].median), ratio < goal ? `*${text}*` : text];
    });
    return [[nanoseconds(proj.median), nanoseconds(proj4js.median), ...cells], expected];
  } finally {
    for (const peer of peers) peer.close();
    for (const view of [input, output]) view.dispose();
  }
}

/** The section of docs/projections.md, for so many points. */
export async function raceProjections(counts = [1e6, 1e7]): Promise<string> {
  buildProj();
  const rows = [];
  for (const count of counts) {
    for (const [name, target, area] of SYSTEMS) {
      let input = scatter(count, area);
      for (const direction of ['forward', 'inverse'] as const) {
        const [cells, output] = await measure({ source: SOURCE, target, direction, input });
        rows.push([`${name}, ${direction}`, count.toLocaleString('en-US'), ...cells]);
        input = output;
      }
    }
  }
  await finalize();
  const head = ['PROJ, ns', 'proj4js, ns', 'Wasm, ns', 'speed-up', 'native, ns', 'speed-up'];
  return table(['projection', 'points', ...head], rows);
}
