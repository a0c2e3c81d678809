"""Compares what mapglass has read with ecCodes, for each NAME.grib in the folder that is named.

NAME.json describes the arrays, and NAME.bin has their values. Every message must match a plane of its own,
and all other planes must be empty.
"""

import functools
import json
import sys
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import eccodes as ec
import numpy as np
import pyproj
from numpy.typing import NDArray

Array = dict[str, Any]
Arrays = dict[str, Array]
Floats = NDArray[np.floating[Any]]
MISSING = 9e20
PLAIN_LEVELS = {
    "isobaricInhPa",
    "heightAboveGround",
    "heightAboveSea",
    "hybrid",
    "theta",
    "depthBelowSea",
}


def load(path: Path) -> Arrays:
    arrays: Arrays = json.loads(path.with_suffix(".json").read_text())
    data = path.with_suffix(".bin").read_bytes()
    for array in arrays.values():
        count = int(np.prod(array["shape"]))
        array["values"] = np.frombuffer(data, array["type"], count, array["offset"]).reshape(
            array["shape"]
        )
    return arrays


@functools.cache
def to_degrees(mapping: str) -> pyproj.Transformer:
    attributes = json.loads(mapping) | {
        "prime_meridian_name": "Greenwich",
        "longitude_of_prime_meridian": 0,
    }
    crs = pyproj.CRS.from_cf(attributes)
    return pyproj.Transformer.from_crs(crs, crs.source_crs, always_xy=True)


def positions(arrays: Arrays, array: Array) -> Sequence[Floats]:
    attributes = array["attributes"]
    if "coordinates" in attributes:
        return [arrays[name]["values"] for name in attributes["coordinates"].split()]
    rows, columns = (arrays[name]["values"] for name in array["dimensions"][-2:])
    assert all(len(set(np.sign(np.diff(axis)))) == 1 for axis in (rows, columns)), "an axis turns"
    x, y = np.meshgrid(columns, rows)
    if "grid_mapping" in attributes:
        x, y = to_degrees(json.dumps(arrays[attributes["grid_mapping"]]["attributes"])).transform(
            x, y
        )
    return y, x


def in_file_order(handle: int, plane: Floats) -> Floats:
    if plane.ndim == 2:
        mode = ec.codes_get(handle, "scanningMode")
        plane = (plane.T if mode & 0x20 else plane).copy()
        if mode & 0x10:
            plane[1::2] = plane[1::2, ::-1].copy()
    return plane.ravel()


def expected_positions(handle: int, path: Path) -> Sequence[Floats]:
    if path.with_suffix(".npy").exists():
        return list(np.load(path.with_suffix(".npy")).T)
    if path.stem == "albers":
        # ecCodes cannot place this grid, so PROJ is given what the file was made from.
        albers = pyproj.Proj("+proj=aea +lat_0=23 +lon_0=-96 +lat_1=29.5 +lat_2=45.5 +ellps=GRS80")
        west, south = albers(250, 30)
        x, y = np.meshgrid(west + 9e4 * np.arange(9), south + 7e4 * np.arange(7))
        return list(albers(x.ravel(), y.ravel(), inverse=True))[::-1]
    lat, lon = (ec.codes_get_array(handle, key) for key in ("latitudes", "longitudes"))
    if path.stem.startswith("rotated-gaussian"):
        # ecCodes leaves this grid unturned.
        turned = pyproj.Proj("+proj=ob_tran +o_proj=longlat +o_lat_p=30 +lon_0=15 +R=1")
        return list(turned(np.radians(lon), np.radians(lat), inverse=True))[::-1]
    if path.stem.startswith("space"):
        # ecCodes lists these points from the north-west, whatever the scanning mode.
        mode = ec.codes_get(handle, "scanningMode")
        order = np.s_[:: -1 if mode & 0x40 else 1, :: -1 if mode & 0x80 else 1]
        return [angles.reshape(9, 11)[order].ravel() for angles in (lat, lon)]
    return lat, lon


def seconds(handle: int, prefix: str) -> float:
    text = f"{ec.codes_get(handle, prefix + 'Date')}{ec.codes_get(handle, prefix + 'Time'):04}"
    return datetime.strptime(text, "%Y%m%d%H%M").replace(tzinfo=UTC).timestamp()


