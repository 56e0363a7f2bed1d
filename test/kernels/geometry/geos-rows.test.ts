import { View } from 'granum';
import { GeometryColumn } from 'granum/geometry';
import { describe, expect, test } from 'vitest';
import { HAS_SHAPELY, SAMPLES, countries, python } from './support.js';

const { fromWKT } = GeometryColumn;
const plain = async (result) => {
  const found = await result;
  return found instanceof GeometryColumn ? found.toWKT() : (found.toArray?.() ?? found);
};
const SQUARE = 'POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0))';
const BOW_TIE = 'POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))';
const SPIKE = 'POLYGON ((0 0, 4 0, 4 4, 8 8, 4 4, 0 4, 0 0))';
const SCATTER = 'MULTIPOINT (0 0, 3 0.2, 6.1 0, 9.3 0.5, 9 7, 6.5 1.7, 3.2 1.9, 0.1 8, 1 4, 8 4.1)';
const BENT = 'LINESTRING (0 0, 4 0, 4 4)';

// Debian's GEOS is an older native build, so results are compared as shapes, not vertex by vertex.
const COMPARE = `
def differs(found, expected):
    if not isinstance(expected, BaseGeometry):
        if isinstance(expected, float): return not math.isclose(found if found is not None else math.inf, expected, rel_tol=1e-12)
        return found != expected
    if found is None: return True
    found = shapely.wkt.loads(found)
    if found.is_empty or expected.is_empty: return found.is_empty != expected.is_empty
    return (found.geom_type != expected.geom_type or found.hausdorff_distance(expected) > 1e-9
            or abs(found.area - expected.area) > 1e-9 or abs(found.length - expected.length) > 1e-9)
def out(name, *args):
    value = ctypes.c_double()
    geos(name, ctypes.c_int, *args, ctypes.byref(value))
    return value.value
make = lambda name, *args: geos(name, 'geometry', *args)
result = []
for label, code, left, right, found in data:
    for k, (a, b) in enumerate(zip(load(left), load(right or left))):
        expected = eval(code)
        if differs(found[k], expected): result.append(' | '.join(str(v)[:70] for v in (code, a, right and b, found[k], expected)))
`;

