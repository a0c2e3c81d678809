"""Writes GRIB files over all grids.

A file NAME.npy gives the positions of NAME.grib where ecCodes ignores the scanning mode.
"""

import eccodes as ec
import numpy as np
from grib_messages import FIRST, FOLDER, Keys, box, corners, field, message, write


def scanned(name: str, sample: str, keys: Keys, modes: range, has_last: bool) -> None:
    """Writes a grid that runs east and north in every scanning mode."""
    keys = keys | {"scanningMode": 0x40}
    handle = ec.codes_new_from_message(message(sample, keys))
    if name == "antarctic-1":
        # In edition 1, ecCodes takes the true scale to be at 60°N even around the south pole.
        ec.codes_set(handle, "edition", 2)
        ec.codes_set(handle, "LaDInDegrees", -60.0)
    else:
        write(name, ec.codes_get_message(handle))
    shape = ec.codes_get(handle, "Nj"), ec.codes_get(handle, "Ni")
    upright = np.stack(
        [ec.codes_get_array(handle, key).reshape(shape) for key in ("latitudes", "longitudes")], -1
    )
    for mode in modes:
        points = upright[:: 1 if mode & 0x40 else -1, :: -1 if mode & 0x80 else 1].copy()
        ends = corners(points[0, 0], points[-1, -1])
        ends = {
            key: value % 360 if "longitude" in key else value
            for key, value in ends.items()
            if has_last or key in FIRST
        }
        if mode & 0x20:
            points = points.transpose(1, 0, 2)
        if mode & 0x10:
            points[1::2] = points[1::2, ::-1].copy()
        write(f"{name}-{mode}", message(sample, keys | ends | {"scanningMode": mode}))
        np.save(FOLDER / f"{name}-{mode}.npy", points.reshape(-1, 2))


