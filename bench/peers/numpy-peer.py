"""Times NumPy and xarray for bench/array/section.ts.

Its argument is a folder of .npy files, which become variables. Each line of its input is a request
in JSON: an expression, and either how often to time it or where to save its value.
"""

import json
import pathlib
import sys
import time

import numpy as np
import xarray as xr

names = {path.stem: np.load(path) for path in pathlib.Path(sys.argv[1]).glob("*.npy")}
seasons = ("time", names["seasons"])
names["data"] = xr.DataArray(names["cube"], dims=("time", "lat", "lon"), coords={"season": seasons})
names.update(np=np, xr=xr)

for line in sys.stdin:
    request = json.loads(line)
    code = compile(request["code"], "request", "eval")
    with xr.set_options(use_bottleneck=request.get("bottleneck", True)):
        start = time.perf_counter()
        for _ in range(request.get("repeats", 0)):
            eval(code, names)
        answer = time.perf_counter() - start
        if "save" in request:
            np.save(request["save"], np.asarray(eval(code, names)))
        elif "repeats" not in request:
            answer = eval(code, names)
    # OpenBLAS's threads spin on after a product, and would take a core from the next contender.
    if "dot" in request["code"]:
        time.sleep(0.15)
    print(json.dumps(answer), flush=True)
