"""Prints the expected values for sweep.rs: PROJ's x and y for every projected EPSG code.

Each system is tested in the middle of its area of use. A line has the code, the latitude, the
longitude, the easting, the northing, the metres per unit, and 1 if PROJ used a ballpark datum shift
or else 0. The easting and northing are nan where PROJ has no answer.
"""

import math
import os
from functools import cache
from multiprocessing import get_context

from pyproj import CRS, Transformer
from pyproj.database import get_codes
from pyproj.exceptions import ProjError

# The datums that many codes share, by how their names start.
SHARED_DATUMS = ("NAD", "ETRS89", "GDA", "Pulkovo", "JGD", "SIRGAS", "ED50", "WGS")


def middle(crs: CRS) -> tuple[float, float]:
    """The latitude and longitude of the middle of the area of use, which may cross 180°."""
    if crs.area_of_use is None or crs.area_of_use.west < -180:
        # A few deprecated codes have no area: take the equator on their central meridian.
        parameters = crs.coordinate_operation.params if crs.coordinate_operation else []
        meridians = (float(p.value) for p in parameters if p.name.startswith("Longitude"))
        return 0, next(meridians, 0)
    west, south, east, north = crs.area_of_use.bounds
    lon = (west + east + 360 * (east < west)) / 2
    return (south + north) / 2, lon - 360 * (lon > 180)


def east_and_north(crs: CRS, x: float, y: float) -> tuple[float, float]:
    """Converts westings and southings, which always_xy leaves as they are, to east and north."""
    first, second = (axis.direction for axis in crs.axis_info[:2])
    if second == "west":
        first, second, x, y = second, first, y, x
    if first == "west":
        return -x, -y if second == "south" else y
    return x, y


@cache
def shift_to(base: str) -> Transformer:
    """The transformation from WGS 84 to a geographic system, given as WKT."""
    return Transformer.from_crs(4326, base, always_xy=True)


def route(crs: CRS) -> list[Transformer]:
    """The transformations from WGS 84 to `crs`. Only the first can shift the datum.

    Finding a datum's shifts is slow, so for the most common datums that step is cached.
    """
    base = crs.geodetic_crs
    if base and base.name.startswith(SHARED_DATUMS) and not crs.is_deprecated:
        return [shift_to(base.to_wkt()), Transformer.from_crs(base, crs, always_xy=True)]
    return [Transformer.from_crs(4326, crs, always_xy=True)]


def line(code: str) -> str:
    crs = CRS.from_epsg(code)
    lat, lon = middle(crs)
    try:
        steps = route(crs)
        x, y = lon, lat
        for step in steps:
            x, y = step.transform(x, y, errcheck=True)
        x, y = east_and_north(crs, x, y)
        used = steps[0]
        if not used.definition.startswith("proj="):
            used = used.get_last_used_operation()
        is_ballpark = "ballpark" in used.description.lower()
    except ProjError:
        x = y = math.nan
        is_ballpark = False
    unit = crs.axis_info[0].unit_conversion_factor
    return f"{code} {lat} {lon} {x} {y} {unit} {int(is_ballpark)}"


if __name__ == "__main__":
    codes = sorted(set(get_codes("EPSG", "PROJECTED_CRS", allow_deprecated=True)), key=int)
    os.environ["PROJ_NETWORK"] = "OFF"
    # A forked process would share the connection to PROJ's database.
    with get_context("spawn").Pool() as pool:
        print("\n".join(pool.map(line, codes, 50)))
