"""Lists the shifts from a datum to WGS 84 that PROJ chooses among, in PROJ's order."""

import sqlite3
import warnings
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from pyproj import CRS, Transformer, datadir
from pyproj._crs import AreaOfUse
from pyproj.transformer import TransformerGroup

Step = dict[str, str]

# These steps of a PROJ pipeline only change how a position is written.
NEUTRAL_STEPS = {"pipeline", "axisswap", "unitconvert", "push", "pop", "noop", "cart"}
GRID_STEPS = {"hgridshift", "gridshift", "xyzgridshift"}


@cache
def database() -> sqlite3.Connection:
    return sqlite3.connect(Path(datadir.get_data_dir()) / "proj.db")


def format_numbers(numbers: Iterable[float]) -> str:
    """The numbers with commas between them. Adding 0.0 turns -0.0 into 0.0."""
    return ",".join(f"{round(n, 6) + 0.0:.10g}" for n in numbers)


def steps_of(pipeline: str) -> list[Step]:
    """The parameters of each step. A flag such as `inv` has an empty value."""
    steps = pipeline.replace("+", "").split(" step ")
    return [dict(word.partition("=")[::2] for word in step.split()) for step in steps]


def sign_of(step: Step) -> int:
    return -1 if "inv" in step else 1


def helmert(step: Step) -> NDArray[np.float64]:
    """The step's seven parameters as +towgs84 has them: in the position vector convention."""
    values = np.array([float(step.get(k, 0)) for k in ("x", "y", "z", "rx", "ry", "rz", "s")])
    if step.get("convention") == "coordinate_frame":
        values[3:6] *= -1
    # A Molodensky-Badekas shift rotates and scales about a pivot. Fold that into the translation.
    pivot = np.array([float(step.get(k, 0)) for k in ("px", "py", "pz")])
    angles = np.radians(values[3:6] / 3600)
    values[:3] -= np.cross(angles, pivot) + pivot * values[6] / 1e6
    values *= sign_of(step)
    return values


def file_names(grid: str) -> str:
    """The names under which a grid was published before PROJ converted it to GeoTIFF."""
    query = """SELECT old_proj_grid_name, original_grid_name, inverse_direction
        FROM grid_alternatives WHERE proj_grid_name = ?"""
    names = []
    for old, original, is_reversed in database().execute(query, [grid]):
        names += [old] if old else []
        names += [] if is_reversed or "." not in original else [original]
    # The name of an NTv2 file comes first, since it is the one to tell the user.
    names.sort(key=lambda name: not name.lower().endswith(".gsb"))
    return "|".join(dict.fromkeys(names)) or grid


def meridian_seconds(crs: CRS) -> float:
    """The longitude of a system's prime meridian, in seconds of arc."""
    assert crs.prime_meridian
    radians = crs.prime_meridian.longitude * float(crs.prime_meridian.unit_conversion_factor)
    return float(np.degrees(radians)) * 3600


def shift_fields(pipeline: str, source: CRS) -> list[str] | None:
    """The grids, the offset and the Helmert transformation of a pipeline, as text.

    Shifts are so small that several Helmert steps can be combined by adding their parameters.
    Returns None for a pipeline that does not fit this form.
    """
    grids = []
    # mapglass applies the system's own prime meridian, so only what the pipeline adds to it counts.
    offset = np.array([-meridian_seconds(source), 0])
    parameters = np.zeros(7)
    ellipsoid = ""
    for step in steps_of(pipeline):
        method = step["proj"]
        if method in GRID_STEPS:
            # NADCON 5 repeats, in long chains, what the older NADCON grids already stand for.
            if ellipsoid and method == "hgridshift" or "nadcon5" in step["grids"]:
                return None
            grids.append("-" * ("inv" in step) + file_names(step["grids"]))
        elif method == "geogoffset":
            seconds = np.array([float(step.get(k, 0)) for k in ("dlon", "dlat")])
            offset += seconds * sign_of(step)
        elif method == "longlat":
            meridian = CRS(f"+proj=longlat +pm={step.get('pm', 0)}")
            offset[0] -= meridian_seconds(meridian) * sign_of(step)
        elif method in ("helmert", "molobadekas"):
            parameters += helmert(step)
        elif method == "cart" and not ellipsoid:
            shape = " ".join(f"+{k}={v}" for k, v in step.items() if k not in ("proj", "inv"))
            ellipsoid = ellipsoid_field(CRS(f"+proj=longlat {shape}"))
        elif method not in NEUTRAL_STEPS:
            return None
    shift = format_numbers(parameters if parameters[3:].any() else parameters[:3])
    return [
        ",".join(grids),
        format_numbers(offset) if np.abs(offset).max() > 1e-3 else "",
        f"{ellipsoid} {shift}" if ellipsoid else "",
    ]


def ellipsoid_field(crs: CRS) -> str:
    """The semi-major axis in metres, and the inverse flattening, which is 0 for a sphere."""
    assert crs.ellipsoid
    return f"{crs.ellipsoid.semi_major_metre:.15g},{crs.ellipsoid.inverse_flattening:.15g}"


def shift_line(name: str, pipeline: str, accuracy: float, area: AreaOfUse | None) -> str | None:
    fields = shift_fields(pipeline, CRS(name))
    if fields is None or area is None:
        return None
    stated_accuracy = f"{accuracy:g}" if accuracy >= 0 else ""
    # PROJ lets an offshore shift win only where no other one applies.
    kind = "offshore" if "- offshore" in (area.name or "") else ""
    code = name.partition(":")[2]
    return "\t".join([code, format_numbers(area.bounds), stated_accuracy, kind, *fields])


def detour(name: str) -> list[Transformer]:
    """The shift by way of a third datum that PROJ takes when all the direct ones lack a grid."""
    crs = CRS(name)
    assert crs.area_of_use
    west, south, east, north = crs.area_of_use.bounds
    transformer = Transformer.from_crs(crs, "EPSG:4326")
    if transformer.definition.startswith("proj="):
        return [transformer]
    transformer.transform((south + north) / 2, (west + east) / 2)
    return [transformer.get_last_used_operation()]


def shift_lines(name: str) -> list[str]:
    """The lines of systems.bin for the shifts of a geographic system, such as "EPSG:4277"."""
    # pyproj warns of every grid that is not installed.
    with warnings.catch_warnings(action="ignore"):
        group = TransformerGroup(name, "EPSG:4326")
    found = [
        shift_line(name, operation.to_proj4(), operation.accuracy, operation.area_of_use)
        for operation in group.unavailable_operations
        # In some chains a grid and its inverse cancel out, but PROJ still wants the file.
        if "grids=" in (operation.to_proj4() or "") and not operation.has_ballpark_transformation
    ]
    without_grids = group.transformers
    if found and all("allpark" in operation.description for operation in without_grids):
        without_grids = detour(name)
    found += [
        shift_line(name, operation.definition, operation.accuracy, operation.area_of_use)
        for operation in without_grids
        if "allpark" not in operation.description
    ]
    return [line for line in dict.fromkeys(found) if line]
