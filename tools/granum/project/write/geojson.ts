import { distinctNames, type Dataset, type Feature, type Member, type Writer } from '../dataset.js';
import { compact, memberOf } from '../read/json-text.js';

const textOf = (members: readonly Member[]): string[] =>
  members.map(([name, json]) => `${JSON.stringify(name)}:${compact(json)}`);

/** Writes a FeatureCollection, or with `isSequence` one feature on each line. */
export function geoJsonWriter(
  dataset: Dataset,
  crs: string | undefined,
  isSequence: boolean,
): Writer {
  const { table } = dataset;
  const columns = distinctNames(table?.names ?? [])
    .map((name, column) => ({ key: JSON.stringify(name), column }))
    .filter(({ column }) => !table?.geometry.includes(column));

  const featureText = ({ geometry, members = [], cells }: Feature): string => {
    // A height with no place to be part of stays a property.
    const z = table?.geometry[2];
    const height =
      cells && z !== undefined && !geometry && cells[z]
        ? [{ key: JSON.stringify(table!.names[z]), column: z }]
        : [];
    const own =
      cells &&
      [...columns, ...height].map(({ key, column }) => `${key}:${JSON.stringify(cells[column])}`);
    const properties = memberOf(members, 'properties')
      ? []
      : [`"properties":{${own?.join() ?? ''}}`];
    const parts = [...textOf(members), ...properties, `"geometry":${JSON.stringify(geometry)}`];
    return `{"type":"Feature",${parts.join()}}`;
  };
  if (isSequence)
    return {
      write: (features) => features.map((one) => `${featureText(one)}\n`).join(''),
      finish: () => [],
    };

  const system = crs ? `"crs":${JSON.stringify({ type: 'name', properties: { name: crs } })},` : '';
  const start = `{"type":"FeatureCollection",${system}"features":[`;
  let count = 0;
  return {
    write: (features) =>
      features.map((one) => `${count++ ? ',' : start}\n${featureText(one)}`).join(''),
    finish: () => [`${count ? '' : start}\n${[']', ...textOf(dataset.members)].join()}}\n`],
  };
}
