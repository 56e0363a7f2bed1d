import { initialize, type Options } from 'granum';
import { CppPeer } from './cpp-peer.js';
import { itemsOf, onGranum, onPlainJavaScript, type Tuning } from './instances.js';
import { race, stopwatch, type Contender, type Timing } from './measure.js';
import type { Workload } from './workload.js';

/** The names of a workload's three sizes. */
export const SIZES = ['cache', 'large', 'huge'] as const;

/** Nanoseconds for one item of one workload, by contender and thread count, as in `wasm@2`. */
export interface Row {
  readonly name: string;
  readonly kind: Workload['kind'];
  readonly size: (typeof SIZES)[number];
  readonly timings: Readonly<Record<string, Timing>>;
}

const GRANUM: Record<string, { codegen: Options['codegen']; tuning?: Tuning }> = {
  wasm: { codegen: 'wasm' },
  native: { codegen: 'native' },
  'native-fast': { codegen: 'native', tuning: { fastMath: true } },
};

const agrees = (actual: number, expected: number, tolerance: number): boolean =>
  Math.abs(actual - expected) <= tolerance * Math.abs(expected);

/** Refuses a result that differs from the reference by more than rounding explains. */
export function verify(who: string, actual: number, expected: number, tolerance: number): void {
  if (agrees(actual, expected, tolerance)) return;
  throw new Error(`${who} has the checksum ${actual}, and the reference ${expected}.`);
}

/** Measures the workloads on one thread and on `threads`. */
export async function* runSuite(
  workloads: readonly Workload[],
  sizes: readonly Row['size'][],
  threads: number,
): AsyncGenerator<Row> {
  const counts = [...new Set([1, threads])];
  const peers = new Map(
    counts.flatMap((count) => [
      [`c++@${count}`, new CppPeer(count)] as const,
      [`c++-fast@${count}`, new CppPeer(count, true)] as const,
    ]),
  );
  try {
    for (const size of sizes) {
      for (const workload of workloads) {
        const { name, kind } = workload;
        const n = workload.sizes[SIZES.indexOf(size)];
        const problem = workload.problem(n);
        const [plain, granum] = [onPlainJavaScript(problem), onGranum(problem)];
        const expected = await plain.check();
        // Fused multiply-add moves a few of Mandelbrot's chaotic orbits.
        const tolerance = kind === 'branchy' ? 1e-5 : 1e-9;
        const contenders: Contender[] = [
          { name: 'js@1', time: (repeats) => stopwatch(() => plain.run(repeats)) },
        ];
        // Fast math changes nothing in a kernel that waits for memory.
        const takesPart = (who: string): boolean =>
          !who.includes('-fast') || (kind !== 'memory' && kind !== 'fusion');
        for (const [who, peer] of peers) {
          if (!takesPart(who)) continue;
          const checksum = await peer.setUp(name, n);
          // Fast math may change the answer, and a wrong one is not timed.
          if (who.includes('-fast') && !agrees(checksum, expected, tolerance)) continue;
          verify(`${name} in ${who}`, checksum, expected, tolerance);
          contenders.push({ name: who, time: (repeats) => peer.time(repeats) });
        }
        for (const [generator, { codegen, tuning }] of Object.entries(GRANUM)) {
          for (const count of takesPart(generator) ? counts : []) {
            const select = (): Promise<unknown> =>
              initialize({ codegen, threads, space: count > 1 ? 'threads' : 'serial' });
            await select();
            verify(`${name} in ${generator}`, await granum.check(tuning), expected, tolerance);
            const time = (repeats: number): Promise<number> =>
              select().then(() => stopwatch(() => granum.run(repeats, tuning)));
            contenders.push({ name: `${generator}@${count}`, time });
          }
        }
        const items = itemsOf(problem);
        const timings = [...(await race(contenders))].map(
          ([who, { median, spread }]) => [who, { median: (1e9 * median) / items, spread }] as const,
        );
        granum.dispose();
        yield { name, kind, size, timings: Object.fromEntries(timings) };
      }
    }
  } finally {
    for (const peer of peers.values()) peer.close();
  }
}
