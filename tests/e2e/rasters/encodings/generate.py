"""Writes the rasters of the sweep into a folder, and prints what GDAL reads in each as JSON lines.

With --fixtures it writes only the small files that are kept in tests/data/rasters/encodings.
"""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
from cases import CASES
from osgeo import gdal
from writing import PATCHES, Case, Plane, write

SIZE = (150, 139)
FIXTURE_SIZE = (21, 19)
# The places whose values are compared, as shares of the width and the height. mod.rs has them too.
PLACES = [(0.001, 0.001), (0.63, 0.13), (0.37, 0.61), (0.87, 0.39), (0.999, 0.999)]


def read_bands(raster: gdal.Dataset) -> list[Plane]:
    """The values of each band, masked where there is no data."""
    bands: list[Plane] = []
    for number in range(1, raster.RasterCount + 1):
        band = raster.GetRasterBand(number)
        values = band.ReadAsArray()
        is_missing = ~np.isfinite(values)
        if not band.GetMaskFlags() & gdal.GMF_ALPHA:
            is_missing |= band.GetMaskBand().ReadAsArray() == 0
        bands.append(np.ma.array(values, mask=is_missing))
    # GDAL adds an opaque alpha band to the colours that it converts with libtiff.
    is_converted = raster.GetMetadataItem("SOURCE_COLOR_SPACE", "IMAGE_STRUCTURE")
    return bands[:3] if is_converted else bands


def at(values: Plane, across: float, down: float) -> float | None:
    height, width = values.shape
    value = values[int(down * height), int(across * width)]
    return None if value is np.ma.masked else value.item()


def patch_colors(raster: gdal.Dataset) -> list[list[int]]:
    """The red, green, blue and alpha at the centre of each patch."""
    bands = [raster.GetRasterBand(number + 1) for number in range(raster.RasterCount)]
    by_meaning = {band.GetColorInterpretation(): band for band in bands}
    table = bands[0].GetColorTable()
    meanings = [gdal.GCI_RedBand, gdal.GCI_GreenBand, gdal.GCI_BlueBand]
    channels = [by_meaning.get(meaning, bands[0]) for meaning in meanings]
    channels.append(by_meaning.get(gdal.GCI_AlphaBand, bands[0].GetMaskBand()))
    planes = [band.ReadAsArray() for band in channels]
    bits = int(channels[3].GetMetadataItem("NBITS", "IMAGE_STRUCTURE") or planes[3].itemsize * 8)
    opaque = 2**bits - 1 if gdal.GCI_AlphaBand in by_meaning else 255
    colors = []
    for row, column in np.ndindex(PATCHES, PATCHES):
        center = ((column + 0.5) / PATCHES, (row + 0.5) / PATCHES)
        color = [int(at(plane, *center) or 0) for plane in planes]
        color[3] = color[3] * 255 // opaque
        if table:
            *levels, alpha = table.GetColorEntry(color[0])
            color = [*levels, min(alpha, color[3])]
        elif bands[0].GetMetadataItem("NBITS", "IMAGE_STRUCTURE") == "1":
            color[:3] = [255 * level for level in color[:3]]
        colors.append(color)
    return colors


def summary(values: Plane) -> dict[str, float]:
    numbers = np.ma.compressed(values).astype(float)
    return {
        "count": numbers.size,
        "min": numbers.min(),
        "max": numbers.max(),
        "mean": numbers.mean(),
    }


def describe(case: Case, path: Path) -> dict[str, Any]:
    if case.refusal:
        return {"file": path.name, "refusal": case.refusal}
    raster = gdal.Open(str(path))
    bands = read_bands(raster)
    facts = {
        "file": path.name,
        "note": case.note,
        "tolerance": case.tolerance,
        "type": bands[0].dtype.name,
        "overviews": 0 if case.note else raster.GetRasterBand(1).GetOverviewCount(),
        "stats": [summary(band) for band in bands],
        "values": [[at(band, *place) for band in bands] for place in PLACES],
    }
    if case.picture:
        facts[case.picture] = patch_colors(raster)
    if case.palette is not None and sum(alpha < 255 for alpha in case.palette) > 1:
        facts["has_added_alpha"] = True
    return facts


def main() -> None:
    # GDAL warns about the files that are damaged on purpose. A file that it cannot read ends the run.
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    is_for_fixtures = "--fixtures" in sys.argv
    for case in CASES:
        if case.is_kept or not is_for_fixtures:
            extension = "png" if case.driver == "PNG" else "tif"
            path = Path(sys.argv[1], f"{case.name.lower()}.{extension}")
            write(case, path, FIXTURE_SIZE if is_for_fixtures else SIZE)
            print(json.dumps(describe(case, path), separators=(",", ":")))


if __name__ == "__main__":
    main()
