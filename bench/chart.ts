import { figure } from './markdown.js';
import { speedUp } from './report.js';
import type { Row } from './suite.js';

const SERIES = [
  { who: 'js', title: 'plain JavaScript', colour: '#b4b9c0' },
  { who: 'wasm', title: 'Granum, Wasm', colour: '#5b9bd5' },
  { who: 'native', title: 'Granum, native', colour: '#d9730d' },
];
const [WIDTH, LEFT, RIGHT, TOP, BAR, GAP] = [760, 110, 50, 74, 10, 10];

/** The speed of each kernel over C++ on one thread, as an SVG bar chart. */
export function drawChart(rows: readonly Row[]): string {
  const ratios = rows.map((row) => SERIES.map(({ who }) => speedUp(row, who, 1)));
  const top = Math.ceil(Math.max(...ratios.flat()));
  const x = (ratio: number): number => Math.round(LEFT + ((WIDTH - LEFT - RIGHT) * ratio) / top);
  const pitch = SERIES.length * BAR + GAP;
  const bottom = TOP + pitch * rows.length;
  const text = (at: number, y: number, words: string, more = ''): string =>
    `<text x="${at}" y="${y}"${more}>${words}</text>`;
  const grid = Array.from({ length: top }, (_, k) => [
    `<path d="M${x(k + 1)} ${TOP - 6}V${bottom}" stroke="${k ? '#e4e6e9' : '#333'}"/>`,
    text(x(k + 1), bottom + 16, k ? `${k + 1}×` : 'C++', ' text-anchor="middle"'),
  ]);
  const legend = SERIES.map(({ title, colour }, k) => [
    `<rect x="${LEFT + 150 * k}" y="42" width="12" height="12" fill="${colour}"/>`,
    text(LEFT + 150 * k + 18, 52, title),
  ]);
  const bars = rows.map(({ name }, row) => [
    text(LEFT - 8, TOP + row * pitch + 19, name, ' text-anchor="end"'),
    ...ratios[row].map((ratio, k) => {
      const y = TOP + row * pitch + k * BAR;
      const size = `width="${x(ratio) - LEFT}" height="${BAR - 1}"`;
      const value =
        k === SERIES.length - 1 ? text(x(ratio) + 6, y + 8, figure(ratio), ' font-size="10"') : '';
      return `<rect x="${LEFT}" y="${y}" ${size} fill="${SERIES[k].colour}"/>${value}`;
    }),
  ]);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 28}" font-family="sans-serif" font-size="12" fill="#222">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(
      LEFT,
      26,
      'Speed over C++ Kokkos: one thread, float64, data out of the cache',
      ' font-size="15"',
    ),
    ...[grid, legend, bars].flat(2),
    '</svg>\n',
  ].join('\n');
}
