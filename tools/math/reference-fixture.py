"""Writes the mpmath values that the tests' BigInt oracle is checked against. Needs mpmath.

    python3 tools/math/reference-fixture.py && npx prettier --write test/compiler/math
"""

import json
from pathlib import Path

import mpmath
from mpmath import mp, mpf

mp.prec = 2400
FIXTURE = Path(__file__).resolve().parents[2] / "test/compiler/math/reference-fixture.json"

ANGLES = [1e-300, -3e-20, 0.7, -2.5, 3.141592653589793, 4.0, 1e22, 6381956970095103 * 2.0 ** 797]
SINES = [5e-324, -3e-20, 0.3, -0.8, 1 - 2 ** -53]
EXPONENTS = [1e-300, -3e-20, 0.4, -30.5, 709.5]
POSITIVES = [5e-324, 0.7, 1 - 2 ** -53, 1.45, 1e308]
REALS = [5e-324, -3e-20, 0.7, -1.9, -1e308]

CASES = {
    "sin": ANGLES, "cos": ANGLES, "tan": ANGLES, "asin": SINES, "acos": SINES, "atan": REALS,
    "atan2": [(1e-300, 1e10), (0.3, -0.4), (-5.0, 1.0), (-1e-300, -1e300), (1e308, 1.5e308)],
    "sinh": EXPONENTS, "cosh": EXPONENTS, "tanh": EXPONENTS, "asinh": REALS,
    "acosh": [1 + 2 ** -52, 2.5, 1e308], "atanh": SINES, "exp": EXPONENTS + [-740.0],
    "expm1": EXPONENTS, "log": POSITIVES, "log1p": POSITIVES + [-0.999], "log2": POSITIVES,
    "log10": POSITIVES, "pow": [(1 + 2 ** -52, 3e18), (-1.7, 31.0), (5e-324, 0.3), (1.4, -2150.5)],
    "cbrt": REALS, "hypot": [(5e-324, 1e-323), (0.3, -7.0), (1e308, 1e308)],
    "hypot3": [(1e-200, 2e-200, -3e-201), (1.0, 1e-9, 5.0)],
    "remainder": [(1e308, 0.1), (7.5, 2.0)],
}
OTHER_NAMES = {
    "log2": lambda x: mpmath.log(x, 2),
    "pow": mpmath.power,
    "cbrt": lambda x: mpmath.sign(x) * mpmath.cbrt(abs(x)),
    "hypot3": lambda *sides: mpmath.norm(sides),
    "remainder": mpmath.fmod,
}

rows = []
for name, cases in CASES.items():
    for case in cases:
        args = list(case) if isinstance(case, tuple) else [case]
        function = OTHER_NAMES.get(name) or getattr(mpmath, name)
        fraction, exponent = mpmath.frexp(function(*map(mpf, args)))
        rows.append([name, args, str(int(fraction * 2 ** 100)), exponent - 100])
FIXTURE.write_text(json.dumps(rows))