describe.runIf(HAS_SHAPELY)('against Shapely', async () => {
  const world = countries();
  const valid = (await plain(world.filter(await world.isValid()))).filter((_, k) => k % 12 === 0);
  const areas = [SAMPLES[2], SAMPLES[5], ...valid];
  const lines = [SAMPLES[1], BENT];
  const all = [...SAMPLES.slice(0, 8), ...SAMPLES.slice(9, 16), ...valid];
  const simple = all.filter((text) => !text.startsWith('GEOMETRYCOLLECTION'));
  const degenerate = [BOW_TIE, SPIKE, 'POLYGON ((0 0, 1 1, 2 2, 0 0))', 'LINESTRING (1 1, 1 1)'];
  const odd = [
    ...simple,
    ...degenerate,
    'LINESTRING (0 0, 1 1, 1 0, 0 1)',
    'LINESTRING (0 0, 1 1, 1 0, 0 0)',
  ];
  const full = all.filter((text) => !text.includes('EMPTY'));

  test('operations on one geometry', async () => {
    const cases = [
      ['isValid', [], 'a.is_valid', odd],
      [
        'isValidReason',
        [],
        "geos('GEOSisValidReason', ctypes.c_char_p, a).decode()",
        [...simple, BOW_TIE],
      ],
      ['isSimple', [], "geos('GEOSisSimple', ctypes.c_bool, a)", odd],
      ['isRing', [], 'a.is_ring', odd],
      ['minimumClearance', [], 'a.minimum_clearance', full],
      ['minimumClearanceLine', [], "make('GEOSMinimumClearanceLine', a)", all],
      ['boundary', [], 'a.boundary', odd],
      ['buffer', [0.3], 'a.buffer(0.3)', all],
      ['buffer', [-0.4, { quadSegs: 3 }], 'a.buffer(-0.4, 3)', all],
      [
        'buffer',
        [1, { capStyle: 'flat', joinStyle: 'bevel' }],
        'a.buffer(1, cap_style=2, join_style=3)',
        lines,
      ],
      [
        'buffer',
        [1, { capStyle: 'square', joinStyle: 'mitre', mitreLimit: 1.2 }],
        'a.buffer(1, cap_style=3, join_style=2, mitre_limit=1.2)',
        lines,
      ],
      ['buffer', [-1, { singleSided: true }], 'a.buffer(-1, single_sided=True)', lines],
      ['offsetCurve', [-0.5], "a.parallel_offset(0.5, 'right', 8)", lines],
      [
        'offsetCurve',
        [0.5, { joinStyle: 'mitre' }],
        "a.parallel_offset(0.5, 'left', join_style=2)",
        lines,
      ],
      ['convexHull', [], 'a.convex_hull', [...all, ...degenerate]],
      ['concaveHull', [{ ratio: 0.6 }], "make('GEOSConcaveHull', a, 0.6, 0)", [SCATTER]],
      [
        'constrainedDelaunayTriangles',
        [],
        "make('GEOSConstrainedDelaunayTriangulation', a)",
        valid,
      ],
      ['extractUniquePoints', [], "make('GEOSGeom_extractUniquePoints', a)", all],
      ['representativePoint', [], 'a.representative_point()', all],
      [
        'lineMerge',
        [],
        "make('GEOSLineMerge', a)",
        [...simple, 'MULTILINESTRING ((0 0, 1 1), (2 0, 1 1))'],
      ],
      ['makeValid', [], "make('GEOSMakeValid', a)", odd],
      ['setPrecision', [0.125], "make('GEOSGeom_setPrecision', a, 0.125, 0)", simple],
      [
        'setPrecision',
        [2, { mode: 'pointwise' }],
        "make('GEOSGeom_setPrecision', a, 2., 1)",
        areas,
      ],
      ['simplify', [0.1], 'a.simplify(0.1)', all.slice(0, 15)],
      ['clipByRect', [0.5, -20, 30, 3], 'shapely.ops.clip_by_rect(a, 0.5, -20, 30, 3)', all],
      [
        'minimumBoundingCircle',
        [],
        "make('GEOSMinimumBoundingCircle', a, *[ctypes.byref(ctypes.c_double()) for _ in 'ab'])",
        full,
      ],
      ['minimumRotatedRectangle', [], 'a.minimum_rotated_rectangle', valid],
    ];
    const data = [];
    for (const [name, args, code, texts] of cases)
      data.push([name, code, texts, null, await plain(fromWKT(texts)[name](...args))]);
    expect(python(COMPARE, data)).toEqual([]);
  });

  test('operations on pairs, row by row and with one geometry for all', async () => {
    const shapes = [
      ...SAMPLES.slice(0, 6),
      SQUARE,
      BENT,
      'POLYGON ((0 4, 0 0, 4 0, 4 4, 0 4))',
      'POLYGON ((5 1, 6 1, 6 2, 5 1))',
      'LINESTRING (2 0, 6 0)',
      'POINT (4 0)',
      'POLYGON EMPTY',
      'LINESTRING EMPTY',
    ];
    const cases = [
      ...['contains', 'within', 'covers', 'crosses', 'overlaps', 'touches', 'relate'].map(
        (name) => [name, [], `a.${name}(b)`],
      ),
      ['coveredBy', [], 'b.covers(a)'],
      ['containsProperly', [], "a.relate_pattern(b, 'T**FF*FF*')"],
      ['geomEquals', [], 'a.equals(b)'],
      ['geomEqualsExact', [4.1], 'a.equals_exact(b, 4.1)'],
      ['geomEqualsIdentical', [], 'a.wkb == b.wkb'],
      ['relatePattern', ['T*****1**'], "a.relate_pattern(b, 'T*****1**')"],
      ...['intersection', 'union', 'difference'].map((name) => [name, [], `a.${name}(b)`]),
      ['symmetricDifference', [], 'a.symmetric_difference(b)'],
      ['intersection', [{ gridSize: 2 }], "make('GEOSIntersectionPrec', a, b, 2.)"],
      ['snap', [0.6], 'shapely.ops.snap(a, b, 0.6)'],
    ];
    const left = shapes.flatMap(() => shapes);
    const right = shapes.flatMap((text) => shapes.map(() => text));
    const data = [];
    for (const [name, args, code] of cases) {
      const found = await plain(fromWKT(left)[name](fromWKT(right), ...args));
      const shared = [];
      for (const one of shapes) shared.push(...(await plain(fromWKT(shapes)[name](one, ...args))));
      expect(shared, name).toEqual(found);
      expect(new Set(found).size, name).toBeGreaterThan(1);
      data.push([name, code, left, right, found]);
    }
    const near = await plain(fromWKT(valid).shortestLine(BENT));
    const code = 'shapely.geometry.LineString(shapely.ops.nearest_points(a, b))';
    data.push(['shortestLine', code, valid, valid.map(() => BENT), near]);
    expect(python(COMPARE, data)).toEqual([]);
  });
});

