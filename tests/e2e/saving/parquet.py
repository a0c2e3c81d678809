"""Writes the Parquet files for against_gdal.rs, and files with the same content that GDAL reads.

Few builds of GDAL read Parquet themselves.
"""

import datetime
import json
from pathlib import Path

import geopandas
import pyarrow
import pyarrow.parquet
import pyogrio
from shapely import MultiLineString, Point

GEO = {"version": "1.0.0", "primary_column": "geom", "columns": {"geom": {"encoding": "WKB"}}}
VALUES: dict[str, list[object]] = {
    "name": ["two\nlines", " tab\t ", None],
    "large": [9007199254740993, -1, None],
    "whole": [2.0, 3.0, None],
    "flag": [True, False, None],
    "list": [[1, 2], [3], None],
    "records": [[{"a": 1, "b": "x"}], [{"a": None, "b": "y"}], None],
    "day": [datetime.date(2024, 2, 29), None, datetime.date(1969, 12, 31)],
    "blob": [b"\x00\xfe\x10", None, b"\xab\x01"],
    "odd  name": [1, 2, 3],
}
POINTS = [Point(8.123456789012345, 47.1, 400), None, Point(9, 48, 0)]


def write_parquet(name: str, table: pyarrow.Table) -> None:
    pyarrow.parquet.write_table(table.replace_schema_metadata({"geo": json.dumps(GEO)}), name)


def as_text(value: object) -> str:
    return value.hex().upper() if isinstance(value, bytes) else str(value)


geometries = [point.wkb if point else None for point in POINTS]
write_parquet("values.parquet", pyarrow.table({**VALUES, "geom": geometries}))
features = [
    {
        "type": "Feature",
        "properties": {name: values[row] for name, values in VALUES.items()},
        "geometry": point.__geo_interface__ if point else None,
    }
    for row, point in enumerate(POINTS)
]
collection = {"type": "FeatureCollection", "features": features}
Path("expected.geojson").write_text(json.dumps(collection, default=as_text))

_, shapes = pyogrio.read_arrow("shapes.gpkg")
columns = {name: shapes[name] for name in ["name", "kind"]}
write_parquet("shapes.parquet", pyarrow.table({**columns, "geom": shapes["geom"].to_pylist()}))

lines = [MultiLineString([[(1, 2), (3, 4)]]), None, MultiLineString([[(1, 2), (3, 4)]] * 2)]
native = geopandas.GeoDataFrame({"n": [1, 2, 3]}, geometry=lines, crs=4326)
native.to_parquet("native.parquet", geometry_encoding="geoarrow")
native.to_file("native.gpkg")
