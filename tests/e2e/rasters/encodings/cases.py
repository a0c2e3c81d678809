"""The files of the sweep, by GDAL's creation options."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from math import nan

import changes
from writing import Case

INTEGERS = ["Byte", "UInt16", "Int16", "UInt32", "Int32", "UInt64", "Int64"]
FLOATS = ["Float32", "Float64"]
PREDICTING = ["LZW", "DEFLATE", "ZSTD", "LZMA"]
LERCS = ["LERC", "LERC_DEFLATE", "LERC_ZSTD"]
FAXES = ["CCITTRLE", "CCITTFAX3", "CCITTFAX4"]
TILES = "TILED=YES BLOCKXSIZE=48 BLOCKYSIZE=32"
SMALL_TILES = "TILED=YES BLOCKXSIZE=16 BLOCKYSIZE=16"
ONE_STRIP = "BLOCKYSIZE=10000"
LAYOUTS = {
    "strips": "BLOCKYSIZE=7",
    "rows": "BLOCKYSIZE=1 BIGTIFF=YES",
    "strip": ONE_STRIP,
    "tiles": TILES,
    "tile": "TILED=YES BIGTIFF=YES ENDIANNESS=BIG",
}
# Decoders of a lossy codec round differently, and smooth the colour samples differently.
LOSSY = 4
# At this size, the picture that is compared comes from an overview.
LARGE = (801, 803)


def compressions() -> Iterator[Case]:
    """Each lossless codec with each type and predictor. The layouts take turns."""
    codecs = ["NONE", "PACKBITS", *PREDICTING, *LERCS]
    layouts = list(product(LAYOUTS, ["PIXEL", "BAND"], ["LITTLE", "BIG"], [1, 2, 3, 4, 5]))
    combinations = product(codecs, INTEGERS + FLOATS, [1, 2, 3])
    for turn, (codec, type, predictor) in enumerate(combinations):
        if predictor > 1 and codec not in PREDICTING or predictor == 3 and type not in FLOATS:
            continue
        if codec in LERCS and "Int64" in type:
            continue
        layout, interleave, order, bands = layouts[turn * 37 % len(layouts)]
        # GDAL 3.6 garbles big-endian floats as it writes them, and then their sum overflows.
        if (type, predictor) == ("Float64", 3):
            order = "LITTLE"
        options = f"ENDIANNESS={order} {LAYOUTS[layout]} INTERLEAVE={interleave} COMPRESS={codec}"
        name = f"{codec}-{type}-{predictor}-{layout}-{interleave}-{order}-{bands}"
        yield Case(name, f"{options} PREDICTOR={predictor}", type, bands, meanings="u" * bands)
    for codec in ["NONE", *PREDICTING, *LERCS]:
        yield Case(f"cog-{codec}", f"COMPRESS={codec} BLOCKSIZE=64", "Float32", driver="COG")
        yield Case(f"signed-{codec}", f"COMPRESS={codec} PIXELTYPE=SIGNEDBYTE")
    yield Case("cog-predictor", "COMPRESS=DEFLATE PREDICTOR=YES", "Float64", 2, driver="COG")
    yield Case("zstd-22", "COMPRESS=ZSTD ZSTD_LEVEL=22", "Int16")
    yield Case("lzma-9", "COMPRESS=LZMA LZMA_PRESET=9 PREDICTOR=2", "Int16", is_kept=True)
    yield Case("packbits", "COMPRESS=PACKBITS", collar=7, is_kept=True)
    yield Case("streamable", "STREAMABLE_OUTPUT=YES", "Int16")
    yield Case("lzw-big", "COMPRESS=LZW PREDICTOR=2 ENDIANNESS=BIG", "UInt16", 2, is_kept=True)
    planes = f"COMPRESS=ZSTD PREDICTOR=3 INTERLEAVE=BAND {SMALL_TILES}"
    yield Case("float-planes", planes, "Float32", 2, is_kept=True)


def bit_widths() -> Iterator[Case]:
    extras = ["", f"{TILES} COMPRESS=LZW", "ENDIANNESS=BIG", "INTERLEAVE=BAND COMPRESS=DEFLATE"]
    for bits in range(1, 32):
        type = "Byte" if bits <= 8 else "UInt16" if bits <= 16 else "UInt32"
        for turn, extra in enumerate(extras):
            if bits in (1, 12, 24) or bits % len(extras) == turn:
                is_kept = (bits, turn) in [(12, 0), (24, 0), (24, 2)]
                options = f"NBITS={bits} {extra}"
                bands = 1 + turn % 2
                yield Case(f"bits-{bits}-{turn}", options, type, bands, is_kept=is_kept)
    for turn, extra in enumerate([*extras, "COMPRESS=LZW PREDICTOR=2", "COMPRESS=LZW PREDICTOR=3"]):
        options = f"NBITS=16 {extra}"
        yield Case(f"half-{turn}", options, "Float32", 1 + turn % 2, is_kept=turn == 5)
    yield Case("half-nan", "NBITS=16", "Float32", collar=nan, is_kept=True)
    yield Case("float-24", ONE_STRIP, "Float32", change=changes.shorten_floats, is_kept=True)


def faxes() -> Iterator[Case]:
    for codec, layout in product(FAXES, LAYOUTS):
        options = f"NBITS=1 COMPRESS={codec} {LAYOUTS[layout]}"
        yield Case(f"{codec}-{layout}", options, is_kept=layout == "strips")
    scan = Case("", f"NBITS=1 COMPRESS=CCITTFAX3 {ONE_STRIP}")
    for bits in [1, 4, 5]:
        change = changes.rewritten_with(changes.T4_OPTIONS, bits)
        yield replace(scan, name=f"fax-options-{bits}", change=change, is_kept=bits == 5)
    yield replace(scan, name="fax-reversed", change=changes.reverse_bits, is_kept=True)
    lzw = f"COMPRESS=LZW {ONE_STRIP}"
    yield Case("lzw-reversed", lzw, change=changes.reverse_bits, is_kept=True)
    yield Case("fax-wide", "NBITS=1 COMPRESS=CCITTFAX4", size=(6000, 20), collar=1)
    yield Case("fax-planes", "NBITS=1 COMPRESS=CCITTFAX4 INTERLEAVE=BAND", bands=2)
    for white in ["MINISWHITE", "MINISBLACK"]:
        options = f"NBITS=1 COMPRESS=CCITTFAX4 PHOTOMETRIC={white}"
        yield Case(f"fax-{white}", options, picture="colors")


def lossy_codecs() -> Iterator[Case]:
    jpegs = {
        "grey": Case("", ""),
        "two": Case("", "", bands=2),
        "rgb": Case("", "", bands=3, meanings="rgb"),
        "ycbcr": Case("", "PHOTOMETRIC=YCBCR", bands=3, meanings="rgb"),
        "four": Case("", "", bands=4, meanings="uuuu"),
        "rgba": Case("", "", bands=4, meanings="rgba"),
        "cmyk": Case("", "PHOTOMETRIC=CMYK", bands=4),
        "planes": Case("", "INTERLEAVE=BAND", bands=5),
    }
    layouts = ["BLOCKYSIZE=16", f"{TILES} JPEGTABLESMODE=3", f"{ONE_STRIP} JPEGTABLESMODE=0"]
    for (name, case), turn in product(jpegs.items(), range(len(layouts))):
        options = f"COMPRESS=JPEG {case.options} {layouts[turn]}"
        is_kept = (name, turn) in [("grey", 2), ("two", 0), ("rgb", 0), ("ycbcr", 0), ("four", 0)]
        name = f"jpeg-{name}-{turn}"
        yield replace(case, name=name, options=options, tolerance=LOSSY, is_kept=is_kept)
    rgb = Case("", bands=3, meanings="rgb", tolerance=LOSSY)
    rgba = replace(rgb, bands=4, meanings="rgba")
    for lossless, layout in product(["YES", "NO"], ["strips", "tiles"]):
        options = f"COMPRESS=WEBP WEBP_LOSSLESS={lossless} {LAYOUTS[layout]}"
        tolerance = 0 if lossless == "YES" else LOSSY
        for name, case in [("rgb", rgb), ("rgba", rgba), ("opaque", replace(rgba, alphas=(255,)))]:
            is_kept = (name, layout) == ("opaque", "strips")
            name = f"webp-{name}-{lossless}-{layout}"
            yield replace(case, name=name, options=options, tolerance=tolerance, is_kept=is_kept)
    cog = replace(rgba, driver="COG", alphas=(255, 255, 255, 0), picture="colors", size=LARGE)
    for codec in ["JPEG", "WEBP"]:
        yield replace(cog, name=f"cog-{codec}", options=f"COMPRESS={codec} BLOCKSIZE=128")


def lercs() -> Iterator[Case]:
    # GDAL 3.6 cannot read what it writes for NaN in interleaved bands, so those are left out.
    for codec, type in product(LERCS, FLOATS):
        options = f"COMPRESS={codec} {TILES}"
        is_kept = (codec, type) == ("LERC_ZSTD", "Float32")
        yield Case(f"{codec}-nan-{type}", options, type, collar=nan, is_kept=is_kept)
    lerc = Case("", "COMPRESS=LERC", "Float32")
    yield replace(lerc, name="lerc-no-data", no_data=-9999, collar=-9999)
    yield replace(lerc, name="lerc-lossy", options="COMPRESS=LERC MAX_Z_ERROR=0.5")
    yield Case("lerc-planes", "COMPRESS=LERC INTERLEAVE=BAND", "Float32", 3, collar=nan)
    rgba = Case("", "COMPRESS=LERC", bands=4, meanings="rgba")
    yield replace(rgba, name="lerc-alpha-as-mask", alphas=(255, 0, 255), is_kept=True)
    yield replace(rgba, name="lerc-opaque", alphas=(255,))
    yield replace(rgba, name="lerc-translucent")


def sparse_files() -> Iterator[Case]:
    layouts = {"small": SMALL_TILES, "planes": f"{SMALL_TILES} INTERLEAVE=BAND COMPRESS=LZW"}
    fills = [("Int16", -9999), ("Float32", nan), ("Float64", -1e300), ("Byte", None)]
    for layout, (type, no_data) in product(layouts, fills):
        yield Case(
            f"sparse-{layout}-{type}",
            f"SPARSE_OK=YES {layouts[layout]}",
            type,
            bands=2 if layout == "planes" else 1,
            no_data=no_data,
            collar=no_data or 0,
            size=(40, 12) if layout == "small" else (601, 40),
            is_kept=layout == "small" and type in ("Int16", "Float32"),
        )
    yield Case("sparse-cog", "SPARSE_OK=YES BLOCKSIZE=64", driver="COG", no_data=9, collar=9)


def colors() -> Iterator[Case]:
    shown = Case("", picture="colors")
    rgb = replace(shown, bands=3, meanings="rgb")
    yield replace(rgb, name="rgb")
    yield replace(shown, name="white-is-zero", options="PHOTOMETRIC=MINISWHITE")
    yield replace(shown, name="white-is-zero-4", options="PHOTOMETRIC=MINISWHITE NBITS=4")
    yield replace(shown, name="white-is-zero-16", options="PHOTOMETRIC=MINISWHITE", type="UInt16")
    yield replace(shown, name="palette", palette=(), no_data=3)
    yield replace(shown, name="palette-2", options="NBITS=2", palette=())
    yield replace(shown, name="palette-16", type="UInt16", palette=())
    yield replace(shown, name="cmyk", options="PHOTOMETRIC=CMYK", bands=4, is_kept=True)
    yield Case("cmyk-planes", "PHOTOMETRIC=CMYK INTERLEAVE=BAND", bands=4)
    yield Case("cielab", "PHOTOMETRIC=CIELAB", bands=3, tolerance=2, is_kept=True)
    for space, type in [("CIELAB", "UInt16"), ("ICCLAB", "Byte"), ("ITULAB", "Byte")]:
        yield Case(f"{space}-{type}", f"PHOTOMETRIC={space}", type, 3, note="does not convert")
    for across, down in [(1, 1), (2, 1), (2, 2), (4, 2), (4, 4)]:
        yield Case(
            f"ycbcr-{across}-{down}",
            ONE_STRIP,
            bands=3,
            size=(24, 12),
            change=changes.subsampled(across, down),
            tolerance=1,
            is_kept=(across, down) == (2, 2),
        )
    rgba = replace(shown, bands=4, meanings="rgba")
    yield replace(rgba, name="alpha")
    yield replace(rgba, name="alpha-not-last", bands=5, meanings="rgbau", is_kept=True)
    yield replace(rgba, name="alpha-first", meanings="argb")
    yield replace(rgba, name="alpha-overruled", options="ALPHA=YES", meanings="rgbu", is_kept=True)
    yield Case("premultiplied", "ALPHA=PREMULTIPLIED", "Byte", 4, meanings="rgba", note="premul")
    clear = Case("", bands=2, meanings="ua", alphas=(255, 0, 255), picture="transparency")
    yield replace(clear, name="alpha-16", type="UInt16")
    yield replace(clear, name="alpha-12", type="UInt16", options="NBITS=12")
    yield replace(clear, name="alpha-1", options="NBITS=1", picture="colors", is_kept=True)
    white = {"NODATA_VALUES": "255 255 255"}
    yield replace(rgb, name="no-data-pixel", metadata=white, collar=255, is_kept=True)


def masks_and_overviews() -> Iterator[Case]:
    large = Case("", "COMPRESS=DEFLATE", bands=3, meanings="rgb", size=LARGE, picture="colors")
    for mask, overviews in product(["internal", "external"], ["", "internal", "external"]):
        yield replace(large, name=f"mask-{mask}-{overviews}", mask=mask, overviews=overviews)
    change: changes.Change = changes.add_overviews_without_mask
    for layout in ["strip", "tiles"]:
        options = f"COMPRESS=DEFLATE {LAYOUTS[layout]}"
        name = f"mask-without-overviews-{layout}"
        yield replace(large, name=name, options=options, mask="external", change=change)
    for layout, options in LAYOUTS.items():
        yield Case(f"mask-{layout}", options, "Int16", mask="internal")
    yield Case("mask-sparse", f"SPARSE_OK=YES {TILES}", mask="internal")
    jpeg = "external COMPRESS_OVERVIEW=JPEG PHOTOMETRIC_OVERVIEW=YCBCR INTERLEAVE_OVERVIEW=PIXEL"
    yield replace(large, name="overviews-jpeg", overviews=jpeg, tolerance=LOSSY)
    yield replace(large, name="overviews-planes", overviews="external INTERLEAVE_OVERVIEW=BAND")
    scan = Case("", "NBITS=1", size=LARGE, picture="colors")
    yield replace(scan, name="overviews-of-bits", overviews="internal")
    change = changes.add_grey_overviews
    yield replace(scan, name="overviews-grey", change=change, note="overviews whose")
    change = changes.damage_sidecar("msk")
    yield Case("mask-damaged", mask="external", change=change, note=".msk file", is_kept=True)
    change = changes.damage_sidecar("ovr")
    yield Case("overviews-damaged", overviews="external", change=change, note=".ovr file")


def notes_and_refusals() -> Iterator[Case]:
    for orientation in [1, 3, 6]:
        change = changes.tagged(changes.ORIENTATION, orientation)
        note = "Orientation" if orientation > 1 else ""
        yield Case(f"orientation-{orientation}", change=change, note=note, is_kept=orientation == 3)
    yield Case("pages", change=changes.add_page, note="several pages", is_kept=True)
    for type in ["CInt16", "CInt32", "CFloat32", "CFloat64"]:
        yield Case(type, type=type, refusal="complex numbers", is_kept=type == "CInt16")
    # Not every build of GDAL writes these, so only their tags are set.
    for code, name in [(6, "old-style JPEG"), (34712, "JPEG 2000"), (50002, "JPEG XL")]:
        change = changes.tagged(changes.COMPRESSION, code)
        yield Case(f"compression-{code}", change=change, refusal=name, is_kept=code == 50002)
    jpeg = Case("", f"COMPRESS=JPEG {ONE_STRIP}", is_kept=True)
    change = changes.tagged(changes.BITS_PER_SAMPLE, 12)
    yield replace(jpeg, name="jpeg-12", change=change, refusal="12-bit JPEG")
    yield replace(jpeg, name="arithmetic", change=changes.call_arithmetic, refusal="arithmetic-")
    change = changes.tagged(changes.PREDICTOR, 34894)
    yield Case("predictor-34894", "COMPRESS=LZW", change=change, refusal="uses predictor 34894")


def pictures() -> Iterator[Case]:
    png = Case("", driver="PNG", picture="colors")
    yield replace(png, name="png-palette", palette=(), is_kept=True)
    yield replace(png, name="png-palette-2", options="NBITS=2", palette=(255, 0), is_kept=True)
    yield replace(png, name="png-translucent", palette=(0, 128, 0), is_kept=True)
    for bits in [1, 2, 4, 8]:
        yield Case(f"png-grey-{bits}", f"NBITS={bits}", driver="PNG", is_kept=bits == 4)
    yield Case("png-no-data", "", "UInt16", driver="PNG", no_data=300, collar=300, is_kept=True)
    yield Case("png-no-data-8", driver="PNG", no_data=30, collar=30)
    for type, bands in product(["Byte", "UInt16"], [2, 3, 4]):
        yield Case(f"png-{type}-{bands}", "", type, bands, driver="PNG")


CASES = [
    *compressions(),
    *bit_widths(),
    *faxes(),
    *lossy_codecs(),
    *lercs(),
    *sparse_files(),
    *colors(),
    *masks_and_overviews(),
    *notes_and_refusals(),
    *pictures(),
]
