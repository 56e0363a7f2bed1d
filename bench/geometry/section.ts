// granum/geometry on 2 threads, against Turf and GEOS's C API on one.

import { finalize, initialize } from 'granum';
import { GeometryColumn, type Geometry } from 'granum/geometry';
import { readCountries } from '../../examples/choropleth/countries.js';
import { noteRatio } from '../headlines.js';
import { figure, table } from '../markdown.js';
import { race, stopwatch, type Contender } from '../measure.js';
import { buildGeos, geosFor } from './geos.js';
import {
  MEASURES,
  buildings,
  numbersOf,
  randomPlaces,
  runGranum,
  type Operation,
} from './problems.js';
import { agreesWithTurf, turfFor } from './turf.js';

const GENERATORS = ['wasm', 'native'] as const;
const POINTS = 1_000_000;
/** Turf goes through all of a polygon's edges for each point, so it gets only so many. */
const TURF_POINTS = 25_000;
const GROWTH = 10;

/** Shapes, or for a join points too, at the usual size and at ten times that. */
interface Problem {
  readonly title: string;
  readonly usual: [shapes: GeometryColumn, points?: GeometryColumn];
  readonly large: [shapes: GeometryColumn, points?: GeometryColumn];
}

function check(what: string, agrees: boolean): void {
  if (!agrees) throw new Error(`Granum and ${what} disagree.`);
}

/** Whether pairs, which may be in any order for one point, are the first of Granum's. */
function arePairsOf(ours: Float64Array, theirs: ArrayLike<number>, points: number): boolean {
  const keysOf = (pairs: ArrayLike<number>): Float64Array =>
    new Float64Array(pairs.length / 2)
      .map((_, k) => pairs[2 * k] + pairs[2 * k + 1] / 2 ** 20)
      .sort();
  return String(keysOf(ours).filter((key) => key < points)) === String(keysOf(theirs));
}

const repeated = (name: string, run: () => unknown, before?: () => unknown): Contender => ({
  name,
  async time(repeats) {
    await before?.();
    return stopwatch(async () => {
      for (let k = 0; k < repeats; k++) await run();
    });
  },
});

async function raceOne(
  operation: Operation,
  { title, usual, large }: Problem,
): Promise<string[][]> {
  const [shapes, isJoin] = [usual[0], operation === 'join'];
  const geos = await geosFor(shapes, isJoin ? randomPlaces(POINTS) : undefined);
  const geometries = (await shapes.toGeoJSON()) as Geometry[];
  const turf = turfFor(operation, geometries, randomPlaces(isJoin ? TURF_POINTS : 0));
  const [expected, turfs] = [geos(operation, 1).results, turf().flat() as number[]];
  const contenders: Contender[] = [
    repeated('Turf', turf),
    { name: 'GEOS', time: (repeats) => Promise.resolve(geos(operation, repeats).seconds) },
  ];
  const slow = new Map<string, number>();
  for (const codegen of GENERATORS) {
    for (const [size, [own, points]] of Object.entries({ usual, large })) {
      await initialize({ codegen, space: 'threads' });
      using outcome = await runGranum(operation, own, points);
      const ours = await numbersOf(outcome);
      const isClose = (value: number, k: number): boolean =>
        Math.abs(value - expected[k % expected.length]) <= 1e-9 * Math.abs(value) + 1e-15;
      const count = expected.length * (size === 'large' ? GROWTH : 1);
      check(
        `GEOS, on the ${operation} of ${title},`,
        isJoin ? arePairsOf(ours, expected, POINTS) : ours.length === count && ours.every(isClose),
      );
      if (size === 'usual') {
        check(
          `Turf, on the ${operation} of ${title},`,
          isJoin
            ? arePairsOf(ours, turfs, TURF_POINTS)
            : await agreesWithTurf(operation, shapes, ours, turfs),
        );
      }
      const run = async (): Promise<void> =>
        (await runGranum(operation, own, points))[Symbol.dispose]();
      const on = (space: string, name: string): Contender =>
        repeated(`${codegen} ${name}`, run, async () => {
          await initialize({ codegen, space });
          // As in the GEOS peer, one run of a measure first warms the caches.
          if (!isJoin) await run();
        });
      const contender = on('threads', size);
      if (size === 'usual') contenders.push(on('serial', 'alone'));
      // The large join takes seconds, so one more run is enough.
      if (isJoin && size === 'large') slow.set(contender.name, await contender.time(1));
      else contenders.push(contender);
    }
  }
  const timings = await race(contenders);
  const seconds = (name: string): number => slow.get(name) ?? timings.get(name)!.median;
  const peers = [seconds('Turf') * (isJoin ? POINTS / TURF_POINTS : 1), seconds('GEOS')];
  const goals = [10, isJoin ? 2 : 3];
  const time = (seconds: number): string => `${figure(1e3 * seconds)} ms`;
  return GENERATORS.map((codegen, line) => {
    const [own, grown] = [seconds(`${codegen} usual`), seconds(`${codegen} large`)];
    const alone = peers[1] / seconds(`${codegen} alone`);
    noteRatio('geometry', codegen, alone);
    const ratios = peers.map((peer, k) => {
      const text = `${figure(peer / own)}×`;
      return peer / own < goals[k] ? `*${text}*` : text;
    });
    return [
      ...[operation, title, ...peers.map(time)].map((cell) => (line ? '' : cell)),
      codegen === 'wasm' ? 'Wasm' : codegen,
      `${time(own)} ±${Math.round(100 * timings.get(`${codegen} usual`)!.spread)}%`,
      ...ratios,
      `${figure(alone)}×`,
      `${time(grown)}, ${figure(grown / own)}×`,
    ];
  });
}

/** The section of docs/geometry.md. */
export async function raceGeometry(): Promise<string> {
  buildGeos();
  await initialize({ space: 'threads', threads: 2 });
  using atlas = (await readCountries('10m')).countries;
  // The atlas's rounding leaves rings that touch themselves, whose direction GEOS can misjudge.
  using valid = await atlas.makeValid({ method: 'structure', keepCollapsed: false });
  const countries = await valid.filter((await (await valid.area()).toArray()).map((a) => a > 0));
  const city = buildings(100_000);
  const rows = [];
  for (const [title, shapes] of Object.entries({ countries, buildings: city })) {
    using copies = await GeometryColumn.concat(Array.from({ length: GROWTH }, () => shapes));
    for (const operation of MEASURES)
      rows.push(...(await raceOne(operation, { title, usual: [shapes], large: [copies] })));
  }
  const [few, many] = [POINTS, GROWTH * POINTS].map((count) => {
    const { x, y } = randomPlaces(count);
    return GeometryColumn.fromXY(x, y, { crs: countries.crs });
  });
  const title = 'points and countries';
  rows.push(
    ...(await raceOne('join', { title, usual: [countries, few], large: [countries, many] })),
  );
  const sizeOf = ({ size, storage }: GeometryColumn): string =>
    `${size.toLocaleString('en-US')} rows with ${storage.x.length.toLocaleString('en-US')} vertices`;
  const sizes = `The countries are ${sizeOf(countries)}, and the buildings ${sizeOf(city)}.`;
  for (const column of [countries, city, few, many]) column.dispose();
  await initialize({ codegen: 'auto' });
  await finalize();
  const head = ['operation', 'data', 'Turf', 'GEOS', 'generator', 'Granum', 'to Turf', 'to GEOS'];
  return [
    table([...head, 'on one thread', 'ten times the size'], rows),
    `${sizes} The join has ${POINTS.toLocaleString('en-US')} points.`,
  ].join('\n\n');
}
