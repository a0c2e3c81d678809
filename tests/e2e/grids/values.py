"""Compares values with xarray's, over formats, types, packings, chunks and orders of axes."""

import itertools
import random
from typing import Any

import netCDF4
import numpy as np
import xarray as xr
from checking import LATITUDE, LONGITUDE, Tally, described, sampled, series, write

FORMS = ["NETCDF3_CLASSIC", "NETCDF3_64BIT", "NETCDF4_CLASSIC", "NETCDF4", "zarr2", "zarr3"]
ENCODINGS: list[dict[str, Any]] = [
    {"dtype": "f4"},
    {"dtype": "f8"},
    {"dtype": "f4", "_FillValue": 1e20},
    {"dtype": "f4", "_FillValue": None, "missing_value": -999.0},
    {"dtype": "i4", "_FillValue": -1},
    {"dtype": "i2", "_FillValue": -32768, "scale_factor": 0.01, "add_offset": 273.15},
    {"dtype": "i2", "_FillValue": 32767, "scale_factor": np.float32(-0.1)},
    {"dtype": "i2", "_FillValue": None, "missing_value": -9999, "add_offset": 200.0},
    {"dtype": "i1", "_FillValue": -128, "scale_factor": 0.5, "add_offset": 270.0},
    {"dtype": "u1", "_FillValue": 255, "scale_factor": 0.5, "add_offset": 220.0},
    {"dtype": "u2", "_FillValue": 0, "scale_factor": 0.01},
    {"dtype": "i8", "_FillValue": -5},
]
LONGITUDES = [
    np.arange(0.0, 360.0, 30.0),
    np.arange(-165.0, 180.0, 30.0),
    np.arange(150.0, 230.0, 10.0),
    np.arange(-380.0, -20.0, 40.0),
    np.array([340.0, 350.0, 0.0, 10.0, 20.0]),
    np.array([170.0, 175.0, -180.0, -175.0]),
    np.array([-5.0, -4.0, -1.0, 6.0, 20.0, 21.0]),
]
LATITUDES = [
    np.arange(-90.0, 91.0, 30.0),
    np.arange(40.25, 42.0, 0.5),
    np.degrees(np.arcsin(np.polynomial.legendre.leggauss(8)[0])),
    np.array([-60.0, -10.0, -8.0, 0.0, 33.0]),
]
ORDERS = list(itertools.permutations(["time", "lev", "lat", "lon"]))


def generated(rng: random.Random, number: int) -> xr.Dataset:
    lons = rng.choice(LONGITUDES)[:: rng.choice([1, 1, -1])]
    lats = rng.choice(LATITUDES)[:: rng.choice([1, -1])]
    values = np.random.default_rng(number).uniform(230, 310, (5, 3, len(lats), len(lons)))
    values[values > 303] = np.nan
    coordinates = {
        "time": ("time", np.arange(5.0) * 6, {"units": "hours since 2020-02-28 12:00"}),
        "lev": ("lev", [1000.0, 850.0, 500.0], {"units": "hPa", "positive": "down"}),
        "lat": ("lat", lats.astype(rng.choice(["f4", "f8"])), LATITUDE),
        "lon": ("lon", lons.astype(rng.choice(["f4", "f8"])), LONGITUDE),
    }
    dataset = xr.Dataset({"t": (("time", "lev", "lat", "lon"), values)}, coordinates)
    return dataset.transpose(*ORDERS[number % len(ORDERS)])


def compare(tally: Tally, rng: random.Random, case: object, path: str) -> None:
    with xr.open_dataset(path) as dataset:
        field = dataset.t.transpose("time", "lev", "lat", "lon").load()
    time, level = rng.randrange(5), rng.randrange(3)
    steps = [f"--time={str(field.time.values[time])[:16]}"]
    steps.append(f"--slice=lev={field.lev.values[level]}")
    lons, lats = np.meshgrid(field.lon.astype(float), field.lat.astype(float).clip(-89.9, 89.9))
    tally.near(case, sampled(path, lats, lons, *steps), field[time, level], 1e-4)
    row, column = rng.randrange(lats.shape[0]), rng.randrange(lats.shape[1])
    place = lats[row, column], lons[row, column]
    found = series(path, *place, "--series", steps[1])
    tally.near(case, found["values"], field[:, level, row, column], 1e-4)
    tally.equal(case, found["coordinates"], [str(own)[:19] for own in field.time.values])
    found = series(path, *place, "--series=lev", steps[0])
    tally.near(case, found["values"], field[time, :, row, column], 1e-4)


def sweep_encodings(tally: Tally) -> None:
    rng = random.Random(1)
    for number, (form, own, _) in enumerate(itertools.product(FORMS, ENCODINGS, range(2))):
        is_classic = "NETCDF3" in form or "CLASSIC" in form
        if is_classic and own["dtype"] in ["u1", "u2", "i8"]:
            continue
        dataset = generated(rng, number)
        encoding = dict(own)
        chunks = tuple(rng.randint(1, length) for length in dataset.t.shape)
        if form.startswith("zarr"):
            encoding["chunks"] = chunks
        elif "NETCDF4" in form and number % 3:
            encoding |= {"chunksizes": chunks, "zlib": True, "shuffle": number % 2 == 0}
        path = write(dataset, "values", form, {"t": encoding})
        compare(tally, rng, (form, encoding, dataset.t.dims, dataset.lon.values), path)


