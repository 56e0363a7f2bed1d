// Definitions as people write them, and what is said of those that cannot be used.

import fc from 'fast-check';
import { ProjectionError, createProjection, createTransformer } from 'granum/projections';
import { describe, expect, it } from 'vitest';

const PRJ =
  'PROJCS["WGS_1984_UTM_Zone_33N",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",15.0],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]';

describe('UTM zone 33 can be written as', () => {
  it.each([
    32633,
    '32633',
    ' epsg:32633\r\n',
    'EPSG: 32633',
    'EPSG:32633+5773',
    '+init=epsg:32633',
    '+no_defs +init=EPSG:32633',
    'urn:ogc:def:crs:EPSG::32633',
    'urn:ogc:def:crs:EPSG:9.8:32633',
    'http://www.opengis.net/def/crs/EPSG/0/32633',
    'proj=utm zone=33 datum=WGS84',
    '+proj = utm\t+zone = 33\n+north +ellps=WGS84 +towgs84=0, 0, 0 +units=m +no_defs +type=crs',
    '+title=UTM zone 33 (north) +proj=utm +lon_0=13 +ellps=WGS84',
    `+proj=etmerc +lon_0=14d60'0"E +k=.9996 +x_0=5e5 +a=6378137 +rf=298.257223563`,
    '+proj=tmerc +lon_0=0.2617993877991494r +k_0=0.9996 +x_0=500000 +a=6378137 +es=0.0066943799901413165',
    '+proj=tmerc +lon_0=−2.5 +pm=17d30 +k=0.9996 +x_0=500000 +a=6378137 +b=6356752.314245179 +axis=neu',
    PRJ,
    `\ufeff${PRJ}\r\n\0`,
    PRJ.replaceAll(',', ',\r\n  '),
    PRJ.toLowerCase(),
    PRJ.replaceAll('[', '(').replaceAll(']', ')'),
    Buffer.from(PRJ),
    Buffer.from(`\ufeff${PRJ}`, 'utf16le'),
    Buffer.from(PRJ, 'utf16le').swap16(),
  ])('form %#', async (definition) => {
    // From `echo 12 55 | proj +proj=utm +zone=33 +ellps=WGS84 -f %.6f`.
    const { x, y } = (await createTransformer('OGC:CRS84', definition)).kernel.forward(12, 55);
    expect(Math.hypot(x - 308124.367862, y - 6098907.825129)).toBeLessThan(2e-6);
  });
});

