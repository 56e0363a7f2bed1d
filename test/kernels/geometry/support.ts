import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { GeometryColumn } from 'granum/geometry';
import { feature } from 'topojson-client';
import { available } from '../../support/system.js';

const PYTHON = '/usr/bin/python3';

/** Natural Earth's countries as a FeatureCollection, at the scale '110m', '50m' or '10m'. */
export function countryFeatures(scale = '110m') {
  const world = createRequire(import.meta.url)(`world-atlas/countries-${scale}.json`);
  return feature(world, world.objects.countries);
}

/** The same as a column. */
export const countries = (scale = '110m') =>
  GeometryColumn.fromGeoJSON(countryFeatures(scale), { crs: 'EPSG:4326' });

const PROBE =
  'import importlib.util as u; assert u.find_spec("shapely") and u.find_spec("geopandas")';
export const HAS_SHAPELY = available(
  'Shapely and GeoPandas for /usr/bin/python3',
  spawnSync(PYTHON, ['-c', PROBE]).status === 0,
);

const PRELUDE = `
import ctypes, ctypes.util, functools, json, math, sys, warnings
warnings.simplefilter('ignore')
import shapely, shapely.affinity, shapely.geometry, shapely.ops, shapely.wkb, shapely.wkt
from shapely.geometry.base import BaseGeometry

def load(texts):
    return [None if text is None else shapely.wkt.loads(text) for text in texts]

def series(texts, crs=None):
    import geopandas
    return geopandas.GeoSeries(load(texts), crs=crs)

@functools.cache
def library():
    return ctypes.CDLL(ctypes.util.find_library('geos_c'))

def geos(name, result, *args):
    "Calls name_r of libgeos_c. Takes geometries, floats and ints; result may be 'geometry'."
    from shapely.geometry.base import geom_factory
    from shapely.geos import lgeos
    function = getattr(library(), name + '_r')
    function.restype = ctypes.c_void_p if result == 'geometry' else result
    convert = lambda a: (ctypes.c_void_p(a._geom) if isinstance(a, BaseGeometry)
                         else ctypes.c_double(a) if isinstance(a, float) else a)
    value = function(ctypes.c_void_p(lgeos.geos_handle), *map(convert, args))
    return (value and geom_factory(value)) if result == 'geometry' else value

def plain(value):
    if isinstance(value, BaseGeometry): return shapely.wkt.dumps(value, rounding_precision=25, trim=True)
    if isinstance(value, float) and not math.isfinite(value): return {'$number': json.dumps(value)}
    if isinstance(value, dict): return {key: plain(item) for key, item in value.items()}
    if hasattr(value, 'iloc'): value = value.values if value.ndim > 1 else list(value)
    if hasattr(value, 'tolist'): return plain(value.tolist())
    if isinstance(value, (list, tuple)): return [plain(item) for item in value]
    return value

data = json.load(sys.stdin)
`;

/**
 * Runs Python that reads `data` and sets `result`. It has load(texts), series(texts, crs) and
 * geos(name, result, ...args). Geometries come back as WKT; NumPy, pandas and NaN as you would hope.
 */
export function python(script, data = null) {
  const indent = /^\n?( *)/.exec(script)[1];
  const body = script.replaceAll(`\n${indent}`, '\n');
  const program = `${PRELUDE}\n${body}\njson.dump(plain(result), sys.stdout)`;
  const { status, stdout, stderr } = spawnSync(PYTHON, ['-c', program], {
    input: JSON.stringify(data),
    encoding: 'utf8',
    maxBuffer: 2 ** 29,
  });
  if (status !== 0) throw new Error(`Python failed:\n${stderr}`);
  return JSON.parse(stdout, (_, value) => (value?.$number ? Number(value.$number) : value));
}

/** Every type, with empties, empty members, nesting and a null, as `toWKT` spells them. */
export const SAMPLES = [
  'POINT (1 2)',
  'LINESTRING (0 0, 3 4, 3 0.5)',
  'POLYGON ((0 0, 10 0, 10 10, 0 10, 0 0), (2 2, 2 4, 4 4, 4 2, 2 2))',
  'MULTIPOINT ((0 0), (1 1), (5 -2))',
  'MULTILINESTRING ((0 0, 1 1), (2 2, 3 3, 4 2))',
  'MULTIPOLYGON (((0 0, 1 0, 1 1, 0 0)), ((5 5, 9 5, 9 9, 5 9, 5 5), (6 6, 6 7, 7 7, 6 6)))',
  'GEOMETRYCOLLECTION (POINT (1 0), LINESTRING (0 0, 2 2), POLYGON ((3 3, 4 3, 4 4, 3 3)))',
  'GEOMETRYCOLLECTION (MULTIPOINT ((1 1), (2 2)), GEOMETRYCOLLECTION (LINESTRING (0 1, 1 0)))',
  null,
  'POINT EMPTY',
  'LINESTRING EMPTY',
  'POLYGON EMPTY',
  'MULTIPOINT EMPTY',
  'MULTILINESTRING EMPTY',
  'MULTIPOLYGON EMPTY',
  'GEOMETRYCOLLECTION EMPTY',
  'MULTIPOLYGON (EMPTY, ((0 0, 2 0, 2 2, 0 0)))',
  'GEOMETRYCOLLECTION (POINT EMPTY, MULTILINESTRING EMPTY, POINT (7 7))',
];
