"""Builds systems.bin: the coordinate systems of EPSG and Esri, with their datums and shifts."""

import math
import os
import re
from multiprocessing import get_context
from pathlib import Path

import datums
import shifts
from packing import archive, lines
from pyproj import CRS
from pyproj._crs import Param
from pyproj.database import query_crs_info
from pyproj.enums import PJType

PAGE_SIZE = 640
EARTH_RADIUS_M = 6_371_000

# These describe Web Mercator on a made-up datum, and PROJ treats them all as EPSG:3857.
WEB_MERCATOR_ALIASES = {3785, 102100, 102113, 900913}

# National, continental and world systems in everyday use. A language model chose them.
COMMON_CODES = re.compile(
    "2039|2056|2100|2154|2157|2169|2180|2193|3005|3006|3031|3035|3057|3059|3067|3301|3310|3338"
    "|3346|3347|3413|3414|3577|3763|3765|3794|3812|3826|3844|3857|3978|4326|5070|5179|5514|2326"
    "|8857|9377|9473|23700|27700|28992|31287|31370"
)
COMMON_TITLES = re.compile(
    r"(WGS 84|ETRS89|SIRGAS 2000) / UTM zone \d+[NS]|GDA2020 / MGA zone \d+"
    r"|JGD2011 / Japan Plane .*|NAD83 / (?!BLM).* \(ft(US)?\)"
)


def search_rank(code: int, crs: CRS) -> str:
    """How high the system ranks when the user searches for one."""
    assert crs.ellipsoid
    if crs.is_deprecated:
        return "deprecated"
    if COMMON_CODES.fullmatch(str(code)) or COMMON_TITLES.fullmatch(crs.name):
        return "common"
    if code > datums.LAST_SHARED_CODE:
        return "esri"
    return "modern" if crs.ellipsoid.name in ("WGS 84", "GRS 1980", "CGCS2000") else "old"


def axes_field(crs: CRS) -> str:
    """The first letters of the directions of the axes, in the system's own order."""
    first, second = crs.axis_info[:2]
    # In a polar system both axes point the same way, so only their names tell them apart.
    if first.direction == second.direction:
        return "ne" if first.name.startswith("Northing") else "en"
    return first.direction[0] + second.direction[0]


def parameter_field(parameter: Param) -> str:
    """The parameter's EPSG code or else its name, and its value in degrees or metres."""
    value = float(parameter.value) * parameter.unit_conversion_factor
    if parameter.unit_category == "angular":
        value = math.degrees(value)
    key = parameter.code if parameter.auth_name == "EPSG" else datums.normalised(parameter.name)
    return f"{key}={value + 0.0:.15g}"


def projection_field(crs: CRS) -> str:
    """The method's EPSG code or else its name, and its parameters. Empty if there is none."""
    conversion = crs.coordinate_operation
    if conversion is None:
        return ""
    has_code = conversion.method_auth_name == "EPSG"
    method = conversion.method_code if has_code else conversion.method_name.replace(" ", "_")
    return " ".join([method, *map(parameter_field, conversion.params)])


def code_of(crs: CRS) -> int:
    return int(crs.to_json_dict().get("id", {}).get("code", 0))


def datum_of(crs: CRS) -> int:
    """The code of the geographic system that stands for the datum, or 0 if there is none."""
    assert crs.geodetic_crs and crs.datum
    # Some of Esri's systems give their base only in words.
    by_name = datums.main_codes_by_name().get(
        (datums.normalised(crs.datum.name), shifts.ellipsoid_field(crs)), 0
    )
    return datums.main_codes().get(code_of(crs.geodetic_crs), by_name)


