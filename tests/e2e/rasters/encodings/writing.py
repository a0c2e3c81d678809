"""Writes one raster of the sweep with GDAL, and changes tags that GDAL has no option for."""

import struct
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal, gdal_array

# A raster is a board of this many patches across and down, each with values of its own.
PATCHES = 4
SHORT = 3
LONG = 4
STRIP_OFFSETS = 273
STRIP_BYTE_COUNTS = 279
ENTRY_BYTES = 12

# The values of one band.
Plane = np.ndarray[Any, Any]


@dataclass
class Case:
    """A file to write, and what mapglass must say of it besides its values."""

    name: str
    # GDAL's creation options, with spaces between them.
    options: str = ""
    type: str = "Byte"
    bands: int = 1
    driver: str = "GTiff"
    # The letters r, g, b, a and u give each band's colour, alpha or no meaning.
    meanings: str = ""
    no_data: float | None = None
    # A value for the western half: the no-data value, NaN or zero.
    collar: float | None = None
    # The alpha of the patches, in turn.
    alphas: tuple[int, ...] = (255, 0, 128)
    # The alpha of the first colours of a palette. None stands for no palette.
    palette: tuple[int, ...] | None = None
    # Whether a mask hides the western half: "internal" or "external".
    mask: str = ""
    # "internal" or "external", and then any config options with spaces between them.
    overviews: str = ""
    metadata: dict[str, str] = field(default_factory=dict)
    size: tuple[int, int] | None = None
    # Changes the file once it is written.
    change: Callable[[Path], None] | None = None
    # Whether the picture is compared: "colors", "transparency" or not at all.
    picture: str = ""
    tolerance: float = 0
    # Words of the refusal or of the note that is expected.
    refusal: str = ""
    note: str = ""
    # Whether the file is also kept among the fixtures.
    is_kept: bool = False

    def option(self, name: str) -> str | None:
        return dict(option.split("=") for option in self.options.split()).get(name)


def pixels(case: Case, width: int, height: int) -> list[Plane]:
    """Values from the whole range of the type, with noise unless the picture is compared."""
    dtype = np.dtype(gdal_array.GDALTypeCodeToNumericTypeCode(gdal.GetDataTypeByName(case.type)))
    random = np.random.default_rng(1)
    rows, columns = np.mgrid[:height, :width]
    patch = rows * PATCHES // height * PATCHES + columns * PATCHES // width
    shares = random.random((case.bands, PATCHES**2))[:, patch]
    if not case.picture:
        noise = 0.02 if case.tolerance else 0.3
        shares = shares * (1 - noise) + random.random(shares.shape) * noise
    bits = int(case.option("NBITS") or dtype.itemsize * 8)
    if case.palette is not None:
        values = patch[np.newaxis] % min(2**bits, PATCHES**2)
    elif dtype.kind in "fc":
        values = (shares - 0.5) ** 5 * 1e5
    else:
        values = np.floor(shares * 2.0**bits) - (2.0 ** (bits - 1) if dtype.kind == "i" else 0)
    values = values.astype(dtype)
    if "a" in case.meanings:
        alphas = np.array(case.alphas)[patch % len(case.alphas)]
        values[case.meanings.index("a")] = alphas * (2**bits - 1) // 255
    if case.collar is not None:
        values[:, :, : width // 2] = case.collar
    return list(values)


def source(case: Case, width: int, height: int) -> gdal.Dataset:
    """The raster in memory. It covers the square degree from 49, 10 to 50, 11."""
    data_type = gdal.GetDataTypeByName(case.type)
    raster = gdal.GetDriverByName("MEM").Create("", width, height, case.bands, data_type)
    raster.SetGeoTransform([10, 1 / width, 0, 50, 0, -1 / height])
    raster.SetProjection("EPSG:4326")
    raster.SetMetadata(case.metadata)
    names = {"r": "RedBand", "g": "GreenBand", "b": "BlueBand", "a": "AlphaBand", "u": "Undefined"}
    for index, values in enumerate(pixels(case, width, height)):
        band = raster.GetRasterBand(index + 1)
        band.WriteArray(values)
        if case.meanings:
            name = names[case.meanings[index]]
            band.SetColorInterpretation(getattr(gdal, f"GCI_{name}"))
        if case.no_data is not None:
            band.SetNoDataValue(case.no_data)
    if case.palette is not None:
        table = gdal.ColorTable()
        for index in range(min(2 ** int(case.option("NBITS") or 8), PATCHES**2)):
            alpha = case.palette[index] if index < len(case.palette) else 255
            table.SetColorEntry(index, (250 - 15 * index, index * 70 % 256, 16 * index, alpha))
        raster.GetRasterBand(1).SetColorTable(table)
    if case.mask:
        raster.CreateMaskBand(gdal.GMF_PER_DATASET)
        is_shown = np.mgrid[:height, :width][1] >= width // 2
        raster.GetRasterBand(1).GetMaskBand().WriteArray(is_shown * 255)
    return raster


def write(case: Case, path: Path, size: tuple[int, int]) -> None:
    gdal.SetConfigOption("GDAL_TIFF_INTERNAL_MASK", "NO" if case.mask == "external" else "YES")
    raster = source(case, *(case.size or size))
    gdal.GetDriverByName(case.driver).CreateCopy(str(path), raster, options=case.options.split())
    if case.overviews:
        add_overviews(path, case.overviews)
    if case.change:
        case.change(path)


def add_overviews(path: Path, recipe: str, method: str = "NEAREST") -> None:
    place, *words = recipe.split()
    settings = dict(word.split("=") for word in words)
    for name, value in settings.items():
        gdal.SetConfigOption(name, value)
    access = gdal.GA_Update if place == "internal" else gdal.GA_ReadOnly
    gdal.Open(str(path), access).BuildOverviews(method, [2, 4])
    for name in settings:
        gdal.SetConfigOption(name, None)


def directory(data: bytes) -> dict[int, bytes]:
    """The entries of the first directory of a little-endian TIFF, by their tags."""
    (start,) = struct.unpack_from("<I", data, 4)
    (count,) = struct.unpack_from("<H", data, start)
    offsets = range(start + 2, start + 2 + count * ENTRY_BYTES, ENTRY_BYTES)
    return {struct.unpack_from("<H", data, at)[0]: data[at : at + ENTRY_BYTES] for at in offsets}


def retag(path: Path, tags: dict[int, int | tuple[int, int]]) -> None:
    """Appends a directory in which these tags have one LONG or two SHORT values."""
    data = path.read_bytes()
    entries = directory(data)
    for tag, value in tags.items():
        if isinstance(value, int):
            entries[tag] = struct.pack("<HHII", tag, LONG, 1, value)
        else:
            entries[tag] = struct.pack("<HHIHH", tag, SHORT, 2, *value)
    table = b"".join(entries[tag] for tag in sorted(entries))
    header = data[:4] + struct.pack("<I", len(data))
    path.write_bytes(header + data[8:] + struct.pack("<H", len(entries)) + table + bytes(4))


def change_strip(path: Path, change: Callable[[bytes], bytes]) -> None:
    """Replaces the bytes of a file's only strip."""
    data = path.read_bytes()
    entries = directory(data)
    (start,) = struct.unpack_from("<I", entries[STRIP_OFFSETS], 8)
    (length,) = struct.unpack_from("<I", entries[STRIP_BYTE_COUNTS], 8)
    strip = change(data[start : start + length])
    path.write_bytes(data + strip)
    retag(path, {STRIP_OFFSETS: len(data), STRIP_BYTE_COUNTS: len(strip)})
