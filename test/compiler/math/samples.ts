// Seeded arguments for the math library: special values, hard points and the whole range.

import { WORST_CASES } from './worst-cases.js';

type Random = () => number;
type Draw = (random: Random) => number;
type DrawTuple = (random: Random) => number[];

const bits = new DataView(new ArrayBuffer(8));

/** The double that lies `steps` places further from zero than `x`. */
export function neighbour(x: number, steps: number): number {
  bits.setFloat64(0, x);
  bits.setBigUint64(0, BigInt.asUintN(64, bits.getBigUint64(0) + BigInt(steps)));
  return bits.getFloat64(0);
}

/** Uniform in [0, 1) with 53 bits, from a counter passed through an integer hash. */
function seeded(seed: number): Random {
  let counter = Math.imul(seed, 0x2545f491);
  const word = (): number => {
    counter = (counter + 0x9e3779b9) | 0;
    let h = Math.imul(counter ^ (counter >>> 16), 0x85ebca6b);
    h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35);
    return (h ^ (h >>> 16)) >>> 0;
  };
  return () => ((word() >>> 11) * 2 ** 32 + word()) / 2 ** 53;
}

const uniform =
  (low: number, high: number): Draw =>
  (r) =>
    (low + high) / 2 + (high - low) * (r() - 0.5) * (1 - r() * 2 ** -30);
const whole =
  (low: number, high: number): Draw =>
  (r) =>
    low + Math.floor((high - low + 1) * r());
const binades =
  (low: number, high: number): Draw =>
  (r) =>
    (1 + r()) * 2 ** whole(low, high - 1)(r);
const signed =
  (draw: Draw): Draw =>
  (r) =>
    r() < 0.5 ? -draw(r) : draw(r);
const around =
  (centre: Draw): Draw =>
  (r) =>
    centre(r) * (1 + signed(binades(-54, -3))(r));
const oneOf =
  (...values: number[]): Draw =>
  (r) =>
    values[Math.floor(r() * values.length)];
const single = (...draws: Draw[]): DrawTuple[] => draws.map((draw) => (r) => [draw(r)]);
const tuple =
  (...draws: Draw[]): DrawTuple =>
  (r) =>
    draws.map((draw) => draw(r));

/** Arguments that share a scale, so that each of them matters. */
const scaled =
  (scale: Draw, ...draws: Draw[]): DrawTuple =>
  (r) => {
    const factor = scale(r);
    return draws.map((draw) => factor * draw(r));
  };

/** A base, and the exponent that gives the power a drawn natural logarithm. */
const powerWithLog =
  (base: Draw, log: Draw): DrawTuple =>
  (r) => {
    const x = base(r);
    return [x, log(r) / Math.log(x)];
  };

const positive = binades(-1074, 1024);
const anything = signed(positive);
const modest = signed(binades(-30, 30));
const unit = uniform(-1, 1);
const one = oneOf(1);
// Results just under a power of two are where an error counts double.
const powerOfTwo: Draw = (r) => 2 ** whole(-12, 6)(r);
const roundLogarithm: Draw = (r) =>
  oneOf(2, Math.E, 10)(r) ** signed((s) => 2 ** whole(-4, 8)(s))(r) * uniform(0.7, 1.4)(r);
const quarterTurns: Draw = (r) => Math.floor(binades(0, 32)(r)) * (Math.PI / 2);

const ANGLES = single(
  uniform(-7, 7),
  uniform(-1000, 1000),
  modest,
  anything,
  signed(around(quarterTurns)),
  (r) => neighbour(quarterTurns(r), whole(-2, 2)(r)),
  (r) => quarterTurns(r) + signed(around(oneOf(Math.PI / 4, 0.5, 0.25, 0.125, 2 ** -10)))(r),
);
const SINES = single(
  unit,
  signed(binades(-60, 0)),
  signed(around(oneOf(0.5, 1))),
  signed(binades(-1074, 1)),
);
const EXPONENTS = single(
  uniform(-2, 2),
  uniform(-45, 45),
  uniform(-750, 750),
  signed(binades(-60, 4)),
  anything,
  signed(uniform(707, 711)),
  around((r) => (whole(-60, 60)(r) + 0.5) * Math.LN2),
);
const LOGARITHMS = single(
  uniform(0.5, 2),
  binades(-14, 14),
  positive,
  binades(-1074, -1020),
  around(oneOf(1, Math.SQRT2, Math.SQRT1_2)),
  roundLogarithm,
);

