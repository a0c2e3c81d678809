"""What the comparisons with xarray, cftime, PROJ and ecCodes share."""

import csv
import io
import json
import subprocess
import sys
import warnings
from pathlib import Path
from typing import Any, cast

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

warnings.simplefilter("ignore")

Array = NDArray[Any]
Json = dict[str, Any]

BINARY = sys.argv[1]
LATITUDE = {"units": "degrees_north"}
LONGITUDE = {"units": "degrees_east"}


class Refused(Exception):
    """The program has ended with an error."""


def run(*words: str, stdin: str = "") -> str:
    result = subprocess.run(
        [BINARY, *words], input=stdin, capture_output=True, text=True, check=False
    )
    if result.returncode:
        raise Refused(f"{' '.join(words)}: {result.stderr}")
    return result.stdout


def described(path: str, *flags: str) -> Json:
    return dict(json.loads(run("info", "--json", path, *flags))["layers"][0])


def sampled(path: str, lats: ArrayLike, lons: ArrayLike, *flags: str) -> Array:
    """The values at some places, with a row for each band. NaN stands for no data."""
    places = zip(np.ravel(lats), (np.ravel(lons) + 180.0) % 360.0 - 180.0, strict=True)
    table = "lat,lon\n" + "".join(f"{lat:.9f},{lon:.9f}\n" for lat, lon in places)
    rows = csv.reader(io.StringIO(run("convert", "-", "--sample", path, *flags, stdin=table)))
    return np.array([[float(cell or "nan") for cell in row[2:]] for row in list(rows)[1:]]).T


def series(path: str, lat: float, lon: float, *flags: str) -> Json:
    place = f"{lat:.9f}, {(lon + 180.0) % 360.0 - 180.0:.9f}"
    found = json.loads(run("inspect", "--json", *flags, "--", place, path))
    return dict(found["layers"][0]["series"])


def write(dataset: xr.Dataset, stem: str, form: str, encoding: dict[str, Any] | None = None) -> str:
    """Writes a dataset in one of netCDF4's formats, or as `zarr2` or `zarr3`, and returns its path."""
    if form.startswith("zarr"):
        dataset.to_zarr(f"{stem}.zarr", mode="w", zarr_format=int(form[-1]), encoding=encoding)
        return f"{stem}.zarr"
    Path(f"{stem}.nc").unlink(missing_ok=True)
    dataset.to_netcdf(f"{stem}.nc", engine="netcdf4", format=cast(Any, form), encoding=encoding)
    return f"{stem}.nc"


class Tally:
    """Counts the comparisons, and goes on after one that fails, so that a run shows every fault."""

    def __init__(self) -> None:
        self.cases = 0
        self.values = 0
        self.failures: list[str] = []

    def near(
        self, case: object, found: ArrayLike, expected: ArrayLike, tolerance: float = 0.0
    ) -> None:
        found = np.ravel(np.array(found, float))
        expected = np.ravel(np.array(expected, float))
        self.cases += 1
        self.values += expected.size
        if found.size != expected.size or not expected.size:
            self.failures.append(f"{case}: {found.size} values, not {expected.size}")
            return
        wrong = ~np.isclose(found, expected, rtol=1e-6, atol=tolerance, equal_nan=True)
        if wrong.any():
            examples = f"{found[wrong][:4]}, not {expected[wrong][:4]}"
            self.failures.append(f"{case}: {wrong.sum()} of {wrong.size} differ: {examples}")

    def equal(self, case: object, found: list[Any], expected: list[Any]) -> None:
        self.cases += 1
        self.values += len(expected)
        if found != expected:
            pairs = [pair for pair in zip(found, expected, strict=False) if pair[0] != pair[1]]
            self.failures.append(f"{case}: {len(found)} for {len(expected)}: {pairs[:3]}")

    def finish(self) -> None:
        assert not self.failures, "\n".join([f"{len(self.failures)} failed", *self.failures[:40]])
        assert self.cases
        print(f"{self.values} values agree in {self.cases} comparisons")
