import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { transformSync } from 'esbuild';
import {
  RangePolicy,
  View,
  capture,
  explain,
  fence,
  finalize,
  graph,
  parallelFor,
  parallelReduce,
  parallelScan,
  registerTool,
  sort,
} from 'granum';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { node, project } from '../support/programs.js';
import { HAS_GPU } from '../support/system.js';

const LINES = readFileSync(fileURLToPath(import.meta.url), 'utf8').split('\n');

/** The place of the line that ends with this comment. */
const at = (mark) => `labels.test.ts:${1 + LINES.findIndex((line) => line.endsWith(`// ${mark}`))}`;

function heard() {
  const labels = [];
  const note = ({ label }) => labels.push(label);
  registerTool({ beginParallelFor: note, beginParallelReduce: note, beginParallelScan: note });
  return labels;
}

afterEach(finalize);

describe('a kernel without a name', () => {
  const x = View.zeros([2]);

  it('has the place of its own launch in an error', async () => {
    const first = () => parallelFor(3, (i, { x }) => void (x[i] = 1), { x }); // first
    const second = () => parallelFor(3, (i, { x }) => void (x[i] = 1), { x }); // second
    heard();
    expect(first).toThrow(`"${at('first')}" indexes`);
    expect(second).toThrow(`"${at('second')}" indexes`);
    const sum = parallelReduce(3, (i, sum, { x }) => sum + x[i], { x }); // sum
    await expect(sum).rejects.toThrow(`"${at('sum')}" indexes`);
  });

  it('has it in explain and for tools, while names stay', async () => {
    const labels = heard();
    const { label } = explain(2, (i) => void i); // explained
    await parallelScan(2, (i, sum) => sum + i); // scan
    parallelFor(
      2,
      capture(
        () => [],
        function named() {},
      ),
    );
    parallelFor(2, { run() {} });
    expect([label, ...labels]).toEqual([at('explained'), at('scan'), 'named', 'run']);
  });

  it('costs one stack trace with a tool, and none without', () => {
    const trace = vi.spyOn(Error, 'captureStackTrace');
    onTestFinished(() => trace.mockRestore());
    const counts = [];
    for (const prepare of [() => undefined, heard]) {
      prepare();
      trace.mockClear();
      for (let k = 0; k < 5; k++) parallelFor(2, (i, { x }) => void (x[i] = 2), { x });
      counts.push(trace.mock.calls.filter(([, entry]) => entry === parallelFor).length);
    }
    expect(counts).toEqual([0, 1]);
  });

  it('keeps the place where a graph recorded it', async () => {
    const recorded = graph(() => {
      parallelFor(2, (i, { x }) => void (x[i] = 3), { x }); // recorded
      parallelFor(3, (i, { x }) => void (x[i] = 4), { x }); // faulty
    });
    expect(recorded.explain()).toEqual([[at('recorded')], [at('faulty')]]);
    await expect(recorded.submit()).rejects.toThrow(`"${at('faulty')}" indexes`);
  });

  it.runIf(HAS_GPU)('keeps it while it waits for the GPU, and while it runs there', async () => {
    const [policy, y] = [new RangePolicy(0, 3, { space: 'webgpu' }), View.zeros([2])];
    parallelFor(policy, (i, { y }) => void (y[i] = 5), { y }); // postponed
    await expect(fence()).rejects.toThrow(`"${at('postponed')}" indexes`);
    parallelFor(policy, (i, { y }) => void (y[i] = 6), { y }); // queued
    await expect(fence()).rejects.toThrow(`"${at('queued')}" indexes`);
  });

  it("is never one of Granum's own", () => {
    const labels = heard();
    sort(Int8Array.of(2, 1));
    expect(labels.length).toBeGreaterThan(0);
    expect(labels.filter((label) => !label.startsWith('sort: '))).toEqual([]);
  });

  it('follows a source map, in a file with any name', () => {
    const source =
      "import { explain } from 'granum';\n\n\nconsole.log(explain(1, () => {}).label);";
    const options = { sourcemap: 'inline', sourcefile: 'main.ts', minify: true };
    const folder = project({ 'my main (2).mjs': transformSync(source, options).code });
    const run = (...flags) => node([...flags, 'my main (2).mjs'], folder).stdout;
    expect([run(), run('--enable-source-maps')]).toEqual(['my main (2).mjs:1\n', 'main.ts:4\n']);
  });
});
