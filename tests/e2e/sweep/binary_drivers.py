"""Writes Shapefiles, GeoPackages and FlatGeobuf with GDAL, and reports what GDAL reads back.

The argument is the folder to write into. Each line of the output describes one file as JSON.
"""

import json
import math
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from drivers import CURVES, FIELDS, NOT_FINITE, SHAPES, SURFACES, Value, crs, type_name
from osgeo import gdal, ogr, osr
from scatter import padding, scattered

DRIVERS = {".shp": "ESRI Shapefile", ".gpkg": "GPKG", ".fgb": "FlatGeobuf"}
POINT = ["POINT ZM (7 46 408.5 1)", "POINT ZM (7 46 -5 2)"]
POINTS = ["MULTIPOINT ZM (7 46 1 5,8 47 2 6)"]
LINE = ["LINESTRING ZM (7 46 1 5,8 47 2 6,9 46 3 7)"]
LINES = ["MULTILINESTRING ZM ((7 46 1 5,8 47 2 6),(9 46 3 7,9 47 4 8))"]
RINGS = "((6 46 1 1,8 46 2 1,8 48 3 1,6 46 1 1),(7 46.2 4 1,7.8 47 5 1,7.8 46.2 6 1,7 46.2 4 1))"
AREA = [f"POLYGON ZM {RINGS}"]
AREAS = [f"MULTIPOLYGON ZM ({RINGS},((9 46 7 1,10 46 8 1,10 47 9 1,9 46 7 1)))"]
# An empty text stands for a row without geometry.
GAPS = ["", "POLYGON EMPTY"]
NESTED = "GEOMETRYCOLLECTION Z (GEOMETRYCOLLECTION Z (POINT Z (7 46 1)),MULTIPOINT Z (8 47 2))"
ARCS_WITH_Z = ["CIRCULARSTRING ZM (7 46 1 5,7.1 46.1 2 6,7.2 46 3 7)"]

Fields = dict[str, tuple[int, int, list[Value]]]
TEXTS: Fields = {
    "lines": (ogr.OFTString, ogr.OFSTNone, ["one\ntwo", "a\tb"]),
    "huge": (ogr.OFTInteger64, ogr.OFSTNone, [2**53 + 1, -(2**53) - 1]),
}
RICH: Fields = NOT_FINITE | {
    "nested": (ogr.OFTString, ogr.OFSTJSON, ['{"a":[1,{"b":null}]}', "[1,2]", None]),
    "zoned": (ogr.OFTDateTime, ogr.OFSTNone, ["2021-03-04T05:06:07.25+02:00", None]),
}


@dataclass
class Case:
    file: str
    shapes: list[str]
    # The coordinates that are kept, besides x and y. `None` keeps what each shape has.
    dimensions: str | None = ""
    options: str = ""
    file_options: str = ""
    epsg: int = 4326
    # Whether every seventh feature is deleted afterwards, which leaves gaps among the ids.
    has_deletions: bool = False


def shapefile_cases() -> Iterator[Case]:
    kinds = {"point": POINT, "points": POINTS, "lines": LINE + LINES, "areas": AREA + AREAS}
    for index, (name, shapes) in enumerate(kinds.items()):
        for step, dimensions in enumerate(["", "Z", "M", "ZM"]):
            options = "SPATIAL_INDEX=YES" if (index + step) % 2 else ""
            yield Case(f"{name}{dimensions}.shp", shapes, dimensions, options)
    yield Case("patches.shp", SURFACES[1:] + AREAS, "Z", "SHPT=MULTIPATCH SPATIAL_INDEX=YES")
    yield Case("gaps.shp", AREA * 4 + GAPS, options="RESIZE=YES DBF_EOF_CHAR=NO SPATIAL_INDEX=YES")
    yield Case("utm.shp", AREAS, options="SPATIAL_INDEX=YES ENCODING=CP936", epsg=32632)
    options = "AUTO_REPACK=NO SPATIAL_INDEX=YES DBF_DATE_LAST_UPDATE=1999-01-01"
    yield Case("deleted.shp", LINE, options=options, has_deletions=True)


def common_cases(extension: str) -> Iterator[Case]:
    kinds = {"point": POINT, "points": POINTS, "line": LINE, "lines": LINES, "area": AREA}
    for index, (name, shapes) in enumerate((kinds | {"areas": AREAS}).items()):
        dimensions = ["", "ZM", "M", "Z"][index % 4]
        yield Case(f"{name}{dimensions}{extension}", shapes, dimensions)
    mixed = [*SHAPES, *SURFACES, NESTED, *POINT, *AREAS]
    # The header of a FlatGeobuf file says whether all its shapes have Z and M.
    yield Case(f"mixed{extension}", mixed, None if extension == ".gpkg" else "ZM")
    yield Case(f"unindexed{extension}", mixed + GAPS, "Z", "SPATIAL_INDEX=NO")
    yield Case(f"gaps{extension}", AREA * 4 + GAPS)
    yield Case(f"curves{extension}", CURVES)
    yield Case(f"arcs{extension}", ARCS_WITH_Z, "ZM", "SPATIAL_INDEX=NO")
    yield Case(f"surfaces{extension}", CURVES[-1:])
    yield Case(f"tin{extension}", SURFACES[1:2], "Z")
    yield Case(f"utm{extension}", AREAS, epsg=32632)


