import type { Shape } from './shapes.js';

const FILLS = ['#e9dfc4', '#d5e2bd', '#f0cfb4', '#d9d0e6', '#f3e6a8', '#c5ddd0', '#ebc9cd'];

const escapeText = (text: string): string =>
  text.replace(/[<>&]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** The picture. `vertices` has rows of column, row and ring, with rings numbered across shapes. */
export function drawMap(
  shapes: readonly Shape[],
  vertices: Int32Array,
  width: number,
  height: number,
): string {
  let [at, ring] = [0, 0];
  const nextRing = (isClosed: boolean): string => {
    const start = at;
    const steps: string[] = [];
    for (at += 3; vertices[at + 2] === ring; at += 3) {
      steps.push(`${vertices[at] - vertices[at - 3]} ${vertices[at + 1] - vertices[at - 2]}`);
    }
    ring++;
    return steps.length < 3
      ? ''
      : `M${vertices[start]} ${vertices[start + 1]}l${steps.join(' ')}${isClosed ? 'z' : ''}`;
  };
  const paths = shapes.map(({ kind, name, rings }, k) => {
    const data = rings.map(() => nextRing(kind !== 'graticule')).join('');
    const style = {
      sea: 'fill="#cfe3f0" stroke="#5f7f96" stroke-width="12"',
      graticule: 'fill="none" stroke="#adc8db" stroke-width="7"',
      country: `fill="${FILLS[k % FILLS.length]}"`,
    }[kind];
    return `<path ${style} d="${data}">${name && `<title>${escapeText(name)}</title>`}</path>`;
  });
  const box = [-40, -40, width + 80, height + 80];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${box.join(' ')}" width="${box[2] / 10}" height="${box[3] / 10}">`,
    '<title>The world in the Equal Earth projection. Data: Natural Earth.</title>',
    '<g fill-rule="evenodd" stroke="#6b6a63" stroke-width="4" stroke-linejoin="round">',
    ...paths,
    '</g></svg>\n',
  ].join('\n');
}
