// The datum of a PROJ string.

import { ProjectionError, lookUp } from './error.js';
import { parseDecimal, type ParameterReader } from './proj-string.js';
import { WGS84_DATUM, type Datum } from './system.js';

/** The EPSG code and the ellipsoid of each datum that `+datum` can name. */
const DATUMS: Readonly<Record<string, readonly [code: number, ellipsoid: string]>> = {
  WGS84: [WGS84_DATUM, 'WGS84'],
  NAD83: [6269, 'GRS80'],
  NAD27: [6267, 'clrk66'],
  GGRS87: [6121, 'GRS80'],
  potsdam: [6314, 'bessel'],
  carthage: [6223, 'clrk80ign'],
  hermannskogel: [6312, 'bessel'],
  ire65: [6299, 'mod_airy'],
  nzgd49: [6272, 'intl'],
  OSGB36: [6277, 'airy'],
};

function readHelmert(text: string): number[] {
  const values = text.split(',').map(parseDecimal);
  if ([3, 7].includes(values.length) && !values.some(Number.isNaN)) return values;
  throw new ProjectionError(
    `Cannot read +towgs84=${text}. Give 3 or 7 numbers with commas between.`,
  );
}

/** The datum that the parameters and `known` describe, if any, and the ellipsoid that it implies. */
export function readDatum(
  parameters: ParameterReader,
  known?: Datum,
): { datum?: Datum; ellipsoid?: string } {
  const [code, ellipsoid] = parameters.has('datum')
    ? lookUp(DATUMS, parameters.text('datum'), 'datum')
    : [];
  const datum = known ?? (code ? { code } : undefined);
  const toWgs84 = parameters.has('towgs84') ? readHelmert(parameters.text('towgs84')) : undefined;
  if (!parameters.has('nadgrids'))
    return { datum: toWgs84 ? { ...datum, toWgs84 } : datum, ellipsoid };
  // The null grid says that the angles are those of WGS 84, whatever figure is projected.
  if (/^@?null$/.test(parameters.text('nadgrids')))
    return { datum: { code: WGS84_DATUM }, ellipsoid };
  throw new ProjectionError(
    `+nadgrids=${parameters.text('nadgrids')} needs a grid, and Granum reads none. Remove it to stay on the datum, or give +towgs84 in its place.`,
  );
}
