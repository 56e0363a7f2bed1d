// Well-known text: version 1 as GDAL and ESRI write it, and version 2 (ISO 19162).

import { RADIANS } from '../geodesy/angles.js';
import { ProjectionError } from './error.js';
import { parseDecimal, parseProjString } from './proj-string.js';
import { keyOf, parseArea, type Datum, type System } from './system.js';
import { findParameter, translateMethod, type Numbers } from './wkt-methods.js';
import { childrenOf, numbersOf, parseWkt, required, type WktNode } from './wkt-syntax.js';

const PROJECTED = ['PROJCS', 'PROJCRS', 'PROJECTEDCRS'];
const GEOGRAPHIC = [
  'GEOGCS',
  'GEOGCRS',
  'GEOGRAPHICCRS',
  'GEODCRS',
  'GEODETICCRS',
  'BASEGEOGCRS',
  'BASEGEODCRS',
];
const UNITS = ['UNIT', 'LENGTHUNIT', 'ANGLEUNIT', 'SCALEUNIT'];
/** The meridian of Paris in grads. Other writers give it in degrees, whatever the system's unit. */
const PARIS = 2.5969213;

/** The size of the unit that a node or its first axis names: metres, radians or a ratio. */
function unitOf(node: WktNode): number | undefined {
  const [unit] = [node, ...childrenOf(node, 'AXIS')].flatMap((each) => childrenOf(each, ...UNITS));
  const size = unit && numbersOf(unit, 1)[0];
  if (size === undefined || size > 0) return size;
  throw new ProjectionError(
    `The unit "${unit.values[0]}" has the size ${size}. Give a positive one.`,
  );
}

/** Degrees in a unit of so many radians. Files round the degree itself to 9 or more digits. */
function degreesIn(radians = RADIANS): number {
  return (
    [1, 0.9].find((size) => Math.abs(radians / (size * RADIANS) - 1) < 1e-8) ?? radians / RADIANS
  );
}

function epsgCodeOf(node: WktNode): number | undefined {
  const id = childrenOf(node, 'AUTHORITY', 'ID').find(({ values }) => /^epsg$/i.test(values[0]));
  return id && Number(id.values[1]);
}

function readGeographic(node: WktNode): { values: Map<string, string>; datum?: Datum } {
  const datum = required(node, 'DATUM', 'GEODETICDATUM', 'TRF', 'ENSEMBLE');
  const ellipsoid = required(datum, 'SPHEROID', 'ELLIPSOID');
  const [a, rf] = numbersOf(ellipsoid, 2);
  const radius = String(a * (unitOf(ellipsoid) ?? 1));
  const values = new Map(
    rf === 0
      ? [['R', radius]]
      : [
          ['a', radius],
          ['rf', String(rf)],
        ],
  );

  for (const meridian of childrenOf(node, 'PRIMEM', 'PRIMEMERIDIAN')) {
    const [angle] = numbersOf(meridian, 1);
    const isInDegrees = node.keyword === 'GEOGCS' && Math.abs(angle - PARIS) > 1e-6;
    const unit = isInDegrees ? 1 : degreesIn(unitOf(meridian) ?? unitOf(node));
    if (angle !== 0) values.set('pm', String(angle * unit));
  }
  for (const shift of childrenOf(datum, 'TOWGS84')) values.set('towgs84', shift.values.join());
  for (const {
    values: [kind, grids],
  } of childrenOf(datum, 'EXTENSION'))
    if (kind === 'PROJ4_GRIDS') values.set('nadgrids', grids);

  const [name = ''] = datum.values;
  const isNamed = !/^d?(unknown|unnamed|notspecified|$)/.test(keyOf(name));
  return { values, datum: isNamed ? { name, code: epsgCodeOf(datum) } : undefined };
}

function readParameters(
  conversion: WktNode,
  defaults: Record<string, number | undefined>,
): Numbers {
  const numbers: Numbers = new Map();
  for (const parameter of childrenOf(conversion, 'PARAMETER')) {
    const [given] = numbersOf(parameter, 1);
    const { name, kind } = findParameter(parameter.values[0]);
    const unit = unitOf(parameter) ?? defaults[kind];
    const value = given * (kind === 'angle' ? degreesIn(unit) : (unit ?? 1));
    if ((numbers.get(name) ?? value) !== value)
      throw new ProjectionError(`The WKT gives "${parameter.values[0]}" two values. Remove one.`);
    numbers.set(name, value);
  }
  return numbers;
}

