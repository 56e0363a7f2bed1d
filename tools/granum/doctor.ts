import { parseArgs } from 'node:util';
import { examine, type AdapterReport, type Availability, type Examination } from './examination.js';

const HELP = `Usage: granum doctor [--json]

Lists the cores, the code generators, the C compiler and each GPU, and says why one is missing.`;

const row = (name: string, text: string): string => `  ${name.padEnd(36)}${text}`;

const verdict = ({ available, reason }: Availability, text = 'yes'): string =>
  available ? text : `no: ${reason}`;

function describeAdapter(adapter: AdapterReport): string[] {
  const { name, backend, software, selected, timestamps, float64, limits } = adapter;
  const marks = [
    backend,
    software && 'software: it runs on the CPU',
    selected && 'selected',
  ].filter(Boolean);
  return [
    '',
    `Adapter ${name}${marks.length ? ` (${marks.join(', ')})` : ''}`,
    row('self-test', verdict(adapter, `passed, with the ${float64} variant of float64`)),
    row('timestamps', timestamps ? 'yes' : 'no, so kernels are not timed on the device'),
    ...Object.entries(limits).map(([limit, value]) => row(limit, value.toLocaleString('en-US'))),
  ];
}

function describe({
  node,
  platform,
  cpu,
  cores,
  memoryBytes,
  generators,
  compiler,
  adapters,
}: Examination): string {
  return [
    `Node ${node} on ${platform}`,
    row('cores', `${cores} (${cpu})`),
    row('memory', `${(memoryBytes / 2 ** 30).toFixed(1)} GiB`),
    row(
      'C compiler',
      verdict(compiler, `${compiler.version}, with vectors of ${compiler.vectorBits} bits`),
    ),
    '',
    'Code generators',
    ...Object.entries(generators).map(([name, generator]) => row(name, verdict(generator))),
    ...adapters.flatMap(describeAdapter),
  ].join('\n');
}

/** `granum doctor`. */
export async function run(args: string[]): Promise<void> {
  const { values } = parseArgs({
    args,
    options: { json: { type: 'boolean' }, help: { type: 'boolean', short: 'h' } },
  });
  if (values.help) return console.log(HELP);
  const examination = await examine();
  console.log(values.json ? JSON.stringify(examination, null, 2) : describe(examination));
}
