"""Writes features with GDAL's drivers for text and spreadsheets, and reports what GDAL reads back.

The argument is the folder to write into. Each line of the output describes one file as JSON.
"""

import json
import math
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from osgeo import gdal, ogr, osr

Value = str | float | bool | list[int] | list[float] | list[str] | None

POINTS = ["POINT (8.5402 47.3782)", "POINT (7.4474 46.948)", "POINT (6.1432 46.2044)"]
POINTS_WITH_Z = ["POINT Z (8.5402 47.3782 408.5)", "POINT Z (7.4474 46.948 -5)"]
LINES = ["LINESTRING (7.45 46.95,7.9 47.35,8.23 47.6)", "LINESTRING Z (7 46 1,7.5 46.5 20)"]
MULTI_LINES = ["MULTILINESTRING ((7 46,7.1 46.1),(8 47,8.1 47.1,8.2 47))"]
SHAPES = [
    *POINTS_WITH_Z,
    *LINES,
    *MULTI_LINES,
    "POLYGON ((6 46,7 46,7 46.5,6 46),(6.7 46.1,6.9 46.3,6.9 46.1,6.7 46.1))",
    "POLYGON Z ((6 46 1,7 46 2,7 46.5 3,6 46 1))",
    "MULTIPOINT (7 46,8 47)",
    "MULTIPOLYGON (((6 46,7 46,7 46.5,6 46)),((9 46,9.5 46,9.5 46.5,9 46)))",
    "GEOMETRYCOLLECTION (POINT (7 46),LINESTRING (7 46,8 47))",
    "POINT M (7 46 5)",
    "LINESTRING ZM (7 46 1 5,8 47 2 6)",
]
CURVES = [
    "CIRCULARSTRING (7 46,7.1 46.1,7.2 46)",
    "COMPOUNDCURVE ((6 46,7 46),CIRCULARSTRING (7 46,7.1 46.1,7.2 46))",
    "CURVEPOLYGON (CIRCULARSTRING (7 46,7.2 46,7 46))",
    "MULTICURVE ((6 46,7 46),CIRCULARSTRING (7 46,7.1 46.1,7.2 46))",
    "MULTISURFACE (CURVEPOLYGON (CIRCULARSTRING (7 46,7.2 46,7 46)),((9 46,9.5 46,9 47,9 46)))",
]
SURFACES = [
    "TRIANGLE ((7 46,8 46,7 47,7 46))",
    "TIN Z (((7 46 1,8 46 2,7 47 3,7 46 1)),((8 46 2,8 47 4,7 47 3,8 46 2)))",
    "POLYHEDRALSURFACE Z (((7 46 1,8 46 2,8 47 3,7 47 3,7 46 1)))",
]

# Each field has its type, its subtype and the values that the features take in turn.
FIELDS: dict[str, tuple[int, int, list[Value]]] = {
    "label": (ogr.OFTString, ogr.OFSTNone, ['Zürich, "HB"; <a> & b', "北京", None]),
    "code": (ogr.OFTString, ogr.OFSTNone, ["01067", "12", "7"]),
    "digits": (ogr.OFTString, ogr.OFSTNone, ["11", "12", "13"]),
    "count": (ogr.OFTInteger, ogr.OFSTNone, [-7, None, 2_147_483_647]),
    "small": (ogr.OFTInteger, ogr.OFSTInt16, [1, -32_768, 0]),
    "flag": (ogr.OFTInteger, ogr.OFSTBoolean, [1, 0, None]),
    "large": (ogr.OFTInteger64, ogr.OFSTNone, [9_007_199_254_740, -1, 5]),
    "real": (ogr.OFTReal, ogr.OFSTNone, [1.5, -3.4e38, 1e-7]),
    "single": (ogr.OFTReal, ogr.OFSTFloat32, [0.25, 1.125, None]),
    "day": (ogr.OFTDate, ogr.OFSTNone, ["2021-03-04", None, "1999-12-31"]),
    "moment": (ogr.OFTDateTime, ogr.OFSTNone, ["2021-03-04T05:06:07Z", "2020-01-02T03:04:05Z"]),
    "clock": (ogr.OFTTime, ogr.OFSTNone, ["05:06:07", "23:59:00", None]),
}
LISTS: dict[str, tuple[int, int, list[Value]]] = {
    "counts": (ogr.OFTIntegerList, ogr.OFSTNone, [[1, 2], [3]]),
    "words": (ogr.OFTStringList, ogr.OFSTNone, [["a", "b c"], ["d"]]),
}
NOT_FINITE: dict[str, tuple[int, int, list[Value]]] = {
    "odd": (ogr.OFTReal, ogr.OFSTNone, [math.nan, 2.5, -math.inf]),
}
# GDAL's readers add these fields of their own, or hold the geometry in them.
NOT_DATA = {"WKT", "geom", "X", "Y", "Z", "tessellate", "extrude", "visibility", "id"}
NOT_DATA.add("altitudeMode")


