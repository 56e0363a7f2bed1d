"""Writes the mpmath values that erf, erfc, lgamma and tgamma are measured against. Needs mpmath.

    python3 tools/math/special-fixture.py [count file]

A row is an argument, the double nearest to the result, and what that lacks in units of its last
place. The random arguments have 53, 44 and 24 bits in turn, so that pairs and float32 hold some.
"""

import json
import math
import random
import sys
from pathlib import Path

import mpmath
from mpmath import mp, mpf

mp.prec = 90
FIXTURE = Path(__file__).resolve().parents[2] / "test/algorithms/fixtures/special-functions.json"
count, file = (int(sys.argv[1]), Path(sys.argv[2])) if sys.argv[1:] else (120, FIXTURE)


def between(low, high):
    return lambda: random.uniform(low, high)


def binades(low, high):
    return lambda: random.choice([-1, 1]) * 2 ** random.uniform(low, high)


def beside(low, high):
    return lambda: random.randint(low, high) + binades(-45, -1)()


def around(*points):
    return [y for x in points for y in (math.nextafter(x, -math.inf), x, math.nextafter(x, math.inf))]


# Each function's definition, where its random arguments lie, and its hard arguments.
CASES = {
    "erf": (mpmath.erf, [between(-1, 1), between(0.9, 1.5), between(-6, 6), binades(-80, 3)],
            [5e-324, -1e-310, 1e-300, *around(1.0), 5.9]),
    "erfc": (mpmath.erfc, [between(-6, 1), between(0, 2), between(0, 9), between(9, 27.3),
                           binades(-60, 3)], [5e-324, 26.5, 26.7, 27.2, 27.25]),
    "lgamma": (lambda x: mpmath.loggamma(x).real,
               [between(0, 3), between(0, 40), between(-5, 0), between(-40, 0), beside(1, 2),
                beside(-40, 0), binades(-80, 120), binades(-1000, 1000)],
               [5e-324, -5e-324, *around(1.0, 2.0, 24.0, -24.0), -2.4570247382208006, 2.5e305,
                0.5 - 2 ** 52]),
    "tgamma": (mpmath.gamma,
               [between(-3, 3), between(0, 35), between(-35, 0), between(24, 171.6),
                between(-185, -24), beside(-40, 24), binades(-80, 0)],
               [1e-308, -1e-308, *around(1.0, 2.0, 24.0, -24.0, -180.0), 171.62437695630271, -177.5]),
}

# The worst arguments of long runs, in each arithmetic.
WORST = {
    "erf": [0.9523340321771343, 0.9831548929214478, 0.9884857240452902],
    "erfc": [15.199194865166355, 1.3186454216205448, 1.7132779359817505, 2.9518074989318848],
    "lgamma": [2.0000000075276603, 2.0179810523986816, 2.000000562053174],
    "tgamma": [-20.999999994074635, -16.40423011779785, 16.9324802456631],
}


def shortened(x, bits):
    fraction, exponent = math.frexp(x)
    return math.ldexp(round(fraction * 2 ** bits), exponent - bits)


def row(function, x):
    value = function(mpf(x))
    nearest = float(value)
    return [x, nearest, round(float((value - nearest) / math.ulp(nearest)), 2)]


random.seed(1)
rows = {}
for name, (function, ranges, hard) in CASES.items():
    drawn = [shortened(ranges[k // 3 % len(ranges)](), [53, 44, 24][k % 3]) for k in range(count)]
    is_pole = lambda x: "gamma" in name and x <= 0 and x == math.floor(x)
    rows[name] = [row(function, x) for x in hard + WORST[name] + drawn if not is_pole(x)]
file.write_text(json.dumps(rows, separators=(",", ":"), allow_nan=False) + "\n")
