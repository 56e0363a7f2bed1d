// Prints the microseconds of a warm launch that has no arguments and no list.

import { setTimeout as sleep } from 'node:timers/promises';
import { View, initialize, parallelFor } from 'granum';
import { race, stopwatch } from '../measure.js';

await initialize({ space: 'serial' });
const LENGTH = 16;
const SCALE = 0.4;
const [a, b, c] = [0, 1, 2].map(() => View.zeros([LENGTH]));

const time = (repeats: number): Promise<number> =>
  stopwatch(() => {
    for (let k = 0; k < repeats; k++) parallelFor(LENGTH, (i) => void (a[i] = b[i] + SCALE * c[i]));
  });
// The first launches compile the kernel and read the program's source, which would use up the race's warm-up.
for (let turn = 0; turn < 5; turn++) await time(20_000).then(() => sleep(1));
const timings = await race([{ name: 'scope', time }]);
console.log(1e6 * timings.get('scope')!.median);
