// An SVG of a solution's contours over its mesh, beside a chart of how the errors fall.

import type { Surface } from './surface.js';

/** The errors of one degree on ever finer meshes. */
export interface Series {
  readonly mesh: string;
  readonly degree: number;
  readonly runs: readonly { readonly unknowns: number; readonly errors: readonly number[] }[];
}

/** From blue through white to red. */
const BANDS = '2166ac 4393c3 92c5de d1e5f0 f7f7f7 fddbc7 f4a582 d6604d b2182b'.split(' ');
const INKS = ['#0072b2', '#d55e00', '#009e73'];
const [SIDE, TOP, LEFT, CHART] = [400, 44, 20, 530];

const text = (x: number, y: number, words: string, more = ''): string =>
  `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${more}>${words}</text>`;
const heading = (x: number, words: string): string =>
  text(x, TOP - 16, words, 'font-weight="bold"');
const line = (points: number[][]): string =>
  `M${points.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join('L')}`;

function rangeOf(values: number[]): [low: number, high: number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** The part of a triangle of [x, y, value] in which the value is at least `level`. */
function above(corners: number[][], level: number): number[][] {
  return corners.flatMap((a, k) => {
    const b = corners[(k + 1) % corners.length];
    const t = (level - a[2]) / (b[2] - a[2]);
    const crossing = a[2] >= level !== b[2] >= level ? [a.map((x, d) => x + t * (b[d] - x))] : [];
    return a[2] >= level ? [a, ...crossing] : crossing;
  });
}

/** One outline for many polygons: the edges that two of them share cancel. */
function outline(polygons: number[][][]): string {
  const next = new Map<string, string[]>();
  for (const polygon of polygons) {
    const names = polygon.map((point) => line([point]).slice(1));
    names.forEach((from, k) => {
      const to = names[(k + 1) % names.length];
      const back = next.get(to)?.indexOf(from) ?? -1;
      if (back >= 0) next.get(to)!.splice(back, 1);
      else if (from !== to) next.set(from, [...(next.get(from) ?? []), to]);
    });
  }
  let path = '';
  for (const [start, ends] of next) {
    if (ends.length) path += `M${start}`;
    for (let at = ends.pop(); at; at = next.get(at)!.pop()) path += `L${at}`;
  }
  return path;
}

function contours({ points, triangles, cells }: Surface): string[] {
  const [[x0, x1], [y0, y1], [low, high]] = [0, 1, 2].map((d) => rangeOf(points.map((p) => p[d])));
  const zoom = SIDE / Math.max(x1 - x0, y1 - y0);
  const place = ([x, y, u]: number[]): number[] => [
    LEFT + zoom * (x - x0),
    TOP + SIDE - zoom * (y - y0),
    u,
  ];
  const placed = points.map(place);
  const width = SIDE / BANDS.length;
  const bands = BANDS.flatMap((colour, k) => {
    const level = low + ((high - low) * k) / BANDS.length;
    const parts = triangles.map((corners) =>
      above(
        corners.map((n) => placed[n]),
        level,
      ),
    );
    return [
      `<path fill="#${colour}" d="${outline(parts)}"/>`,
      `<rect x="${LEFT + k * width}" y="${TOP + SIDE + 12}" width="${width}" height="10" fill="#${colour}"/>`,
    ];
  });
  const edges = cells.map((corners) => `${line(corners.map(place))}Z`).join('');
  return [
    heading(LEFT, 'Solution of degree 3 on the Gmsh mesh'),
    ...bands,
    `<path fill="none" stroke="#333" stroke-width="0.5" stroke-linejoin="round" d="${edges}"/>`,
    text(LEFT, TOP + SIDE + 38, low.toFixed(2)),
    text(LEFT + SIDE, TOP + SIDE + 38, high.toFixed(2), 'text-anchor="end"'),
  ];
}

function chart(series: readonly Series[]): string[] {
  const logs = series.map(({ runs }) =>
    runs.map(({ unknowns, errors }) => [Math.log10(unknowns), Math.log10(errors[0])]),
  );
  const [[x0, x1], [y0, y1]] = [0, 1]
    .map((d) => rangeOf(logs.flat().map((point) => point[d])))
    .map(([low, high]) => [Math.floor(low), Math.ceil(high)]);
  const across = (x: number): number => CHART + (SIDE * (x - x0)) / (x1 - x0);
  const down = (y: number): number => TOP + (SIDE * (y1 - y)) / (y1 - y0);
  const parts = [heading(CHART, 'L² error')];
  const rule = (...ends: number[][]): number =>
    parts.push(`<path stroke="#ddd" d="${line(ends)}"/>`);
  for (let x = x0; x <= x1; x++) {
    rule([across(x), TOP], [across(x), TOP + SIDE]);
    parts.push(
      text(across(x), TOP + SIDE + 18, (10 ** x).toLocaleString('en'), 'text-anchor="middle"'),
    );
  }
  for (let y = y0; y <= y1; y++) {
    rule([CHART, down(y)], [CHART + SIDE, down(y)]);
    parts.push(text(CHART - 8, down(y) + 4, `1e${y}`, 'text-anchor="end"'));
  }
  parts.push(text(CHART + SIDE / 2, TOP + SIDE + 38, 'unknowns', 'text-anchor="middle"'));
  series.forEach(({ mesh, degree, runs }, k) => {
    const points = logs[k].map(([x, y]) => [across(x), down(y)]);
    const ink = INKS[degree - 1];
    const dashes = mesh === series[0].mesh ? '' : 'stroke-dasharray="5 3"';
    const y = TOP + SIDE - 18 * (series.length - k);
    const sample = line([CHART + 10, CHART + 36].map((x) => [x, y - 4]));
    parts.push(
      `<path fill="none" stroke="${ink}" stroke-width="2" ${dashes} d="${line(points)}${sample}"/>`,
      ...points.map(
        ([x, y]) => `<circle cx="${x.toFixed(1)}" cy="${y.toFixed(1)}" r="3" fill="${ink}"/>`,
      ),
      text(CHART + 42, y, `${mesh}, degree ${degree}: rate ${rateOf(runs, 0).toFixed(2)}`),
    );
  });
  return parts;
}

/** The power of the cells' size with which an error falls between the last two meshes. */
export const rateOf = (runs: Series['runs'], norm: number): number =>
  Math.log2(runs.at(-2)!.errors[norm] / runs.at(-1)!.errors[norm]);

/** The picture. */
export const draw = (surface: Surface, series: readonly Series[]): string =>
  [
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 970 496" font-family="sans-serif" font-size="13">',
    '<rect width="970" height="496" fill="#fff"/>',
    ...contours(surface),
    ...chart(series),
    '</svg>\n',
  ].join('\n');
