"""The one datum shift that stands in for PROJ's choice, and where it can be trusted."""

import sqlite3
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from pyproj import CRS, Transformer, datadir
from pyproj.exceptions import ProjError

Box = tuple[float, float, float, float]
Numbers = NDArray[np.float64]

CELLS = 7
# A metre short of the promised 5, for what lies between the samples.
TOLERANCE_M = 4.0


def written(numbers: Iterable[float]) -> str:
    return ",".join(f"{round(n, 6) + 0.0:.10g}" for n in numbers)


def spread(box: Box, fractions: Numbers) -> tuple[Numbers, Numbers]:
    """The longitudes and latitudes of a lattice over a box."""
    west, south, east, north = box
    lons = west + fractions * (east - west + 360 * (east < west))
    lon, lat = np.meshgrid(lons, south + fractions * (north - south))
    return np.where(lon > 180, lon - 360, lon), lat


@cache
def gridded_systems() -> set[str]:
    """The names of the geographic systems that have a grid to another."""
    query = """SELECT name FROM geodetic_crs WHERE auth_name = 'EPSG' AND code IN
        (SELECT source_crs_code FROM grid_transformation WHERE method_name NOT LIKE '%3D%')"""
    database = sqlite3.connect(Path(datadir.get_data_dir()) / "proj.db")
    return {name for (name,) in database.execute(query)}


def helmert(pipeline: str) -> Numbers:
    """The +towgs84 that undoes the shifts of a pipeline; they are small enough to add up."""
    total = np.zeros(7)
    for step in pipeline.split(" step "):
        keys = dict(word.partition("=")[::2] for word in step.split())
        if keys.get("proj") not in ("helmert", "molobadekas"):
            continue
        values = np.array([float(keys.get(k, 0)) for k in ("x", "y", "z", "rx", "ry", "rz", "s")])
        if keys.get("convention") == "coordinate_frame":
            values[3:6] *= -1
        pivot = np.array([float(keys.get(k, 0)) for k in ("px", "py", "pz")])
        turn = np.radians(values[3:6] / 3600)
        values[:3] -= np.cross(turn, pivot) + pivot * values[6] / 1e6
        total += values if "inv" in keys else -values
    return total


def misses(crs: CRS, proj: Transformer, text: str, lon: Numbers, lat: Numbers) -> Numbers:
    """How many metres the definition is from PROJ at each position."""
    ours = Transformer.from_pipeline(
        "proj=pipeline step proj=unitconvert xy_in=deg xy_out=rad step " + text
    )
    mine, theirs = np.array(ours.transform(lon, lat)), np.array(proj.transform(lon, lat))
    unit = crs.axis_info[0].unit_conversion_factor
    if crs.is_geographic:
        turn = np.radians(mine) - theirs * unit
        return np.asarray(np.hypot(np.sin(turn[0]) * np.cos(np.radians(lat)), turn[1]) * 6.4e6)
    directions = [axis.direction for axis in crs.axis_info[:2]]
    if "west" in directions:
        theirs = theirs[::-1] if directions[1] == "west" else theirs
        theirs = np.array([-theirs[0], -theirs[1] if "south" in directions else theirs[1]])
    return np.asarray(np.hypot(*(mine - theirs)) * unit)


def with_shift(crs: CRS, area: Box, text: str) -> tuple[str, str]:
    """The definition with the shift that PROJ picks in mid-area, and the trust field."""
    lon, lat = spread(area, np.array([0.5]))
    try:
        proj = Transformer.from_crs(4326, crs, always_xy=True)
        proj.transform(lon, lat, errcheck=True)
        used = proj if proj.definition.startswith("proj=") else proj.get_last_used_operation()
    except ProjError:
        return text, "unchecked"
    shift = helmert(used.definition)
    is_shifted = "proj=cart" in used.definition
    if is_shifted:
        text = text.replace("datum=NAD83", "ellps=GRS80")
        text += " towgs84=" + written(shift if shift[3:].any() else shift[:3])
    base = crs.geodetic_crs.name if crs.geodetic_crs else ""
    is_rough = not 0 <= used.accuracy <= 5
    if base.startswith("NAD27") or (is_rough and base in gridded_systems()):
        return text, "grid"
    if "allpark" in used.description:
        return text, "ballpark"
    with np.errstate(invalid="ignore"):
        if not misses(crs, proj, text, lon, lat).max() < TOLERANCE_M:
            return text, "unchecked"
        box = used.area_of_use.bounds if is_shifted and used.area_of_use else area
        lattice = spread(box, np.linspace(0.0001, 0.9999, 4 * CELLS + 1))
        wrong = misses(crs, proj, text, *lattice) > TOLERANCE_M
    cells = sum(
        1 << (row * CELLS + column)
        for row, column in np.ndindex(CELLS, CELLS)
        if wrong[4 * row : 4 * row + 5, 4 * column : 4 * column + 5].any()
    )
    # Away from its shifts PROJ applies none, which is what an unshifted system does too.
    is_local = cells or np.abs(shift).max() > 2 or (is_shifted and "=GRS80" not in text)
    return text, f"{written(box)} {cells:x}" if is_local else ""
