"""Writes GRIB files over the options of ecCodes into the folder that is named.

A file NAME.npy gives the positions of NAME.grib where ecCodes ignores the scanning mode.
"""

import itertools
import struct
import sys
from pathlib import Path
from typing import Any

import eccodes as ec
import numpy as np

Keys = dict[str, Any]
FOLDER = Path(sys.argv[1])
RANDOM = np.random.default_rng(1)
MISSING = 9e20
FIRST = ["latitudeOfFirstGridPointInDegrees", "longitudeOfFirstGridPointInDegrees"]
# ecCodes has several parameters with each of these names.
SHARED_NAMES = {"sst": 34, "sshf": 146, "ssrd": 169, "strd": 175, "ssr": 176, "ttr": 179}
LAST = ["latitudeOfLastGridPointInDegrees", "longitudeOfLastGridPointInDegrees"]


def field(count: int, kind: str = "smooth") -> Any:
    values = 280 + 20 * np.sin(np.arange(count) / 17) + RANDOM.random(count)
    if kind == "noise":
        values = RANDOM.normal(0, 1e-3, count)
    if kind == "sparse":
        values = np.where(np.arange(count) % 300 < 40, values, 0)
    if kind == "constant":
        values[:] = 12.5
    if kind == "gaps":
        values[RANDOM.random(count) < 0.2] = MISSING
        values[40:140] = MISSING
    return values


def corners(first: Any, last: Any) -> Keys:
    return dict(zip(FIRST + LAST, map(float, [*first, *last]), strict=True))


def box(columns: int, rows: int, first: Any = (60, 0), last: Any = (40, 30)) -> Keys:
    width = (last[1] - first[1]) % 360 or 360
    return (
        {"Ni": columns, "Nj": rows}
        | corners(first, last)
        | {
            "iDirectionIncrementInDegrees": float(width / (columns - 1)),
            "jDirectionIncrementInDegrees": float(abs(first[0] - last[0]) / (rows - 1)),
        }
    )


def message(sample: str, keys: Keys, values: Any = None, after: Keys | None = None) -> bytes:
    handle = ec.codes_grib_new_from_samples(sample)
    ec.codes_set(handle, "missingValue", MISSING)
    for key, value in ({"bitsPerValue": 12} | keys).items():
        (ec.codes_set_array if isinstance(value, list) else ec.codes_set)(handle, key, value)
    if values is None:
        is_reduced = ec.codes_get(handle, "PLPresent") if "reduced" in sample else False
        rows = ec.codes_get_array(handle, "pl") if is_reduced else None
        size = (
            sum(rows)
            if rows is not None
            else np.prod([ec.codes_get(handle, k) for k in ("Ni", "Nj")])
        )
        values = field(int(size))
    ec.codes_set_values(handle, values)
    for key, value in (after or {}).items():
        (ec.codes_set_array if isinstance(value, list) else ec.codes_set)(handle, key, value)
    result: bytes = ec.codes_get_message(handle)
    ec.codes_release(handle)
    return result


def small(edition: int, keys: Keys) -> bytes:
    return message(f"regular_ll_pl_grib{edition}", box(4, 3) | keys)


def write(name: str, *parts: bytes) -> None:
    (FOLDER / f"{name}.grib").write_bytes(b"".join(parts))


def sections(data: bytes) -> dict[int, bytes]:
    found, offset = {}, 16
    while offset < len(data) - 4:
        length = int.from_bytes(data[offset : offset + 4])
        found[data[offset + 4]] = data[offset : offset + length]
        offset += length
    return found


def section(number: int, body: bytes) -> bytes:
    return struct.pack(">IB", len(body) + 5, number) + body


def joined(*parts: bytes) -> bytes:
    body = b"".join(parts)
    return b"GRIB\0\0\0\2" + struct.pack(">Q", len(body) + 20) + body + b"7777"


