// Teams, molecular dynamics and sorting.

import { TeamPolicy, View, deepCopy, fence, initialize, parallelFor, sort } from 'granum';
import { crystal } from '../examples/kokkos/mini-md/atoms.js';
import { Simulation } from '../examples/kokkos/mini-md/simulation.js';
import { figure, table } from './markdown.js';
import { race, stopwatch, type Contender, type Timing } from './measure.js';
import { ROOT } from './suite/builds.js';
import { difference } from './suite/compare.js';
import { KOKKOS, loadPeer, noise, random } from './suite/index.js';

/** One run, the arguments of its function in `peers/model.cpp`, and the View with the result. */
interface Job {
  readonly name: string;
  readonly args: Record<string, View | number>;
  readonly items: number;
  run(): void;
  readonly output: View;
}

const GENERATORS = ['wasm', 'native'] as const;

function filled<const S extends readonly number[]>(
  seed: number,
  shape: S,
  between: [number, number],
): View<'float64', S['length']> {
  const view = View.zeros(shape);
  random(shape, between).writeTo(view.data, seed);
  return view;
}

function teamMatrixVector(n: number): Job {
  const args = { A: filled(0, [n, n], [0, 1]), x: filled(1, [n], [0, 1]), y: View.zeros([n]) };
  const run = (): void =>
    parallelFor(
      new TeamPolicy(n, 'auto'),
      (team, { A, x, y }) => {
        const r = team.leagueRank;
        const dot = team.parallelReduce(x.length, (j, sum) => sum + A[r][j] * x[j]);
        team.single(() => (y[r] = dot));
      },
      args,
    );
  return { name: 'team-matvec', args, items: n * n, run, output: args.y };
}

function molecularDynamics(n: number): Job {
  const atoms = crystal(n);
  const { length } = atoms.x;
  const [x0, v0] = [filled(0, [length, 3], [-0.1, 0.1]), filled(1, [length, 3], [-2, 2])];
  parallelFor(length, (i, { x0, x }) => [0, 1, 2].forEach((d) => (x0[i][d] += x[i][d])), {
    x0,
    x: atoms.x,
  });
  const simulation = new Simulation(atoms);
  const run = (): void => {
    deepCopy(atoms.x, x0);
    deepCopy(atoms.v, v0);
    simulation.advance(20);
  };
  const args = { cellsOfCrystal: n, start: x0, velocities: v0, positions: atoms.x };
  return { name: 'md', args, items: 20 * length, run, output: atoms.x };
}

function contenderFor(
  codegen: (typeof GENERATORS)[number],
  threads: number,
  time: () => Promise<number>,
): Contender {
  return {
    name: codegen,
    async time(repeats) {
      await initialize({ codegen, threads, space: threads > 1 ? 'threads' : 'serial' });
      let seconds = 0;
      for (let k = 0; k < repeats; k++) seconds += await time();
      return seconds;
    },
  };
}

function row(
  name: string,
  threads: number,
  items: number,
  goals: readonly number[],
  [peer, ...ours]: Timing[],
): string[] {
  const spread = ({ spread }: Timing): string => `±${Math.round(100 * spread)}%`;
  const ratios = ours.map((timing, k) => {
    const ratio = peer.median / timing.median;
    const text = `${figure(ratio)}× ${spread(timing)}`;
    return ratio < goals[k] ? `*${text}*` : text;
  });
  return [
    name,
    String(threads),
    `${figure((1e9 * peer.median) / items)} ${spread(peer)}`,
    ...ratios,
  ];
}

async function againstCpp(
  { name, args, items, run, output }: Job,
  threads: number,
): Promise<string[]> {
  // Handing out `data` keeps a View in its place.
  for (const view of Object.values(args)) if (view instanceof View) void view.data;
  const sources = `${ROOT}/bench/peers/model`;
  const peer = await loadPeer({ name, sources }, args, { build: KOKKOS, threads });
  output.fill(0);
  peer(1);
  const expected = await output.toTypedArray();
  const ours = GENERATORS.map((codegen) =>
    contenderFor(codegen, threads, () => stopwatch(() => (run(), fence()))),
  );
  for (const contender of ours) {
    output.fill(0);
    await contender.time(1);
    const wrong = difference('the result', output.data, expected, { tolerance: 1e-9 });
    if (wrong) throw new Error(`${name} in ${contender.name} differs from C++: ${wrong}.`);
  }
  const timings = await race([
    { name: 'c++', time: (repeats) => stopwatch(() => peer(repeats)) },
    ...ours,
  ]);
  return row(name, threads, items, [0.8, 1], [...timings.values()]);
}

async function againstTypedArray(length: number, threads: number): Promise<string[]> {
  // Every bit of the fraction differs between elements.
  const data = Float64Array.from({ length }, (_, i) => Math.sin(1e3 * (2 * noise(i) - 1)));
  const [plain, view] = [new Float64Array(length), View.zeros([length])];
  const peer = (): Promise<number> => (plain.set(data), stopwatch(() => plain.sort()));
  const ours = GENERATORS.map((codegen) =>
    contenderFor(
      codegen,
      threads,
      () => (deepCopy(view, data), stopwatch(() => (sort(view), fence()))),
    ),
  );
  await peer();
  for (const contender of ours) {
    await contender.time(1);
    if ((await view.toTypedArray()).some((value, i) => value !== plain[i]))
      throw new Error(`sort in ${contender.name} differs from the typed array's.`);
  }
  const timings = await race([{ name: 'js', time: peer }, ...ours]);
  view.dispose();
  return row('sort', threads, length, [4, 4], [...timings.values()]);
}

/** The section of docs/performance.md. */
export async function raceModel(threads: number): Promise<string> {
  const rows = [];
  for (const job of [teamMatrixVector(3000), molecularDynamics(16)])
    for (const count of new Set([1, threads])) rows.push(await againstCpp(job, count));
  rows.push(await againstTypedArray(10_000_000, threads));
  return table(['work', 'threads', 'peer, ns', 'Wasm', 'native'], rows);
}
