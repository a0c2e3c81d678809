"""Compares every variable of the files in a folder with xarray, and every message with ecCodes."""

import json
import sys
import zipfile
from pathlib import Path

import eccodes
import numpy as np
import pyproj
import xarray as xr
from checking import Tally, described, run, sampled
from numpy.typing import ArrayLike

MAX_PLACES = 3000
RNG = np.random.default_rng(1)


def opened(path: Path) -> xr.Dataset:
    if path.suffix != ".zip":
        return xr.open_dataset(path, decode_times=xr.coders.CFDatetimeCoder(use_cftime=True))
    zipfile.ZipFile(path).extractall(path.stem)
    documents = [*Path(path.stem).rglob(".zgroup"), *Path(path.stem).rglob("zarr.json")]
    root = min(documents, key=lambda own: len(own.parts)).parent
    return xr.open_dataset(
        root, engine="zarr", decode_times=xr.coders.CFDatetimeCoder(use_cftime=True)
    )


def positions(dataset: xr.Dataset, field: xr.DataArray) -> tuple[xr.DataArray, xr.DataArray]:
    mapping = dataset[field.attrs["grid_mapping"]].attrs if "grid_mapping" in field.attrs else {}
    if mapping.get("grid_mapping_name", "latitude_longitude") == "latitude_longitude":
        lat, lon = (
            next(field[own] for own in field.coords if part in str(own)) for part in ["lat", "lon"]
        )
        lats, lons = xr.broadcast(lat.astype(float), lon.astype(float))
        return lats, lons
    y, x = xr.broadcast(*(field[own].astype(float) for own in field.dims[-2:]))
    crs = pyproj.CRS.from_cf(mapping)
    earth = crs.source_crs if "rotated" in mapping["grid_mapping_name"] else crs.geodetic_crs
    assert earth
    metres = 1000 if x.attrs["units"] == "km" else 1
    to_degrees = pyproj.Transformer.from_crs(crs, earth, always_xy=True)
    east, north = to_degrees.transform(x.values * metres, y.values * metres)
    return y.copy(data=north), y.copy(data=east)


def compare(
    tally: Tally, path: Path, flags: list[str], lats: ArrayLike, lons: ArrayLike, values: ArrayLike
) -> None:
    lats, lons, values = (np.ravel(own) for own in [lats, lons, values])
    # An ocean model repeats some cells along its seams, and may give its copies no value.
    _, first, counts = np.unique(
        np.round(lats, 3) + 1j * (np.round(lons, 3) % 360), return_index=True, return_counts=True
    )
    chosen = RNG.permutation(first[counts == 1])[:MAX_PLACES]
    found = sampled(str(path), lats[chosen].clip(-89.999, 89.999), lons[chosen], *flags)
    tally.near((path.name, flags), found, values[chosen], 1e-6 * np.nanmax(np.abs(values)))


def compare_dataset(tally: Tally, path: Path) -> None:
    dataset = opened(path)
    listed = json.loads(run("info", "--json", str(path)))["variables"]
    names = [own["name"] for own in listed if not own["not_drawn"]]
    is_field = {
        str(name): own.ndim > 1 and "bnds" not in str(name) and "bounds" not in str(name)
        for name, own in dataset.data_vars.items()
    }
    tally.equal(path.name, sorted(names), sorted(name for name in is_field if is_field[name]))
    for name in names:
        field = dataset[name]
        lats, lons = positions(dataset, field)
        others = [own for own in field.dims if own not in lats.dims]
        for axis in described(str(path), f"--layer={name}")["dimensions"]:
            if axis["calendar"]:
                # NEMO's dimension of time has plain numbers, and another coordinate has the dates.
                along = [own for own in dataset.variables.values() if own.dims == (axis["name"],)]
                dated = (
                    own for own in [dataset[axis["name"]].variable, *along] if own.dtype == object
                )
                dates = np.ravel(next(dated))
                tally.equal((path.name, name), axis["values"], [own.isoformat() for own in dates])
        for _ in range(3):
            steps = {own: int(RNG.integers(field.sizes[own])) for own in others}
            flags = [
                f"--slice={own}=#{step + 1}" for own, step in steps.items() if field.sizes[own] > 1
            ]
            values = field.isel(steps).transpose(*lats.dims)
            compare(tally, path, [f"--layer={name}", *flags], lats, lons, values)


def compare_messages(tally: Tally, path: Path) -> None:
    variables = json.loads(run("info", "--json", str(path)))["variables"]
    with path.open("rb") as file:
        while message := eccodes.codes_grib_new_from_file(file):
            date, time = (
                eccodes.codes_get(message, key) for key in ["validityDate", "validityTime"]
            )
            flags = [
                f"--time={date // 10000}-{date // 100 % 100}-{date % 100}T{time // 100}:{time % 100:02}"
            ]
            if len(variables) > 1:
                name, member, level = (
                    eccodes.codes_get(message, key) for key in ["shortName", "number", "level"]
                )
                flags += [f"--layer={name}", f"--slice=member={member},level={level}"]
            eccodes.codes_set(message, "missingValue", 1e30)
            lats, lons, values = (
                eccodes.codes_get_array(message, key)
                for key in ["latitudes", "longitudes", "values"]
            )
            compare(tally, path, flags, lats, lons, np.where(values == 1e30, np.nan, values))
            eccodes.codes_release(message)


def main(folder: Path) -> None:
    tally = Tally()
    for path in sorted(folder.iterdir()):
        if path.suffix in [".nc", ".zip"]:
            compare_dataset(tally, path)
        elif path.suffix.startswith(".grib"):
            compare_messages(tally, path)
    tally.finish()


if __name__ == "__main__":
    main(Path(sys.argv[2]))