def geographic_grids(edition: int) -> None:
    sample = f"regular_ll_pl_grib{edition}"
    scanned(
        f"latlon-{edition}",
        sample,
        box(7, 5, (40, 350), (60, 20)),
        range(0, 256, 32 // edition),
        True,
    )
    for index, (west, east, columns) in enumerate(
        [
            (0, 359, 360),
            (180, 179, 360),
            (-180, 180, 13),
            (0, 360, 13),
            (170, -170, 5),
            (0, 359.71875, 1280),
        ]
    ):
        write(
            f"longitudes-{edition}-{index}",
            message(sample, box(columns, 5, (90, west), (-90, east))),
        )
    for index, pole in enumerate([(-40, 10), (-22, 320), (30, 190), (-90, 0)]):
        keys = box(9, 7, (5, -8), (-7, 8)) | {
            "latitudeOfSouthernPoleInDegrees": pole[0],
            "longitudeOfSouthernPoleInDegrees": pole[1],
        }
        write(f"rotated-{edition}-{index}", message(f"rotated_ll_pl_grib{edition}", keys))
    for number, rows in [
        (2, (0, 3)),
        (32, (0, 63)),
        (32, (63, 0)),
        (48, (10, 30)),
        (640, (0, 1279)),
        (1280, (1200, 1300)),
    ]:
        lats = list(ec.codes_get_gaussian_latitudes(number))
        keys = {
            "N": number,
            "Ni": 8,
            "Nj": abs(rows[1] - rows[0]) + 1,
            "iDirectionIncrementInDegrees": 45.0,
            "jScansPositively": int(rows[0] > rows[1]),
        }
        keys |= corners((lats[rows[0]], 0), (lats[rows[1]], 315))
        write(
            f"gaussian-{edition}-{number}-{rows[0]}", message(f"regular_gg_pl_grib{edition}", keys)
        )
    pole_keys = {"latitudeOfSouthernPoleInDegrees": -30, "longitudeOfSouthernPoleInDegrees": 15}
    write(f"rotated-gaussian-{edition}", message(f"rotated_gg_pl_grib{edition}", pole_keys))
    for number in (32, 80):
        write(f"reduced-{edition}-{number}", message(f"reduced_gg_pl_{number}_grib{edition}", {}))
    write(f"reduced-levels-{edition}", message(f"reduced_gg_ml_grib{edition}", {}))
    lats = list(ec.codes_get_gaussian_latitudes(32))
    octahedral = [20 + 4 * min(row, 63 - row) for row in range(64)]
    for index, (top, bottom, west, east) in enumerate(
        [(0, 63, 0, 357.5), (5, 20, 10, 95), (20, 50, -30, 45), (0, 9, 100, 110)]
    ):
        lengths = octahedral[top : bottom + 1]
        count = sum(east * n // 360 + -west * n // 360 + 1 for n in lengths)
        keys = {"Nj": len(lengths), "pl": lengths} | corners(
            (lats[top], west), (lats[bottom], east)
        )
        keys |= {"numberOfDataPoints": int(count)} if edition == 2 else {}
        write(
            f"octahedral-{edition}-{index}",
            message(f"reduced_gg_pl_32_grib{edition}", keys, field(int(count))),
        )
    for index, (west, east) in enumerate([(0, 345), (-20, 40)]):
        keys = {"Nj": 5, "pl": [0, 12, 24, 16, 4], "jDirectionIncrementInDegrees": 30.0} | corners(
            (60, west), (-60, east)
        )
        keys |= {"numberOfDataPoints": 56} if edition == 2 else {}
        write(
            f"reduced-latlon-{edition}-{index}",
            message(f"reduced_ll_sfc_grib{edition}", keys, field(56)),
        )


def projected_grids(edition: int) -> None:
    def start(lat: float, lon: float) -> Keys:
        return {"Ni": 9, "Nj": 7, FIRST[0]: lat, FIRST[1]: lon}

    def cone(one: float, other: float, meridian: float) -> Keys:
        keys = {"Latin1InDegrees": one, "Latin2InDegrees": other, "LoVInDegrees": meridian}
        return keys | steps | ({"LaDInDegrees": one} if edition == 2 else {})

    steps = {"DxInMetres": 90000, "DyInMetres": 70000}
    polar = steps | {"orientationOfTheGridInDegrees": 255.0}
    grids: dict[str, tuple[int, int, Keys]] = {
        "tangent": (3, 30, start(21.1, 237.3) | cone(38.5, 38.5, 262.5)),
        "secant": (3, 30, start(45.0, 355.0) | cone(46.0, 49.0, 10.0)),
        "southern": (
            3,
            30,
            start(-40.0, 140.0) | cone(-30.0, -60.0, 145.0) | {"projectionCentreFlag": 128},
        ),
        "arctic": (
            5,
            20,
            start(50.0, 220.0) | polar | ({"LaDInDegrees": 70.0} if edition == 2 else {}),
        ),
        "antarctic": (
            5,
            20,
            start(-60.0, 20.0)
            | polar
            | {"projectionCentreFlag": 128}
            | ({"LaDInDegrees": -60.0} if edition == 2 else {}),
        ),
        "mercator": (
            1,
            10,
            start(15.0, 177.0) | {"LaDInDegrees": 20.0, "DiInMetres": 90000, "DjInMetres": 70000},
        ),
    }
    if edition == 2:
        keys = {"standardParallelInDegrees": 52.0, "centralLongitudeInDegrees": 10.0}
        grids["azimuthal"] = (
            0,
            140,
            start(40.0, 2.0)
            | keys
            | {"xDirectionGridLengthInMillimetres": 9e7, "yDirectionGridLengthInMillimetres": 7e7},
        )
    for name, (old, new, keys) in grids.items():
        keys = (
            {"dataRepresentationType": old}
            if edition == 1
            else {"gridDefinitionTemplateNumber": new, "shapeOfTheEarth": 6}
        ) | keys
        scanned(
            f"{name}-{edition}",
            f"regular_ll_pl_grib{edition}",
            keys,
            range(0, 256, 32 // edition),
            False,
        )
        if edition == 2 and name in ("secant", "mercator", "azimuthal"):
            for shape in range(10):
                sizes = {
                    "scaleFactorOfRadiusOfSphericalEarth": 1,
                    "scaledValueOfRadiusOfSphericalEarth": 63700005,
                }
                for axis, size in (("Major", 6378200), ("Minor", 6356600)):
                    sizes |= {
                        f"scaleFactorOfEarth{axis}Axis": 3 * (shape == 3),
                        f"scaledValueOfEarth{axis}Axis": size,
                    }
                write(
                    f"earth-{name}-{shape}",
                    message("GRIB2", keys | {"shapeOfTheEarth": shape, "scanningMode": 64} | sizes),
                )
    if edition == 2:
        keys = {
            "gridDefinitionTemplateNumber": 31,
            "shapeOfTheEarth": 4,
            "Nx": 9,
            "Ny": 7,
            "scanningMode": 64,
            FIRST[0]: 30.0,
            FIRST[1]: 250.0,
        }
        keys |= {
            "LaD": 23000000,
            "LoV": 264000000,
            "Latin1": 29500000,
            "Latin2": 45500000,
            "Dx": 90000000,
            "Dy": 70000000,
        }
        write("albers", message("GRIB2", keys, field(63)))
        for mode in (0x00, 0x40, 0x80, 0xC0):
            keys = {
                "gridDefinitionTemplateNumber": 90,
                "shapeOfTheEarth": 4,
                "Nx": 11,
                "Ny": 9,
                "dx": 40,
                "dy": 38,
                "Xp": 7000,
                "Yp": 3000,
                "Xo": 1,
                "Yo": 0,
            }
            keys |= {
                "Nr": 6610700,
                "longitudeOfSubSatellitePoint": 9500000,
                "latitudeOfSubSatellitePoint": 0,
                "orientationOfTheGrid": 0,
                "scanningMode": mode,
            }
            write(f"space-{mode}", message("GRIB2", keys, field(99)))


for each in (1, 2):
    geographic_grids(each)
    projected_grids(each)
