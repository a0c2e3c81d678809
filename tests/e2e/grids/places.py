"""Compares the places of cells and the directions of arrows with PROJ's."""

import itertools
from typing import Any

import numpy as np
import pyproj
import xarray as xr
from checking import LATITUDE, LONGITUDE, Array, Tally, sampled, write

ORIGIN = {"longitude_of_projection_origin": 15.0, "latitude_of_projection_origin": 48.0}
CONE = {"longitude_of_central_meridian": -97.0, "latitude_of_projection_origin": 38.0}
POLE = {"straight_vertical_longitude_from_pole": -45.0}
SATELLITE = {"perspective_point_height": 35786023.0, "longitude_of_projection_origin": -75.0}
SATELLITE["latitude_of_projection_origin"] = 0.0
SCALE = "scale_factor_at_projection_origin"
MAPPINGS: list[tuple[str, dict[str, Any]]] = [
    ("albers_conical_equal_area", CONE | {"standard_parallel": [29.5, 45.5]}),
    ("azimuthal_equidistant", ORIGIN),
    ("geostationary", {**SATELLITE, "sweep_angle_axis": "x"}),
    ("geostationary", {**SATELLITE, "fixed_angle_axis": "x"}),
    ("lambert_azimuthal_equal_area", ORIGIN),
    ("lambert_azimuthal_equal_area", ORIGIN | {"latitude_of_projection_origin": -90.0}),
    ("lambert_conformal_conic", CONE | {"standard_parallel": [25.0, 60.0]}),
    ("lambert_conformal_conic", CONE | {"standard_parallel": 38.0}),
    (
        "lambert_cylindrical_equal_area",
        {"longitude_of_central_meridian": 180.0, "standard_parallel": 30.0},
    ),
    ("mercator", {"longitude_of_projection_origin": 110.0, "standard_parallel": 20.0}),
    ("mercator", {"longitude_of_projection_origin": -170.0, SCALE: 0.99}),
    ("oblique_mercator", ORIGIN | {"azimuth_of_central_line": 40.0, SCALE: 0.9999}),
    ("orthographic", ORIGIN),
    (
        "polar_stereographic",
        POLE | {"latitude_of_projection_origin": 90.0, "standard_parallel": 70.0},
    ),
    (
        "polar_stereographic",
        POLE | {"latitude_of_projection_origin": -90.0, "standard_parallel": -71.0},
    ),
    ("polar_stereographic", POLE | {"latitude_of_projection_origin": 90.0, SCALE: 0.994}),
    ("sinusoidal", {"longitude_of_projection_origin": 20.0}),
    ("stereographic", ORIGIN | {SCALE: 0.9999}),
    ("transverse_mercator", CONE | {"scale_factor_at_central_meridian": 0.9996}),
    ("vertical_perspective", ORIGIN | {"perspective_point_height": 3e6}),
]
EARTHS: list[dict[str, float]] = [
    {"earth_radius": 6371229.0},
    {"semi_major_axis": 6378137.0, "inverse_flattening": 298.257223563},
    {"semi_major_axis": 6378273.0, "semi_minor_axis": 6356889.449},
]
ROWS, COLUMNS = 9, 12
NUMBERS = np.arange(ROWS * COLUMNS, dtype="f4").reshape(ROWS, COLUMNS)
# The places that are tried in each cell, as shares of it from its centre.
OFFSETS = [(0.0, 0.0), (0.48, 0.48), (-0.48, 0.48), (0.48, -0.48), (-0.48, -0.48)]
GEOD = pyproj.Geod(ellps="WGS84")


