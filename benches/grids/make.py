"""Makes the benchmark's files in a folder, unless they are there."""

import os
import shutil
import sys
import zlib
from pathlib import Path

import h5py
import netCDF4
import numpy as np
import xarray as xr
import zarr
from numpy.typing import NDArray

# The steps repeat this many fields, so that ten gigabytes are quick to write.
DISTINCT = 8
LARGE_BYTES = 10**10
LONG_STEPS = 10_000


def coordinates(steps: int, rows: int, columns: int) -> xr.Dataset:
    dataset = xr.Dataset()
    dataset.coords["time"] = ("time", np.arange(steps * 1.0), {"units": "hours since 2020-01-01"})
    dataset.coords["lat"] = ("lat", np.linspace(90, -90, rows), {"units": "degrees_north"})
    dataset.coords["lon"] = ("lon", np.arange(columns) * 360 / columns, {"units": "degrees_east"})
    return dataset


def fields(rows: int, columns: int) -> NDArray[np.float32]:
    """Moving waves with noise, which compress about as badly as real weather."""
    step, lat, lon = np.ix_(
        np.arange(DISTINCT), np.linspace(-1.57, 1.57, rows), np.linspace(0, 6.28, columns)
    )
    waves = np.sin(6 * lon + step * 6.28 / DISTINCT + 3 * np.sin(5 * lat)) * np.sin(2 * lat)
    noise = np.random.default_rng(1).normal(0, 0.1, waves.shape)
    return np.asarray(245 + 55 * np.cos(lat) + 9 * waves + noise, np.float32)


def netcdf(path: Path, planes: NDArray[np.float32], steps: int | None) -> None:
    """Each chunk is one step, shuffled and deflated."""
    chunks = [zlib.compress(plane.view("u1").reshape(-1, 4).T.tobytes(), 4) for plane in planes]
    steps = steps or LARGE_BYTES // min(map(len, chunks)) + 1
    coordinates(steps, *planes.shape[1:]).to_netcdf(path, engine="netcdf4")
    with netCDF4.Dataset(path, "a") as file:
        shape = (1, *planes.shape[1:])
        file.createVariable(
            "t", "f4", ("time", "lat", "lon"), zlib=True, chunksizes=shape
        ).units = "K"
    with h5py.File(path, "a") as file:
        variable = file["t"]
        for step in range(steps):
            variable.id.write_direct_chunk((step, 0, 0), chunks[step % DISTINCT])


def store(path: Path, planes: NDArray[np.float32], steps: int | None) -> None:
    """Each chunk is one step in zstd. The repeated ones are hard links."""
    shutil.rmtree(path, ignore_errors=True)
    steps = steps or LARGE_BYTES // len(zlib.compress(planes[0].tobytes(), 9)) + 1
    coordinates(steps, *planes.shape[1:]).to_zarr(path, zarr_format=3, consolidated=False)
    array = zarr.open_group(path).create_array(
        "t",
        shape=(steps, *planes.shape[1:]),
        chunks=(1, *planes.shape[1:]),
        dtype="f4",
        dimension_names=["time", "lat", "lon"],
        attributes={"units": "K"},
    )
    array[:DISTINCT] = planes
    for step in range(DISTINCT, steps):
        (path / f"t/c/{step}/0").mkdir(parents=True)
        os.link(path / f"t/c/{step % DISTINCT}/0/0", path / f"t/c/{step}/0/0")


def main(folder: Path) -> None:
    for stem, shape, steps in [("large", (721, 1440), None), ("long", (90, 180), LONG_STEPS)]:
        for extension, write in [("nc", netcdf), ("zarr", store)]:
            path = folder / f"{stem}.{extension}"
            if not path.exists():
                write(folder / f"unfinished.{extension}", fields(*shape), steps)
                (folder / f"unfinished.{extension}").rename(path)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
