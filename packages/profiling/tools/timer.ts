import type { KernelEvent, Tool } from '../../core/hooks.js';
import { columns, printable } from '../text.js';
import { FORMAT, platform } from './output.js';

type Kind = 'for' | 'reduce' | 'scan' | 'region';

/** The launches of one kernel in one region, or the passes through a region. */
interface Row {
  readonly kind: Kind;
  readonly label: string;
  readonly region: string;
  calls: number;
  /** On the host and on a device, without compilation. */
  seconds: number;
  compileSeconds: number;
  bytes: number;
  readonly generators: string[];
  fallback?: string;
  /** That of its latest launch. */
  schedule?: string;
  lookUp?: string;
}

/** The report tells the schedules of so many rows, and the file those of all. */
const MAX_SCHEDULES = 20;

/** A program that makes up a label for each launch shares one row beyond these. */
const MAX_ROWS = 10_000;

const sumOf = (rows: readonly Row[], key: 'seconds' | 'compileSeconds'): number =>
  rows.reduce((sum, row) => sum + row[key], 0);

function report(rows: readonly Row[], kernels: readonly Row[], total: number): string {
  const ms = (seconds: number, digits = 3): string => (1000 * seconds).toFixed(digits);
  const hasRegions = rows.some(({ region }) => region);
  const cells = rows.map(
    ({ kind, label, region, calls, seconds, compileSeconds, bytes, generators }) => [
      ...[label, ...(hasRegions ? [region] : []), kind, generators.join(', '), String(calls)],
      ...[ms(seconds), ms(seconds / calls, 4), ((100 * seconds) / total).toFixed(1)],
      ...(kind === 'region'
        ? ['', '']
        : [ms(compileSeconds, 1), (bytes / seconds / 1e9 || 0).toFixed(2)]),
    ],
  );
  const texts = ['name', ...(hasRegions ? ['region'] : []), 'kind', 'generator'];
  const head = [...texts, 'calls', 'total ms', 'ms/call', '% of run', 'compile ms', 'GB/s'];
  const notes = rows
    .filter((row) => row.fallback)
    .map((row) => `${printable(row.label)} ran on slower code: ${printable(row.fallback!)}.\n`);
  for (const { label, lookUp } of rows)
    if (lookUp)
      notes.push(
        `${printable(label)} looks up its scope at each launch, because ${printable(lookUp)}.\n`,
      );
  const schedules = rows
    .slice(0, MAX_SCHEDULES)
    .flatMap(({ label, schedule }) =>
      schedule ? `${printable(label)} ran with ${schedule}.\n` : [],
    );
  return (
    `Granum timer: ${ms(sumOf(kernels, 'seconds'))} ms in kernels and ${ms(sumOf(kernels, 'compileSeconds'))} ms compiling, of ${ms(total)} ms\n` +
    columns([head, ...cells], (k) => k < texts.length) +
    [...new Set([...schedules, ...notes])].join('')
  );
}

/** Kokkos Tools' format. LDMS logs each field that it does not know, so ours are all under one. */
function toJson(
  rows: readonly Row[],
  kernels: readonly Row[],
  started: number,
  total: number,
): string {
  const inKernels = sumOf(kernels, 'seconds');
  const data = {
    ...platform.describeJob(),
    'start-time': 0,
    'end-time': 0,
    'total-app-time': total,
    'total-kernel-times': inKernels,
    'total-non-kernel-times': Math.max(0, total - inKernels),
    'percent-in-kernels': (100 * inKernels) / total,
    'unique-kernel-calls': new Set(kernels.map(({ label }) => label)).size,
    'kernel-perf-info': kernels.map(({ label, region, calls, seconds, kind }) => ({
      'kernel-name': label,
      region,
      'call-count': calls,
      'total-time': seconds,
      'time-per-call': seconds / calls,
      'kernel-type': `PARALLEL-${kind.toUpperCase()}`,
    })),
  };
  const granum = {
    tool: 'timer',
    format: FORMAT,
    kernels: kernels.map(({ generators, compileSeconds, bytes, fallback, schedule }) => ({
      generator: generators.join(', '),
      'compile-time': compileSeconds,
      bytes,
      fallback,
      schedule,
    })),
    regions: rows
      .filter(({ kind }) => kind === 'region')
      .map(({ label, region, calls, seconds }) => ({
        name: label,
        region,
        'call-count': calls,
        'total-time': seconds,
      })),
  };
  // LDMS reads the two times as doubles, so they need a decimal point.
  return `${JSON.stringify({ 'kokkos-kernel-data': data, granum }, null, 2)}\n`.replace(
    /^( +"(start|end)-time": )0/gm,
    (_, key: string, which: string) => key + (started + (which === 'end' ? total : 0)).toFixed(6),
  );
}

