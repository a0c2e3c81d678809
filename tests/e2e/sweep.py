"""Prints, for each projected EPSG code, where PROJ puts the middle of its area of use.

A line has the code, latitude, longitude, east, north, metres per unit, and 1 for a ballpark
datum shift, else 0. East and north are nan where PROJ has no answer.
"""

import math
import os
from functools import cache
from multiprocessing import get_context

from pyproj import CRS, Transformer
from pyproj.database import get_codes
from pyproj.exceptions import ProjError

SHARED_DATUMS = ("NAD", "ETRS89", "GDA", "Pulkovo", "JGD", "SIRGAS", "ED50", "WGS")


def middle(crs: CRS) -> tuple[float, float]:
    if crs.area_of_use is None or crs.area_of_use.west < -180:
        # A few deprecated codes have no area: take the equator on their central meridian.
        parameters = crs.coordinate_operation.params if crs.coordinate_operation else []
        meridians = (float(p.value) for p in parameters if p.name.startswith("Longitude"))
        return 0, next(meridians, 0)
    west, south, east, north = crs.area_of_use.bounds
    lon = (west + east + 360 * (east < west)) / 2
    return (south + north) / 2, lon - 360 * (lon > 180)


def east_and_north(crs: CRS, x: float, y: float) -> tuple[float, float]:
    """always_xy leaves westings and southings as they are."""
    first, second = (axis.direction for axis in crs.axis_info[:2])
    if second == "west":
        first, second, x, y = second, first, y, x
    if first == "west":
        return -x, -y if second == "south" else y
    return x, y


@cache
def shift_to(base: str) -> Transformer:
    return Transformer.from_crs(4326, base, always_xy=True)


def route(crs: CRS) -> list[Transformer]:
    """The steps from WGS84. Only the first can shift the datum.

    Listing a datum's shifts is slow, so the datums that most codes share do it once.
    """
    base = crs.geodetic_crs
    if base and base.name.startswith(SHARED_DATUMS) and not crs.is_deprecated:
        return [shift_to(base.to_wkt()), Transformer.from_crs(base, crs, always_xy=True)]
    return [Transformer.from_crs(4326, crs, always_xy=True)]


def line(code: str) -> str:
    crs = CRS.from_epsg(code)
    lat, lon = middle(crs)
    try:
        steps, x, y = route(crs), lon, lat
        for step in steps:
            x, y = step.transform(x, y, errcheck=True)
        x, y = east_and_north(crs, x, y)
        used = steps[0]
        if not used.definition.startswith("proj="):
            used = used.get_last_used_operation()
        is_ballpark = "ballpark" in used.description.lower()
    except ProjError:
        x, y, is_ballpark = math.nan, math.nan, False
    unit = crs.axis_info[0].unit_conversion_factor
    return f"{code} {lat} {lon} {x} {y} {unit} {int(is_ballpark)}"


if __name__ == "__main__":
    codes = sorted(set(get_codes("EPSG", "PROJECTED_CRS", allow_deprecated=True)), key=int)
    os.environ["PROJ_NETWORK"] = "OFF"
    # A forked process would share the connection to PROJ's database.
    with get_context("spawn").Pool() as pool:
        print("\n".join(pool.map(line, codes, 50)))
