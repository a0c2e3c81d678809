"""Picks one datum shift for each EPSG system, and finds where that shift can be trusted.

PROJ chooses among many shifts by position, but mapglass stores only one. That one is compared with
PROJ on a lattice of sample points, and the cells in which it is wrong are recorded.
"""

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

# The area is divided into CELLS × CELLS cells, each with one bit that says if the shift is wrong.
CELLS = 7
# mapglass promises 5 m. One metre is kept in reserve for the positions between the samples.
TOLERANCE_M = 4.0


def format_numbers(numbers: Iterable[float]) -> str:
    """The numbers with commas between them. Adding 0.0 turns -0.0 into 0.0."""
    return ",".join(f"{round(n, 6) + 0.0:.10g}" for n in numbers)


def sample_points(box: Box, fractions: Numbers) -> tuple[Numbers, Numbers]:
    """The longitudes and latitudes of a lattice at these fractions of a box's sides."""
    west, south, east, north = box
    lons = west + fractions * (east - west + 360 * (east < west))
    lon, lat = np.meshgrid(lons, south + fractions * (north - south))
    return np.where(lon > 180, lon - 360, lon), lat


@cache
def gridded_systems() -> set[str]:
    """The names of the geographic systems that have a datum shift based on a grid file."""
    query = """SELECT name FROM geodetic_crs WHERE auth_name = 'EPSG' AND code IN
        (SELECT source_crs_code FROM grid_transformation WHERE method_name NOT LIKE '%3D%')"""
    database = sqlite3.connect(Path(datadir.get_data_dir()) / "proj.db")
    return {name for (name,) in database.execute(query)}


def helmert(pipeline: str) -> Numbers:
    """The seven +towgs84 parameters that undo the datum shifts of a PROJ pipeline.

    The shifts are so small that several of them can be combined by adding their parameters.
    """
    total = np.zeros(7)
    for step in pipeline.split(" step "):
        keys = dict(word.partition("=")[::2] for word in step.split())
        if keys.get("proj") not in ("helmert", "molobadekas"):
            continue
        values = np.array([float(keys.get(k, 0)) for k in ("x", "y", "z", "rx", "ry", "rz", "s")])
        if keys.get("convention") == "coordinate_frame":
            values[3:6] *= -1
        # A Molodensky-Badekas shift rotates and scales about a pivot. Fold that into the
        # translation.
        pivot = np.array([float(keys.get(k, 0)) for k in ("px", "py", "pz")])
        angles = np.radians(values[3:6] / 3600)
        values[:3] -= np.cross(angles, pivot) + pivot * values[6] / 1e6
        total += values if "inv" in keys else -values
    return total


def errors_m(crs: CRS, proj: Transformer, definition: str, lon: Numbers, lat: Numbers) -> Numbers:
    """The distance in metres between the results of our definition and of PROJ, at each point."""
    ours = Transformer.from_pipeline(
        "proj=pipeline step proj=unitconvert xy_in=deg xy_out=rad step " + definition
    )
    our_points = np.array(ours.transform(lon, lat))
    proj_points = np.array(proj.transform(lon, lat))
    unit = crs.axis_info[0].unit_conversion_factor
    if crs.is_geographic:
        angles = np.radians(our_points) - proj_points * unit
        return np.asarray(np.hypot(np.sin(angles[0]) * np.cos(np.radians(lat)), angles[1]) * 6.4e6)
    # Our definitions always point east and north, so convert PROJ's westings and southings.
    directions = [axis.direction for axis in crs.axis_info[:2]]
    if "west" in directions:
        proj_points = proj_points[::-1] if directions[1] == "west" else proj_points
        proj_points = np.array(
            [-proj_points[0], -proj_points[1] if "south" in directions else proj_points[1]]
        )
    return np.asarray(np.hypot(*(our_points - proj_points)) * unit)


def with_shift(crs: CRS, area: Box, definition: str) -> tuple[str, str]:
    """Adds the shift that PROJ picks in the middle of the area, and says where it is valid.

    Returns the new definition and field 5 of systems.bin, which data/README.md describes.
    """
    lon, lat = sample_points(area, np.array([0.5]))
    try:
        proj = Transformer.from_crs(4326, crs, always_xy=True)
        proj.transform(lon, lat, errcheck=True)
        operation = proj if proj.definition.startswith("proj=") else proj.get_last_used_operation()
    except ProjError:
        return definition, "unchecked"
    shift = helmert(operation.definition)
    is_shifted = "proj=cart" in operation.definition
    if is_shifted:
        definition = definition.replace("datum=NAD83", "ellps=GRS80")
        definition += " towgs84=" + format_numbers(shift if shift[3:].any() else shift[:3])
    base = crs.geodetic_crs.name if crs.geodetic_crs else ""
    is_rough = not 0 <= operation.accuracy <= 5
    if base.startswith("NAD27") or (is_rough and base in gridded_systems()):
        return definition, "grid"
    if "allpark" in operation.description:
        return definition, "ballpark"
    with np.errstate(invalid="ignore"):
        if not errors_m(crs, proj, definition, lon, lat).max() < TOLERANCE_M:
            return definition, "unchecked"
        box = operation.area_of_use.bounds if is_shifted and operation.area_of_use else area
        lattice = sample_points(box, np.linspace(0.0001, 0.9999, 4 * CELLS + 1))
        wrong = errors_m(crs, proj, definition, *lattice) > TOLERANCE_M
    wrong_cells = sum(
        1 << (row * CELLS + column)
        for row, column in np.ndindex(CELLS, CELLS)
        if wrong[4 * row : 4 * row + 5, 4 * column : 4 * column + 5].any()
    )
    # Outside the areas of its shifts, PROJ applies none. So a definition with next to no shift is
    # right everywhere, and needs no area.
    needs_area = (
        wrong_cells or np.abs(shift).max() > 2 or (is_shifted and "=GRS80" not in definition)
    )
    return definition, f"{format_numbers(box)} {wrong_cells:x}" if needs_area else ""