def record(name: str) -> list[str]:
    """The fields of a system's line, which data/README.md lists."""
    authority, _, digits = name.partition(":")
    code = int(digits)
    crs = CRS(name)
    if code in WEB_MERCATOR_ALIASES:
        return [digits, "=3857"]
    if crs.is_compound:
        return [digits, f"={code_of(crs.sub_crs_list[0])}"]
    if crs.is_geocentric:
        return [digits, "geocentric"]
    assert crs.ellipsoid
    if abs(crs.ellipsoid.semi_major_metre - EARTH_RADIUS_M) > EARTH_RADIUS_M / 100:
        return [digits, "planet"]
    # A system with a datum that no other has stands for that datum itself.
    datum = datum_of(crs) or code
    if crs.is_geographic and len(crs.axis_info) == 3 and datum != code:
        return [digits, f"={datum}"]
    area = ""
    # pyproj gives -1000 for the edges of an area that EPSG leaves undefined.
    if crs.area_of_use and crs.area_of_use.west >= -180:
        area = shifts.format_numbers(crs.area_of_use.bounds)
    table = "projected_crs" if crs.is_projected else "geodetic_crs"
    esri_names = {*map(datums.normalised, datums.aliases(table, authority, code, "ESRI%"))}
    unit = crs.axis_info[0].unit_conversion_factor
    conversion = crs.coordinate_operation.to_json_dict() if crs.coordinate_operation else {}
    conversion_id = conversion.get("id", {})
    return [
        digits,
        crs.name,
        " ".join(sorted(esri_names - {datums.normalised(crs.name)})),
        area,
        search_rank(code, crs),
        str(conversion_id["code"]) if conversion_id.get("authority") == "EPSG" else "",
        str(datum),
        axes_field(crs),
        f"{math.degrees(unit):.10g}" if crs.is_geographic else f"{unit:.15g}",
        projection_field(crs),
    ]


def without_repeats(records: list[list[str]]) -> list[list[str]]:
    """Makes each withdrawn Esri code an alias of the EPSG system with the same definition."""
    first_codes: dict[tuple[str, ...], str] = {}
    found = []
    for fields in records:
        is_full = len(fields) > 2
        definition = tuple(fields[6:])
        is_esri = int(fields[0]) > datums.LAST_SHARED_CODE
        if is_full and is_esri and fields[4] == "deprecated" and definition in first_codes:
            found.append([fields[0], f"={first_codes[definition]}"])
            continue
        if is_full and fields[4] != "deprecated":
            first_codes.setdefault(definition, fields[0])
        found.append(fields)
    return found


def own_datum_lines(records: list[list[str]]) -> list[str]:
    """The lines for the datums of projected systems that have no geographic system in the table."""
    codes = [fields[0] for fields in records if fields[6:7] == fields[:1] and fields[9]]
    return [datums.datum_line(CRS(f"ESRI:{code}"), int(code), None, []) for code in codes]


def system_names() -> list[str]:
    """Names such as "EPSG:2000", in the order of their codes."""
    kinds = [PJType.PROJECTED_CRS, PJType.GEODETIC_CRS, PJType.COMPOUND_CRS]
    names = {}
    for authority in ("ESRI", "EPSG"):
        for info in query_crs_info(authority, kinds, allow_deprecated=True):
            if authority == "EPSG" or int(info.code) > datums.LAST_SHARED_CODE:
                names[int(info.code)] = f"{authority}:{info.code}"
    return [names[code] for code in sorted(names)]


def build(_downloads: Path) -> bytes:
    os.environ["PROJ_NETWORK"] = "OFF"
    main_systems = ["{}:{}".format(*found[0]) for found in datums.geographic_systems().values()]
    # A forked process would share the connection to PROJ's database.
    with get_context("spawn").Pool() as pool:
        records = without_repeats(pool.map(record, system_names(), 50))
        shift_lines = [
            line for found in pool.map(shifts.shift_lines, main_systems) for line in found
        ]
    pages = [records[start : start + PAGE_SIZE] for start in range(0, len(records), PAGE_SIZE)]
    blocks = [
        [page[-1][0] for page in pages],
        datums.datum_lines() + own_datum_lines(records),
        shift_lines,
        datums.part_lines(),
        *(["\t".join(fields) for fields in page] for page in pages),
    ]
    return archive([[lines(block)] for block in blocks])
