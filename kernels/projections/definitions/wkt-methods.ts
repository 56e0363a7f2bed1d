// The names that OGC, ESRI and EPSG give to methods and parameters, in PROJ's terms.

import { ProjectionError } from './error.js';
import { parseProjString } from './proj-string.js';
import { keyOf } from './system.js';

/** Parameters by their names in PROJ, in degrees and metres. */
export type Numbers = Map<string, number>;

type Kind = 'angle' | 'length' | 'ratio';

const PARAMETERS: readonly [name: string, kind: Kind, pattern: RegExp][] = [
  [
    'lat_0',
    'angle',
    /^(latitudeof((natural|false)?origin|(projection)?cent(er|re))|centralparallel)$/,
  ],
  [
    'lon_0',
    'angle',
    /^(longitudeof((natural|false)?origin|(projection)?cent(er|re))|centralmeridian)$/,
  ],
  [
    'lat_1',
    'angle',
    /^(standardparallel1|latitudeof(1st)?standardparallel|latitudeof(point1|1stpoint))$/,
  ],
  [
    'lat_2',
    'angle',
    /^(standardparallel2|latitudeof2ndstandardparallel|latitudeof(point2|2ndpoint))$/,
  ],
  ['lon_1', 'angle', /^longitudeof(point1|1stpoint)$/],
  ['lon_2', 'angle', /^longitudeof(point2|2ndpoint)$/],
  [
    'k_0',
    'ratio',
    /^(scalefactor(atnaturalorigin|oninitialline|atprojectioncentre|onpseudostandardparallel)?|ellipsoidscalingfactor)$/,
  ],
  ['x_0', 'length', /^(falseeasting|eastingat(falseorigin|projectioncentre))$/],
  ['y_0', 'length', /^(falsenorthing|northingat(falseorigin|projectioncentre))$/],
  ['h_0', 'length', /^(height|projectionplaneoriginheight)$/],
  ['alpha', 'angle', /^(azimuth(ofinitialline|atprojectioncentre)?|colatitudeofconeaxis)$/],
  ['gamma', 'angle', /^(rectifiedgridangle|anglefromrectifiedtoskewgrid|xyplanerotation)$/],
  ['pseudo_parallel', 'angle', /^(pseudostandardparallel1|latitudeofpseudostandardparallel)$/],
  ['option', 'ratio', /^option$/],
  ['x_scale', 'ratio', /^xscale$/],
  ['y_scale', 'ratio', /^yscale$/],
  ['auxiliary_sphere_type', 'ratio', /^auxiliaryspheretype$/],
];

/** The PROJ name and the kind of a WKT parameter. */
export function findParameter(name: string): { name: string; kind: Kind } {
  const found = PARAMETERS.find(([, , pattern]) => pattern.test(keyOf(name)));
  if (found) return { name: found[0], kind: found[1] };
  throw new ProjectionError(
    `Unknown WKT parameter "${name}". Check its spelling, or give a PROJ string.`,
  );
}

/** Adapts the parameters in place, and may return changes to the PROJ string. */
type Adapt = (numbers: Numbers) => string | void;

function take(numbers: Numbers, name: string): number | undefined {
  const value = numbers.get(name);
  numbers.delete(name);
  return value;
}

const renaming =
  (from: string, to: string): Adapt =>
  (numbers) => {
    const value = take(numbers, from);
    if (value !== undefined) numbers.set(to, value);
  };

const secant = renaming('lat_1', 'lat_ts');
const centered = renaming('lon_0', 'lonc');

/** ESRI turns a map to the south by a negative scale. */
const transverse: Adapt = (numbers) => {
  const scale = numbers.get('k_0') ?? 1;
  numbers.set('k_0', Math.abs(scale));
  if (scale < 0) return 'axis=wsu';
};

const tangent: Adapt = (numbers) => {
  if (!numbers.has('lat_1')) numbers.set('lat_1', numbers.get('lat_0') ?? 0);
};

/** The latitude that is given is the one of true scale, and its sign picks the pole. */
const polar: Adapt = (numbers) => {
  const latitude = take(numbers, 'lat_1') ?? numbers.get('lat_0') ?? 90;
  numbers.set('lat_0', latitude < 0 ? -90 : 90).set('lat_ts', latitude);
};

const webMercator: Adapt = (numbers) => {
  if (take(numbers, 'auxiliary_sphere_type'))
    throw new ProjectionError(
      'Only Auxiliary_Sphere_Type 0 is supported. Give a PROJ string with +R.',
    );
};

/** ESRI's local plane may be turned, which PROJ strings cannot say. */
const upright: Adapt = (numbers) => {
  if (numbers.get('alpha') === 0) numbers.delete('alpha');
};