@dataclass
class Case:
    file: str
    driver: str
    shapes: list[str]
    options: str = ""
    file_options: str = ""
    epsg: int = 4326
    more_fields: dict[str, tuple[int, int, list[Value]]] = field(default_factory=dict)
    # Whether the file states the types of its fields, so that a reader must find the same.
    is_typed: bool = True
    # The field that the driver writes as each feature's id.
    id_field: str | None = None
    # Whether the test also cuts the file short at each byte.
    is_cut: bool = False


def json_cases() -> Iterator[Case]:
    for driver, extension in [("GeoJSON", "geojson"), ("GeoJSONSeq", "geojsonl")]:
        yield Case(f"points.{extension}", driver, POINTS, is_cut=True)
        yield Case(f"shapes.{extension}", driver, SHAPES + CURVES, more_fields=LISTS)
        yield Case(f"projected.{extension}", driver, SHAPES, epsg=2056)
        yield Case(f"id.{extension}", driver, POINTS, "ID_FIELD=small", id_field="small")
        yield Case(f"text-id.{extension}", driver, POINTS, "ID_FIELD=code", id_field="code")
        yield Case(f"rounded.{extension}", driver, SHAPES, "COORDINATE_PRECISION=2")
        yield Case(f"figures.{extension}", driver, SHAPES, "SIGNIFICANT_FIGURES=4")
        yield Case(f"no-nan.{extension}", driver, POINTS, more_fields=NOT_FINITE)
    yield Case("rs.geojsons", "GeoJSONSeq", POINTS, "RS=YES", is_cut=True)
    yield Case("rfc.geojson", "GeoJSON", SHAPES, "RFC7946=YES WRITE_BBOX=YES", epsg=32632)
    yield Case("bbox.geojson", "GeoJSON", SHAPES, "WRITE_BBOX=YES WRITE_NAME=NO DESCRIPTION=a")
    yield Case("split.geojson", "GeoJSON", ["LINESTRING (170 1,-170 2)"], "RFC7946=YES")
    yield Case("nad83.geojson", "GeoJSON", ["POINT (-100.5 40.5)"], epsg=4269)
    options = "ID_FIELD=small ID_TYPE=String"
    yield Case("id-as-text.geojson", "GeoJSON", POINTS, options, id_field="small")
    options = "WRITE_NON_FINITE_VALUES=YES"
    yield Case("nan.geojson", "GeoJSON", POINTS, options, more_fields=NOT_FINITE)


