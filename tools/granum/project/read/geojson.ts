// GeoJSON: a collection, a feature or a geometry, or any number of them one after another.

import { InputError, type Dataset, type Feature, type Member } from '../dataset.js';
import { checkGeometry, isObject, keptMembers } from './geometry.js';
import { JsonSplitter, type JsonPiece } from './json-stream.js';
import { membersOf, parseJson } from './json-text.js';
import { readTopology } from './topojson.js';

export interface JsonOptions {
  /** Whether --from was given, which overrides what the file declares. */
  readonly hasSource: boolean;
  /** The object of a topology to read. */
  readonly layer?: string;
}

type Parsed = Record<string, unknown>;

async function* piecesOf(text: AsyncIterable<string>): AsyncGenerator<JsonPiece[]> {
  const splitter = new JsonSplitter();
  for await (const chunk of text) {
    const pieces = splitter.push(chunk);
    if (pieces.length) yield pieces;
  }
  splitter.finish();
}

/** The system in the `crs` member of GeoJSON from before RFC 7946, which GDAL and QGIS write. */
function declaredSystem({ crs }: Parsed, line: number): string | undefined {
  if (crs === undefined || crs === null) return undefined;
  const { name, code } =
    isObject(crs) && isObject(crs.properties) ? crs.properties : { name: crs, code: undefined };
  if (typeof code === 'number') return `EPSG:${code}`;
  if (typeof name !== 'string')
    throw new InputError('the "crs" has no name. Give the system with --from.', line);
  if (/CRS:?84$/i.test(name)) return 'EPSG:4326';
  const epsg = /^(?:urn|https?):.*\bEPSG\b.*[:/](\d+)$/i.exec(name);
  return epsg ? `EPSG:${epsg[1]}` : name;
}

function featureOf(value: Parsed, { json, line }: JsonPiece): Feature {
  if (value.type === 'Feature' || (value.type === undefined && 'geometry' in value)) {
    const members = keptMembers(membersOf(json), 'geometry');
    const { properties } = value;
    if (
      properties !== undefined &&
      properties !== null &&
      !isObject(properties) &&
      JSON.stringify(properties) !== '[]'
    )
      throw new InputError('the "properties" of a feature must be an object or null.', line);
    return { geometry: checkGeometry(value.geometry, line), place: line, members };
  }
  if (value.type === 'FeatureCollection')
    throw new InputError(
      'a FeatureCollection needs an array of "features", which are Features.',
      line,
    );
  if (value.type === 'Topology')
    throw new InputError('a Topology must be alone in its file.', line);
  if (value.type === undefined)
    throw new InputError('this JSON is not GeoJSON or TopoJSON, as it has no "type".', line);
  return { geometry: checkGeometry(value, line), place: line, members: [] };
}

/** Starts to read JSON of any kind. */
export async function readJson(
  text: AsyncIterable<string>,
  options: JsonOptions,
): Promise<Dataset> {
  const stream = piecesOf(text);
  const opening = ((await stream.next()).value ?? []) as JsonPiece[];
  const [first] = opening;
  if (!first) throw new InputError('it is empty.');
  const head = parseJson(first.json, first.line) as Parsed;
  const crs = options.hasSource ? undefined : declaredSystem(head, first.line);
  if (head.type === 'Topology') {
    const extra = opening[1] ?? ((await stream.next()).value as JsonPiece[] | undefined)?.[0];
    if (extra) throw new InputError('a Topology must be alone in its file.', extra.line);
    return { ...readTopology(head, first.json, options.layer), crs };
  }
  if (options.layer !== undefined)
    throw new InputError('it is GeoJSON, which has no use for --layer.');

  const members: Member[] = [];
  const read = (piece: JsonPiece): Feature[] => {
    const value = parseJson(piece.json, piece.line) as Parsed;
    for (const owner of options.hasSource ? [] : [value, value.geometry].filter(isObject)) {
      const own = declaredSystem(owner, piece.line);
      if (own === undefined || own === (crs ?? 'EPSG:4326')) continue;
      throw new InputError(
        `the "crs" names ${own}, but not at the start of the file. If it holds for every feature, ` +
          `give --from ${own}.`,
        piece.line,
      );
    }
    if (piece.kind === 'value' || piece.kind === 'item') return [featureOf(value, piece)];
    if (piece.kind === 'end')
      members.push(
        ...keptMembers(membersOf(piece.json), 'features', ...members.map(([name]) => name)),
      );
    return [];
  };
  async function* batches(): AsyncGenerator<Feature[]> {
    yield opening.flatMap(read);
    for await (const pieces of stream) yield pieces.flatMap(read);
  }
  return {
    format: first.kind === 'value' ? 'geojsonl' : 'geojson',
    crs,
    members,
    batches: batches(),
  };
}