def sweep_masks(tally: Tally) -> None:
    """xarray ignores valid ranges and default fill values, so netCDF4 is the reference here."""
    attributes: list[tuple[str, dict[str, Any]]] = [
        ("i2", {"valid_range": np.array([-20, 90], "i2")}),
        ("i2", {"valid_min": np.int16(0), "scale_factor": 0.5, "add_offset": 10.0}),
        ("f4", {"valid_max": np.float32(50.5)}),
        ("f8", {"missing_value": np.array([-128.0, 7.0, 22.0])}),
        ("i1", {"_Unsigned": "true", "scale_factor": 2.0}),
        ("i1", {"_Unsigned": "true", "valid_range": np.array([3, -56], "i1")}),
        ("i2", {"_Unsigned": "true", "missing_value": np.int16(-128)}),
        ("f4", {}),
    ]
    forms = ["NETCDF3_CLASSIC", "NETCDF3_64BIT_DATA", "NETCDF4"]
    for form, (kind, own) in itertools.product(forms, attributes):
        with netCDF4.Dataset("masks.nc", "w", format=form) as file:
            group = file.createGroup("model").createGroup("run") if form == "NETCDF4" else file
            for name, length, meaning in [("lat", 4, LATITUDE), ("lon", 6, LONGITUDE)]:
                file.createDimension(name, length)
                file.createVariable(name, "f8", [name]).setncatts(meaning)
                file[name][:] = np.arange(length)
            variable = group.createVariable("t", kind, ["lat", "lon"])
            rows = 4 if own else 3
            variable[:rows] = (np.arange(rows * 6) * 15 % 256 - 128).reshape(rows, 6)
            variable.setncatts(own)
        with netCDF4.Dataset("masks.nc") as file:
            stored = file["model/run/t" if form == "NETCDF4" else "t"][:]
        lons, lats = np.meshgrid(np.arange(6), np.arange(4))
        expected = np.ma.filled(stored.astype(float), np.nan)
        tally.near((form, own), sampled("masks.nc", lats, lons), expected)


def sweep_expressions(tally: Tally) -> None:
    for number, form in enumerate(FORMS):
        dataset = generated(random.Random(number), number * 5)
        dataset["u"] = dataset.t.roll(lon=1).transpose(*ORDERS[-number]) - 260
        dataset["land"] = dataset.t.isel(time=0, lev=0, drop=True) * 2
        path = write(dataset, "expression", form)
        data = xr.decode_cf(dataset)
        t, u = data.t, data.u
        cases = {
            "hypot(t, u)": (t**2 + u**2) ** 0.5,
            "t - land": t - data.land,
            "t - t[all]": t - t.mean("time"),
            "t - t[2020-02-29..2020-02-29]": t - t.sel(time="2020-02-29").mean("time"),
            "t - t[first]": t - t.isel(time=0, drop=True),
            "t - u[lev=500]": t - u.sel(lev=500, drop=True),
        }
        lons, lats = np.meshgrid(data.lon.astype(float), data.lat.astype(float).clip(-89.9, 89.9))
        for text, result in cases.items():
            expected = result.sel(lev=850).transpose("time", "lat", "lon")
            flags = [f"--expr={text}", "--slice=lev=850"]
            tally.near(
                (form, text), sampled(path, lats, lons, *flags, "--time=#4"), expected[3], 1e-4
            )
            found = series(path, lats[1, 2], lons[1, 2], *flags, "--series")
            tally.near((form, text), found["values"], expected[:, 1, 2], 1e-4)


def sweep_runs(tally: Tally) -> None:
    """Each file of a run has its own packing and its own start of time, and the names are out of order."""
    for number, form in enumerate(FORMS):
        rng = random.Random(number)
        whole = xr.decode_cf(generated(rng, number * 7))
        for name, steps in zip("cab", [[0, 1], [2], [3, 4]], strict=True):
            part = whole.isel(time=steps)
            part.time.encoding.clear()
            path = write(part, f"run{number}_{name}", form, {"t": dict(rng.choice(ENCODINGS[:8]))})
        pattern = path.replace("_b.", "_*.")
        parts = [xr.open_dataset(pattern.replace("*", name)) for name in "cab"]
        field = xr.concat(parts, "time").t.transpose("time", "lev", "lat", "lon")
        dimensions = {own["name"]: own["values"] for own in described(pattern)["dimensions"]}
        tally.equal(form, dimensions["time"], [str(own)[:19] for own in field.time.values])
        lons, lats = np.meshgrid(field.lon.astype(float), field.lat.astype(float).clip(-89.9, 89.9))
        for step in range(5):
            found = sampled(pattern, lats, lons, f"--time=#{step + 1}")
            tally.near((form, step), found, field[step, 0], 1e-4)
        found = series(pattern, lats[1, 1], lons[1, 1], "--series")["values"]
        tally.near(form, found, field[:, 0, 1, 1], 1e-4)


if __name__ == "__main__":
    total = Tally()
    for sweep in [sweep_encodings, sweep_masks, sweep_expressions, sweep_runs]:
        sweep(total)
    total.finish()
