// granum/array beside NumPy and xarray.

import { mkdirSync, rmSync } from 'node:fs';
import { View, initialize } from 'granum';
import * as np from 'granum/array';
import { noteRatio } from '../headlines.js';
import { figure, table } from '../markdown.js';
import { geometricMean, race, stopwatch, type Contender } from '../measure.js';
import { OPERATIONS, makeInputs, type Inputs, type Operation } from './operations.js';
import { startPeer, type Peer } from './peer.js';

const FOLDER = 'out/array';
const THREADS = 2;
const TARGETS = { mean: 2, each: 0.8, xarray: 4 };
/** Long enough for a hot kernel to be built as native code. */
const WARM_SECONDS = 1.5;

async function checkAgreement(operation: Operation, inputs: Inputs, peer: Peer): Promise<void> {
  const save = `${FOLDER}/expected.out.npy`;
  await peer.ask({ code: operation.python, save });
  await np.scope(async () => {
    const [ours, theirs] = [np.asarray((await operation.run(inputs)) as View), await np.load(save)];
    const isAlike = `${ours.dtype} ${ours.shape}` === `${theirs.dtype} ${theirs.shape}`;
    if (!isAlike || !(await np.allclose(ours, theirs, { rtol: 1e-11, atol: 0, equalNan: true })))
      throw new Error(`The results of ${operation.name} differ.`);
  });
}

/** Seconds for us on all threads and on one, for the peer, and for xarray without bottleneck. */
async function time(operation: Operation, inputs: Inputs, peer: Peer): Promise<number[]> {
  const ours = ['threads', 'serial'].map((space): Contender => ({
    name: space,
    async time(repeats) {
      await initialize({ space });
      return stopwatch(async () => {
        for (let k = 0; k < repeats; k++) {
          const result = await operation.run(inputs);
          if (result instanceof View) result.dispose();
        }
      });
    },
  }));
  for (let spent = 0; spent < WARM_SECONDS;) spent += await ours[0].time(4);
  const theirs = (operation.target === 'xarray' ? [true, false] : [true]).map((bottleneck) => ({
    name: `${bottleneck}`,
    time: (repeats: number) => peer.ask({ code: operation.python, repeats, bottleneck }),
  }));
  return [...(await race([...ours, ...theirs])).values()].map(({ median }) => median);
}

const duration = (seconds: number): string =>
  seconds < 1e-3 ? `${figure(1e6 * seconds)} µs` : `${figure(1e3 * seconds)} ms`;

const marked = (ratio: number, target = 0): string =>
  ratio < target ? `*${figure(ratio)}×*` : `${figure(ratio)}×`;

/** The table of docs/array.md. */
export async function raceNumPy(): Promise<string> {
  await initialize({ space: 'threads', threads: THREADS, codegen: 'auto' });
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER, { recursive: true });
  const inputs = makeInputs();
  try {
    for (const [name, view] of Object.entries(inputs)) await np.save(`${FOLDER}/${name}.npy`, view);
    using peer = startPeer(FOLDER);
    const versions = await peer.ask<string>({
      code: 'f"NumPy {np.__version__} and xarray with bottleneck {__import__(\'bottleneck\').__version__}"',
    });
    const [rows, ratios]: [string[][], number[]] = [[], []];
    for (const operation of OPERATIONS) {
      const { name, target } = operation;
      const [ours, alone, ...others] = await time(operation, inputs, peer);
      await checkAgreement(operation, inputs, peer);
      console.error(`measured ${name}`);
      const ratio = Math.min(...others) / ours;
      const even = Math.min(...others) / alone;
      if (target === 'numpy') ratios.push(ratio);
      if (target === 'numpy') noteRatio('array', 'native', even);
      const least = target && (target === 'numpy' ? TARGETS.each : TARGETS.xarray);
      const theirs = others.map(duration).join('; without bottleneck ');
      const goal = least ? `${least}×` : '';
      rows.push([name, duration(ours), theirs, marked(ratio, least), goal, marked(even)]);
      if (target === 'numpy' && OPERATIONS[ratios.length].target !== 'numpy') {
        const mean = geometricMean(ratios);
        rows.push([
          '**geometric mean of these**',
          '',
          '',
          marked(mean, TARGETS.mean),
          `${TARGETS.mean}×`,
          '',
        ]);
      }
    }
    const head = [
      'operation',
      `Granum, ${THREADS} threads`,
      'NumPy or xarray',
      'speed-up',
      'target',
      'speed-up on one thread',
    ];
    return `${table(head, rows)}\n\nThe peers are ${versions}. A missed target is in italics.`;
  } finally {
    for (const view of Object.values(inputs)) view.dispose();
    rmSync(FOLDER, { recursive: true, force: true });
  }
}