class Grid:
    """An even grid on a projection."""

    def __init__(self, mapping: dict[str, Any], step: float, is_descending: bool) -> None:
        self.step = step
        self.x = (np.arange(COLUMNS) - 4.3) * step + mapping.get("false_easting", 0.0)
        self.y = (np.arange(ROWS) - 3.4)[:: -1 if is_descending else 1] * step
        crs = pyproj.CRS.from_cf(mapping)
        is_rotated = mapping["grid_mapping_name"].startswith("rotated")
        earth = crs.source_crs if is_rotated else crs.geodetic_crs
        assert earth
        self.to_degrees = pyproj.Transformer.from_crs(crs, earth, always_xy=True)

    def positions(self, across: float = 0.0, up: float = 0.0) -> tuple[Array, Array]:
        points = np.meshgrid(self.x + across * self.step, self.y + up * self.step)
        lons, lats = self.to_degrees.transform(points[0], points[1])
        return lats, lons

    def bearings(self, u: Array, v: Array) -> Array:
        """The true directions of vectors along the axes of a conformal grid."""
        lats, lons = self.positions()
        to_lats, to_lons = self.positions(up=1e-4)
        north: Array = GEOD.inv(lons, lats, to_lons, to_lats)[0]
        return np.asarray(north + np.degrees(np.arctan2(u, v)))


def compare_cells(tally: Tally, case: object, path: str, grid: Grid, reach: float = 1.0) -> None:
    places = [grid.positions(across * reach, up * reach) for across, up in OFFSETS]
    lats, lons = np.array(places).swapaxes(0, 1)
    tally.near(case, sampled(path, lats, lons, "--layer=n"), [NUMBERS] * len(OFFSETS))
    outside = [own[:, 0] for own in grid.positions(across=-0.7)]
    tally.near(case, sampled(path, outside[0], outside[1], "--layer=n"), [np.nan] * ROWS)


def with_winds(dataset: xr.Dataset) -> xr.Dataset:
    rng = np.random.default_rng(1)
    names = {"u": "x_wind", "v": "y_wind", "ue": "eastward_wind", "vn": "northward_wind"}
    for name, standard_name in names.items():
        attributes = dataset.n.attrs | {"standard_name": standard_name, "units": "m s-1"}
        dataset[name] = (dataset.n.dims, rng.uniform(-9, 9, NUMBERS.shape), attributes)
    return dataset


def compare_arrows(tally: Tally, case: object, path: str, grid: Grid, degrees: float) -> None:
    with xr.open_dataset(path) as data:
        u, v, east, north = (data[name].values for name in ["u", "v", "ue", "vn"])
    true = np.degrees(np.arctan2(east, north))
    for pair, speeds, bearings in [
        ("u,v", np.hypot(u, v), grid.bearings(u, v)),
        ("ue,vn", np.hypot(east, north), true),
    ]:
        found = sampled(path, *grid.positions(), f"--layer={pair}")
        tally.near((case, pair), found[0], speeds, 1e-4)
        error = (found[1] - bearings.ravel() + 180) % 360 - 180
        tally.near((case, pair, "bearings"), error, np.zeros(error.size), degrees)


def sweep_projections(tally: Tally) -> None:
    for number, ((name, own), earth) in enumerate(itertools.product(MAPPINGS, EARTHS)):
        mapping: dict[str, Any] = {"grid_mapping_name": name, **own, **earth}
        unit, metres = [("m", 1.0), ("km", 1000.0)][number % 2]
        if name == "geostationary" and number % 3:
            unit, metres = "rad", own["perspective_point_height"]
        elif number % 4 < 2:
            mapping["false_easting"] = 400_000.0
        grid = Grid(mapping, 150_000.0, number % 5 < 2)
        if "false_easting" in mapping:
            mapping["false_easting"] /= metres
        coordinates = {
            axis: (
                axis,
                values / metres,
                {"standard_name": f"projection_{axis}_coordinate", "units": unit},
            )
            for axis, values in [("x", grid.x), ("y", grid.y)]
        }
        variables = {"n": (("y", "x"), NUMBERS, {"grid_mapping": "crs"}), "crs": ((), 0, mapping)}
        path = write(with_winds(xr.Dataset(variables, coordinates)), "projected", "NETCDF4")
        compare_cells(tally, (mapping, unit), path, grid)
        if "conformal" in name or "mercator" in name or "stereographic" in name:
            compare_arrows(tally, (mapping, unit), path, grid, 0.3)


