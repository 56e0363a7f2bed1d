"""Derives the math library's polynomials and constants. Needs mpmath.

    python3 tools/math/coefficients.py && npx prettier --write packages/compiler/math
"""

from pathlib import Path
from textwrap import wrap

from mpmath import (asin, atan, atanh, cbrt, cos, cot, exp, expm1, floor, log, lu_solve, matrix,
                    mp, mpf, pi, polyval, sin, sqrt)

mp.prec = 300
LIBRARY = Path(__file__).resolve().parents[2] / "packages/compiler/math"
HEADER = "// Written by tools/math/coefficients.py. Change that script, not this file.\n"
GRID = 1200


def alternating_peaks(errors, count):
    """Indices of `count` extrema of alternating sign, the largest among them."""
    peaks = []
    for i, error in enumerate(errors):
        if not peaks or (error > 0) != (errors[peaks[-1]] > 0):
            peaks.append(i)
        elif abs(error) > abs(errors[peaks[-1]]):
            peaks[-1] = i
    while len(peaks) > count:
        peaks.pop(0 if abs(errors[peaks[0]]) < abs(errors[peaks[-1]]) else -1)
    return peaks


def remez(target, weight, low, high, terms):
    """Minimises max |weight * (P - target)|. Returns P in doubles, and its error as rounded."""
    xs = [(low + high) / 2 - (high - low) / 2 * cos(pi * (i + 0.5) / GRID) for i in range(GRID)]
    ys = [target(x) for x in xs]
    ws = [abs(weight(x)) for x in xs]

    def errors_of(p):
        return [w * (polyval(p[::-1], x) - y) for x, y, w in zip(xs, ys, ws)]

    nodes = [int(GRID * (i + 0.6) / (terms + 1)) for i in range(terms + 1)]
    for _ in range(40):
        rows = [[xs[n] ** j for j in range(terms)] + [(-1) ** i / ws[n]]
                for i, n in enumerate(nodes)]
        p = list(lu_solve(matrix(rows), matrix([ys[n] for n in nodes])))[:terms]
        previous, nodes = nodes, alternating_peaks(errors_of(p), terms + 1)
        if nodes == previous:
            p = [float(c) for c in p]
            return p, max(map(abs, errors_of(p)))
    raise ArithmeticError("the exchange did not converge")


def declare(name, comment, value):
    lines = wrap(comment, 93)
    doc = f"/** {comment} */" if len(lines) == 1 else "\n * ".join(["/**"] + lines) + "\n */"
    return f"{doc}\nexport const {name} = {value!r};\n"


def fit(name, form, target, weight, low, high, terms):
    p, error = remez(target, weight, mpf(low), mpf(high), terms)
    return declare(name, f"{form}. Relative error 2^{float(log(error, 2)):.1f}.", p)


def fit_odd(name, form, f, limit, terms):
    """f(r) = r + r z P(z), with z = r^2."""
    return fit(name, form, lambda z: (f(sqrt(z)) / sqrt(z) - 1) / z,
               lambda z: z * sqrt(z) / f(sqrt(z)), 0, limit ** 2, terms)


def truncate(value, places):
    return floor(value * 2 ** places) / 2 ** places


def polynomials():
    # Each interval is a little wider than its reduction gives, to allow for rounding.
    quarter = pi / 4 + mpf("1e-6")
    half_ln2 = log(2) / 2 + mpf("1e-6")
    s_max = 3 - 2 * sqrt(2) + mpf("1e-6")
    curvature = (cbrt(4) - 2 * cbrt(2) + 1) / 2

    def fit_log(name, interval, limit, terms):
        return fit(name, f"2 atanh(s) = 2s + s z P(z) for |s| <= {interval}",
                   lambda z: 2 * (atanh(sqrt(z)) / sqrt(z) - 1) / z, lambda z: z / 2,
                   0, limit ** 2, terms)

    def fit_exp(name, function, f, terms):
        return fit(name, f"{function} r + z P(r) for |r| <= ln(2)/2",
                   lambda r: (expm1(r) - r) / r ** 2, lambda r: r ** 2 / f(r),
                   -half_ln2, half_ln2, terms)

    return [
        "// Minimax polynomials P, constant term first. Throughout, z is the argument's square.\n",
        fit_odd("SIN", "sin(r) = r + r z P(z) for |r| <= pi/4", sin, quarter, 6),
        fit("COS", "cos(r) = 1 + z P(z) for |r| <= pi/4", lambda z: (cos(sqrt(z)) - 1) / z,
            lambda z: z / cos(sqrt(z)), 0, quarter ** 2, 7),
        fit("COT", "r cot(r) = 1 - z P(z) for |r| <= pi/4",
            lambda z: (1 - sqrt(z) * cot(sqrt(z))) / z, lambda z: sqrt(z) / cot(sqrt(z)),
            0, quarter ** 2, 10),
        fit_odd("ASIN", "asin(s) = s + s z P(z) for |s| <= 1/2", asin, mpf(0.5), 12),
        fit_odd("ATAN", "atan(t) = t + t z P(z) for |t| <= 1/2", atan, mpf(0.5), 12),
        fit_exp("EXP", "exp(r) = 1 +", exp, 10),
        fit_exp("EXPM1", "expm1(r) =", expm1, 11),
        fit_log("LOG", "3 - 2 sqrt(2)", s_max, 7),
        fit_log("LOG1P", "1/5", mpf("0.200001"), 8),
        fit("POW_LOG", "3 atanh(s) = 3s + s z + s z^2 P(z) for |s| <= 3 - 2 sqrt(2)",
            lambda z: (3 * atanh(sqrt(z)) / sqrt(z) - 3 - z) / z ** 2, lambda z: z ** 2 / 3,
            0, s_max ** 2, 8),
        fit("CBRT", "cbrt(m) = P(m) for 1 <= m <= 2", cbrt, lambda m: 1 / cbrt(m), 1, 2, 5),
        declare("CBRT_OF_POWER", "cbrt(2^j) = P(j) for j = 0, 1, 2, by interpolation.",
                [1.0, float(cbrt(2) - 1 - curvature), float(curvature)]),
    ]


