// The README's figures, made from the published results. Each has one thread on both sides, the
// fastest peer that was measured, and the worst case beside the mean.

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { figure, replaceSection, table } from './markdown.js';
import { geometricMean } from './measure.js';
import { TARGETS, scoreOf, type Results } from './suite/results.js';

const [SUITE, LIBRARIES] = ['bench/results/suite.json', 'bench/results/libraries.json'];

/** What the README says of each library: its work, and its peer. */
const TITLES = {
  projections: ['[projections](docs/projections.md#speed)', 'the faster of PROJ and proj4js'],
  tessellation: ['[tessellation](docs/tessellation.md#speed), from 10 m to 1 cm', 'S2'],
  fem: ['[Jacobians and stiffness matrices](docs/fem.md#speed)', 'Intrepid2'],
  geometry: ['[geometric measures and joins](docs/geometry.md#speed)', 'GEOS'],
  array: ['[arrays](docs/array.md#speed)', 'NumPy'],
} as const;

type Library = keyof typeof TITLES;
/** For each generator, its speed over the peer in each case. */
type Ratios = Partial<Record<string, number[]>>;

const measured: Partial<Record<Library, Ratios>> = {};

/** Notes how many times faster than its peer a library was in one case, on one thread. */
export function noteRatio(library: Library, generator: string, ratio: number): void {
  ((measured[library] ??= {})[generator] ??= []).push(Number(ratio.toPrecision(3)));
}

const read = <T>(path: string): T | undefined =>
  existsSync(path) ? (JSON.parse(readFileSync(path, 'utf8')) as T) : undefined;

const cell = (mean: number, worst: number): string =>
  `${figure(mean)}×, at worst ${figure(worst)}×`;

function summary(ratios: readonly number[] | undefined): string {
  return ratios ? cell(geometricMean(ratios), Math.min(...ratios)) : '';
}

function suiteTable({ rows }: Results): string {
  const titles = [
    ['native code', 'the faster of gcc and clang'],
    ['native code with `fastMath`', 'the same with `-ffast-math`'],
    ['Wasm', 'the same function in a plain loop'],
  ];
  const body = titles.map((title, k) => [
    ...title,
    ...['cache', 'large'].map((size) => {
      const own = rows.filter((row) => row.size === size);
      const score = scoreOf(own, TARGETS[k], 1);
      return score ? cell(score.mean, score.worst) : '';
    }),
  ]);
  const count = new Set(rows.map(({ name }) => name)).size;
  return table([`${count} loops as`, 'against', 'data in the cache', 'larger data'], body);
}

/** Saves what has been noted, and rewrites the README's tables. */
export function publishHeadlines(): void {
  const libraries = { ...read<typeof measured>(LIBRARIES), ...measured };
  writeFileSync(LIBRARIES, `${JSON.stringify(libraries)}\n`);
  const suite = read<Results>(SUITE)!;
  const rows = Object.entries(TITLES).map(([name, titles]) => {
    const { wasm, native } = libraries[name as Library] ?? {};
    return [...titles, summary(wasm), summary(native)];
  });
  const text = [
    suiteTable(suite),
    table(['library', 'against', 'Wasm', 'native code'], rows),
    `Measured on ${suite.machine}.`,
  ];
  replaceSection('README.md', 'speed', text.join('\n\n'));
}
