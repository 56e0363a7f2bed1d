"""Answers the tests' questions with PROJ: a JSON list of requests in, a list of answers out."""

import json
import math
import sys
import warnings

import pyproj
from pyproj import CRS, Proj, Transformer

warnings.simplefilter("ignore")


def clean(columns):
    return [[value if math.isfinite(value) else None for value in column] for column in columns]


def both_ways(transformer, x, y):
    there = transformer.transform(x, y)
    return {"forward": clean(there), "inverse": clean(transformer.transform(*there, direction="INVERSE"))}


def project(definition, x, y):
    """A PROJ string as an operation, from degrees east of Greenwich."""
    return both_ways(Transformer.from_pipeline(definition), x, y)


def transform(source, target, x, y):
    return both_ways(Transformer.from_crs(source, target, always_xy=True), x, y)


def points_in(crs, fractions):
    west, south, east, north = crs.area_of_use.bounds
    if west < -180:  # A few deprecated zones have no area.
        middle = next(p.value for p in crs.coordinate_operation.params if p.code == "8802")
        west, south, east, north = middle - 3, -60, middle + 3, 60
    width = east - west + (360 if east < west else 0)
    x = [(west + u * width + 180) % 360 - 180 for u, _ in fractions]
    return x, [south + v * (north - south) for _, v in fractions]


def on_own_datum(crs, x, y):
    base = crs.geodetic_crs
    meridian = math.degrees(base.prime_meridian.longitude * base.prime_meridian.unit_conversion_factor)
    unit = math.degrees(base.axis_info[0].unit_conversion_factor)
    transformer = Transformer.from_crs(base, crs, always_xy=True)
    return clean(transformer.transform([(u - meridian) / unit for u in x], [v / unit for v in y]))


def system(code, fractions, dialects=()):
    """Points of a system's area, their images, and each of its WKTs with PROJ's reading of that."""
    crs = CRS.from_epsg(code)
    x, y = points_in(crs, fractions)
    answer = {"x": x, "y": y, "forward": on_own_datum(crs, x, y), "texts": []}
    for dialect in dialects:
        try:
            text = crs.to_wkt(dialect)
        except pyproj.exceptions.CRSError:
            continue
        if text:
            answer["texts"].append({"text": text, "forward": on_own_datum(CRS(text), x, y)})
    return answer


def factors(definition, x, y):
    found = Proj(definition).get_factors(x, y)
    return {name: list(values) for name, values in found._asdict().items()}


def codes():
    """Each projected system of EPSG."""
    return sorted(map(int, pyproj.get_codes("EPSG", "PROJECTED_CRS", allow_deprecated=True)))


def wkt(definition, dialect):
    return CRS(definition).to_wkt(dialect)


def answer(kind, *args):
    try:
        return globals()[kind](*args)
    except (pyproj.exceptions.ProjError, AttributeError) as error:
        return {"error": str(error)}


json.dump([answer(*request) for request in json.load(sys.stdin)], sys.stdout)
