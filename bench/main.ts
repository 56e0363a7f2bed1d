// npm run bench -- [section…] [--write]
//
// The suite also takes:
//   --quick                  fewer and shorter rounds, and by default the size `cache` alone
//   --kernels triad,image    kernels or groups
//   --sizes cache,large
//   --threads 1,2            by default one and all
//   --contenders native,c    of native, native-fast, wasm, js, c, c-fast and kokkos
//   --from folder            other kernels, in the form that suite/catalog.ts describes
//   --resume                 keeps the other rows of the last run

import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { raceNumPy } from './array/section.js';
import { raceIntrepid2 } from './fem/section.js';
import { raceGeometry } from './geometry/section.js';
import { raceGpuJs } from './gpu-js.js';
import { publishHeadlines } from './headlines.js';
import { figure, replaceSection, table } from './markdown.js';
import { raceOpenBlas } from './matmul/section.js';
import { raceModel } from './model.js';
import { raceMpi } from './mpi/section.js';
import { measureOverheads } from './overheads.js';
import { racePathTracer } from './path-tracer.js';
import { raceProjections } from './projections/section.js';
import { CONTENDERS, ROUNDS, SIZES, loadKernels } from './suite/index.js';
import { raceSuite } from './suite/section.js';
import { raceTessellation } from './tessellation/section.js';
import { raceWebGpu } from './webgpu.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    quick: { type: 'boolean' },
    kernels: { type: 'string' },
    sizes: { type: 'string' },
    threads: { type: 'string' },
    contenders: { type: 'string', default: CONTENDERS.join() },
    from: { type: 'string' },
    resume: { type: 'boolean' },
    write: { type: 'boolean' },
  },
});
const threads = availableParallelism();
const machine = `${cpus()[0].model.trim()}, ${threads} cores, Node ${process.versions.node}`;

function choose<T extends string>(
  what: string,
  given: readonly string[],
  valid: readonly T[],
): T[] {
  const unknown = given.find((name) => !valid.includes(name as T));
  if (unknown === undefined) return [...new Set(given)] as T[];
  console.error(`There is no ${what} called "${unknown}". Valid values: ${valid.join(', ')}.`);
  process.exit(2);
}

const catalog = await loadKernels(values.from);
const names = [
  ...new Set([...catalog.map(({ group }) => group), ...catalog.map(({ name }) => name)]),
];
const chosen = choose('kernel or group', values.kernels?.split(',') ?? names, names);
const counts = Array.from({ length: threads }, (_, k) => String(k + 1));
const plan = {
  kernels: catalog.filter(({ name, group }) => chosen.includes(name) || chosen.includes(group)),
  sizes: choose('size', values.sizes?.split(',') ?? (values.quick ? ['cache'] : SIZES), SIZES),
  contenders: choose('contender', values.contenders.split(','), CONTENDERS),
  threads: choose('thread count', (values.threads ?? `1,${threads}`).split(','), counts).map(
    Number,
  ),
  rounds: values.quick ? ROUNDS.quick : ROUNDS.full,
};
if (values.from && values.write) {
  console.error('--write publishes the figures of the suite itself, so it cannot go with --from.');
  process.exit(2);
}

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
  suite: () => raceSuite(plan, { machine, resume: values.resume, write: values.write }),
  matmul: () => raceOpenBlas(plan.threads, plan.rounds),
  'path-tracer': racePathTracer,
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
    const rows = (await raceGpuJs(plan.kernels)).map(({ name, mode, peer, wasm }) => {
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
  const text = `${await SECTIONS[name]()}\n\nMeasured on ${machine}.`;
  console.log(`## ${name}\n\n${text}\n`);
  if (values.write)
    replaceSection(`docs/${name in LIBRARIES ? name : 'performance'}.md`, name, text);
  if (values.write) publishHeadlines();
}
