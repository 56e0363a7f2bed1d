// A choropleth as SVG.

import type { Box, Geometry } from 'granum/geometry';

/** What to draw. Coordinates are those of the map, with north up. */
export interface Choropleth {
  readonly title: string;
  readonly unit: string;
  readonly credit: string;
  readonly bounds: Box;
  readonly frame: Geometry;
  readonly regions: readonly { name: string; outline: Geometry; value: number }[];
}

const [WIDTH, MARGIN, HEAD, FOOT, SWATCH] = [1200, 20, 56, 96, 100];

/** Each class has the values up to its limit. */
const CLASSES = [
  { limit: 0, color: '#d4d4d4', label: 'none' },
  { limit: 1, color: '#fdf0c4', label: 'up to 1' },
  { limit: 1.75, color: '#f9d27c', label: '1 to 1.75' },
  { limit: 2.25, color: '#f2a24a', label: '1.75 to 2.25' },
  { limit: 3, color: '#dc6a2e', label: '2.25 to 3' },
  { limit: 5, color: '#ab3723', label: '3 to 5' },
  { limit: Infinity, color: '#661520', label: 'over 5' },
];

const escaped = (text: string): string => text.replace(/[<>&]/g, (c) => `&#${c.charCodeAt(0)};`);

/** The picture's text. */
export function drawChoropleth({
  title,
  unit,
  credit,
  bounds,
  frame,
  regions,
}: Choropleth): string {
  const [minX, minY, maxX, maxY] = bounds;
  const scale = (WIDTH - 2 * MARGIN) / (maxX - minX);
  const foot = Math.round(HEAD + scale * (maxY - minY));
  const pointOf = ([x, y]: readonly number[]): string =>
    `${(MARGIN + scale * (x - minX)).toFixed(1)} ${(HEAD + scale * (maxY - y)).toFixed(1)}`;
  const pathOf = (shape: Geometry): string =>
    (shape.type === 'MultiPolygon'
      ? shape.coordinates.flat()
      : shape.type === 'Polygon'
        ? shape.coordinates
        : []
    )
      .map((ring) => `M${ring.map(pointOf).join(' ')}Z`)
      .join('');
  const text = (x: number, y: number, words: string, more = ''): string =>
    `<text x="${x}" y="${y}"${more}>${escaped(words)}</text>`;

  const shapes = regions.map(({ name, outline, value }) => {
    const { color } = CLASSES.find(({ limit }) => !(value > limit))!;
    const tip = `<title>${escaped(name)}: ${value.toFixed(2)}</title>`;
    return `<path fill="${color}" d="${pathOf(outline)}">${tip}</path>`;
  });
  const legend = CLASSES.flatMap(({ color, label }, k) => {
    const x = (WIDTH - SWATCH * CLASSES.length) / 2 + SWATCH * k;
    return [
      `<rect x="${x}" y="${foot + 42}" width="${SWATCH}" height="16" fill="${color}"/>`,
      text(x + SWATCH / 2, foot + 76, label),
    ];
  });
  const size = `width="${WIDTH}" height="${foot + FOOT}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="0 0 ${WIDTH} ${foot + FOOT}">`,
    `<rect ${size} fill="#fff"/>`,
    `<path fill="#e6f0f7" stroke="#9fb4c4" d="${pathOf(frame)}"/>`,
    '<g fill-rule="evenodd" stroke="#555" stroke-width="0.3" stroke-linejoin="round">',
    ...shapes,
    '</g>',
    '<g font-family="sans-serif" font-size="14" text-anchor="middle" fill="#222">',
    text(WIDTH / 2, 36, title, ' font-size="22"'),
    text(WIDTH / 2, foot + 30, unit),
    ...legend,
    text(WIDTH - MARGIN, foot + 76, credit, ' text-anchor="end" font-size="12" fill="#666"'),
    '</g>',
    '</svg>\n',
  ].join('\n');
}
