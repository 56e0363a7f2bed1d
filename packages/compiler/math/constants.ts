// Written by tools/math/coefficients.py. Change that script, not this file.

/** The first 25 bits of pi/2. */
export const HALF_PI_1 = 1.5707963109016418;

/** The next 24 bits: with HALF_PI_1, exactly Math.PI / 2. */
export const HALF_PI_2 = 1.5893254712295857e-8;

/** What Math.PI / 2 lacks of pi/2. */
export const HALF_PI_3 = 6.123233995736766e-17;

/** What the first three parts lack of pi/2. */
export const HALF_PI_4 = -1.4973849048591698e-33;

/** ln(2), cut after 42 binary places. */
export const LN2_HIGH = 0.6931471805598903;

/** The rest of ln(2). */
export const LN2_LOW = 5.497923018708371e-14;

/** log10(2), cut after 42 binary places. */
export const LOG10_2_HIGH = 0.30102999566383914;

/** The rest of log10(2). */
export const LOG10_2_LOW = 1.42050232272661e-13;

/** 2/3, cut after 26 binary places. */
export const TWO_THIRDS_HIGH = 0.6666666567325592;

/** The rest of 2/3. */
export const TWO_THIRDS_LOW = 9.934107462565104e-9;

/** log2(e) - 1. */
export const LOG2E_MINUS_ONE = 0.4426950408889634;

/** 1/2 - log10(e). */
export const HALF_MINUS_LOG10E = 0.06570551809674817;