const DRAWS: Record<string, DrawTuple[]> = {
  sin: ANGLES,
  cos: ANGLES,
  tan: ANGLES,
  asin: SINES,
  acos: SINES,
  atan: single(uniform(-3, 3), modest, anything, around(powerOfTwo)),
  atan2: [
    tuple(unit, unit),
    tuple(modest, modest),
    tuple(anything, anything),
    scaled(binades(-1, 1), around(powerOfTwo), signed(one)),
    scaled(binades(1020, 1024), unit, unit),
    scaled(binades(-1074, -1000), unit, unit),
  ],
  sinh: EXPONENTS,
  cosh: EXPONENTS,
  tanh: EXPONENTS,
  asinh: single(uniform(-3, 3), modest, anything, around(powerOfTwo)),
  acosh: single(uniform(1, 3), (r) => 1 + binades(-52, 30)(r), binades(0, 1024)),
  atanh: SINES,
  exp: EXPONENTS,
  expm1: EXPONENTS,
  log: LOGARITHMS,
  log1p: single(
    uniform(-1, 3),
    modest,
    anything,
    around(oneOf(-1, -0.25, 0.5)),
    (r) => roundLogarithm(r) - 1,
  ),
  log2: LOGARITHMS,
  log10: LOGARITHMS,
  pow: [
    tuple(uniform(0, 10), uniform(-10, 10)),
    tuple(uniform(-10, 10), whole(-40, 40)),
    tuple(anything, anything),
    tuple(anything, whole(-2, 2)),
    powerWithLog(positive, uniform(-750, 712)),
    powerWithLog(around(one), uniform(-750, 712)),
    powerWithLog(around(oneOf(Math.SQRT2, Math.SQRT1_2)), signed(uniform(600, 750))),
  ],
  cbrt: single(uniform(-8, 8), anything, around(powerOfTwo), binades(-1074, -1020)),
  hypot: [
    tuple(unit, unit),
    tuple(modest, modest),
    tuple(anything, anything),
    scaled(positive, unit, unit),
  ],
  hypot3: [
    tuple(unit, unit, unit),
    tuple(modest, modest, modest),
    tuple(anything, anything, anything),
    scaled(positive, unit, unit, unit),
  ],
  remainder: [
    tuple(modest, modest),
    tuple(anything, anything),
    tuple(whole(-(2 ** 52), 2 ** 52), whole(1, 1000)),
    tuple(anything, binades(-1074, -1020)),
    scaled(positive, signed(binades(-2, 56)), unit),
    scaled(positive, (r) => Math.floor(binades(0, 54)(r)), one),
    scaled(binades(980, 1024), unit, binades(-60, 0)),
  ],
};

const bothSigns = (values: number[]): number[] => values.flatMap((x) => [x, -x]);

const CORE = [NaN, ...bothSigns([0, Number.MIN_VALUE, 1, Number.MAX_VALUE, Infinity])];
const SPECIAL = [
  ...CORE,
  ...bothSigns([2 ** -1022, 0.5, 1 - 2 ** -53, 1 + 2 ** -52, 2, 2.5, 3, 2 ** 53 - 1, 2 ** 53]),
];

/** Where a function changes method, overflows or underflows, or its reduction cancels most. */
const EDGES = [
  ...[-1022, -54, -27, -2, -1, 0, 1, 26, 28, 53, 500, 1022, 1023].map((e) => 2 ** e),
  ...[1, 2, 3, 4, 6, 8, 58].map((k) => (k * Math.PI) / 4),
  ...[Math.SQRT1_2, Math.SQRT2, Math.LN2 / 2, 20, 708, 746, 1e22, 1e308],
  ...[709.782712893384, 710.4758600739439, 745.1332191019411],
  // The double that is closest to a multiple of pi/2.
  6381956970095103 * 2 ** 797,
];

/** Every combination of NaN, infinities, signed zeros and other values that ECMAScript lists. */
export function specialValuesFor(name: string): number[][] {
  if (name === 'hypot3')
    return CORE.flatMap((x) => CORE.flatMap((y) => CORE.map((z) => [x, y, z])));
  const binary = ['atan2', 'pow', 'hypot', 'remainder'].includes(name);
  return binary ? SPECIAL.flatMap((x) => SPECIAL.map((y) => [x, y])) : SPECIAL.map((x) => [x]);
}

/** `count` seeded argument tuples, drawn in turn from each range that matters to the function. */
export function randomSamplesFor(name: string, count: number, seed = 1): number[][] {
  const draws = DRAWS[name];
  if (!draws) throw new RangeError(`The math library has no function "${name}".`);
  const random = seeded(seed);
  return Array.from({ length: count }, (_, i) => draws[i % draws.length](random));
}

/** Argument tuples: all special values and hard points, followed by `count` seeded ones. */
export function samplesFor(name: string, count: number): number[][] {
  const special = specialValuesFor(name);
  const edges =
    special[0].length > 1 ? [] : EDGES.flatMap((x) => [-1, 0, 1].map((n) => neighbour(x, n)));
  return [
    ...special,
    ...bothSigns(edges).map((x) => [x]),
    ...(WORST_CASES[name] ?? []),
    ...randomSamplesFor(name, count),
  ];
}
