// Krüger's series to the sixth order (Karney 2011, "Transverse Mercator with an accuracy of a few
// nanometers", equations 35 and 36). ζ = ξ + iη is the place on the map, and ζ′ that on the
// transverse Mercator map of the conformal sphere.

import { capture } from 'granum';
import { ProjectionError, lookUp } from '../definitions/error.js';
import { trimmed } from '../domain.js';
import { DEGREES, norm, withSign } from '../geodesy/angles.js';
import { thirdFlattening, type Ellipsoid } from '../geodesy/ellipsoid.js';
import { conformalLatitude, meridianArc } from '../geodesy/latitudes.js';
import { evaluate, fromChebyshev } from '../geodesy/series.js';
import type { Formulas, MethodParameters, ProjectionMethod } from '../method.js';
import type { Point } from '../point.js';
import { transverseSeries } from './transverse-series.js';

/** Row k has the weight of sin 2kζ′ in ζ − ζ′, as the coefficients of n⁶ down to nᵏ. */
const ALPHA = [
  [7891 / 37800, -127 / 288, 41 / 180, 5 / 16, -2 / 3, 1 / 2],
  [-1983433 / 1935360, 281 / 630, 557 / 1440, -3 / 5, 13 / 48],
  [167603 / 181440, 15061 / 26880, -103 / 140, 61 / 240],
  [6601661 / 7257600, -179 / 168, 49561 / 161280],
  [-3418889 / 1995840, 34729 / 80640],
  [212378941 / 319334400],
];

/** The same for sin 2kζ in ζ − ζ′. */
const BETA = [
  [96199 / 604800, -81 / 512, -1 / 360, 37 / 96, -2 / 3, 1 / 2],
  [-1118711 / 3870720, 46 / 105, -437 / 1440, 1 / 15, 1 / 48],
  [5569 / 90720, -209 / 4480, -37 / 840, 17 / 480],
  [-830251 / 7257600, -11 / 504, 4397 / 161280],
  [-108847 / 3991680, 4583 / 161280],
  [20648693 / 638668800],
];

/** The η at which PROJ gives the series up, 16,700 km from the central meridian. */
const SERIES_LIMIT = 2.623395162778;
/** The η within 90 m of the two points that a sphere's map puts at infinity. */
const SPHERE_LIMIT = 11.86;

/** ζ − ζ′ as `{ x: η, y: ξ }`, from the functions of 2ξ and 2η. */
type Correction = (sin: number, cos: number, sinh: number, cosh: number) => Point;

function correction(table: readonly number[][], n: number): Correction {
  if (n === 0) return () => ({ x: 0, y: 0 });
  const weights = table.map((row, k) => evaluate(row, n) * n ** (k + 1));
  const [c5, c4, c3, c2, c1, c0] = fromChebyshev(weights, 2);
  return capture(
    () => [c0, c1, c2, c3, c4, c5],
    (sin, cos, sinh, cosh) => {
      // The sum is sin 2ζ times a real polynomial in z = cos 2ζ. Dividing that by the quadratic
      // whose root is z leaves a z + b, for half the work of Horner's rule.
      const [re, im] = [cos * cosh, -sin * sinh];
      const [twice, square] = [2 * re, re * re + im * im];
      const a4 = c4 + twice * c5;
      const a3 = c3 + twice * a4 - square * c5;
      const a2 = c2 + twice * a3 - square * a4;
      const a = c1 + twice * a2 - square * a3;
      const [p, q] = [c0 - square * a2 + a * re, a * im];
      const [u, v] = [sin * cosh, cos * sinh];
      return { x: u * q + v * p, y: u * p - v * q };
    },
  );
}

