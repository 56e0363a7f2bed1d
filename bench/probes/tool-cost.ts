// Prints what a tool adds to a warm launch, in microseconds, and how many megabytes the process grows
// by from one million launches to ten million. The argument names the tool; `removed` is the timer
// after it has stopped.

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { RangePolicy, View, finalize, initialize, parallelFor } from 'granum';
import { summarize } from '../measure.js';

const [tool, ROUND] = [process.argv[2], 100_000];
const toolsOutput = mkdtempSync(join(tmpdir(), 'granum-bench-'));
await initialize({ space: 'serial', toolsOutput });
const [policy, args] = [new RangePolicy(0, 16), { x: View.zeros([16]) }];
const step = (i: number, { x }: typeof args): void => void (x[i] = 0.5 * x[i] + 1);

function microseconds(rounds: number): number {
  const samples = Array.from({ length: rounds }, () => {
    const start = performance.now();
    for (let k = 0; k < ROUND; k++) parallelFor('step', policy, step, args);
    return (1000 * (performance.now() - start)) / ROUND;
  });
  return summarize(samples).median;
}

const without = microseconds(15);
await initialize({ tools: tool === 'removed' ? 'timer' : tool });
microseconds(10);
if (tool === 'removed') await initialize({ tools: [] });
const before = process.memoryUsage.rss();
const later = microseconds(90);
const growth = (process.memoryUsage.rss() - before) / 1e6;
await finalize();
rmSync(toolsOutput, { recursive: true });
console.log(JSON.stringify([later - without, growth]));
