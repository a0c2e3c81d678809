"""Builds systems.bin: PROJ's definition of each EPSG system, with its title, area and shift."""

import os
import re
import warnings
from multiprocessing import get_context
from pathlib import Path

import shifts
from packing import archive, lines
from pyproj import CRS
from pyproj.database import query_crs_info
from pyproj.enums import PJType
from pyproj.exceptions import CRSError

PAGE_SIZE = 640

# The projections that EPSG uses and that the proj4rs crate implements.
SUPPORTED = re.compile(
    r"proj=(aea|aeqd|cass|cea|eqc|eqdc|eqearth|krovak|laea|lcc|longlat|merc|omerc|ortho|poly"
    r"|somerc|stere|sterea|tmerc|utm)( |$)"
)

# Parameters to drop: defaults, axis directions (mapglass always uses east and north), and the datum
# shift, which shifts.py adds back.
NEEDLESS = re.compile(r"no_defs|type=crs|wktext|units=m|[xy]_0=0|axis=.*|towgs84=.*")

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


def definition(crs: CRS) -> str:
    """The PROJ string without plus signs, or "proj=" and the method's name if PROJ has none."""
    method = crs.coordinate_operation.method_name if crs.coordinate_operation else ""
    try:
        with warnings.catch_warnings(action="ignore"):
            words = crs.to_proj4().replace("+", "").split()
    except CRSError:
        words = []
    if not words:
        return "proj=" + re.sub(r"\W+", "_", method).strip("_")
    text = " ".join(word for word in words if not NEEDLESS.fullmatch(word))
    return text.replace("datum=NAD27", "ellps=clrk66")


def search_rank(code: str, crs: CRS, text: str) -> str:
    """How high the system ranks when the user searches for one."""
    if crs.is_deprecated:
        return "deprecated"
    if COMMON_CODES.fullmatch(code) or COMMON_TITLES.fullmatch(crs.name):
        return "common"
    return "modern" if re.search("=(WGS84|NAD83|GRS80)", text) else "old"


def record(code: str) -> str:
    """The system's line in systems.bin."""
    crs = CRS.from_epsg(code)
    text = definition(crs)
    if not SUPPORTED.match(text):
        return f"{code}\t\t\trefused\t\t{text.split()[0]}"
    area = ""
    validity = "unchecked"
    # pyproj gives -1000 for the edges of an area that EPSG leaves undefined.
    if crs.area_of_use and crs.area_of_use.west >= -180:
        area = shifts.format_numbers(crs.area_of_use.bounds)
        text, validity = shifts.with_shift(crs, crs.area_of_use.bounds, text)
    return "\t".join([code, crs.name, area, search_rank(code, crs, text), validity, text])


def build(_downloads: Path) -> bytes:
    kinds = [PJType.PROJECTED_CRS, PJType.GEOGRAPHIC_2D_CRS]
    found = query_crs_info("EPSG", kinds, allow_deprecated=True)
    codes = sorted({info.code for info in found}, key=int)
    os.environ["PROJ_NETWORK"] = "OFF"
    # A forked process would share the connection to PROJ's database.
    with get_context("spawn").Pool() as pool:
        records = pool.map(record, codes, 50)
    starts = range(0, len(codes), PAGE_SIZE)
    index = lines(codes[start : start + PAGE_SIZE][-1] for start in starts)
    return archive([[index], *([lines(records[s : s + PAGE_SIZE])] for s in starts)])
