"""Builds axes.bin: the EPSG codes whose first axis points north.

WMS 1.3.0 and WMTS give coordinates in each system's own axis order, so mapglass needs this list.
"""

from pathlib import Path

from pyproj import CRS
from pyproj.database import query_crs_info
from pyproj.enums import PJType


def is_north_first(code: int) -> bool:
    first, second = CRS.from_epsg(code).axis_info[:2]
    # In a polar system both axes point the same way, so only their names tell them apart.
    if first.direction == second.direction:
        return bool(first.name.startswith("Northing"))
    return first.direction == "north" and second.direction == "east"


def build(_downloads: Path) -> bytes:
    """One line for each run of north-first codes, with its first and last code.

    Only an existing code with another axis order ends a run. Unused numbers do not.
    """
    kinds = [PJType.PROJECTED_CRS, PJType.GEOGRAPHIC_2D_CRS]
    codes = sorted(int(info.code) for info in query_crs_info("EPSG", kinds, allow_deprecated=True))
    runs: list[list[int]] = []
    is_in_run = False
    for code in codes:
        if is_north_first(code) and is_in_run:
            runs[-1][1] = code
        elif is_north_first(code):
            runs.append([code, code])
        is_in_run = is_north_first(code)
    return "".join(f"{first} {last}\n" for first, last in runs).encode()