function krueger(ellipsoid: Ellipsoid, phi0: number): Formulas {
  const n = thirdFlattening(ellipsoid);
  const [there, back] = [correction(ALPHA, n), correction(BETA, n)];
  const { fromGeodetic, toGeodetic } = conformalLatitude(ellipsoid);
  const { radius, distance } = meridianArc(ellipsoid);
  const [y0, shrink] = [distance(phi0), 1 / radius];
  const limit = n === 0 ? SPHERE_LIMIT : SERIES_LIMIT;
  // Beyond this the series diverges, and could land anywhere.
  const least = 1 / Math.cosh(limit + 0.2) ** 2;
  return {
    forward: capture(
      () => [radius, y0, limit, least, there, fromGeodetic, withSign],
      (lambda, phi) => {
        const chi = fromGeodetic(phi);
        const [east, toward] = [chi.cos * Math.sin(lambda), chi.cos * Math.cos(lambda)];
        const square = chi.sin * chi.sin + toward * toward;
        const twice = 2 / (square > least ? square : NaN);
        const [sinh, rise] = [twice * east, twice * east * east];
        const cos = twice * toward * toward - 1;
        const shift = there(twice * chi.sin * toward, cos, sinh, 1 + rise);
        const eta = withSign(0.5 * Math.log1p(rise + Math.abs(sinh)), east) + shift.x;
        const xi = Math.atan2(chi.sin, toward) + shift.y;
        return { x: Math.abs(eta) <= limit ? radius * eta : NaN, y: radius * xi - y0 };
      },
    ),
    inverse: capture(
      () => [shrink, y0, limit, back, toGeodetic, norm],
      (x, y) => {
        const xi = (y + y0) * shrink;
        const eta = Math.abs(x * shrink) <= limit ? x * shrink : NaN;
        const grown = Math.exp(2 * eta);
        const [up, down] = [0.5 * grown, 0.5 / grown];
        const shift = back(Math.sin(2 * xi), Math.cos(2 * xi), up - down, up + down);
        // tanh η′ and sech η′ share one division.
        const e = Math.exp(eta - shift.x);
        const part = 1 / (e * e + 1);
        const [east, sech] = [(e * e - 1) * part, 2 * e * part];
        const [sin, toward] = [sech * Math.sin(xi - shift.y), sech * Math.cos(xi - shift.y)];
        return { x: Math.atan2(east, toward), y: toGeodetic(sin, norm(east, toward)) };
      },
    ),
    period: { y: 2 * Math.PI * radius },
    outline: { ...trimmed({ south: -60, north: 60 }), isTransverse: true },
  };
}

const ALGORITHMS = { poder_engsager: krueger, auto: krueger, evenden_snyder: transverseSeries };

function transverse(parameters: MethodParameters, ellipsoid: Ellipsoid, phi0: number): Formulas {
  const name = parameters.text('algo', parameters.flag('approx') ? 'evenden_snyder' : 'auto');
  const algorithm = lookUp(ALGORITHMS, name, '+algo');
  return (ellipsoid.flattening === 0 ? krueger : algorithm)(ellipsoid, phi0);
}

export const transverseMercator: ProjectionMethod = {
  name: 'tmerc',
  title: 'Transverse Mercator',
  setup: (parameters, ellipsoid) =>
    transverse(parameters, ellipsoid, parameters.latitude('lat_0', 0)),
};

export const universalTransverseMercator: ProjectionMethod = {
  name: 'utm',
  title: 'Universal Transverse Mercator',
  example: '+zone=33',
  setup(parameters, ellipsoid) {
    const zone =
      parameters.has('lon_0') && !parameters.has('zone')
        ? (Math.floor((parameters.angle('lon_0') * DEGREES + 540) / 6 + 1e-12) % 60) + 1
        : Number(parameters.text('zone'));
    if (!Number.isInteger(zone) || zone < 1 || zone > 60) {
      throw new ProjectionError(
        `+zone=${parameters.text('zone')} is not a UTM zone. Give a number from 1 to 60, and +south for the southern hemisphere.`,
      );
    }
    const isSouth = parameters.flag('south');
    if (parameters.flag('north') && isSouth)
      throw new ProjectionError('A UTM zone cannot be both +north and +south. Remove one.');
    return {
      ...transverse(parameters, ellipsoid, 0),
      scale: 0.9996,
      origin: { longitude: 6 * zone - 183, easting: 500000, northing: isSouth ? 10000000 : 0 },
    };
  },
};
