"""Writes GRIB files over the packings, the products and the layouts of a file."""

import itertools
import struct

import eccodes as ec
import numpy as np
from grib_messages import (
    MISSING,
    RANDOM,
    box,
    field,
    joined,
    message,
    section,
    sections,
    small,
    write,
)

NAMES = (
    "t u v z gh r q w vo d pv 2t 2d 10u 10v 100u 100v msl sp sst skt tcwv "
    "tp ssrd strd ssr ttr sshf lsm swh mwd"
)
# ecCodes has several parameters with each of these names.
SHARED_NAMES = {"sst": 34, "sshf": 146, "ssrd": 169, "strd": 175, "ssr": 176, "ttr": 179}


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
        names = NAMES.split()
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
products()
files()
