"""Writes the EPSG tables of kernels/projections/definitions/tables from PROJ's copy of the dataset.

Needs Debian's python3-pyproj. From the repository's root: /usr/bin/python3 tools/epsg/generate.py
"""

import math
import re
import sqlite3
import warnings
from pathlib import Path

import pyproj

warnings.simplefilter("ignore")
OUT = Path("kernels/projections/definitions/tables")
db = sqlite3.connect(f"file:{pyproj.datadir.get_data_dir()}/proj.db?mode=ro", uri=True)
META = dict(db.execute("select key, value from metadata"))
ARC_SECOND = math.pi / 648000

# Methods that PROJ writes as another one, which is not the same: it drops Belgium's rotation.
MISWRITTEN = {9803}
WEB_MERCATOR = {1024, 9841}
NOT_IMPLEMENTED = {"labrd"}
COORDINATE_FRAME = {1032, 1056, 9607, 9636}
TIME_SPECIFIC = {1065, 1066}


def rows(table, columns, where="1"):
    return db.execute(
        f"select {columns} from {table} where auth_name = 'EPSG' and {where} order by code + 0"
    ).fetchall()


def number(value):
    return f"{value:.12g}"


FACTORS = dict(rows("unit_of_measure", "code, conv_factor"))
EXTENTS = {code: box for code, *box in rows("extent", "code, west_lon, south_lat, east_lon, north_lat")}
AT_SEA = {code for (code,) in rows("extent", "code", "name like '%- offshore%'")}
AREAS = {}
OFFSHORE = set()
for table, code, extent in db.execute(
    "select object_table_name, object_code, extent_code from usage"
    " where object_auth_name = 'EPSG' and extent_auth_name = 'EPSG' order by code + 0"
):
    AREAS.setdefault((table, code), EXTENTS[extent])
    if extent in AT_SEA:
        OFFSHORE.add((table, code))


def area(table, code):
    box = AREAS.get((table, code))
    return " ".join(map(number, box)) if box and None not in box else "-180 -90 180 90"


def datums_of_systems():
    """Datums that differ only in their prime meridian are one, as Granum counts from Greenwich."""
    own = dict(rows("geodetic_crs", "code, datum_code"))
    merged = {}
    for source, target, name in rows(
        "other_transformation", "source_crs_code, target_crs_code, name", "method_code = 9601"
    ):
        if match := re.fullmatch(r"(.+) \(\w+\) to (.+) \(1\)", name):
            if match[1].replace(" ", "") == match[2].replace(" ", "") or match[1] == "Bern 1898":
                merged[own[source]] = own[target]
    return {crs: merged.get(datum, datum) for crs, datum in own.items()}, merged


DATUM_OF, MERGED = datums_of_systems()


def proj_string(code):
    try:
        crs = pyproj.CRS.from_epsg(code)
        text = crs.to_proj4() or ""
    except pyproj.exceptions.CRSError:
        return ""
    # PROJ leaves the axes out of some strings, though its transformations follow them.
    axes = "".join(axis.direction[0] for axis in crs.axis_info[:2])
    if text and axes in ("sw", "ws", "nw") and "+axis" not in text:
        text += f" +axis={axes}u"
    unneeded = r" \+(no_defs|type=crs|units=m|vunits=\S+|[xy]_0=0|lon_0=0|towgs84=\S+)(?= |$)"
    return re.sub(unneeded, "", text).replace("+", "").removeprefix("proj=")


def systems():
    methods = {code: rest for code, *rest in rows("conversion", "code, method_code, method_name")}
    for code, kind in rows("geodetic_crs", "code, type"):
        if kind == "geocentric":
            yield f"{code}|!is geocentric"
        else:
            yield f"{code}|{proj_string(code)}|{DATUM_OF[code]}|{area('geodetic_crs', code)}"
    for code, base, conversion in rows("projected_crs", "code, geodetic_crs_code, conversion_code"):
        method, name = methods[conversion]
        text = "webmerc datum=WGS84" if method in WEB_MERCATOR else proj_string(code)
        if not text or method in MISWRITTEN or text.split()[0] in NOT_IMPLEMENTED:
            yield f'{code}|!uses the method "{name}", which Granum does not have in this form'
        else:
            yield f"{code}|{text}|{DATUM_OF[base]}|{area('projected_crs', code)}"
    for code, horizontal in rows("compound_crs", "code, horiz_crs_code"):
        yield f"{code}|={horizontal}"
    for (code,) in rows("vertical_crs", "code"):
        yield f"{code}|!is vertical"


