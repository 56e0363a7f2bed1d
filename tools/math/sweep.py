"""Searches for each function's worst error, against the C library's long double. Needs NumPy.

    python3 tools/math/sweep.py COUNT [FUNCTION ...]

Prints lines for test/compiler/math/worst-cases.ts, where the tests measure them again exactly.
"""

import subprocess
import sys
from pathlib import Path

import numpy as np

ORACLES = {
    "sin": np.sin, "cos": np.cos, "tan": np.tan, "asin": np.arcsin, "acos": np.arccos,
    "atan": np.arctan, "atan2": np.arctan2, "sinh": np.sinh, "cosh": np.cosh, "tanh": np.tanh,
    "asinh": np.arcsinh, "acosh": np.arccosh, "atanh": np.arctanh, "exp": np.exp,
    "expm1": np.expm1, "log": np.log, "log1p": np.log1p, "log2": np.log2, "log10": np.log10,
    # C defines 1^NaN and 1^Infinity as 1, and ECMAScript as NaN.
    "pow": lambda x, y: np.where((abs(x) == 1) & ~np.isfinite(y), np.nan, np.power(x, y)),
    "cbrt": np.cbrt, "hypot": np.hypot, "hypot3": lambda x, y, z: np.hypot(np.hypot(x, y), z),
    "remainder": np.fmod,
}
ARITY = {"atan2": 2, "pow": 2, "hypot": 2, "hypot3": 3, "remainder": 2}


def errors_in_ulp(results, exact):
    top = np.ldexp(np.longdouble(1), 1024)
    results, exact = np.clip(results, -top, top), np.clip(exact, -top, top)
    exponent = np.where(exact == 0, -1074, np.clip(np.frexp(exact)[1] - 53, -1074, 971))
    errors = np.ldexp(abs(results - exact), -exponent).astype(float)
    errors[np.isnan(errors)] = np.inf
    errors[np.isnan(results) & np.isnan(exact)] = 0
    return errors


def sweep(name, count):
    width = ARITY.get(name, 1) + 1
    command = ["node", "--import", "tsx", Path(__file__).with_suffix(".ts"), name, count]
    worst, where = -1, None
    with subprocess.Popen(command, stdout=subprocess.PIPE) as node:
        while chunk := node.stdout.read(8 * width * 100_000):
            rows = np.frombuffer(chunk).reshape(-1, width)
            *args, results = rows.astype(np.longdouble).T
            errors = errors_in_ulp(results, ORACLES[name](*args))
            if errors.max() > worst:
                worst, where = errors.max(), rows[errors.argmax(), :-1].tolist()
    if node.returncode:
        sys.exit(f"sweep.ts failed for {name}")
    print(f"  {name}: [{where}], // {worst:.3f}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    if np.finfo(np.longdouble).nmant < 63:
        sys.exit("This platform's long double is too short to serve as an oracle.")
    np.seterr(all="ignore")
    for function in sys.argv[2:] or ORACLES:
        sweep(function, sys.argv[1])
