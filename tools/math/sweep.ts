// Writes arguments and results of one library function to standard output, as rows of doubles.
// sweep.py runs this and measures the errors.

import { once } from 'node:events';
import { MATH_LIBRARY } from '../../packages/compiler/math/index.js';
import { randomSamplesFor, samplesFor } from '../../test/compiler/math/samples.js';

const BATCH = 20_000;
const [name, count] = process.argv.slice(2);
const evaluate: (...args: number[]) => number = MATH_LIBRARY[name as keyof typeof MATH_LIBRARY];

for (let batch = 0; batch * BATCH < Number(count); batch++) {
  const samples = batch === 0 ? samplesFor(name, BATCH) : randomSamplesFor(name, BATCH, batch + 1);
  const rows = new Float64Array(samples.length * (evaluate.length + 1));
  let at = 0;
  for (const args of samples) {
    for (const x of args) rows[at++] = x;
    rows[at++] = evaluate(...args);
  }
  if (!process.stdout.write(new Uint8Array(rows.buffer))) await once(process.stdout, 'drain');
}
