// granum/tessellation against S2 in C++, on one thread.

import { View, finalize, initialize } from 'granum';
import { createProjection, type Projection } from 'granum/projections';
import { tessellateProjected, tessellateUnprojected } from 'granum/tessellation';
import { noteRatio } from '../headlines.js';
import { figure, table } from '../markdown.js';
import { race, stopwatch, type Contender } from '../measure.js';
import { countryRings } from './natural-earth.js';
import { runS2, type Lines, type Problem } from './s2.js';

const EARTH_RADIUS = 6371008.8;
const GOALS = { wasm: 1.5, native: 4 } as const;
const TITLES = { merc: 'Mercator', eqc: 'plate carrée' };

/** The last two show how time grows with the output. */
const CASES: readonly [Problem['method'], Problem['direction'], meters: number][] = [
  ['merc', 'projected', 10],
  ['eqc', 'projected', 10],
  ['merc', 'unprojected', 10],
  ['eqc', 'unprojected', 10],
  ['merc', 'projected', 0.1],
  ['merc', 'projected', 0.01],
];

type Views = Record<'x' | 'y', View<'float64', 1>> & { offsets: View<'int32', 1> };

async function tessellate(
  projection: Projection,
  problem: Problem,
  { x, y, offsets }: Views,
): Promise<Views> {
  const options = { toleranceRadians: problem.toleranceRadians };
  if (problem.direction === 'projected')
    return tessellateProjected(projection, { lon: x, lat: y, offsets }, options);
  const result = await tessellateUnprojected(projection, { x, y, offsets }, options);
  return { x: result.lon, y: result.lat, offsets: result.offsets };
}

function dispose({ x, y, offsets }: Views): void {
  for (const view of [x, y, offsets]) view.dispose();
}

/** Throws unless the lines are S2's. An error that ties with the limit may go either way. */
async function check(result: Views, expected: Lines, period: number): Promise<void> {
  const [x, y, offsets] = [
    await result.x.toTypedArray(),
    await result.y.toTypedArray(),
    await result.offsets.toTypedArray(),
  ];
  let differences = 0;
  for (let line = 1; line < offsets.length; line++) {
    const [start, theirs] = [offsets[line - 1], expected.offsets[line - 1]];
    const extra = offsets[line] - start - (expected.offsets[line] - theirs);
    differences += Math.abs(extra);
    for (let k = 0; !extra && k < offsets[line] - start; k++) {
      const turns = (x[start + k] - expected.x[theirs + k]) / period;
      const error = Math.hypot(
        period * (turns - Math.round(turns)),
        y[start + k] - expected.y[theirs + k],
      );
      if (!(error < 1e-9)) throw new Error(`Vertex ${k} of line ${line} is ${error} from S2's.`);
    }
  }
  if (differences > 1e-5 * x.length) throw new Error(`${differences} vertices are not S2's.`);
}

async function measure(
  [method, direction, meters]: (typeof CASES)[number],
  rings: Lines,
): Promise<string[]> {
  const projection = await createProjection(`+proj=${method} +R=1`);
  const plane = direction === 'unprojected' && (await projection.forward(rings.x, rings.y));
  const lines = plane
    ? { ...rings, x: await plane.x.toTypedArray(), y: await plane.y.toTypedArray() }
    : rings;
  const problem = { method, direction, toleranceRadians: meters / EARTH_RADIUS, lines };
  const expected = runS2(problem);
  const views = { x: View.from(lines.x), y: View.from(lines.y), offsets: View.from(lines.offsets) };
  const contenders: Contender[] = [
    { name: 'S2', time: (repeats) => Promise.resolve(runS2(problem, repeats).seconds) },
  ];
  for (const codegen of ['wasm', 'native'] as const) {
    await initialize({ codegen });
    const result = await tessellate(projection, problem, views);
    await check(result, expected, plane ? 360 : 2 * Math.PI);
    dispose(result);
    const time = async (repeats: number): Promise<number> => {
      await initialize({ codegen });
      return stopwatch(async () => {
        for (let k = 0; k < repeats; k++) dispose(await tessellate(projection, problem, views));
      });
    };
    contenders.push({ name: codegen, time });
  }
  const timings = await race(contenders);
  dispose(views);
  const peer = timings.get('S2')!.median;
  const ratios = Object.entries(GOALS).map(([codegen, goal]) => {
    const { median, spread } = timings.get(codegen)!;
    noteRatio('tessellation', codegen, peer / median);
    const text = `${figure(peer / median)}× ±${Math.round(100 * spread)}%`;
    return `${figure(1e3 * median)} ms, ${peer / median < goal ? `*${text}*` : text}`;
  });
  const vertices = expected.x.length.toLocaleString('en-US');
  return [
    TITLES[method],
    direction,
    `${meters} m`,
    vertices,
    `${figure(1e3 * peer)} ms`,
    ...ratios,
  ];
}

/** The section of docs/tessellation.md. */
export async function raceTessellation(): Promise<string> {
  await initialize({ space: 'serial' });
  const rings = countryRings('10m');
  const rows = [];
  for (const entry of CASES) rows.push(await measure(entry, rings));
  await initialize({ codegen: 'auto' });
  await finalize();
  return [
    table(['map', 'direction', 'tolerance', 'vertices out', 'S2', 'Wasm', 'native'], rows),
    `The input has ${rings.x.length.toLocaleString('en-US')} vertices.`,
  ].join('\n\n');
}
