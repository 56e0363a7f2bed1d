// The suite as a dot plot: a line for each kernel, in two panels, on a logarithmic axis.

import { figure } from '../markdown.js';
import { speedUp, type Row } from './results.js';

const [ORANGE, BLUE, GREY] = ['#d9730d', '#3f87c9', '#9aa0a8'];

/** Later ones are drawn over earlier ones. Each mark is a path from its centre. */
const SERIES = [
  { who: 'js', peer: 'c', title: 'plain JavaScript', mark: 'm-2.5-2.5h5v5h-5z', fill: GREY },
  { who: 'wasm', peer: 'c', title: 'Granum, Wasm', mark: 'm0-4l4 4-4 4-4-4z', fill: BLUE },
  { who: 'kokkos', peer: 'c', title: 'Kokkos', mark: 'm-.8-5h1.6v10h-1.6z', fill: '#222' },
  { who: 'native', peer: 'c', title: 'Granum, native', mark: disc(3.6), fill: ORANGE },
  {
    who: 'native-fast',
    peer: 'c-fast',
    title: 'fastMath, over fast-math C',
    mark: disc(5),
    fill: 'none',
  },
] as const;

const [MARGIN, TOP, PITCH, LABELS, PLOT, FIGURES] = [12, 86, 14, 112, 280, 46];
const PANEL = LABELS + PLOT + FIGURES;
/** The axis spans this many doublings on each side of C. A ratio beyond it is drawn at its end. */
const [SLOWER, FASTER] = [6, 4];
const TICKS = { '1/64': -6, '1/16': -4, '1/4': -2, C: 0, '4×': 2, '16×': 4 };

function disc(radius: number): string {
  const arc = `a${radius} ${radius} 0 1 0`;
  return `m${-radius} 0${arc} ${2 * radius} 0${arc} ${-2 * radius} 0z`;
}

function xOf(doublings: number): number {
  const clamped = Math.max(-SLOWER, Math.min(FASTER, doublings));
  return Math.round(LABELS + (PLOT * (clamped + SLOWER)) / (SLOWER + FASTER));
}

const text = (x: number, y: number, words: string, more = ''): string =>
  `<text x="${x}" y="${y}"${more}>${words}</text>`;

function mark(x: number, y: number, series: (typeof SERIES)[number]): string {
  const stroke = series.fill === 'none' ? ` stroke="${ORANGE}"` : '';
  return `<path d="M${x} ${y}${series.mark}" fill="${series.fill}"${stroke}/>`;
}

function kernelLine(row: Row, y: number): string {
  const marks = SERIES.map((series) => {
    const ratio = speedUp(row, series, 1);
    return ratio ? mark(xOf(Math.log2(ratio)), y, series) : '';
  });
  const native = speedUp(row, { who: 'native', peer: 'c' }, 1);
  const bar = native
    ? `<path d="M${xOf(0)} ${y}H${xOf(Math.log2(native))}" stroke="${ORANGE}" stroke-width="2"/>` +
      text(LABELS + PLOT + 34, y + 4, figure(native), ` text-anchor="end" fill="${ORANGE}"`)
    : '';
  const guide = `<path d="M${LABELS} ${y}h${PLOT}" stroke="#f0f1f3"/>`;
  return text(LABELS - 8, y + 4, row.name, ' text-anchor="end"') + guide + bar + marks.join('');
}

/** A line is a kernel, or the name of the group that follows. */
function panel(lines: readonly (Row | string)[], left: number): string[] {
  const bottom = TOP + PITCH * lines.length;
  const axis = Object.entries(TICKS).map(
    ([label, at]) =>
      `<path d="M${xOf(at)} ${TOP - 6}V${bottom - 4}" stroke="${at ? '#dfe2e6' : '#333'}"/>` +
      [TOP - 11, bottom + 9].map((y) => text(xOf(at), y, label, ' text-anchor="middle"')).join(''),
  );
  const body = lines.map((line, k) =>
    typeof line === 'string'
      ? text(LABELS - 8, TOP + PITCH * k + 4, line, ' text-anchor="end" font-weight="bold"')
      : kernelLine(line, TOP + PITCH * k),
  );
  return [`<g transform="translate(${left})">`, ...axis, ...body, '</g>'];
}

/** The speed of each kernel over C on one thread, as SVG. The rows are those of one size. */
export function drawChart(rows: readonly Row[]): string {
  const groups = [...new Set(rows.map(({ group }) => group))].map((group) => [
    group,
    ...rows.filter((row) => row.group === group),
  ]);
  const half = groups.flat().length / 2;
  const panels: (Row | string)[][] = [[], []];
  for (const lines of groups)
    panels[panels[1].length || panels[0].length + lines.length / 2 > half ? 1 : 0].push(...lines);
  const height = TOP + PITCH * Math.max(...panels.map(({ length }) => length)) + 20;
  const where = rows[0].size === 'cache' ? 'in the cache' : 'out of the cache';
  const title = `Speed over the faster of gcc and clang: one thread, data ${where}`;
  const legend = SERIES.map((series, k) => {
    const x = MARGIN + 6 + 140 * k;
    return mark(x, 46, series) + text(x + 11, 50, series.title, ' font-size="12"');
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${2 * (MARGIN + PANEL)} ${height}" font-family="sans-serif" font-size="11" fill="#222">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(MARGIN, 26, title, ' font-size="15"'),
    ...legend,
    ...panels
      .filter(({ length }) => length)
      .flatMap((lines, k) => panel(lines, MARGIN + k * PANEL)),
    '</svg>\n',
  ].join('\n');
}
