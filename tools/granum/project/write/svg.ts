// A map: the globe's outline, a graticule, and a path for each kind of shape of each feature.

import type { Projection } from 'granum/projections';
import {
  eachPosition,
  type Dataset,
  type Feature,
  type Geometry,
  type Position,
  type Writer,
} from '../dataset.js';
import { Cutter } from '../map/cutter.js';
import { membersOf, memberOf, plainText } from '../read/json-text.js';
import { Frame, type Box, type Fit } from './frame.js';
import { graticuleOf } from './graticule.js';
import { pathData } from './path-data.js';

export interface PictureOptions {
  /** In pixels. */
  readonly width: number;
  readonly fit: Fit;
  readonly title?: string;
  /** Whether to keep only what a small picture needs. */
  readonly isThumbnail?: boolean;
}

/** The units in a pixel, and the distance in pixels by which a path may be simplified. */
const [FINE, COARSE] = [
  { units: 100, slack: 0.1 },
  { units: 4, slack: 0.35 },
];

const FILLS = ['#e9dfc4', '#d5e2bd', '#f0cfb4', '#d9d0e6', '#f3e6a8', '#c5ddd0', '#ebc9cd'];
const NAMES = /^(name|title|label|name_en|admin)$/i;

/** The flat coordinates of a feature's rings, lines or points. */
interface Shape {
  readonly kind: 'area' | 'line' | 'point';
  readonly paths: Float64Array[];
  readonly name: string;
  readonly id: string;
}

/** Text that XML takes for text. Characters that it forbids become U+FFFD. */
const escapeText = (text: string): string =>
  text
    .replace(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd')
    .replace(/[<>&"]/g, (sign) => `&${{ '<': 'lt', '>': 'gt', '&': 'amp', '"': 'quot' }[sign]};`);

function pathsOf(geometry: Geometry): [Shape['kind'], Position[][]][] {
  switch (geometry.type) {
    case 'Point':
      return [['point', [[geometry.coordinates].filter(({ length }) => length)]]];
    case 'MultiPoint':
      return [['point', [geometry.coordinates]]];
    case 'LineString':
      return [['line', [geometry.coordinates]]];
    case 'MultiLineString':
      return [['line', geometry.coordinates]];
    case 'Polygon':
      return [['area', geometry.coordinates]];
    case 'MultiPolygon':
      return [['area', geometry.coordinates.flat()]];
    case 'GeometryCollection':
      return geometry.geometries.flatMap(pathsOf);
  }
}

function labelsOf({ members, cells }: Feature, { table }: Dataset): Pick<Shape, 'name' | 'id'> {
  const find = (pattern: RegExp): string =>
    cells
      ? (cells[table!.names.findIndex((name) => pattern.test(name))] ?? '')
      : plainText(
          membersOf(memberOf(members, 'properties')).find(([name]) => pattern.test(name))?.[1] ??
            'null',
        );
  const id = cells ? find(/^id$/i) : plainText(memberOf(members, 'id') ?? 'null');
  return { name: escapeText(find(NAMES)), id: escapeText(id) };
}

function flatten(path: readonly Position[]): Float64Array {
  const flat = new Float64Array(2 * path.length);
  path.forEach(([x, y], k) => ([flat[2 * k], flat[2 * k + 1]] = [x, y]));
  return flat;
}

/** Collects the shapes, as the scale depends on all of them, and then draws them. */
export function svgWriter(dataset: Dataset, target: Projection, options: PictureOptions): Writer {
  const shapes: Shape[] = [];
  const box: Box = [Infinity, -Infinity, Infinity, -Infinity];
  const { units, slack } = options.isThumbnail ? COARSE : FINE;
  const stroke = (colour: string, pixels: number): string =>
    `stroke="${colour}" stroke-width="${+(pixels * units).toFixed(1)}"`;

  function write(features: readonly Feature[]): string {
    for (const feature of features) {
      if (!feature.geometry) continue;
      eachPosition(feature.geometry, ([x, y]) => {
        [box[0], box[1]] = [Math.min(box[0], x), Math.max(box[1], x)];
        [box[2], box[3]] = [Math.min(box[2], y), Math.max(box[3], y)];
      });
      const labels = labelsOf(feature, dataset);
      for (const [kind, paths] of pathsOf(feature.geometry))
        shapes.push({ kind, paths: paths.map(flatten), ...labels });
    }
    return '';
  }

  async function* finish(): AsyncGenerator<string> {
    const frame = new Frame(target, box, options.fit, Math.round(options.width * units));
    const dataOf = (kind: Shape['kind'], paths: Float64Array[]): string =>
      paths
        .map((flat) => {
          const points = Array.from({ length: flat.length / 2 }, (_, k) =>
            frame.place(flat[2 * k], flat[2 * k + 1]),
          );
          if (kind === 'point') return points.map((point) => `M${point.join(' ')}h0`).join('');
          return pathData(points, kind === 'area', slack * units);
        })
        .join('');

    // In radians: a hundredth of a pixel where the map has its nominal scale, but at most 1 km.
    const pixel = ((units / frame.scale) * target.metersPerUnit) / target.radius;
    const tolerance = Math.max(1e-12, Math.min(pixel / 100, 1.5e-4));
    const { outline } = Cutter.onOwnDatum(target, tolerance);
    const isInland =
      !frame.isWhole &&
      frame.samples().every(([x, y]) => !Number.isNaN(target.kernel.inverse(x, y).x));
    const sea = isInland
      ? `M0 0H${frame.width}V${frame.height}H0z`
      : dataOf(
          'area',
          outline.region.loops.map((_, loop) => flatten(outline.loop(loop))),
        );
    const graticule = dataOf('line', (await graticuleOf(target, frame, tolerance)).map(flatten));
    const size = `width="${frame.width / units}" height="${frame.height / units}"`;
    yield [
      `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${frame.width} ${frame.height}" ${size} fill-rule="evenodd" stroke-linejoin="round" stroke-linecap="round">`,
      `<title>${escapeText(options.title ?? target.definition)}</title>`,
      `<path class="outline" fill="#cfe3f0" ${stroke('#5f7f96', 1)} d="${sea}"/>`,
      `<path class="graticule" fill="none" ${stroke('#a3c0d6', 0.6)} d="${graticule}"/>\n`,
    ].join('\n');

    const styles = {
      area: stroke('#6b6a63', 0.4),
      line: `fill="none" ${stroke('#b5462f', 1.2)}`,
      point: `fill="none" ${stroke('#1f3f66', 5)}`,
    };
    for (const [kind, style] of Object.entries(styles)) {
      const own = shapes.filter((shape) => shape.kind === kind);
      if (!own.length) continue;
      let text = `<g class="${kind}s" ${style}>\n`;
      for (const [k, shape] of own.entries()) {
        const id = shape.id && ` data-id="${shape.id}"`;
        const fill = kind === 'area' ? ` fill="${FILLS[k % FILLS.length]}"` : '';
        const title = shape.name && `<title>${shape.name}</title>`;
        text += `<path${id}${fill} d="${dataOf(shape.kind, shape.paths)}">${title}</path>\n`;
        if (text.length < 2 ** 16) continue;
        yield text;
        text = '';
      }
      yield `${text}</g>\n`;
    }
    yield '</svg>\n';
  }
  return { write, finish };
}
