// Runs the workunit in the text box, and shows its code, its timings and what it wrote.

import { View, explain, fence, parallelFor, parallelReduce } from 'granum';
import { element, enqueue, showError } from './page.js';
import { SAMPLES } from './samples.js';

type Vector = View<'float64', 1>;
type Arguments = { x: Vector; y: Vector; n: number };

const TIMING_MILLISECONDS = 200;
const MAX_ROWS = 6;

const source = element<HTMLTextAreaElement>('source');

function plot(values: Float64Array): void {
  const canvas = element<HTMLCanvasElement>('plot');
  const { width, height } = canvas;
  const pen = canvas.getContext('2d')!;
  const samples = Array.from(
    { length: width },
    (_, k) => values[Math.floor((k * values.length) / width)],
  );
  const finite = samples.filter(Number.isFinite);
  const [low, high] = [Math.min(...finite), Math.max(...finite)];
  pen.reset();
  Object.assign(pen, { strokeStyle: '#2b6c9e', lineWidth: 3, lineJoin: 'round' });
  samples.forEach((value, k) =>
    pen.lineTo(k, height - 4 - ((height - 8) * (value - low)) / (high - low || 1)),
  );
  pen.stroke();
}

function addRow(cells: readonly string[]): void {
  const rows = element<HTMLTableSectionElement>('timings');
  const row = rows.insertRow(0);
  for (const text of cells) row.insertCell().textContent = text;
  if (rows.rows.length > MAX_ROWS) rows.deleteRow(-1);
}

async function run(): Promise<void> {
  showError();
  const workunit: unknown = new Function(`return (${source.value}\n);`)();
  if (typeof workunit !== 'function') throw new TypeError('The text must be one function.');
  const n = Number(element<HTMLSelectElement>('items').value);
  using x = View.zeros([n], { label: 'x' });
  using y = View.zeros([n], { label: 'y' });
  const args = { x, y, n };
  parallelFor(n, (i, { x, n }) => void (x[i] = (i + 0.5) / n), args);
  await fence();

  const times: number[] = [];
  let sum: number | undefined;
  for (let spent = 0; times.length < 2 || spent < TIMING_MILLISECONDS; spent += times.at(-1)! + 1) {
    const start = performance.now();
    if (workunit.length < 3)
      parallelFor('workunit', n, workunit as (i: number, args: Arguments) => void, args);
    else
      sum = await parallelReduce(
        'workunit',
        n,
        workunit as (i: number, sum: number, args: Arguments) => number,
        args,
      );
    await fence();
    times.push(performance.now() - start);
  }
  const best = Math.min(...times);
  const explanation = explain(n, workunit as (i: number, args: Arguments) => void, args);
  const figures = [times[0], best, (1e6 * best) / n].map((value) => value.toFixed(2));
  addRow([
    `${explanation.space}, ${explanation.generator}`,
    ...figures,
    sum?.toPrecision(12) ?? '',
  ]);
  element('code').textContent = String(explanation);
  plot(await y.toTypedArray());
}

/** Wires up the editor. Returns what runs it again. */
export function startEditor(): () => Promise<void> {
  const example = element<HTMLSelectElement>('example');
  for (const name of Object.keys(SAMPLES)) example.add(new Option(name));
  source.value = SAMPLES[example.value];
  const runSoon = (): void => void enqueue(run);
  example.onchange = () => ((source.value = SAMPLES[example.value]), runSoon());
  element('run').onclick = element('items').onchange = runSoon;
  source.onkeydown = ({ key, ctrlKey, metaKey }) =>
    void (key === 'Enter' && (ctrlKey || metaKey) && runSoon());
  return run;
}
