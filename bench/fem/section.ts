// granum/fem against Intrepid2, on one thread.

import { finalize, initialize, type View } from 'granum';
import { CellTools, cubature, hgradBasis, integrate, type CellGeometry } from 'granum/fem';
import { noteRatio } from '../headlines.js';
import { figure, table } from '../markdown.js';
import { race, stopwatch, type Contender } from '../measure.js';
import { distortedBlock } from './mesh.js';
import { Intrepid2 } from './peer.js';

/** The speed over Intrepid2's that each generator should reach. */
const GOALS = { wasm: 1, native: 2 };

interface Run {
  (): Promise<void>;
  /** The results of the latest run. */
  results(): View<'float64'>[];
}

interface Problem {
  readonly name: string;
  readonly degree: number;
  readonly counts: readonly number[];
  /** Intrepid2's ways to do it, each with the size of its worksets. */
  readonly methods: readonly (readonly [method: string, workset: number])[];
  prepare(mesh: CellGeometry): Run;
}

const JACOBIANS: Problem = {
  name: 'Jacobian, inverse and determinant at 8 points',
  degree: 1,
  counts: [50, 50, 40],
  methods: [
    ['arrays', 0],
    ['Data', 0],
  ],
  prepare(mesh) {
    const { points } = cubature('hexahedron', 2);
    const jacobian = mesh.allocateJacobianData(points);
    const inverse = CellTools.allocateJacobianInv(jacobian);
    const det = CellTools.allocateJacobianDet(jacobian);
    const run = async (): Promise<void> => {
      mesh.setJacobian(jacobian, points);
      CellTools.setJacobianDet(det, jacobian);
      await CellTools.setJacobianInv(inverse, jacobian);
    };
    return Object.assign(run, { results: () => [jacobian, inverse, det].map(({ view }) => view) });
  },
};

const stiffness = (degree: number, counts: number[]): Problem => ({
  name: `stiffness, degree ${degree}`,
  degree,
  counts,
  methods: ['standard', 'factorized'].flatMap((method) =>
    [4, 32, 256].map((workset) => [method, workset] as const),
  ),
  prepare(mesh) {
    const basis = hgradBasis('hexahedron', degree, { ordering: 'tensor' });
    let matrices: View<'float64'> | undefined;
    const run = async (): Promise<void> => {
      matrices?.dispose();
      matrices = await integrate(mesh, basis, 'stiffness');
    };
    return Object.assign(run, { results: () => [matrices!] });
  },
});

const PROBLEMS = [
  JACOBIANS,
  stiffness(1, [32, 32, 16]),
  stiffness(2, [16, 16, 8]),
  stiffness(3, [8, 8, 8]),
  stiffness(4, [8, 8, 4]),
];

function check(what: string, checksum: number, expected: number): void {
  if (Math.abs(checksum / expected - 1) < 1e-9) return;
  throw new Error(`${what}: the sum of squares is ${checksum}, but Intrepid2's is ${expected}.`);
}

/** Leaves the peer set up for its fastest method. Resolves to that, and to its checksum. */
async function tune(
  peer: Intrepid2,
  { name, degree, counts, methods }: Problem,
): Promise<[string, number]> {
  const trials = [];
  for (const [method, workset] of methods) {
    const setup = ['setup', method, degree, ...counts, workset];
    const checksum = await peer.ask(...setup);
    trials.push({ method, setup, checksum, seconds: await peer.ask('time', 1) });
    check(`${name}, ${method}`, checksum, trials[0].checksum);
  }
  const [best] = trials.sort((a, b) => a.seconds - b.seconds);
  return [best.method, await peer.ask(...best.setup)];
}

async function measure(peer: Intrepid2, problem: Problem): Promise<string[]> {
  const [method, checksum] = await tune(peer, problem);
  const mesh = distortedBlock(problem.counts);
  const run = problem.prepare(mesh);
  const contenders: Contender[] = [{ name: 'peer', time: (repeats) => peer.ask('time', repeats) }];
  for (const codegen of ['wasm', 'native'] as const) {
    const time = async (repeats: number): Promise<number> => {
      await initialize({ space: 'serial', codegen });
      return stopwatch(async () => {
        for (let k = 0; k < repeats; k++) await run();
      });
    };
    await time(1);
    let squares = 0;
    for (const view of run.results()) {
      for (const x of await view.toTypedArray()) squares += x * x;
      view.fill(0);
    }
    check(`${problem.name}, ${codegen}`, squares, checksum);
    contenders.push({ name: codegen, time });
  }
  const timings = await race(contenders);
  for (const view of run.results()) view.dispose();
  const { median, spread } = timings.get('peer')!;
  const percent = (share: number): string => `±${Math.round(100 * share)}%`;
  const ratios = Object.entries(GOALS).map(([codegen, goal]) => {
    const ours = timings.get(codegen)!;
    noteRatio('fem', codegen, median / ours.median);
    const text = `${figure(median / ours.median)}× ${percent(ours.spread)}`;
    return median / ours.median < goal ? `*${text}*` : text;
  });
  const each = `${figure((1e6 * median) / mesh.numCells)} ${percent(spread)}`;
  return [problem.name, mesh.numCells.toLocaleString('en'), method, each, ...ratios];
}

/** The section of docs/fem.md. */
export async function raceIntrepid2(): Promise<string> {
  using peer = new Intrepid2();
  const rows = [];
  for (const problem of PROBLEMS) rows.push(await measure(peer, problem));
  await finalize();
  const head = ['work', 'hexahedra', "Intrepid2's faster method", 'its µs a cell'];
  return table([...head, 'Wasm, speed over that', 'native'], rows);
}
