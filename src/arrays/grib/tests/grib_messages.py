"""Makes GRIB messages with ecCodes, and writes them into the folder that is named."""

import struct
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import eccodes as ec
import numpy as np
from numpy.typing import NDArray

Keys = dict[str, Any]
Floats = NDArray[np.float64]
Point = tuple[float, float]
FOLDER = Path(sys.argv[1])
RANDOM = np.random.default_rng(1)
MISSING = 9e20
FIRST = ["latitudeOfFirstGridPointInDegrees", "longitudeOfFirstGridPointInDegrees"]
LAST = ["latitudeOfLastGridPointInDegrees", "longitudeOfLastGridPointInDegrees"]


def field(count: int, kind: str = "smooth") -> Floats:
    values: Floats = 280 + 20 * np.sin(np.arange(count) / 17) + RANDOM.random(count)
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


def corners(first: Iterable[float], last: Iterable[float]) -> Keys:
    return dict(zip(FIRST + LAST, map(float, [*first, *last]), strict=True))


def box(columns: int, rows: int, first: Point = (60, 0), last: Point = (40, 30)) -> Keys:
    width = (last[1] - first[1]) % 360 or 360
    return (
        {"Ni": columns, "Nj": rows}
        | corners(first, last)
        | {
            "iDirectionIncrementInDegrees": float(width / (columns - 1)),
            "jDirectionIncrementInDegrees": float(abs(first[0] - last[0]) / (rows - 1)),
        }
    )


def message(
    sample: str, keys: Keys, values: Floats | None = None, after: Keys | None = None
) -> bytes:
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
