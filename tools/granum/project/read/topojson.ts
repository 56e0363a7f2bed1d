import { feature } from 'topojson-client';
import type { GeometryObject, Topology } from 'topojson-specification';
import { InputError, eachPosition, excerpt, type Dataset, type Feature } from '../dataset.js';
import { checkGeometry, isObject, keptMembers } from './geometry.js';
import { itemsOf, memberOf, membersOf } from './json-text.js';

/** A batch ends when it has so many vertices. */
const BATCH_VERTICES = 20_000;

/** topojson-client takes an unknown type for null, and a missing arc for a bug of its own. */
function checkArcs(object: unknown, count: number, place: string): void {
  if (!isObject(object)) throw new InputError('a geometry must be an object.', place);
  const { type, geometries, arcs } = object;
  if (Array.isArray(geometries)) for (const part of geometries) checkArcs(part, count, place);
  if (
    typeof type === 'string' &&
    !/^(Multi)?(Point|LineString|Polygon)$|^GeometryCollection$/.test(type)
  )
    throw new InputError(`${excerpt(type)} is not a type of geometry.`, place);
  if (!/LineString|Polygon/.test(String(type))) return;
  for (const index of [arcs].flat(3) as number[]) {
    if (Number.isInteger(index) && index < count && ~index < count) continue;
    throw new InputError(
      `it uses the arc ${JSON.stringify(index)}, and the topology has ${count}.`,
      place,
    );
  }
}

function featureOf(topology: Topology, object: unknown, json: string, place: string): Feature {
  checkArcs(object, topology.arcs.length, place);
  const wrapped = { type: 'GeometryCollection', geometries: [object] } as GeometryObject & {
    type: 'GeometryCollection';
  };
  let geometry: unknown;
  try {
    geometry = feature(topology, wrapped).features[0].geometry;
  } catch {
    throw new InputError('its arcs or coordinates are not nested as its type requires.', place);
  }
  const members = keptMembers(membersOf(json), 'arcs', 'coordinates', 'geometries');
  return { geometry: checkGeometry(geometry, place), place, members };
}

/** The features of one object of a topology, or of all. `json` is the text that was parsed. */
export function readTopology(
  parsed: Record<string, unknown>,
  json: string,
  layer?: string,
): Dataset {
  if (!isObject(parsed.objects)) throw new InputError('the Topology has no "objects".');
  const topology = { ...parsed, arcs: parsed.arcs ?? [] } as unknown as Topology;
  const members = membersOf(json);
  const objects = membersOf(memberOf(members, 'objects'));
  const chosen = objects.filter(([name]) => name === (layer ?? name));
  if (layer !== undefined && !chosen.length) {
    const names = objects.map(([name]) => excerpt(name)).join(', ');
    throw new InputError(
      `it has no object called ${excerpt(layer)}. Give --layer one of ${names}.`,
    );
  }
  const entries = chosen.flatMap(([name, text]) => {
    const object = topology.objects[name];
    if (object?.type !== 'GeometryCollection' || !Array.isArray(object.geometries))
      return [{ object, text, place: `object ${excerpt(name)}` }];
    return itemsOf(memberOf(membersOf(text), 'geometries')!).map((text, k) => ({
      object: object.geometries[k],
      text,
      place: `geometry ${k + 1} of ${excerpt(name)}`,
    }));
  });

  function* batches(): Generator<Feature[]> {
    let [batch, vertices] = [[] as Feature[], 0];
    for (const { object, text, place } of entries) {
      batch.push(featureOf(topology, object, text, place));
      eachPosition(batch[batch.length - 1].geometry, () => vertices++);
      if (vertices < BATCH_VERTICES) continue;
      yield batch;
      [batch, vertices] = [[], 0];
    }
    yield batch;
  }
  const foreign = keptMembers(members, 'objects', 'arcs', 'transform', 'features');
  return { format: 'geojson', members: foreign, size: entries.length, batches: batches() };
}
