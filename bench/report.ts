// The suite's tables, and its targets.

import { figure, table } from './markdown.js';
import { SIZES, type Row } from './suite.js';

/** How many times faster than C++ a contender is on so many threads. */
export function speedUp({ timings }: Row, who: string, threads: number, peer = 'c++'): number {
  return timings[`${peer}@${threads}`].median / timings[`${who}@${threads}`].median;
}

const SIZE_TITLES = { cache: 'In the cache', large: 'Out of the cache', huge: 'Ten times that' };

/** One table for each size. */
export function suiteTables(rows: readonly Row[], threads: number): string {
  const counts = [...new Set([1, threads])];
  const head = [
    'kernel',
    'plain JS',
    ...counts.flatMap((count) => [
      `C++ ns, ${count} thread${count > 1 ? 's' : ''}`,
      'Wasm',
      'native',
    ]),
    'C++ fast math',
    'native `fastMath`',
  ];
  const cells = (row: Row): string[] => {
    const spread = (who: string): string => `±${Math.round(100 * row.timings[who].spread)}%`;
    const ratio = (who: string, count: number): string =>
      `${who}@${count}` in row.timings
        ? `${figure(speedUp(row, who, count))}× ${spread(`${who}@${count}`)}`
        : '';
    return [
      row.name,
      ratio('js', 1),
      ...counts.flatMap((count) => [
        `${figure(row.timings[`c++@${count}`].median)} ${spread(`c++@${count}`)}`,
        ratio('wasm', count),
        ratio('native', count),
      ]),
      ratio('c++-fast', 1) || (ratio('native-fast', 1) && 'wrong result'),
      ratio('native-fast', 1),
    ];
  };
  return SIZES.filter((size) => rows.some((row) => row.size === size))
    .map((size) => {
      const body = rows.filter((row) => row.size === size).map(cells);
      return `### ${SIZE_TITLES[size]}\n\n${table(head, body)}`;
    })
    .join('\n\n');
}

const least = (ratios: number[]): number => Math.min(...ratios);
const geometricMean = (ratios: number[]): number =>
  ratios.reduce((product, ratio) => product * ratio ** (1 / ratios.length), 1);

type Target = [title: string, who: string, kinds: Row['kind'][], goal: number, of?: typeof least];

const UNFUSED: Row['kind'][] = ['memory', 'math', 'branchy', 'compute'];

const TARGETS: readonly Target[] = [
  ['Wasm, the slowest memory-bound kernel', 'wasm', ['memory'], 0.9],
  ['Wasm, the slowest transcendental kernel', 'wasm', ['math'], 2],
  ['native, the slowest memory-bound kernel', 'native', ['memory'], 1],
  ['native, the slowest transcendental kernel', 'native', ['math'], 5],
  ['native, the branchy kernel', 'native', ['branchy'], 5],
  ['native, the geometric mean', 'native', UNFUSED, 2, geometricMean],
  ['native, the slowest of all', 'native', UNFUSED, 0.9],
  ['native, four launches fused', 'native', ['fusion'], 2],
];

/** Each target beside what was measured, for each size and thread count. */
export function targetTable(rows: readonly Row[], threads: number): string {
  const columns = SIZES.filter((size) => rows.some((row) => row.size === size)).flatMap((size) =>
    [...new Set([1, threads])].map((count) => ({ size, count })),
  );
  const judge = (values: number[], goal: number, of = least): string => {
    if (!values.length) return '';
    return of(values) >= goal ? `${figure(of(values))}×` : `*${figure(of(values))}×*`;
  };
  const among = (size: Row['size'], kinds: Row['kind'][]): Row[] =>
    rows.filter((row) => row.size === size && kinds.includes(row.kind));
  const scaling = columns.map(({ size, count }) => {
    const compute = count > 1 ? among(size, ['math', 'branchy', 'compute']) : [];
    const gains = compute.map(
      ({ timings }) => timings['wasm@1'].median / timings[`wasm@${count}`].median,
    );
    return judge(gains, 0.9 * count, geometricMean);
  });
  return table(
    ['work', 'target', ...columns.map(({ size, count }) => `${size}, ${count}`)],
    [
      ...TARGETS.map(([title, who, kinds, goal, of]) => [
        title,
        `${goal}×`,
        ...columns.map(({ size, count }) =>
          judge(
            among(size, kinds).map((row) => speedUp(row, who, count)),
            goal,
            of,
          ),
        ),
      ]),
      ['Wasm, compute-bound kernels, all threads over one', `${0.9 * threads}×`, ...scaling],
    ],
  );
}