def csv_cases() -> Iterator[Case]:
    layouts = {"WKT": SHAPES + CURVES + SURFACES, "XY": POINTS, "XYZ": POINTS_WITH_Z, "YX": POINTS}
    for layout, shapes in layouts.items():
        geometry = f"GEOMETRY=AS_{layout}"
        typed = f"{geometry} CREATE_CSVT=YES"
        yield Case(f"{layout}.csv", "CSV", shapes, geometry, is_typed=False)
        yield Case(f"{layout}-typed.csv", "CSV", shapes, typed, more_fields=NOT_FINITE)
        yield Case(f"{layout}-utm.csv", "CSV", shapes[:3], typed, epsg=32632)
        yield Case(f"{layout}-ed50.csv", "CSV", shapes[:2], typed, epsg=4230)
        for option in [
            *(f"SEPARATOR={name}" for name in ["SEMICOLON", "TAB", "SPACE"]),
            *(f"STRING_QUOTING={name}" for name in ["ALWAYS", "IF_NEEDED"]),
            "WRITE_BOM=YES",
            "LINEFORMAT=CRLF",
        ]:
            yield Case(f"{layout}-{option}.csv", "CSV", shapes, f"{typed} {option}")
    typed = "GEOMETRY=AS_WKT CREATE_CSVT=YES"
    yield Case("named.csv", "CSV", SHAPES, f"{typed} GEOMETRY_NAME=geom", more_fields=LISTS)
    yield Case("cut-wkt.csv", "CSV", LINES, "GEOMETRY=AS_WKT", is_typed=False, is_cut=True)
    yield Case("cut-xy.csv", "CSV", POINTS, "GEOMETRY=AS_XY", is_typed=False, is_cut=True)


def xml_cases() -> Iterator[Case]:
    for driver in ["KML", "LIBKML"]:
        yield Case(f"{driver}-points.kml", driver, POINTS, is_cut=True)
        yield Case(f"{driver}-shapes.kml", driver, SHAPES + CURVES, more_fields=NOT_FINITE)
        yield Case(f"{driver}-utm.kml", driver, SHAPES, epsg=32632)
    options = "NameField=code AltitudeMode=absolute DOCUMENT_ID=a"
    yield Case("named.kml", "KML", SHAPES, file_options=options)
    yield Case("region.kml", "LIBKML", SHAPES, "ADD_REGION=YES FOLDER=YES NAME=a")
    yield Case("shapes.kmz", "LIBKML", SHAPES)
    yield Case("points.kmz", "LIBKML", POINTS, is_cut=True)
    extended = "GPX_USE_EXTENSIONS=YES"
    yield Case("waypoints.gpx", "GPX", POINTS_WITH_Z, file_options=extended, is_typed=False)
    for name, shapes, options in [
        ("routes", LINES, ""),
        ("tracks", MULTI_LINES, ""),
        ("forced-tracks", LINES, "FORCE_GPX_TRACK=YES"),
    ]:
        yield Case(f"{name}.gpx", "GPX", shapes, options, extended, is_typed=False, is_cut=True)
    options = f"{extended} GPX_EXTENSIONS_NS=my GPX_EXTENSIONS_NS_URL=urn:my LINEFORMAT=CRLF"
    yield Case("own-namespace.gpx", "GPX", POINTS, file_options=options, is_typed=False)


def sheet_cases() -> Iterator[Case]:
    for driver in ["XLSX", "ODS"]:
        # A sheet has types for its cells, but none for its columns.
        yield Case(f"points.{driver.lower()}", driver, POINTS, is_typed=False, is_cut=True)
        yield Case(f"shapes.{driver.lower()}", driver, SHAPES + CURVES + SURFACES, is_typed=False)


def crs(epsg: int) -> osr.SpatialReference:
    system = osr.SpatialReference()
    system.ImportFromEPSG(epsg)
    system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return system


def write(case: Case, path: Path) -> None:
    """A spreadsheet has no geometry, so it gets a column of WKT."""
    is_sheet = case.driver in ("XLSX", "ODS")
    shapes = [ogr.CreateGeometryFromWkt(text, crs(4326)) for text in case.shapes]
    kinds = {ogr.GT_Flatten(shape.GetGeometryType()) for shape in shapes}
    kind = kinds.pop() if len(kinds) == 1 else ogr.wkbUnknown
    driver = ogr.GetDriverByName(case.driver)
    dataset = driver.CreateDataSource(str(path), case.file_options.split())
    layer = dataset.CreateLayer("things", crs(case.epsg), kind, case.options.split())
    fields = FIELDS | case.more_fields
    if is_sheet:
        layer.CreateField(ogr.FieldDefn("WKT", ogr.OFTString))
    for name, (field_type, subtype, _) in fields.items():
        definition = ogr.FieldDefn(name, field_type)
        definition.SetSubType(subtype)
        layer.CreateField(definition)
    for index, shape in enumerate(shapes):
        feature = ogr.Feature(layer.GetLayerDefn())
        shape.TransformTo(crs(case.epsg))
        if is_sheet:
            feature["WKT"] = shape.ExportToIsoWkt()
        else:
            feature.SetGeometry(shape)
        for name, (_, _, values) in fields.items():
            if (value := values[index % len(values)]) is not None:
                feature[name] = value
        layer.CreateFeature(feature)


