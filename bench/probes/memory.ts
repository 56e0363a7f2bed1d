// Prints the resident megabytes beyond the Views: at the start, and after each third of a long run.

import { View, initialize, parallelFor } from 'granum';

await initialize();
const kept = View.zeros([2 ** 24]).fill(1);
const beyond = (): number => (process.memoryUsage.rss() - 8 * kept.size) / 1e6;
parallelFor(kept.size, (i, { kept }) => void (kept[i] += i), { kept });
const marks = [beyond()];
for (let third = 0; third < 3; third++) {
  for (let k = 0; k < 33_334; k++) {
    const brief = View.zeros([1000]);
    parallelFor(1000, (i, { kept, brief }) => void (brief[i] = 2 * kept[i]), { kept, brief });
  }
  marks.push(beyond());
}
console.log(JSON.stringify(marks));