def single_polynomials():
    # A float32's quotient by pi/2 is less exact, so the angles reach further.
    quarter, half_ln2 = pi / 4 + mpf("3e-3"), log(2) / 2 + mpf("1e-4")
    return [
        "// Minimax polynomials P for float32, constant term first. z is the argument's square.\n",
        fit_odd("SIN_32", "sin(r) = r + r z P(z) for |r| <= pi/4", sin, quarter, 3),
        fit("COS_32", "cos(r) = 1 + z P(z) for |r| <= pi/4", lambda z: (cos(sqrt(z)) - 1) / z,
            lambda z: z / cos(sqrt(z)), 0, quarter ** 2, 4),
        fit_odd("ATAN_32", "atan(t) = t + t z P(z) for |t| <= 1", atan, mpf(1), 8),
        fit("EXPM1_32", "expm1(r) = r + z P(r) for |r| <= ln(2)/2",
            lambda r: (expm1(r) - r) / r ** 2, lambda r: r ** 2 / expm1(r), -half_ln2, half_ln2, 5),
        fit("LOG_32", "ln(1 + f) = f + z P(f) for 1 + f from sqrt(1/2) to sqrt(2)",
            lambda f: (log(1 + f) - f) / f ** 2, lambda f: f ** 2 / log(1 + f),
            sqrt(mpf(0.5)) - 1, sqrt(2) - 1, 8),
    ]


def constants():
    def pair(name, text, value, places):
        high = truncate(value, places)
        return [declare(f"{name}_HIGH", f"{text}, cut after {places} binary places.", float(high)),
                declare(f"{name}_LOW", f"The rest of {text}.", float(value - high))]

    first, head = truncate(pi / 2, 24), mpf(float(pi / 2))
    third = mpf(float(pi / 2 - head))
    return [
        declare("HALF_PI_1", "The first 25 bits of pi/2.", float(first)),
        declare("HALF_PI_2", "The next 24 bits: with HALF_PI_1, exactly Math.PI / 2.",
                float(head - first)),
        declare("HALF_PI_3", "What Math.PI / 2 lacks of pi/2.", float(third)),
        declare("HALF_PI_4", "What the first three parts lack of pi/2.",
                float(pi / 2 - head - third)),
        *pair("LN2", "ln(2)", log(2), 42),
        *pair("LOG10_2", "log10(2)", log(2, 10), 42),
        *pair("TWO_THIRDS", "2/3", mpf(2) / 3, 26),
        declare("LOG2E_MINUS_ONE", "log2(e) - 1.", float(1 / log(2) - 1)),
        declare("HALF_MINUS_LOG10E", "1/2 - log10(e).", float(0.5 - 1 / log(10))),
    ]


def digits_of_two_over_pi(count):
    with mp.workprec(24 * count + 64):
        digits = [int(floor(2 / pi * 2 ** (24 * (i + 1)))) % 2 ** 24 for i in range(count)]
    cases = "".join(f"case {i}: return {digit:#08x};\n" for i, digit in enumerate(digits))
    return ["/** The digit of 2/pi in base 2^24 whose weight is 2^(-24 (i + 1)). */\n"
            "export function digitOfTwoOverPi(i: number): number {\n"
            f"switch (i) {{\n{cases}default: return 0;\n}}\n}}\n"]


if __name__ == "__main__":
    for file, parts in [("coefficients.ts", polynomials()), ("constants.ts", constants()),
                        ("singles/coefficients.ts", single_polynomials()),
                        ("two-over-pi.ts", digits_of_two_over_pi(49))]:
        (LIBRARY / file).write_text("\n".join([HEADER] + parts))