def geopackage_cases() -> Iterator[Case]:
    options = "FID=key GEOMETRY_NAME=shape GEOMETRY_NULLABLE=NO IDENTIFIER=a DESCRIPTION=b"
    yield Case("named.gpkg", POINT, "Z", options, "VERSION=1.0", has_deletions=True)
    file_options = "VERSION=1.3 ADD_GPKG_OGR_CONTENTS=NO DATETIME_FORMAT=UTC"
    yield Case("plain.gpkg", LINE, "", "PRECISION=NO", file_options, has_deletions=True)


def shapes_of(case: Case) -> list[ogr.Geometry | None]:
    # An arc gets fewer vertices the smaller it is, which saves time.
    is_curved = any("CIRCULAR" in shape for shape in case.shapes)
    texts = scattered(case.shapes, 0.002 if is_curved else 0.05)
    shapes = [ogr.CreateGeometryFromWkt(text) if text else None for text in texts]
    to_file = osr.CoordinateTransformation(crs(4326), crs(case.epsg))
    for shape in shapes:
        if shape is not None:
            if case.dimensions is not None:
                shape.Set3D("Z" in case.dimensions)
                shape.SetMeasured("M" in case.dimensions)
            if case.epsg != 4326:
                shape.Transform(to_file)
    return shapes


def write(case: Case, path: Path) -> None:
    shapes = shapes_of(case)
    kinds = [shape.GetGeometryType() for shape in shapes if shape is not None]
    is_shapefile = path.suffix == ".shp"
    kind = kinds[0]
    if len(set(kinds)) > 1 and not is_shapefile:
        dimensions = case.dimensions or ""
        kind = ogr.GT_SetModifier(ogr.wkbUnknown, "Z" in dimensions, "M" in dimensions)
    driver = ogr.GetDriverByName(DRIVERS[path.suffix])
    dataset = driver.CreateDataSource(str(path), case.file_options.split())
    options = ["ENCODING=UTF-8"] if is_shapefile and "ENCODING" not in case.options else []
    layer = dataset.CreateLayer("things", crs(case.epsg), kind, options + case.options.split())
    fields = FIELDS | TEXTS | ({} if is_shapefile else RICH)
    # None of these formats has a type for a time of day.
    del fields["clock"]
    fields["n"] = (ogr.OFTInteger, ogr.OFSTNone, list(range(len(shapes))))
    for part in range(2):
        texts: list[Value] = [padding(row)[part::4] for row in range(len(shapes))]
        fields[f"padding{part}"] = (ogr.OFTString, ogr.OFSTNone, texts)
    for name, (field_type, subtype, _) in fields.items():
        definition = ogr.FieldDefn(name, field_type)
        definition.SetSubType(subtype)
        layer.CreateField(definition)
    layer.StartTransaction()
    for row, shape in enumerate(shapes):
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(shape)
        for name, (_, _, values) in fields.items():
            if (value := values[row % len(values)]) is not None:
                feature[name] = value
        layer.CreateFeature(feature)
    layer.CommitTransaction()
    if case.has_deletions:
        for key in range(1, len(shapes), 7):
            layer.DeleteFeature(key)


def vertices(shape: ogr.Geometry) -> list[list[float]]:
    if shape.GetGeometryCount() == 0:
        size = 3 if shape.Is3D() else 2
        return [list(shape.GetPoint(index)[:size]) for index in range(shape.GetPointCount())]
    is_compound = ogr.GT_Flatten(shape.GetGeometryType()) == ogr.wkbCompoundCurve
    found: list[list[float]] = []
    for index in range(shape.GetGeometryCount()):
        found += vertices(shape.GetGeometryRef(index))[int(is_compound and index > 0) :]
    return found


def value_of(feature: ogr.Feature, definition: ogr.FieldDefn) -> object:
    value = feature[definition.GetName()]
    if value is None or isinstance(value, float) and not math.isfinite(value):
        return None
    if definition.GetSubType() == ogr.OFSTJSON:
        return json.loads(value)
    if type_name(definition) == "time":
        text = value.replace("/", "-").replace(" ", "T")
        return f"{text}:00" if text[-3] == "+" else text
    return value


def read(path: Path) -> dict[str, object]:
    dataset = ogr.Open(str(path))
    layer = dataset.GetLayer()
    schema = layer.schema
    types = {definition.GetName(): type_name(definition) for definition in schema}
    key = layer.GetFIDColumn()
    if key not in ("", "fid"):
        types[key] = "number"
    to_degrees = osr.CoordinateTransformation(layer.GetSpatialRef(), crs(4326))
    features = []
    left_out = 0
    for feature in layer:
        shape = feature.GetGeometryRef()
        if shape is None or shape.IsEmpty():
            left_out += 1
            continue
        if layer.GetSpatialRef().IsProjected():
            shape.Transform(to_degrees)
        west, east, south, north = shape.GetEnvelope()
        features.append(
            {
                "n": feature["n"],
                "id": feature.GetFID() if key else None,
                "bounds": [west, south, east, north],
                "vertices": vertices(shape),
                "values": {it.GetName(): value_of(feature, it) for it in schema},
            }
        )
    return {"file": path.name, "types": types, "left_out": left_out, "features": features}


def main() -> None:
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    gdal.SetConfigOption("OGR_SQLITE_SYNCHRONOUS", "OFF")
    for case in [
        *shapefile_cases(),
        *common_cases(".fgb"),
        *common_cases(".gpkg"),
        *geopackage_cases(),
    ]:
        path = Path(sys.argv[1]) / case.file
        write(case, path)
        print(json.dumps(read(path)))


if __name__ == "__main__":
    main()