def packings() -> None:
    second_order = [
        f"second_order{end}" for end in ("", "_no_SPD", "_SPD1", "_SPD3", "_boustrophedonic")
    ]
    own = ["complex", "complex_spatial_differencing", "jpeg", "png", "ccsds", "second_order"]
    names = [(1, name) for name in ["simple", *second_order]] + [
        (2, name) for name in ["simple", *own]
    ]
    kinds = ["smooth", "noise", "sparse", "constant", "gaps"]
    for (edition, name), kind in itertools.product(names, kinds):
        for bits in (1, 7, 8, 12, 16, 21, 24, 31):
            if bits > 24 and name == "jpeg" or bits in (1, 31) and "second" in name:
                continue
            keys = box(31, 21) | {"bitsPerValue": bits, "bitmapPresent": int(kind == "gaps")}
            keys |= {"decimalScaleFactor": {7: -1, 16: 2}.get(bits, 0) if kind != "noise" else 0}
            # ecCodes fails to write a PNG that is larger than its pixels.
            values = np.repeat(field(651, kind)[::7], 7) if name == "png" else field(651, kind)
            data = message(
                f"regular_ll_pl_grib{edition}", keys, values, {"packingType": f"grid_{name}"}
            )
            write(f"packing-{edition}-{name}-{kind}-{bits}", data)
    for edition, precision, kind in itertools.product((1, 2), (1, 2), ("smooth", "gaps")):
        keys = box(31, 21) | {"bitmapPresent": int(kind == "gaps")}
        after = {
            "packingType": "grid_ieee",
            "precision": precision,
            "values": list(field(651, kind)),
        }
        write(
            f"ieee-{edition}-{precision}-{kind}",
            message(f"regular_ll_pl_grib{edition}", keys, np.array(after["values"]), after),
        )
    for order, kind in itertools.product((0, 1, 2), ("smooth", "gaps")):
        keys = box(31, 21) | {"packingType": "grid_complex" + "_spatial_differencing" * (order > 0)}
        keys |= {"orderOfSpatialDifferencing": order} if order else {}
        write(
            f"managed-{order}-{kind}",
            message("regular_ll_pl_grib2", keys | {"bitsPerValue": 14}, field(651, kind)),
        )
    for flags, block, interval, bits in itertools.product(
        (4, 12, 14, 15, 30), (8, 64), (1, 3, 128), (2, 4, 16, 20)
    ):
        # The restricted codes are for up to 4 bits, and ecCodes' signed numbers must fill their bytes.
        if {30: bits <= 4, 15: bits == 16}.get(flags, True):
            after = {
                "packingType": "grid_ccsds",
                "ccsdsFlags": flags,
                "ccsdsBlockSize": block,
                "ccsdsRsi": interval,
            }
            after["values"] = list(field(2501, "sparse"))
            write(
                f"ccsds-{flags}-{block}-{interval}-{bits}",
                message("regular_ll_pl_grib2", box(61, 41) | {"bitsPerValue": bits}, None, after),
            )
    turned = {"packingType": "grid_second_order", "secondOrderFlags": 128}
    write("turned-2", message("regular_ll_pl_grib2", box(31, 21), None, turned))
    plain = sections(message("regular_ll_pl_grib2", box(31, 21)))
    levels = struct.pack(">IHBHHB3H", 651, 200, 8, 3, 3, 1, 5, 20, 125)
    # The runs are 1, 10, 600 and 40 long, with digits in base 252.
    runs = bytes([1, 0, 4 + 9, 3, 4 + 95, 4 + 2, 2, 4 + 39])
    write(
        "runs", joined(plain[1], plain[3], plain[4], section(5, levels), plain[6], section(7, runs))
    )


def scanned(name: str, sample: str, keys: Keys, modes: Any, has_last: bool) -> None:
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