def index_of(handle: int, arrays: Arrays, array: Array) -> tuple[int, ...] | None:
    """Where the coordinates of a variable put a message."""
    index = []
    for name in array["dimensions"][: -1 if "coordinates" in array["attributes"] else -2]:
        role = arrays[name]["attributes"].get("standard_name")
        if role == "realization":
            wanted = ec.codes_get(handle, "number")
        elif role:
            wanted = seconds(handle, "validity" if role == "time" else "data")
        elif ec.codes_get(handle, "typeOfLevel") in PLAIN_LEVELS:
            wanted = ec.codes_get(handle, "level")
        else:
            return None
        if wanted not in arrays[name]["values"]:
            return None
        index.append(list(arrays[name]["values"]).index(wanted))
    return tuple(index)


def are_equal(handle: int, ours: Floats, theirs: Floats) -> bool:
    if ours.shape != theirs.shape or not np.array_equal(np.isnan(ours), np.isnan(theirs)):
        return False
    if (
        ec.codes_get(handle, "packingType") == "grid_jpeg"
        and ec.codes_get(handle, "bitsPerValue") > 21
    ):
        # The reader warns of this.
        return bool(
            np.nanmax(abs(ours - theirs))
            <= 1e-6 * (np.nanmax(theirs) - np.nanmin(theirs)) + 2.0**-24 * np.nanmax(abs(theirs))
        )
    # f32 may round a value, but must not merge two.
    tolerance = 2.0**-24 * 1.001 if ours.dtype == np.float32 else 1e-14
    is_close = np.allclose(ours, theirs, rtol=tolerance, atol=0, equal_nan=True)
    return is_close and (ours.size > 1e5 or len(np.unique(ours)) == len(np.unique(theirs)))


def check_message(
    handle: int, path: Path, arrays: Arrays, seen: set[Any], placed: set[str]
) -> None:
    ec.codes_set(handle, "missingValue", MISSING)
    values = ec.codes_get_values(handle)
    values[values == MISSING] = np.nan
    for name, array in arrays.items():
        index = index_of(handle, arrays, array) if "long_name" in array["attributes"] else None
        if index is None or (name, index) in seen:
            continue
        if are_equal(handle, in_file_order(handle, array["values"][index]), values):
            break
    else:
        raise AssertionError(f"no plane matches message {len(seen) + 1}")
    seen.add((name, index))
    if path.stem.startswith("names"):
        assert name == ec.codes_get(handle, "cfVarName"), (
            f"{name} is {ec.codes_get(handle, 'cfVarName')}"
        )
        units = ec.codes_get(handle, "units").replace("**", "")
        units = {"(0 - 1)": "1", "Degree true": "degree"}.get(units, units)
        assert array["attributes"]["units"] == units, f"{name} is in {units}"
    if name not in placed:
        placed.add(name)
        lat, lon = (in_file_order(handle, plane) for plane in positions(arrays, array))
        their_lat, their_lon = expected_positions(handle, path)
        east = ((lon - their_lon + 180) % 360 - 180) * np.cos(np.radians(lat))
        error = np.hypot(lat - their_lat, east).max()
        # Edition 1 rounds to thousandths of a degree, and ecCodes turns and views grids in f32.
        is_coarse = path.stem.startswith(("rotated", "space"))
        limit = 1e-3 if ec.codes_get(handle, "edition") == 1 else 1e-4 if is_coarse else 3e-6
        assert error < limit, f"a point is off by {error} degrees"


def check(path: Path) -> int:
    arrays = load(path)
    seen: set[Any] = set()
    placed: set[str] = set()
    (ec.codes_grib_multi_support_on if path.stem == "fields" else ec.codes_grib_multi_support_off)()
    with path.open("rb") as file:
        while handle := ec.codes_grib_new_from_file(file):
            check_message(handle, path, arrays, seen, placed)
            ec.codes_release(handle)
    for name, array in arrays.items():
        if "long_name" in array["attributes"]:
            assert name.isidentifier(), name
            for index in np.ndindex(
                *array["shape"][: -1 if "coordinates" in array["attributes"] else -2]
            ):
                assert (name, index) in seen or np.isnan(array["values"][index]).all(), (
                    "a plane is extra"
                )
    return len(seen)


def main() -> None:
    paths = sorted(Path(sys.argv[1]).glob("*.grib"))
    fields = 0
    failures = []
    for path in paths:
        try:
            fields += check(path)
        except (AssertionError, OSError, ec.CodesInternalError) as error:
            failures.append(f"{path.stem}: {error}")
    print(f"{fields} fields in {len(paths)} files agree")
    sys.exit("\n".join(failures) if failures or fields == 0 else 0)


main()