def rotated(lat: float, lon: float, turn: float = 0.0) -> dict[str, Any]:
    return {
        "grid_mapping_name": "rotated_latitude_longitude",
        "grid_north_pole_latitude": lat,
        "grid_north_pole_longitude": lon,
        "north_pole_grid_longitude": turn,
    }


POLES = [rotated(39.25, -162.0), rotated(37.5, 177.5), rotated(6.55, 0.0), rotated(60.31, 321.38)]
POLES += [rotated(-30.0, 10.0, 20.0), rotated(90.0, 0.0), rotated(0.0, 180.0)]


def sweep_rotated_poles(tally: Tally) -> None:
    for mapping, start in itertools.product(POLES, [0.0, 360.0]):
        grid = Grid(mapping, 2.0, start > 0)
        coordinates = {
            "rlon": (
                "rlon",
                grid.x + start,
                {"standard_name": "grid_longitude", "units": "degrees"},
            ),
            "rlat": ("rlat", grid.y, {"standard_name": "grid_latitude", "units": "degrees"}),
        }
        field = (("rlat", "rlon"), NUMBERS, {"grid_mapping": "pole"})
        dataset = xr.Dataset({"n": field, "pole": ((), 0, mapping)}, coordinates)
        path = write(with_winds(dataset), "rotated", "NETCDF3_CLASSIC")
        compare_cells(tally, (mapping, start), path, grid)
        compare_arrows(tally, (mapping, start), path, grid, 0.3)


def sweep_curvilinear_grids(tally: Tally) -> None:
    """These grids state no mapping. They cross the date line and the prime meridian, and cover the poles."""
    for number, (mapping, has_corners) in enumerate(itertools.product(POLES, [False, True])):
        grid = Grid(mapping, 2.0, False)
        lats, lons = grid.positions()
        corners = np.stack(
            [grid.positions(*own) for own in [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)]],
            -1,
        )
        if number % 3 == 0:
            lons, corners[1] = lons % 360, corners[1] % 360
        dataset = xr.Dataset({"n": (("j", "i"), NUMBERS)})
        for name, values, meaning, own in [("lat", lats, LATITUDE, 0), ("lon", lons, LONGITUDE, 1)]:
            dataset.coords[name] = (("j", "i"), values, meaning)
            if has_corners:
                dataset[name].attrs["bounds"] = f"{name}_corners"
                dataset[f"{name}_corners"] = (("j", "i", "corner"), corners[own])
        path = write(with_winds(dataset), "curved", "NETCDF4")
        compare_cells(tally, (mapping, has_corners), path, grid, 0.95)
        compare_arrows(tally, (mapping, has_corners), path, grid, 0.5)


def sweep_bounds(tally: Tally) -> None:
    """The centres are evenly spaced, and only the bounds say where the cells meet."""
    rng = np.random.default_rng(1)
    for start, direction in itertools.product([-20.0, 165.0, 340.0], [1, -1]):
        dataset = xr.Dataset({"n": (("lat", "lon"), NUMBERS)})
        limits = []
        for name, first, count, meaning in [
            ("lat", 10.0, ROWS, LATITUDE),
            ("lon", start, COLUMNS, LONGITUDE),
        ]:
            edges = (first + 3 * np.arange(count + 1) + rng.uniform(-1, 1, count + 1))[::direction]
            centres = (first + 1.5 + 3 * np.arange(count))[::direction]
            limits.append(np.stack([edges[:-1], edges[1:]], -1))
            dataset.coords[name] = (name, centres, meaning | {"bounds": f"{name}_bnds"})
            dataset[f"{name}_bnds"] = ((name, "nv"), limits[-1])
        path = write(dataset, "bounds", "NETCDF4")
        for share in [0.02, 0.98]:
            lons, lats = np.meshgrid(*(own @ [share, 1 - share] for own in reversed(limits)))
            tally.near((start, direction, share), sampled(path, lats, lons), NUMBERS)


if __name__ == "__main__":
    total = Tally()
    for sweep in [sweep_projections, sweep_rotated_poles, sweep_curvilinear_grids, sweep_bounds]:
        sweep(total)
    total.finish()
