"""Writes the fuzzer's NetCDF files into the current folder."""

import numpy as np
import xarray as xr

VALUES = np.arange(24, dtype="f4").reshape(2, 3, 4)
TIME = ("time", [0.5, 1.5], {"units": "days since 2000-01-01", "calendar": "noleap"})
LATITUDE = {"units": "degrees_north"}
LONGITUDE = {"units": "degrees_east"}


def main() -> None:
    packed = xr.Dataset({"t": (("time", "lat", "lon"), VALUES, {"valid_range": [0, 40]})})
    packed.coords["time"] = TIME
    packed.coords["lat"] = ("lat", [50.0, 10.0, 0.0], LATITUDE | {"bounds": "edges"})
    packed.coords["lon"] = ("lon", [0.0, 90.0, 180.0, 270.0], LONGITUDE)
    packed["edges"] = (("lat", "nv"), [[60.0, 30.0], [30.0, 5.0], [5.0, -5.0]])
    encoding = {"t": {"dtype": "i2", "scale_factor": 0.5, "_FillValue": -1}}
    packed.to_netcdf(
        "packed.nc", format="NETCDF3_CLASSIC", encoding=encoding, unlimited_dims=["time"]
    )

    curved = xr.Dataset({"t": (("time", "j", "i"), VALUES)}, {"time": TIME})
    columns, rows = np.meshgrid(np.arange(4.0), np.arange(3.0))
    curved.coords["lat"] = (("j", "i"), 60 + 2 * rows + columns / 2, LATITUDE)
    curved.coords["lon"] = (("j", "i"), 175 + 3 * columns - rows, LONGITUDE)
    curved.to_netcdf("curved.nc", format="NETCDF3_64BIT")

    mapping = {
        "grid_mapping_name": "lambert_conformal_conic",
        "standard_parallel": [25.0, 60.0],
        "longitude_of_central_meridian": -100.0,
        "latitude_of_projection_origin": 42.5,
        "earth_radius": 6371229.0,
    }
    projected = xr.Dataset(
        {"t": (("y", "x"), VALUES[0], {"grid_mapping": "crs"}), "crs": ((), 0, mapping)}
    )
    for axis, count in [("x", 4), ("y", 3)]:
        projected.coords[axis] = (axis, np.arange(count) * 100.0, {"units": "km"})
    projected.to_netcdf("projected.nc", format="NETCDF4", encoding={"t": {"zlib": True}})


if __name__ == "__main__":
    main()
