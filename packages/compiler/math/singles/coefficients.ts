// Written by tools/math/coefficients.py. Change that script, not this file.

// Minimax polynomials P for float32, constant term first. z is the argument's square.

/** sin(r) = r + r z P(z) for |r| <= pi/4. Relative error 2^-27.9. */
export const SIN_32 = [-0.1666665432906416, 0.00833214270394501, -0.00019512792198415113];

/** cos(r) = 1 + z P(z) for |r| <= pi/4. Relative error 2^-33.8. */
export const COS_32 = [
  -0.49999999684765656, 0.04166661926336814, -0.0013886647186005356, 2.4380333023032172e-5,
];

/** atan(t) = t + t z P(z) for |t| <= 1. Relative error 2^-25.8. */
export const ATAN_32 = [
  -0.3333315273508637, 0.19993772811377117, -0.1421105514406772, 0.10666004121380605,
  -0.07552213419037429, 0.04321185317759606, -0.016367924769957944, 0.0029206917596633687,
];

/** expm1(r) = r + z P(r) for |r| <= ln(2)/2. Relative error 2^-26.2. */
export const EXPM1_32 = [
  0.499999981519082, 0.1666654352861939, 0.0416672002728916, 0.008366533048556791,
  0.001388251844782561,
];

/** ln(1 + f) = f + z P(f) for 1 + f from sqrt(1/2) to sqrt(2). Relative error 2^-25.0. */
export const LOG_32 = [
  -0.49999991606587957, 0.3333395021711412, -0.25001755271192316, 0.19962072388084062,
  -0.16570507587757757, 0.14917969885832666, -0.14307525123729617, 0.0873485864498873,
];
