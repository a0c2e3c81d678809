"""Does a read with xarray, and prints its milliseconds. They leave out the start of Python."""

import importlib
import statistics
import sys
import time

import xarray as xr


def main(work: str, path: str) -> None:
    engine = "zarr" if path.endswith(".zarr") else "netcdf4"
    importlib.import_module("zarr" if engine == "zarr" else "netCDF4")
    xr.backends.list_engines()
    started = time.perf_counter()
    field = xr.open_dataset(path, engine=engine).t
    times = []
    for step in range(20 if work == "step" else 1):
        if work == "step":
            started = time.perf_counter()
        (field[:, 45, 90] if work == "series" else field[step]).load()
        times.append(time.perf_counter() - started)
    print(statistics.median(times) * 1000)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