/** ESRI's option 1 is the map that is cut through the oceans. */
const interrupted: Adapt = (numbers) => {
  if (numbers.get('option') === 1 && numbers.delete('option')) return 'proj=igh';
};

const krovak: Adapt = (numbers) => {
  const parallel = take(numbers, 'pseudo_parallel') ?? 78.5;
  const turn = ['x_scale', 'y_scale', 'gamma'].map((name) => take(numbers, name)).join();
  if (Math.abs(parallel - 78.5) > 1e-9 || ![',,', '1,1,0', '-1,1,90'].includes(turn))
    throw new ProjectionError(
      "This is not one of Krovak's standard grids. Use EPSG:5513 or EPSG:5514.",
    );
  if (turn === '1,1,0') return 'axis=swu';
};

const METHODS: readonly [pattern: RegExp, proj: string, adapt?: Adapt][] = [
  [/^(transversemercator(3d|complex)?|gausskruger)$/, 'tmerc', transverse],
  [/^transversemercatorsouthorientated$/, 'tmerc axis=wsu'],
  [/^mercator([12]sp|variant[ab])?$/, 'merc', secant],
  [
    /^(mercator(auxiliarysphere|1spspherical)|popularvisualisationpseudomercator)$/,
    'webmerc',
    webMercator,
  ],
  [/^lambert(conformalconic|conicconformal)([12]sp|2spmichigan)?$/, 'lcc', tangent],
  [/^albers((conic)?equalarea)?$/, 'aea'],
  [/^equidistantconic$/, 'eqdc'],
  [/^(american)?polyconic$/, 'poly'],
  [/^cassini(soldner)?$/, 'cass'],
  [/^hyperboliccassinisoldner$/, 'cass hyperbolic'],
  [/^(polarstereographic(variant[ab])?|stereographic(north|south)pole)$/, 'stere', polar],
  [/^stereographic$/, 'stere'],
  [/^(oblique|double)stereographic$/, 'sterea'],
  [
    /^(hotineobliquemercator(varianta|azimuthnaturalorigin)?|rectifiedskeworthomorphicnaturalorigin)$/,
    'omerc no_uoff',
    centered,
  ],
  [
    /^(hotineobliquemercator(variantb|azimuthcenter)|rectifiedskeworthomorphiccenter|obliquemercator)$/,
    'omerc',
    centered,
  ],
  [/^hotineobliquemercatortwopoint(naturalorigin|center)$/, 'omerc'],
  [/^swissobliquecylindrical$/, 'somerc'],
  [/^krovak(northorientated)?$/, 'krovak', krovak],
  [/^lambertazimuthalequalarea(spherical)?$/, 'laea'],
  [/^(modified)?azimuthalequidistant$/, 'aeqd'],
  [/^guamprojection$/, 'aeqd guam'],
  [/^(equirectangular|equidistantcylindrical(spherical)?|platecarree)$/, 'eqc', secant],
  [/^equidistantcylindricalellipsoidal$/, 'eqc ellipsoidal', secant],
  [/^(lambert)?cylindricalequalarea(spherical)?$/, 'cea', secant],
  [/^behrmann$/, 'cea lat_ts=30', secant],
  [/^(colombiaurban|igacplanocartesiano)$/, 'col_urban'],
  [/^newzealandmapgrid$/, 'nzmg'],
  [/^interruptedgoodehomolosine$/, 'igh'],
  [/^goodehomolosine$/, 'goode', interrupted],
  [/^gallstereographic$/, 'gall'],
  [/^millercylindrical$/, 'mill R_A'],
  [/^orthographicspherical$/, 'ortho f=0'],
  [/^(orthographic|local)$/, 'ortho', upright],
  [/^gnomonic$/, 'gnom'],
  [/^sinusoidal$/, 'sinu'],
  [/^mollweide$/, 'moll'],
  [/^eckertiv$/, 'eck4'],
  [/^robinson$/, 'robin'],
  [/^naturalearth$/, 'natearth'],
  [/^equalearth$/, 'eqearth'],
  [/^aitoff$/, 'aitoff'],
  [/^hammeraitoff$/, 'hammer'],
  [/^winkeltripel$/, 'wintri'],
];

/** The values of a PROJ string for a WKT method. An unknown one is refused before `read` runs. */
export function translateMethod(name: string, read: () => Numbers): Map<string, string> {
  const [, proj, adapt] = METHODS.find(([pattern]) => pattern.test(keyOf(name))) ?? [];
  if (!proj) {
    throw new ProjectionError(
      `Unknown projection method "${name}". listProjections() gives those that Granum has.`,
    );
  }
  const numbers = read();
  const changes = parseProjString(adapt?.(numbers) ?? '');
  const values = new Map([...parseProjString(`proj=${proj}`), ...changes]);
  for (const [key, value] of numbers) values.set(key, String(value));
  return values;
}
