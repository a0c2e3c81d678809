"""Changes to a file that GDAL has written, for what it reads and has no creation option for."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from osgeo import gdal
from writing import add_overviews, change_strip, retag

Change = Callable[[Path], None]

BITS_PER_SAMPLE = 258
COMPRESSION = 259
PHOTOMETRIC = 262
FILL_ORDER = 266
ORIENTATION = 274
T4_OPTIONS = 292
PREDICTOR = 317
Y_CB_CR_SUBSAMPLING = 530
Y_CB_CR = 6


def tagged(tag: int, value: int) -> Change:
    return lambda path: retag(path, {tag: value})


def rewritten_with(tag: int, value: int) -> Change:
    """Sets a tag, and has GDAL encode the pixels again as the tag says."""

    def change(path: Path) -> None:
        values = gdal.Open(str(path)).ReadAsArray()
        retag(path, {tag: value})
        gdal.Open(str(path), gdal.GA_Update).WriteArray(values)

    return change


def subsampled(across: int, down: int) -> Change:
    """Declares the bytes of an RGB strip to be YCbCr. Any bytes are valid as that."""
    return lambda path: retag(path, {PHOTOMETRIC: Y_CB_CR, Y_CB_CR_SUBSAMPLING: (across, down)})


def reverse_bits(path: Path) -> None:
    table = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))
    change_strip(path, lambda strip: strip.translate(table))
    retag(path, {FILL_ORDER: 2})


def shorten_floats(path: Path) -> None:
    """Turns 32-bit floats into 24-bit floats, whose exponent has 7 bits and a bias of 63."""

    def shorten(strip: bytes) -> bytes:
        bits = np.frombuffer(strip, "<u4")
        exponent = (bits >> 23 & 0xFF).clip(65, 190) - 64
        short = bits >> 31 << 23 | exponent << 16 | bits >> 7 & 0xFFFF
        return bytes(short.astype("<u4").view("u1").reshape(-1, 4)[:, :3].tobytes())

    change_strip(path, shorten)
    retag(path, {BITS_PER_SAMPLE: 24})


def call_arithmetic(path: Path) -> None:
    """Gives a JPEG strip the marker of arithmetic coding, which is all that a refusal looks at."""
    change_strip(path, lambda strip: strip.replace(b"\xff\xc0", b"\xff\xc9", 1))


def add_page(path: Path) -> None:
    page = gdal.GetDriverByName("MEM").Create("", 9, 7)
    gdal.GetDriverByName("GTiff").CreateCopy(str(path), page, options=["APPEND_SUBDATASET=YES"])


def add_overviews_without_mask(path: Path) -> None:
    mask = Path(f"{path}.msk")
    content = mask.read_bytes()
    mask.unlink()
    add_overviews(path, "internal")
    mask.write_bytes(content)


def add_grey_overviews(path: Path) -> None:
    add_overviews(path, "external", "AVERAGE_BIT2GRAYSCALE")


def damage_sidecar(extension: str) -> Change:
    def change(path: Path) -> None:
        sidecar = Path(f"{path}.{extension}")
        sidecar.write_bytes(sidecar.read_bytes()[:20])

    return change