/** The method's name, where the system or its dialect gives it another meaning. */
function meantMethod(method: string, system: WktNode, base: WktNode): string {
  // Some writers drop GDAL's extension, and then only the name tells the two Mercators apart.
  const isWeb = /(pseudo|web)mercator/.test(keyOf(system.values[0] ?? ''));
  if (isWeb && /^mercator/.test(keyOf(method))) return 'Mercator_Auxiliary_Sphere';
  const isEsri = /^D_/i.test(childrenOf(base, 'DATUM')[0]?.values[0] ?? '');
  return isEsri && keyOf(method) === 'orthographic' ? 'Orthographic (Spherical)' : method;
}

function readProjected(node: WktNode): System {
  const base = required(node, ...GEOGRAPHIC);
  const { values: figure, datum } = readGeographic(base);
  // GDAL keeps here what version 1 cannot say, such as Web Mercator.
  const extension = childrenOf(node, 'EXTENSION').find(({ values }) => values[0] === 'PROJ4');
  if (extension) return { values: parseProjString(extension.values[1] ?? ''), datum };

  const [conversion = node] = childrenOf(node, 'CONVERSION');
  const [method = ''] = required(conversion, 'PROJECTION', 'METHOD').values;
  const [length, [meridian]] = [unitOf(node), childrenOf(base, 'PRIMEM')];
  if (length === undefined) required(node, 'UNIT');
  const angle = unitOf(base) ?? (meridian && unitOf(meridian));
  const own = translateMethod(meantMethod(method, node, base), () =>
    readParameters(conversion, { length, angle }),
  );
  if (own.has('f')) figure.delete('rf');
  if (length !== 1) own.set('to_meter', String(length));
  // The axes of a polar map both point north or south, along meridians, and are the usual ones.
  const axes = childrenOf(node, 'AXIS').map(({ values }) => values[1]?.[0]?.toLowerCase());
  const directions = axes.slice(0, 2).join('');
  if (/^(w[ns]|es|s[ew]|nw)$/.test(directions)) own.set('axis', `${directions}u`);
  return { values: new Map([...own, ...figure]), datum };
}

/** A system with its own shift to WGS 84, which is version 2's form of TOWGS84. */
function readBound(node: WktNode): System {
  const system = readSystem(required(required(node, 'SOURCECRS'), ...PROJECTED, ...GEOGRAPHIC));
  const shift = required(node, 'ABRIDGEDTRANSFORMATION');
  const [method = ''] = required(shift, 'METHOD').values;
  const [target = ''] = required(required(node, 'TARGETCRS'), ...GEOGRAPHIC).values;
  const isHelmert = /^(geocentrictranslations|positionvector|coordinateframe)/.test(keyOf(method));
  if (!isHelmert || keyOf(target) !== 'wgs84') {
    throw new ProjectionError(
      `The WKT shifts to "${target}" by "${method}". Granum reads no grids, and takes only Helmert shifts to WGS 84.`,
    );
  }
  const given = new Map(
    childrenOf(shift, 'PARAMETER').map((each) => [
      keyOf(each.values[0] ?? ''),
      numbersOf(each, 1)[0],
    ]),
  );
  const along = (what: string): number[] =>
    [...'xyz'].map((axis) => given.get(`${axis}axis${what}`) ?? 0);
  const sign = /^coordinateframe/.test(keyOf(method)) ? -1 : 1;
  const ppm = ((given.get('scaledifference') ?? 1) - 1) * 1e6;
  const helmert = [...along('translation'), ...along('rotation').map((angle) => sign * angle), ppm];
  return { ...system, values: new Map([...system.values, ['towgs84', helmert.join()]]) };
}

function readSystem(node: WktNode): System {
  if (node.keyword === 'BOUNDCRS') return readBound(node);
  if (['COMPD_CS', 'COMPOUNDCRS'].includes(node.keyword))
    return readSystem(required(node, ...PROJECTED, ...GEOGRAPHIC, 'BOUNDCRS'));

  const [box] = [node, ...childrenOf(node, 'USAGE')].flatMap((each) => childrenOf(each, 'BBOX'));
  const corners = [1, 0, 3, 2].map((k) => parseDecimal(box?.values[k] ?? ''));
  const area = corners.some(Number.isNaN) ? undefined : parseArea(corners.join(' '));
  if (PROJECTED.includes(node.keyword)) return { ...readProjected(node), area };

  const isPlain = childrenOf(node, 'CS').every(({ values }) => /^ellipsoidal$/i.test(values[0]));
  if (!GEOGRAPHIC.includes(node.keyword) || !isPlain || childrenOf(node, 'DERIVINGCONVERSION')[0]) {
    throw new ProjectionError(
      `This ${node.keyword} is neither a projected nor a plain geographic system. Give one of those.`,
    );
  }
  const { values, datum } = readGeographic(node);
  return { values: new Map([['proj', 'longlat'], ...values]), datum, area };
}

/** The system that well-known text describes. */
export function readWkt(text: string): System {
  return readSystem(parseWkt(text));
}