describe('known answers', () => {
  test.each([
    ['normalize', 'POLYGON ((1 1, 0 0, 1 0, 1 1))', [], 'POLYGON ((0 0, 1 1, 1 0, 0 0))'],
    ['boundary', SAMPLES[6], [], null],
    ['minimumBoundingRadius', 'LINESTRING (0 0, 6 8)', [], 5],
    ['minimumBoundingRadius', 'POINT EMPTY', [], 0],
    ['minimumBoundingCircle', 'POINT EMPTY', [], 'POLYGON EMPTY'],
    ['minimumBoundingCircle', 'MULTIPOINT (1 2, 1 2)', [], 'POINT (1 2)'],
    ['union', 'POLYGON EMPTY', ['POLYGON EMPTY'], 'POLYGON EMPTY'],
    ['union', 'POINT EMPTY', ['LINESTRING EMPTY'], 'LINESTRING EMPTY'],
    ['snap', 'POLYGON EMPTY', [SQUARE, 1], 'POLYGON EMPTY'],
    ['minimumClearance', 'POINT (1 1)', [], Infinity],
    ['maximumInscribedCircle', 'POLYGON EMPTY', [], 'LINESTRING EMPTY'],
    ['shortestLine', 'POINT EMPTY', [BENT], null],
    [
      'lineMerge',
      'MULTILINESTRING ((0 0, 1 1), (2 0, 1 1))',
      [{ directed: true }],
      'MULTILINESTRING ((0 0, 1 1), (2 0, 1 1))',
    ],
    ['makeValid', 'LINESTRING (1 1, 1 1)', [{ method: 'structure' }], 'POINT (1 1)'],
    [
      'makeValid',
      'LINESTRING (1 1, 1 1)',
      [{ method: 'structure', keepCollapsed: false }],
      'LINESTRING EMPTY',
    ],
    ['setPrecision', 'LINESTRING (0 0, 0.1 0)', [1], 'LINESTRING EMPTY'],
    [
      'setPrecision',
      'LINESTRING (0 0, 0.1 0)',
      [1, { mode: 'keepCollapsed' }],
      'LINESTRING (0 0, 0 0)',
    ],
    [
      'simplify',
      'LINESTRING (0 0, 1 0.1, 2 0)',
      [0.2, { preserveTopology: false }],
      'LINESTRING (0 0, 2 0)',
    ],
    ['simplify', SQUARE, [9, { preserveTopology: false }], 'POLYGON EMPTY'],
    [
      'sharedPaths',
      BENT,
      ['LINESTRING (4 3, 4 1, 1 -1, 1 0, 2 0)'],
      'GEOMETRYCOLLECTION (MULTILINESTRING ((1 0, 2 0)), MULTILINESTRING ((4 1, 4 3)))',
    ],
    ['intersection', 'LINESTRING Z (0 1 0, 8 1 16)', [SQUARE], 'LINESTRING Z (0 1 0, 4 1 8)'],
    ['geomEqualsIdentical', 'POINT Z (1 2 3)', ['POINT Z (1 2 4)'], false],
    ['isValidReason', 'LINESTRING (0 0, Inf 1)', [], 'Invalid Coordinate[inf 1]'],
  ])('%s of %s', async (name, text, args, expected) => {
    expect(await plain(fromWKT([text])[name](...args))).toEqual([expected]);
  });

  test('a collection is related at a vertex that its polygons repeat', async () => {
    const halves =
      'GEOMETRYCOLLECTION Z (POLYGON Z ((0 0 1, 0 0 1, 2 0 1, 2 2 1, 2 2 1, 0 2 1, 0 0 1)), ' +
      'POLYGON Z ((2 0 1, 4 0 1, 4 2 1, 2 2 1, 2 2 1, 2 2 1, 2 0 1, 2 0 1)))';
    const others = fromWKT([
      'POINT (2 2)',
      'LINESTRING (2 0, 2 2)',
      'GEOMETRYCOLLECTION (POINT (2 0))',
    ]);
    expect(await plain(others.relate(halves))).toEqual(['F0FFFF212', '1FFF0F212', 'F0FFFF212']);
    expect(await plain(others.touches(halves))).toEqual([true, false, true]);
    expect(await plain(fromWKT([halves]).contains('LINESTRING (2 0, 2 2)'))).toEqual([true]);
  });

  test("a 3-4-5 triangle's inscribed circle has the radius 1", async () => {
    const triangle = fromWKT(['POLYGON ((0 0, 4 0, 0 3, 0 0))']);
    const errorOf = async (options) => {
      const [centre, edge] = (await (await triangle.maximumInscribedCircle(options)).get(0))
        .coordinates;
      return Math.abs(Math.hypot(centre[0] - edge[0], centre[1] - edge[1]) - 1);
    };
    expect(await errorOf()).toBeLessThan(4 / 1000);
    expect(await errorOf({ tolerance: 1e-7 })).toBeLessThan(1e-7);
  });

  test('a concave hull may have holes', async () => {
    const ring = await fromWKT(['POINT (0 0)']).buffer(10, { quadSegs: 8 });
    const band = await (await ring.boundary()).buffer(1);
    const rings = async (options) =>
      (await (await band.concaveHull(options)).get(0)).coordinates.length;
    expect([await rings({ ratio: 0.3 }), await rings({ ratio: 0.3, allowHoles: true })]).toEqual([
      1, 2,
    ]);
  });
});