/** A tool that adds up the time of each kernel and region. It ends with a table and a file. */
export function createTimer(): Tool {
  const rows: Row[] = [];
  const byLabel = new Map<string, Row[]>();
  const regions: { label: string; path: string; start: number }[] = [];
  const onDevice = new WeakMap<KernelEvent, Row>();
  let [created, launched, region] = [0, 0, ''];
  let write: (text: string) => void;

  const rowFor = (kind: Kind, label: string, region: string): Row => {
    const alike = byLabel.get(label) ?? [];
    for (const row of alike) if (row.kind === kind && row.region === region) return row;
    if (rows.length >= MAX_ROWS && (region || label !== '(others)'))
      return rowFor(kind, '(others)', '');
    const row = {
      kind,
      label,
      region,
      calls: 0,
      seconds: 0,
      compileSeconds: 0,
      bytes: 0,
      generators: [],
    };
    rows.push(row);
    byLabel.set(label, [...alike, row]);
    return row;
  };
  const begin = (): void => void (launched = performance.now());
  const end =
    (kind: Kind) =>
    (event: KernelEvent): void => {
      const seconds = (performance.now() - launched) / 1000;
      const { generator, compileSeconds } = event;
      const row = rowFor(kind, event.label, region);
      row.calls++;
      row.seconds += seconds - compileSeconds;
      row.compileSeconds += compileSeconds;
      row.bytes += event.bytes;
      if (generator && !row.generators.includes(generator)) row.generators.push(generator);
      if (generator === 'wgsl') onDevice.set(event, row);
      row.schedule = event.schedule ?? row.schedule;
      row.lookUp = event.lookUp;
      // Few scans can be vectorized.
      if (kind !== 'scan' || generator === 'js' || generator === 'wgsl')
        row.fallback ??= event.fallback;
    };
  const popRegion = (): void => {
    const open = regions.pop();
    if (!open) return;
    region = regions.at(-1)?.path ?? '';
    const row = rowFor('region', open.label, region);
    row.calls++;
    row.seconds += (performance.now() - open.start) / 1000;
  };

  return {
    initialize({ output }) {
      write = platform.outputFor('timer', output);
      created = performance.now();
    },
    beginParallelFor: begin,
    beginParallelReduce: begin,
    beginParallelScan: begin,
    endParallelFor: end('for'),
    endParallelReduce: end('reduce'),
    endParallelScan: end('scan'),
    deviceTime(event, seconds) {
      const row = onDevice.get(event);
      if (row) row.seconds += seconds;
    },
    pushRegion(label) {
      region = region ? `${region}/${label}` : label;
      regions.push({ label, path: region, start: performance.now() });
    },
    popRegion,
    finalize() {
      while (regions.length) popRegion();
      const total = (performance.now() - created) / 1000;
      rows.sort((a, b) => b.seconds - a.seconds);
      const kernels = rows.filter(({ kind }) => kind !== 'region');
      platform.tell(report(rows, kernels, total));
      write(toJson(rows, kernels, (performance.timeOrigin + created) / 1000, total));
    },
  };
}
