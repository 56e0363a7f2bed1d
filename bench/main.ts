// npm run bench -- [section…] [--sizes cache,large,huge] [--kernels triad,dot] [--resume] [--write]

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { raceNumPy } from './array/section.js';
import { drawChart } from './chart.js';
import { raceIntrepid2 } from './fem/section.js';
import { raceGeometry } from './geometry/section.js';
import { raceGpuJs } from './gpu-js.js';
import { figure, replaceSection, table } from './markdown.js';
import { raceModel } from './model.js';
import { raceMpi } from './mpi/section.js';
import { measureOverheads } from './overheads.js';
import { raceProjections } from './projections/section.js';
import { suiteTables, targetTable } from './report.js';
import { SIZES, runSuite, type Row } from './suite.js';
import { raceTessellation } from './tessellation/section.js';
import { raceWebGpu } from './webgpu.js';
import { WORKLOADS } from './workloads.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    sizes: { type: 'string', default: SIZES.join() },
    kernels: { type: 'string', default: WORKLOADS.map(({ name }) => name).join() },
    resume: { type: 'boolean' },
    write: { type: 'boolean' },
  },
});
const threads = availableParallelism();

function choose<T extends string>(
  what: string,
  given: readonly string[],
  valid: readonly T[],
): T[] {
  const unknown = given.find((name) => !valid.includes(name as T));
  if (unknown === undefined) return given as T[];
  console.error(`There is no ${what} called "${unknown}". Valid values: ${valid.join(', ')}.`);
  process.exit(2);
}

const sizes = choose('size', values.sizes.split(','), SIZES);
const kernels = choose(
  'kernel',
  values.kernels.split(','),
  WORKLOADS.map(({ name }) => name),
);

/** The suite's rows so far. With --resume, the chosen ones are added to those of the last run. */
const ROWS = 'out/suite.json';

/** Each gives its part of the page with its name. */
const LIBRARIES = {
  projections: () => raceProjections(),
  tessellation: raceTessellation,
  fem: raceIntrepid2,
  geometry: raceGeometry,
  array: raceNumPy,
  mpi: raceMpi,
};

/** The others give their parts of docs/performance.md. */
const SECTIONS: Record<string, () => Promise<string>> = {
  async suite() {
    mkdirSync('out', { recursive: true });
    const earlier = values.resume ? (JSON.parse(readFileSync(ROWS, 'utf8')) as Row[]) : [];
    const measured = new Map(earlier.map((row) => [`${row.name} ${row.size}`, row]));
    const workloads = WORKLOADS.filter(({ name }) => kernels.includes(name));
    for await (const row of runSuite(workloads, sizes, threads)) {
      console.error(`measured ${row.name}, ${row.size}`);
      measured.set(`${row.name} ${row.size}`, row);
      writeFileSync(ROWS, JSON.stringify([...measured.values()]));
    }
    const rows = [...measured.values()];
    const large = rows.filter(({ size }) => size === 'large');
    if (large.length)
      writeFileSync(`${values.write ? 'docs/images' : 'out'}/suite.svg`, drawChart(large));
    return `${targetTable(rows, threads)}\n\n${suiteTables(rows, threads)}`;
  },
  async overheads() {
    const rows = (await measureOverheads(threads)).map(({ name, value, unit, limit }) => {
      const text = `${figure(value)} ${unit}`;
      return [
        name,
        limit ? `${figure(limit)} ${unit}` : '',
        value > (limit ?? value) ? `*${text}*` : text,
      ];
    });
    return table(['work', 'at most', 'measured'], rows);
  },
  async 'gpu.js'() {
    const rows = (await raceGpuJs(kernels)).map(({ name, mode, peer, wasm }) => {
      const ratio = `${figure(peer / wasm)}×`;
      return [name, mode, figure(peer), figure(wasm), peer < wasm ? `*${ratio}*` : ratio];
    });
    return table(['kernel', "gpu.js's mode", 'gpu.js, ns', 'Wasm, ns', 'speed-up'], rows);
  },
  model: () => raceModel(threads),
  webgpu: raceWebGpu,
  ...LIBRARIES,
};

const all = Object.keys(SECTIONS);
for (const name of positionals.length ? choose('section', positionals, all) : all) {
  const machine = `Measured on ${cpus()[0].model.trim()}, ${threads} cores, Node ${process.versions.node}.`;
  const text = `${await SECTIONS[name]()}\n\n${machine}`;
  console.log(`## ${name}\n\n${text}\n`);
  if (values.write)
    replaceSection(`docs/${name in LIBRARIES ? name : 'performance'}.md`, name, text);
}