def products() -> None:
    for edition in (1, 2):
        ensemble = (
            {"localDefinitionNumber": 1} if edition == 1 else {"productDefinitionTemplateNumber": 1}
        )
        cube = list(itertools.product((0, 3, 7), (20231231, 20240101), (0, 24, 48), (850, 500)))[
            :-3
        ]
        parts = [
            small(edition, ensemble | {"number": n, "dataDate": d, "step": s, "level": p})
            for n, d, s, p in cube
        ]
        write(f"cube-{edition}", *(parts[index] for index in RANDOM.permutation(len(parts))))
        unit, length = (
            ("unitOfTimeRange", "P1")
            if edition == 1
            else ("indicatorOfUnitOfTimeRange", "forecastTime")
        )
        units = [0, 1, 2, 10, 11, 12] + ([13, 14] if edition == 1 else [13])
        write(f"units-{edition}", *(small(edition, {unit: code, length: 120}) for code in units))
        kinds = ["instant", "avg", "accum", "diff"] + (["max", "min"] if edition == 2 else [])
        steps = [
            {"stepType": kind, "stepRange": "12" if kind == "instant" else span}
            for kind in kinds
            for span in ("0-12", "6-12", "12-18")
        ]
        write(f"intervals-{edition}", *(small(edition, keys) for keys in steps))
        levels = [
            "isobaricInhPa",
            "heightAboveGround",
            "heightAboveSea",
            "hybrid",
            "theta",
            "depthBelowSea",
        ]
        write(
            f"levels-{edition}",
            *(
                small(edition, {"typeOfLevel": kind, "level": level})
                for kind in levels
                for level in (5, 300, 20)
            ),
        )
        names = "t u v z gh r q w vo d pv 2t 2d 10u 10v 100u 100v msl sp sst skt tcwv tp ssrd strd ssr ttr sshf lsm swh mwd".split()
        write(
            f"names-{edition}",
            *(
                message(
                    f"regular_ll_{'pl' if len(name) < 3 and name[0] not in '2s' and name != 'tp' else 'sfc'}_grib{edition}",
                    box(4, 3)
                    | (
                        {"paramId": SHARED_NAMES[name]}
                        if name in SHARED_NAMES
                        else {"shortName": name}
                    ),
                )
                for name in names
            ),
        )
    for definition in (1, 15, 16, 18, 23, 26, 30, 36):
        write(
            f"members-{definition}",
            *(small(1, {"localDefinitionNumber": definition, "number": n}) for n in (2, 9)),
        )
    write(
        "dates-1",
        *(
            small(1, {"dataDate": date, "dataTime": 630, "timeRangeIndicator": 10, "step": 300})
            for date in (19000228, 19991231, 20000101, 20010101)
        ),
    )
    templates = [
        *range(16),
        *range(40, 44),
        45,
        46,
        48,
        49,
        50,
        55,
        *range(59, 64),
        *range(70, 74),
        *range(76, 82),
        85,
        86,
        87,
        103,
        104,
    ]
    for template in [
        *templates,
        *range(108, 112),
        *range(113, 121),
        137,
        138,
        144,
        145,
        *range(154, 160),
    ]:
        base = {"tablesVersion": 35, "productDefinitionTemplateNumber": template}
        handle = ec.codes_new_from_message(small(2, base))
        members = (
            [{"perturbationNumber": n} for n in (4, 5)]
            if ec.codes_is_defined(handle, "perturbationNumber")
            else [{}]
        )
        time = {"stepRange": "3-9" if ec.codes_is_defined(handle, "lengthOfTimeRange") else "9"}
        write(
            f"template-{template}",
            *(
                small(2, base | time | member | {"typeOfLevel": "isobaricInhPa", "level": level})
                for member in members
                for level in (700, 200)
            ),
        )


def files() -> None:
    one, other = small(1, {"step": 6}), small(2, {"step": 12})
    write(
        "mixed",
        b"\1\r\r\n001\r\r\nHTXA50 KWBC 010000\r\r\n",
        one,
        bytes(77),
        other,
        b"\r\r\n\3",
        other,
    )
    gaps = field(651, "gaps")
    keys = box(31, 21) | {"bitmapPresent": 1}
    first, second = (
        sections(
            message(
                "regular_ll_pl_grib2",
                keys | {"shortName": name},
                np.where(gaps == MISSING, gaps, gaps * factor),
            )
        )
        for name, factor in (("u", 1), ("v", -1))
    )
    third = sections(other)
    before = section(6, b"\xfe")
    write(
        "fields",
        joined(
            *(first[n] for n in (1, 3, 4, 5, 6, 7)),
            second[4],
            second[5],
            before,
            second[7],
            *(third[n] for n in range(3, 8)),
        ),
    )
    write(
        "large",
        message("regular_ll_pl_grib1", box(2001, 1451, (72.5, 0), (0, 100)) | {"bitsPerValue": 24}),
        one,
    )


packings()
for each in (1, 2):
    geographic_grids(each)
    projected_grids(each)
products()
files()