describe('rows', () => {
  test('a null on either side gives null, false or NaN', async () => {
    const [a, b] = [fromWKT([null, SQUARE, SQUARE]), fromWKT([SQUARE, null, SQUARE])];
    expect(await plain(a.covers(b))).toEqual([false, false, true]);
    expect(await plain(a.relate(b))).toEqual([null, null, '2FFF1FFF2']);
    expect(await plain(a.difference(b))).toEqual([null, null, 'POLYGON EMPTY']);
    expect(await plain(a.union(null))).toEqual([null, null, null]);
    expect(await plain(a.minimumClearance())).toEqual([NaN, 4, 4]);
    expect(await plain(a.isValid())).toEqual([false, true, true]);
    expect(await plain(fromWKT([]).buffer(1))).toEqual([]);
    expect(await plain(fromWKT([]).touches(SQUARE))).toEqual([]);
  });

  test('each may have its own distance, where NaN gives null', async () => {
    const points = GeometryColumn.fromXY([0, 0, 0], [0, 0, 0]);
    expect(await plain(points.buffer(View.from([1, NaN, 2]), { capStyle: 'square' }))).toEqual([
      'POLYGON ((1 1, 1 -1, -1 -1, -1 1, 1 1))',
      null,
      'POLYGON ((2 2, 2 -2, -2 -2, -2 2, 2 2))',
    ]);
  });

  test('one geometry may be WKT, WKB or GeoJSON', async () => {
    const square = fromWKT([SQUARE]);
    const geometry = await square.get(0);
    const forms = [...(await square.toWKB()), ...(await square.toWKB({ hex: true })), geometry];
    for (const form of [...forms, { type: 'Feature', geometry }])
      expect(await plain(square.geomEqualsIdentical(form))).toEqual([true]);
  });

  test('keep their grid through selection and overlays', async () => {
    const rounded = await fromWKT([SQUARE, null, SQUARE]).setPrecision([1, 1, 0]);
    expect(await plain(rounded.getPrecision())).toEqual([1, NaN, 0]);
    const cut = await (
      await rounded.take([2, 0])
    ).intersection(await fromWKT([BENT, BENT]).setPrecision([0, 1]));
    expect(await plain((await cut.slice(1)).getPrecision())).toEqual([1]);
    const [a, b] = ['LINESTRING (0 0, 3 3)', 'LINESTRING (0 3, 3 0)'].map((text) =>
      fromWKT([text]),
    );
    expect(await plain(a.intersection(b))).toEqual(['POINT (1.5 1.5)']);
    expect(await plain((await a.setPrecision(1)).intersection(await b.setPrecision(1)))).toEqual([
      'POINT (2 2)',
    ]);
  });
});

describe('errors', () => {
  const column = fromWKT([SQUARE, BOW_TIE]);
  test.each([
    ['intersection', [SAMPLES[2]], /intersection failed at row 1: TopologyException.*makeValid/],
    ['constrainedDelaunayTriangles', [], /row 1: it is invalid: Self-intersection/],
    ['sharedPaths', [BENT], /row 0: .*not lineal/],
    ['union', ['LINESTRING (0 0, NaN 1)'], /the other geometry has the coordinate \(NaN 1\)/],
    ['union', ['POINT (0'], /the WKT given to union at character 8/],
    ['union', [], /takes a GeometryColumn or one geometry .* not undefined/],
    ['union', [Promise.resolve(column)], /lacks an await/],
    ['union', [column, { align: true }], /no option "align"/],
    ['buffer', [], /`distance` is undefined/],
    ['buffer', [[1, Infinity]], /`distance\[1\]` is Infinity/],
    ['buffer', [1, 16], /options as an object/],
    ['buffer', [1, { quadSegs: 1e9 }], /from 1 to 10000/],
    ['buffer', [1, { joinStyle: 'miter' }], /one of "round", "mitre", "bevel"/],
    ['buffer', [1, { space: 'cuda' }], /cuda/],
    ['simplify', [-1], /0 or more/],
    ['concaveHull', [{ ratio: 2 }], /from 0 to 1/],
    ['clipByRect', [1, 0, 0, 1], /xmin < xmax/],
    ['makeValid', [{ keepCollapsed: false }], /needs \{ method: 'structure' \}/],
    ['relatePattern', [column, 'T*'], /must be 9 of/],
  ])('%s, case %#', (name, args, message) =>
    expect(column[name](...args)).rejects.toThrow(message),
  );
});
