"""Writes a system into files with GDAL, and records where GDAL puts them when it reads them back.

GDAL's bindings belong to the system's Python, and must not share a process with pyproj's copy of
PROJ. This script therefore runs by itself. It reads one request from each line of its input, and
answers each with one line that lists the cases.
"""

import json
import math
import random
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

from osgeo import gdal, ogr, osr

Crs: TypeAlias = osr.SpatialReference
Json = dict[str, Any]
Point = tuple[float, float]

VECTOR_FORMATS = {
    "shapefile": ("ESRI Shapefile", "shp"),
    "geopackage": ("GPKG", "gpkg"),
    "flatgeobuf": ("FlatGeobuf", "fgb"),
}
# A GeoTIFF has one pixel, which is so small that the file's bounds are in effect a point.
PIXEL_SIZE_M = 0.05
GEOTIFFS_PER_CASE = 5


class NotStoredError(RuntimeError):
    """GDAL could not store the CRS in the file."""


def parse_crs(text: str) -> Crs:
    crs = osr.SpatialReference()
    crs.SetFromUserInput(text)
    crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return crs


def user_defined(crs: Crs, seed: str) -> Crs:
    """The same CRS with another name and no code, so that GDAL has to spell out its parameters.

    The seed decides whether the code of its geographic system stays, that of its datum, or neither.
    """
    choices = ["neither", "datum", "geographic"] if crs.IsProjected() else ["neither", "datum"]
    kept = random.Random(seed).choice(choices)
    whole = json.loads(crs.ExportToPROJJSON())
    horizontal = whole.get("components", [whole])[0]
    geographic = horizontal.get("base_crs", horizontal)
    datum = geographic.get("datum") or geographic["datum_ensemble"]

    anonymous = [whole, horizontal, horizontal.get("conversion", {})]
    if kept != "geographic":
        anonymous.append(geographic)
    for part in anonymous:
        part.pop("id", None)
        part["name"] = "Custom"
    datum.pop("id", None)
    datum_code = crs.GetAuthorityCode("DATUM")
    if kept != "neither" and datum_code and datum_code.isdigit():
        datum["id"] = {"authority": crs.GetAuthorityName("DATUM"), "code": int(datum_code)}
    return parse_crs(json.dumps(whole))


def describe(crs: Crs) -> str:
    """The CRS as a code if GDAL has recognised it, and otherwise as WKT."""
    wkt = str(crs.ExportToWkt(["FORMAT=WKT2_2019"]))
    code = crs.GetAuthorityCode(None)
    if code and not wkt.startswith("BOUNDCRS"):
        return f"{crs.GetAuthorityName(None)}:{code}"
    return wkt


def locate(crs: Crs | None, points: list[Json]) -> Json:
    """Adds a position to each point that was read from a file, and drops those that have none."""
    if crs is None or not (crs.IsProjected() or crs.IsGeographic()):
        raise NotStoredError
    transformation = osr.CoordinateTransformation(crs, parse_crs("EPSG:4326"))
    located = []
    for point in points:
        try:
            lon, lat, _ = transformation.TransformPoint(*point["xy"])
        except RuntimeError:
            continue
        if math.isfinite(lon) and abs(lat) <= 90:
            located.append({**point, "position": (lat, lon)})
    return {"crs_read_back": describe(crs), "points": located}


def geotiff_case(crs: Crs, stem: Path, points: list[Point], pixel_size: float) -> Json:
    read_back = []
    for index, (x, y) in enumerate(points[:GEOTIFFS_PER_CASE]):
        path = f"{stem}-{index}.tif"
        written = gdal.GetDriverByName("GTiff").Create(path, 1, 1)
        written.SetSpatialRef(crs)
        written.SetGeoTransform([x, pixel_size, 0, y, 0, -pixel_size])
        # GDAL writes a file when the last reference to it is dropped.
        del written
        raster = gdal.Open(path)
        centre = gdal.ApplyGeoTransform(raster.GetGeoTransform(), 0.5, 0.5)
        read_back.append({"input": Path(path).name, "xy": centre})
    # All the files have the same keys, so the CRS of the last stands for all.
    return locate(raster.GetSpatialRef(), read_back)


def vector_case(crs: Crs, stem: Path, points: list[Point], encoding: str) -> Json:
    driver, extension = VECTOR_FORMATS[encoding]
    path = f"{stem}.{extension}"
    written = ogr.GetDriverByName(driver).CreateDataSource(path)
    # An index takes most of the time and the space that a GeoPackage needs.
    layer = written.CreateLayer("points", crs, ogr.wkbPoint, ["SPATIAL_INDEX=NO"])
    layer.CreateField(ogr.FieldDefn("name", ogr.OFTString))
    for index, (x, y) in enumerate(points):
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetField("name", f"point {index}")
        feature.SetGeometry(ogr.CreateGeometryFromWkt(f"POINT ({x!r} {y!r})"))
        layer.CreateFeature(feature)
    del feature, layer, written

    source = ogr.Open(path)
    layer = source.GetLayer()
    read_back = [
        {
            "input": Path(path).name,
            "feature": feature.GetField("name"),
            "xy": feature.GetGeometryRef().GetPoint_2D(),
        }
        for feature in layer
    ]
    return locate(layer.GetSpatialRef(), read_back)


def cases_for(request: Json) -> list[Json]:
    """One case for each kind of file. A case has no points if GDAL has no answer."""
    code = request["code"]
    points = request["points"]
    pixel_size = PIXEL_SIZE_M / request["metres_per_unit"]

    def write(encoding: str, crs: Crs, stem: Path) -> Json:
        if encoding in VECTOR_FORMATS:
            return vector_case(crs, stem, points, encoding)
        return geotiff_case(crs, stem, points, pixel_size)

    def attempt(encoding: str, prepare: Callable[[Crs], Crs] = lambda crs: crs) -> Json:
        case = {"encoding": encoding, "points": []}
        if not points:
            return case
        stem = Path(request["folder"]) / f"{code.replace(':', '-')}-{encoding}"
        try:
            return case | write(encoding, prepare(parse_crs(code)), stem)
        except RuntimeError as error:
            return case | {"why": str(error) or "GDAL cannot store this CRS"}

    return [
        attempt("geotiff_code"),
        attempt("geotiff_spelt_out", lambda crs: user_defined(crs, seed=code)),
        *(attempt(encoding) for encoding in VECTOR_FORMATS),
    ]


def main() -> None:
    gdal.UseExceptions()
    ogr.UseExceptions()
    osr.UseExceptions()
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    # Otherwise GDAL puts a CRS that GeoTIFF keys cannot hold into an .aux.xml file.
    gdal.SetConfigOption("GDAL_PAM_ENABLED", "NO")
    # Otherwise GDAL swaps a code that was deprecated in its older EPSG data for another system.
    gdal.SetConfigOption("OSR_USE_NON_DEPRECATED", "NO")
    gdal.SetConfigOption("OGR_SQLITE_SYNCHRONOUS", "OFF")
    gdal.SetConfigOption("OGR_SQLITE_JOURNAL", "MEMORY")
    for line in sys.stdin:
        print(json.dumps(cases_for(json.loads(line))), flush=True)


if __name__ == "__main__":
    main()
