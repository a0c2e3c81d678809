"""Builds zones.bin: the time zones of Timezone Boundary Builder, simplified.

They derive from OpenStreetMap and are under the ODbL, so no other outlines are mixed into this file.
"""

from collections import defaultdict
from itertools import starmap
from pathlib import Path

import numpy as np
import partition
import shapely
import shapes
from packages import from_pypi
from packing import archive, lines
from shapely.geometry import Polygon
from shapely.geometry.base import BaseGeometry
from simplifying import Area, Detail, simplified
from timezonefinder import TimezoneFinder

BORDER = Detail(tolerance_m=300, grid_steps=4)
# The line between territorial waters and the high seas.
SEA_LIMIT = Detail(tolerance_m=2000, grid_steps=32)
# A narrower overlap comes from simplifying the outlines.
MIN_OVERLAP_DEGREES = 0.01
TZDATA = "2026.6"
# These zones reach into another country, so they do not tell which country a place is in.
SHARED_ZONES = {"Asia/Bangkok", "Asia/Gaza", "Asia/Hebron", "Asia/Jerusalem", "Europe/Belgrade"}
# The zones of the high seas, from west to east. Their names have the sign of the offset reversed.
SEA_ZONES = [f"Etc/GMT{-hours:+}" if hours else "Etc/GMT" for hours in range(-12, 13)]


def country_codes(downloads: Path) -> dict[str, str]:
    """The country of each zone, from the time zone database."""
    table = from_pypi(downloads, "tzdata", TZDATA, "tzdata/zoneinfo/zone.tab").decode()
    rows = (line.split("\t") for line in table.splitlines() if not line.startswith("#"))
    return {row[2]: row[0] for row in rows if row[2] not in SHARED_ZONES}


def overlaps(areas: list[Area]) -> dict[tuple[int, int], list[BaseGeometry]]:
    """The places where two zones are in use, by their labels. The areas come smallest first.

    The more local zone comes first, as Asia/Urumqi does before Asia/Shanghai.
    """
    found = defaultdict(list)
    polygons = [polygon for _, polygon in areas]
    for small, large in sorted(shapely.STRtree(polygons).query(polygons, "intersects").T.tolist()):
        if small < large and areas[small][0] != areas[large][0]:
            for part in shapes.polygons(polygons[small].intersection(polygons[large])):
                if not part.buffer(-MIN_OVERLAP_DEGREES / 2).is_empty:
                    found[areas[small][0], areas[large][0]].append(part)
    return found


def build(downloads: Path) -> bytes:
    """The contents of zones.bin."""
    finder = TimezoneFinder(in_memory=True)
    # The zones of the high seas follow from the longitude, and need no outlines.
    names = sorted(name for name in finder.timezone_names if name not in SEA_ZONES)
    areas: list[Area] = []
    for label, name in enumerate(names, 1):
        for polygon in finder.get_geometry(tz_name=name, coords_as_pairs=False):
            shell, *holes = (np.transpose(ring) for ring in polygon)
            areas.append((label, Polygon(shell, holes)))
    areas.sort(key=lambda area: area[1].area)
    simple = simplified(areas, lambda _, other: BORDER if other else SEA_LIMIT)
    codes = country_codes(downloads)
    listed = [f"{name}\t{codes.get(name, '')}\t" for name in names]
    shared: list[Area] = []
    for (local, wider), parts in overlaps(simple).items():
        listed.append(f"{names[local - 1]}\t\t{names[wider - 1]}")
        shared += [(len(listed), part) for part in parts]
    listed += [f"{name}\t\t" for name in SEA_ZONES]
    blocks = partition.arcs_by_block(partition.labelled_faces(shared + simple))
    return archive([[lines(listed)], *starmap(partition.block_columns, enumerate(blocks))])
