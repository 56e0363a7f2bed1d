"""Derives the polynomials of erf, erfc, lgamma and tgamma. Needs mpmath.

    python3 tools/math/special-coefficients.py && npx prettier --write packages/algorithms/special
"""

import sys
from pathlib import Path

from mpmath import erf, erfc, exp, floor, log, log10, loggamma, mpf, pi, rgamma, sqrt

sys.dont_write_bytecode = True
from coefficients import declare, remez

FILE = Path(__file__).resolve().parents[2] / "packages/algorithms/special/coefficients.ts"
HEADER = """// Written by tools/math/special-coefficients.py. Change that script, not this file.
//
// Minimax polynomials P, constant term first. Each is a function, so that a kernel has its numbers
// as literals: a captured array would be read again at each launch.
"""
HALF = mpf(0.5)


def fit(name, form, target, weight, low, high, terms):
    """Leaves out the digits that move the result by less than 2^-60, for the bundle's sake."""
    low, high = mpf(low), mpf(high)
    p, _ = remez(target, weight, low, high, terms)
    xs = [low + (high - low) * (i + HALF) / 500 for i in range(500)]
    points = [(x, target(x), abs(weight(x))) for x in xs]
    reach = [max(w * abs(x) ** k for x, _, w in points) for k in range(terms)]
    p = [round(c, -int(floor(log10(2 ** -59 / r)))) for c, r in zip(p, reach)]
    error = max(w * abs(sum(c * x ** k for k, c in enumerate(p)) - y) for x, y, w in points)
    comment = f"{form}. Relative error 2^{float(log(error, 2)):.1f}."
    return declare(name, comment, p).replace(" = [", " = (): number[] => [")


def scaled_erfc(t):
    a = 4 * (t + HALF) / (HALF - t)
    return (1 + 2 * a) * exp(a * a) * erfc(a)


def stirling(z):
    a = 1 / sqrt(z)
    return a * (loggamma(a) - (a - HALF) * log(a) + a - log(sqrt(2 * pi)))


FILE.write_text("\n".join([
    HEADER,
    fit("ERF", "erf(x) = x + x P(x^2) for |x| <= 1",
        lambda z: erf(sqrt(z)) / sqrt(z) - 1, lambda z: sqrt(z) / erf(sqrt(z)), 0, 1, 12),
    fit("ERFC", "(1 + 2a) exp(a^2) erfc(a) = 1 + u P(u - 1/2), with u = a / (a + 4), for a from 0 "
        "to 28", lambda t: (scaled_erfc(t) - 1) / (t + HALF),
        lambda t: (t + HALF) / scaled_erfc(t), -HALF, 0.375, 21),
    fit("GAMMA", "1 / gamma(1 + f) = 1 + f (1 - f) P(f - 1/2) for f from 0 to 1",
        lambda t: (rgamma(1.5 + t) - 1) / (0.25 - t * t),
        lambda t: (0.25 - t * t) / (rgamma(1.5 + t) - 1), -HALF, HALF, 15),
    fit("STIRLING", "gamma(a) = sqrt(2 pi) a^(a - 1/2) exp(P(1 / a^2) / a - a) for a >= 24",
        stirling, sqrt, 0, mpf(1) / 24 ** 2, 4),
]))