def datums():
    figures = {}
    for code, a, unit, rf, b in rows(
        "ellipsoid", "code, semi_major_axis, uom_code, inv_flattening, semi_minor_axis"
    ):
        figures[code] = f"{a * FACTORS[unit]!r} {(1 / rf if rf else (a - b) / a)!r}"
    names = {code: [name] for code, name in rows("geodetic_datum", "code, name")}
    for code, alias in db.execute(
        "select code, alt_name from alias_name where table_name = 'geodetic_datum' and auth_name = 'EPSG'"
    ):
        if alias not in names[code] and alias.isascii():
            names[code].append(alias)
    for code, ellipsoid in rows("geodetic_datum", "code, ellipsoid_code"):
        yield f"{code}|{MERGED.get(code, code)}|{figures[ellipsoid]}|{'|'.join(names[code])}"


def shifts():
    superseded = {
        code
        for (code,) in db.execute(
            "select superseded_code from supersession where same_source_target_crs"
            " and superseded_table_name = 'helmert_transformation'"
            " and replacement_table_name = 'helmert_transformation' and superseded_auth_name = 'EPSG'"
        )
    }
    columns = (
        "code, name, method_code, source_crs_code, target_crs_code, accuracy, tx, ty, tz,"
        " translation_uom_code, rx, ry, rz, rotation_uom_code, scale_difference,"
        " scale_difference_uom_code, px, py, pz"
    )
    found = rows("helmert_transformation", columns, "not deprecated")
    # Among equals, PROJ takes the shift with the last name, and so does the reader of this table.
    found.sort(key=lambda row: (-len(row[1]), row[1]), reverse=True)
    plane = {code for (code,) in rows("geodetic_crs", "code", "type = 'geographic 2D'")}
    has_plane = {frozenset((DATUM_OF[row[3]], DATUM_OF[row[4]])) for row in found if row[3] in plane}
    for code, _, method, source, target, accuracy, *p in found:
        pair = frozenset((DATUM_OF[source], DATUM_OF[target]))
        if code in superseded or method in TIME_SPECIFIC or len(pair) == 1:
            continue
        if source not in plane and pair in has_plane:
            continue
        values = [t * FACTORS[p[3]] for t in p[0:3]]
        if p[7]:
            sign = -1 if method in COORDINATE_FRAME else 1
            values += [sign * r * FACTORS[p[7]] / ARC_SECOND + 0 for r in p[4:7]]
            values += [p[8] * FACTORS[p[9]] * 1e6, *(x for x in p[10:13] if x is not None)]
        yield "|".join(
            [
                f"{DATUM_OF[source]} {DATUM_OF[target]}",
                number(999 if accuracy is None else accuracy),
                area("helmert_transformation", code),
                " ".join(map(number, values)),
                *(["offshore"] if ("helmert_transformation", code) in OFFSHORE else []),
            ]
        )


def grids():
    pairs = rows("grid_transformation", "source_crs_code, target_crs_code", "not deprecated")
    found = {(DATUM_OF[s], DATUM_OF[t]) for s, t in pairs if s in DATUM_OF and t in DATUM_OF}
    return (f"{source} {target}" for source, target in sorted(found) if source != target)


def write(name, *tables):
    text = (
        "// Generated by tools/epsg/generate.py. Do not edit.\n"
        f"// From the EPSG Geodetic Parameter Dataset {META['EPSG.VERSION']}, as PROJ"
        f" {META['PROJ.VERSION']} has it. The dataset is\n"
        "// owned by the IOGP, and given without warranty under https://epsg.org/terms-of-use.html.\n"
    )
    for constant, comment, lines in tables:
        body = "\n".join(lines)
        assert not re.search(r"[`\\]|\$\{", body)
        # The annotation keeps the text out of the declaration file.
        text += f"\n/** {comment} */\nexport const {constant}: string = `\n{body}\n`;\n"
    OUT.mkdir(exist_ok=True)
    (OUT / name).write_text(text)


write(
    "systems.ts",
    ("SYSTEMS", "code|PROJ string|datum|west south east north, or code|=code, or code|!problem.", systems()),
)
write(
    "datums.ts",
    ("DATUMS", "code|its code on Greenwich|semi-major axis, flattening|names.", datums()),
    ("SHIFTS", "from to|accuracy in metres|area|the values of +towgs84, and a pivot|offshore.", shifts()),
    ("GRIDS", "The pairs of datums that a grid joins.", grids()),
)