describe('a definition is refused with its cause', () => {
  it.each([
    ['', /Give a code such as EPSG:4326/],
    ['map.prj', /Cannot read the definition "map.prj"/],
    ['ESRI:54030', /Only the codes of EPSG/],
    ['EPSG:1', /EPSG:1 is not a coordinate system/],
    ['EPSG:4978', /is geocentric/],
    ['EPSG:5703', /is vertical/],
    ['EPSG:8441', /uses the method "Laborde Oblique Mercator"/],
    ['+proj=mercc', /Unknown projection "mercc". Did you mean merc\?/],
    ['+proj=constructor', /Unknown projection/],
    ['+proj=merc +lat_tz=3', /no parameter \+lat_tz. Did you mean lat_ts\?/],
    ['+proj=moll +lat_0=45', /no parameter \+lat_0. Remove it/],
    ['+proj=aea +lat_1=30 +k=0.9', /\+k_0=0.9 contradicts/],
    ['+proj=utm +zone=33 +x_0=1', /\+x_0=1 contradicts/],
    ['+proj=merc +lon_0=12,5', /Cannot read \+lon_0=12,5/],
    ['+proj=merc +lon_0= +x_0=5', /Cannot read \+lon_0=\./],
    ['+proj=merc +lon_0=1 +lon_0=2', /both 1 and 2/],
    ['+proj=merc +x_0=0x10', /Cannot read \+x_0/],
    ['+proj=merc +lat_ts=90', /no width/],
    ['+proj=merc +k=0', /positive scale/],
    ['+proj=merc +ellps=wgs84', /Did you mean WGS84\?/],
    ['+proj=merc +datum=toString', /Unknown datum/],
    ['+proj=merc +units=feet', /Unknown unit "feet".*us-ft/],
    ['+proj=merc +to_meter=1/0', /positive number or a fraction/],
    ['+proj=merc +pm=pariss', /Did you mean paris\?/],
    ['+proj=merc +axis=eeu', /such as enu/],
    ['+proj=merc +R=-1', /positive \+R/],
    ['+proj=merc +a=1 +b=2', /not the shape of a flattened sphere/],
    ['+proj=merc +a=1 +f=0.5', /over 1\/4/],
    ['+proj=merc +towgs84=1,2', /3 or 7 numbers/],
    ['+proj=merc +nadgrids=conus', /needs a grid/],
    ['+proj=utm', /needs \+zone/],
    ['+proj=utm +zone=33S', /\+south for the southern/],
    ['+proj=utm +zone=33 +south=no', /is a switch/],
    ['+proj=laea +lat_0=91', /not a latitude/],
    ['+proj=aea +lat_1=30 +lat_2=-30', /not opposite/],
    ['+proj=lcc +lat_1=30 +lat_0=-90', /pole that this cone cannot show/],
    ['+proj=omerc +lat_0=10', /needs \+alpha, or two points/],
    ['+proj=ob_tran +o_proj=moll', /needs \+o_lat_p/],
    ['+proj=longlat +units=km', /always in degrees/],
    ['+proj=pipeline +step +proj=merc', /pipelines are not supported/],
    [PRJ.slice(0, -9), /Cannot read the WKT at character/],
    [PRJ.slice(0, -1), /ends inside PROJCS/],
    [PRJ.replace('0.9996', '0,9996'), /point for decimals/],
    [PRJ.replace('Transverse_Mercator', 'Fuller'), /Unknown projection method "Fuller"/],
    [PRJ.replace('False_Easting', 'Zone'), /Unknown WKT parameter "Zone"/],
    [PRJ.replace('False_Easting', 'Azimuth'), /no parameter \+alpha/],
    [PRJ.replace(',UNIT["Meter",1.0]', ''), /has no UNIT/],
    [Buffer.from(PRJ, 'utf16le').toString(), /UTF-16/],
    ['LOCAL_CS["site",UNIT["m",1]]', /neither a projected nor/],
  ])('%#: %s', async (definition, message) => {
    const error = await createProjection(definition).catch((error) => error);
    expect(error).toBeInstanceOf(ProjectionError);
    expect(error.message).toMatch(message);
  });

  it('and by no other kind of error, however it is damaged', () => {
    const texts = fc.constantFrom(PRJ, '+proj=lcc +lat_1=33 +lat_2=45 +datum=NAD83 +units=us-ft');
    const patch = fc.string({ unit: fc.constantFrom(...'[],"+=-. 09eA'), maxLength: 2 });
    return fc.assert(
      fc.asyncProperty(texts, fc.nat(), fc.nat(30), patch, async (text, at, length, patch) => {
        const start = at % text.length;
        const damaged = text.slice(0, start) + patch + text.slice(start + length);
        await createTransformer(4326, damaged).catch((error) =>
          expect(error).toBeInstanceOf(ProjectionError),
        );
      }),
      { seed: 6, numRuns: 500 },
    );
  });
});

describe('a datum', () => {
  it.each([
    'EPSG:4267',
    'EPSG:26710',
    '+proj=utm +zone=10 +datum=NAD27',
    'EPSG:31467',
    'EPSG:4152',
  ])('that needs a grid is refused: %s', (source) =>
    expect(createTransformer(source, 'EPSG:4269')).rejects.toThrow(/needs a grid/),
  );

  it('that needs a grid serves on its own, and with the shift that the error offers', async () => {
    expect((await createTransformer(4314, 31467)).kernel.forward(9, 50).x).toBeCloseTo(3500000, 6);
    const { message } = await createTransformer(4326, 31467).catch((error) => error);
    const { kernel } = await createTransformer(4326, `EPSG:31467 ${/\+towgs84=\S+/.exec(message)}`);
    // From `echo 50 9 | cs2cs EPSG:4326 EPSG:31467`, which uses the grid.
    const { x, y } = kernel.forward(9, 50);
    expect(Math.hypot(x - 3500074.92, y - 5540407.24)).toBeLessThan(3);
  });

  it('that has no published shift, or is not known, is refused', async () => {
    await expect(createTransformer(4326, 4490)).rejects.toThrow(/no Helmert shift.*China 2000/);
    const local = PRJ.replace('D_WGS_1984', 'D_Island_1900');
    await expect(createTransformer(4326, local)).rejects.toThrow(/"D_Island_1900" is not known/);
    expect((await createTransformer(local, local)).kernel.forward(4e5, 6e6).x).toBeCloseTo(4e5, 6);
  });

  it('is not shifted by a projection alone', async () => {
    const { kernel } = await createProjection('+proj=merc +ellps=intl +towgs84=-87,-98,-121');
    expect(kernel.forward(0, 0)).toEqual({ x: 0, y: 0 });
  });
});