def vertices(shape: ogr.Geometry) -> list[list[float]]:
    if shape.GetGeometryCount() == 0:
        return [list(point[:2]) for point in shape.GetPoints()]
    is_compound = ogr.GT_Flatten(shape.GetGeometryType()) == ogr.wkbCompoundCurve
    found: list[list[float]] = []
    for index in range(shape.GetGeometryCount()):
        found += vertices(shape.GetGeometryRef(index))[int(is_compound and index > 0) :]
    return found


def type_name(definition: ogr.FieldDefn) -> str:
    if definition.GetSubType() == ogr.OFSTBoolean:
        return "boolean"
    if definition.GetType() in (ogr.OFTInteger, ogr.OFTInteger64, ogr.OFTReal):
        return "number"
    return "time" if definition.GetType() in (ogr.OFTDate, ogr.OFTDateTime) else "text"


def with_iso_date(value: Value) -> Value:
    """GDAL gives a date as 2021/03/04 05:06:07+00."""
    if isinstance(value, str) and re.match(r"\d{4}/\d\d/\d\d", value):
        return value.replace("/", "-").replace(" ", "T").replace("+00", "Z")
    return value


def describe(feature: ogr.Feature, case: Case, index: int) -> dict[str, object]:
    shape = feature.GetGeometryRef() or ogr.CreateGeometryFromWkt(feature["WKT"])
    # GDAL 3.6 writes a .prj file for columns of x and y, but does not read it.
    if case.driver == "CSV":
        shape.AssignSpatialReference(crs(case.epsg))
    if shape.GetSpatialReference():
        shape.TransformTo(crs(4326))
    values = {}
    for position, (name, value) in enumerate(feature.items().items()):
        is_missing = value in (None, "") or isinstance(value, float) and not math.isfinite(value)
        if name not in NOT_DATA and not is_missing:
            # GDAL puts the prefix of a GPX extension before its name.
            key = name.removeprefix("ogr_").removeprefix("my_")
            # GDAL takes all digits in a GPX file for a 32-bit integer, which changes these two.
            if case.driver == "GPX" and key in ("code", "large"):
                value = FIELDS[key][2][index]
            kind = type_name(feature.GetFieldDefnRef(position))
            values[key] = {"type": kind, "value": with_iso_date(value)}
    identifier = str(FIELDS[case.id_field][2][index]) if case.id_field else None
    return {"id": identifier, "vertices": vertices(shape), "values": values}


def read(case: Case, path: Path) -> list[dict[str, object]]:
    # Only LIBKML reads the schema that both KML drivers write.
    driver = "LIBKML" if case.driver == "KML" else case.driver
    options = ["X_POSSIBLE_NAMES=X", "Y_POSSIBLE_NAMES=Y", "GEOM_POSSIBLE_NAMES=geom"]
    dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR, [driver], options if driver == "CSV" else [])
    layers = [dataset.GetLayer(index) for index in range(dataset.GetLayerCount())]
    features = [it for layer in layers if not layer.GetName().endswith("_points") for it in layer]
    return [describe(feature, case, index) for index, feature in enumerate(features)]


def main() -> None:
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    gdal.SetConfigOption("OGR_XLSX_HEADERS", "FORCE")
    gdal.SetConfigOption("OGR_ODS_HEADERS", "FORCE")
    for case in [*json_cases(), *csv_cases(), *xml_cases(), *sheet_cases()]:
        path = Path(sys.argv[1]) / case.file
        write(case, path)
        facts = {"file": case.file, "is_typed": case.is_typed, "is_cut": case.is_cut}
        print(json.dumps({**facts, "features": read(case, path)}))


if __name__ == "__main__":
    main()
