import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import type { KernelEvent, Tool } from '../core/hooks.js';

interface Row {
  readonly kind: string;
  readonly label: string;
  calls: number;
  /** On the host, and on a device. */
  milliseconds: number;
  readonly generators: Set<string>;
  fallback?: string;
}

/** A label on one line, with its control characters spelled out. */
const printable = (label: string): string =>
  /\p{Cc}/u.test(label) ? JSON.stringify(label) : label;

function table(rows: readonly Row[], total: number): string {
  const cells = rows.map(({ kind, label, calls, milliseconds, generators }) => [
    printable(label),
    kind,
    [...generators].join(', '),
    String(calls),
    milliseconds.toFixed(3),
    (milliseconds / calls).toFixed(4),
    ((100 * milliseconds) / total).toFixed(1),
  ]);
  const lines = [
    ['name', 'kind', 'generator', 'calls', 'total ms', 'ms/call', '% of run'],
    ...cells,
  ];
  const widths = lines[0].map((_, column) =>
    lines.reduce((most, line) => Math.max(most, line[column].length), 0),
  );
  const align = (cell: string, column: number): string =>
    column < 3 ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  const inKernels = rows.reduce(
    (sum, row) => sum + (row.kind === 'region' ? 0 : row.milliseconds),
    0,
  );
  return [
    `Granum timer: ${inKernels.toFixed(3)} ms in kernels, compilation included, of ${total.toFixed(3)} ms`,
    ...lines.map((line) => line.map(align).join('  ')),
    ...rows
      .filter((row) => row.fallback)
      .map((row) => `${printable(row.label)} ran on slower code: ${row.fallback}.`),
    '',
  ].join('\n');
}

/** A tool that adds up the time of each kernel and region, and prints a table when it ends. */
export function createTimer(): Tool {
  const rows = new Map<string, Row>();
  const starts: number[] = [];
  let created = 0;
  let folder: string | undefined;

  const launched = new WeakMap<object, Row>();

  const begin = (): void => void starts.push(performance.now());
  const end = (
    kind: string,
    event: Pick<KernelEvent, 'label' | 'generator' | 'fallback'>,
  ): void => {
    const { label, generator, fallback } = event;
    const start = starts.pop();
    if (start === undefined) return;
    const key = `${kind} ${label}`;
    const row = rows.get(key) ?? {
      kind,
      label,
      calls: 0,
      milliseconds: 0,
      generators: new Set<string>(),
    };
    rows.set(key, row);
    launched.set(event, row);
    row.calls++;
    row.milliseconds += performance.now() - start;
    if (generator) row.generators.add(generator);
    if (kind !== 'scan' || generator === 'js' || generator === 'wgsl') row.fallback ??= fallback;
  };

  return {
    initialize({ output }) {
      created = performance.now();
      folder = output;
    },
    beginParallelFor: begin,
    beginParallelReduce: begin,
    beginParallelScan: begin,
    pushRegion: begin,
    endParallelFor: (event) => end('for', event),
    endParallelReduce: (event) => end('reduce', event),
    endParallelScan: (event) => end('scan', event),
    deviceTime(event, seconds) {
      const row = launched.get(event);
      if (row) row.milliseconds += 1000 * seconds;
    },
    popRegion: (label) => end('region', { label }),
    finalize() {
      const sorted = [...rows.values()].sort((a, b) => b.milliseconds - a.milliseconds);
      const text = table(sorted, performance.now() - created);
      process.stderr.write(text);
      if (folder === undefined) return;
      mkdirSync(folder, { recursive: true });
      const path = join(folder, `granum-timer-${hostname()}-${process.pid}.txt`);
      writeFileSync(`${path}.part`, text);
      renameSync(`${path}.part`, path);
    },
  };
}
