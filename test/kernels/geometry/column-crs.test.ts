import { GeometryColumn } from 'granum/geometry';
import { expect, test } from 'vitest';

const point = (crs) => GeometryColumn.fromXY([1], [2], { crs });
const combine = (a, b) => GeometryColumn.concat([point(a), point(b)]);

const ESRI_WGS84 =
  'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],' +
  'PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]';
const ESRI_UTM =
  `PROJCS["WGS_1984_UTM_Zone_33N",${ESRI_WGS84},PROJECTION["Transverse_Mercator"],` +
  'PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],' +
  'PARAMETER["Central_Meridian",15.0],PARAMETER["Scale_Factor",0.9996],' +
  'PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]';
const UNKNOWN_METHOD = `PROJCS["x",${ESRI_WGS84},PROJECTION["Unheard_Of"],AUTHORITY["EPSG","9999"]]`;

test.each([
  4326,
  ' epsg:4326 ',
  '+init=epsg:4326',
  'urn:ogc:def:crs:EPSG::4326',
  'http://www.opengis.net/def/crs/EPSG/0/4326',
  'urn:ogc:def:crs:OGC:1.3:CRS84',
  'WGS84',
])('%j is kept as EPSG:4326', (crs) => expect(point(crs).crs).toBe('EPSG:4326'));

test.each([
  [undefined, undefined],
  [4326, '+proj=longlat +datum=WGS84 +no_defs'],
  [4326, ESRI_WGS84],
  [32633, ESRI_UTM],
  [ESRI_UTM, '+datum=WGS84 +zone=33 +proj=utm'],
  [3857, '+proj=merc +a=6378137 +b=6378137 +lat_ts=0 +units=m +nadgrids=@null +wktext +no_defs'],
  ['+proj=ortho +lat_0=90', '+proj=ortho +lat_0=90.0 +lon_0=0'],
  [9999, UNKNOWN_METHOD],
  ['site grid', 'site grid'],
])('pair %# is one CRS', async (a, b) => expect((await combine(a, b)).size).toBe(2));

test.each([
  [4326, 3857],
  [4326, 4258],
  [4326, '+proj=longlat +datum=NAD83'],
  [4326, '+proj=longlat +datum=WGS84 +pm=paris'],
  [4326, '+proj=longlat +ellps=WGS84 +towgs84=1,0,0'],
  [32633, '+proj=utm +zone=33 +south +datum=WGS84'],
  [32633, '+proj=utm +zone=33 +datum=WGS84 +units=ft'],
  [32633, ESRI_UTM.replace('500000.0', '500000.01')],
  [32633, UNKNOWN_METHOD],
  ['site grid', 'other grid'],
])('pair %# is refused', async (a, b) => {
  await expect(combine(a, b)).rejects.toThrow('Transform one with toCrs()');
});

test('a binary operation refuses another CRS or length, and one geometry takes its own', async () => {
  await expect(point(4326).union(point(3857))).rejects.toThrow('"EPSG:4326" and "EPSG:3857"');
  await expect(point(4326).union(point())).rejects.toThrow('and none. Say what the coordinates');
  await expect(point().union(await combine())).rejects.toThrow('have 1 and 2');
  expect((await point(4326).union('POINT (0 0)')).crs).toBe('EPSG:4326');
  expect((await point(4326).union('SRID=4326;POINT (0 0)')).crs).toBe('EPSG:4326');
  await expect(point(4326).union('SRID=3857;POINT (0 0)')).rejects.toThrow('one CRS');
  const crs = { type: 'name', properties: { name: 'urn:ogc:def:crs:EPSG::3857' } };
  const labelled = { type: 'Point', coordinates: [0, 0], crs };
  await expect(point(4326).union(labelled)).rejects.toThrow('the geometry has EPSG:3857');
  expect((await point(3857).union(labelled)).size).toBe(1);
});

test('setCrs labels a column, and relabels it only if allowed', () => {
  expect(point().setCrs(3857).setCrs('epsg:3857').crs).toBe('EPSG:3857');
  expect(() => point(4326).setCrs(3857)).toThrow('allowOverride');
  expect(point(4326).setCrs(null, { allowOverride: true }).crs).toBeUndefined();
  for (const crs of ['', 1.5, {}]) expect(() => point(crs)).toThrow('A CRS is a code');
});
