"""Writes Parquet with Arrow, GeoPandas, pyogrio and DuckDB, and reports what Arrow reads back.

The argument is the folder to write into. Each line of the output describes one file as JSON.
"""

import json
import math
import os
import subprocess
import sys
from collections.abc import Iterator
from datetime import UTC, date, datetime, time
from decimal import Decimal
from typing import Any
from uuid import UUID

import geopandas
import pyarrow as pa
import pyarrow.parquet as pq
import pyogrio
import shapely
from scatter import ROW_COUNT, padding, scattered

RINGS = "((6 46 1,8 46 2,8 48 3,6 46 1),(7 46.2 4,7.8 47 5,7.8 46.2 6,7 46.2 4))"
KINDS = {
    "point": "POINT Z (7 46 408.5)",
    "points": "MULTIPOINT Z (7 46 1,8 47 2)",
    "line": "LINESTRING Z (7 46 1,8 47 2,9 46 3)",
    "lines": "MULTILINESTRING Z ((7 46 1,8 47 2),(9 46 3,9 47 4))",
    "area": f"POLYGON Z {RINGS}",
    "areas": f"MULTIPOLYGON Z ({RINGS},((9 46 7,10 46 8,10 47 9,9 46 7)))",
}
# An empty text stands for a row without geometry.
MIXED = [
    *KINDS.values(),
    "POINT M (7 46 5)",
    "LINESTRING ZM (7 46 1 5,8 47 2 6)",
    "GEOMETRYCOLLECTION (POINT (7 46),LINESTRING (7 46,8 47))",
    "POINT EMPTY",
    "",
]
MOMENT = datetime(2021, 3, 4, 5, 6, 7, 250_000, UTC)
# Each column has its type, and the values that the rows take in turn.
COLUMNS: dict[str, tuple[pa.DataType, list[Any]]] = {
    "label": (pa.string(), ['Zürich, "HB"', "北京", None, "one\ntwo", "01067"]),
    "kind": (pa.dictionary(pa.int8(), pa.string()), ["a", "b", None]),
    "flag": (pa.bool_(), [True, False, None]),
    "tiny": (pa.int8(), [-128, 127, None]),
    "word": (pa.uint32(), [2**32 - 1, 0]),
    "huge": (pa.int64(), [2**53 + 1, -(2**63), None]),
    "unsigned": (pa.uint64(), [2**64 - 1, 1]),
    "half": (pa.float16(), [1.5, -0.25, None]),
    "single": (pa.float32(), [0.25, 1.125, None]),
    "real": (pa.float64(), [1.5, -3.4e38, 1e-7, math.nan]),
    "price": (pa.decimal128(9, 2), [Decimal("-12.05"), Decimal("0.07"), None]),
    "wide": (pa.decimal128(30, 4), [Decimal("123456789.0001"), Decimal(-1)]),
    "day": (pa.date32(), [date(2021, 3, 4), date(1899, 12, 31), None]),
    "clock": (pa.time32("ms"), [time(5, 6, 7), None]),
    "millis": (pa.timestamp("ms", "UTC"), [MOMENT, MOMENT.replace(year=1960), None]),
    "micros": (pa.timestamp("us"), [MOMENT.replace(tzinfo=None), None]),
    "nanos": (pa.timestamp("ns", "Europe/Zurich"), [MOMENT, None]),
    "key": (pa.uuid(), [UUID(int=2**100 + 7).bytes, None]),
    "counts": (pa.list_(pa.int32()), [[1, None, 3], [], None]),
    "grid": (pa.list_(pa.list_(pa.string())), [[["a"], [], None, ["b", "c"]], None]),
    "tags": (pa.map_(pa.string(), pa.int32()), [[("a", 1), ("b", None)], [], None]),
    "owner": (
        pa.struct({"name": pa.string(), "home": pa.struct({"floor": pa.int16()})}),
        [{"name": "Ann", "home": {"floor": 2}}, {"name": None, "home": None}, None],
    ),
    "sources": (
        pa.list_(pa.struct({"by": pa.string(), "years": pa.list_(pa.int32())})),
        [[{"by": "a", "years": [1, 2]}, {"by": None, "years": []}, None], None],
    ),
}
# Small groups and pages make a box skip some of each.
LAYOUT = {"row_group_size": 64, "data_page_size": 256, "write_batch_size": 8}
DELTAS = {
    "n": "DELTA_BINARY_PACKED",
    "huge": "DELTA_BINARY_PACKED",
    "label": "DELTA_BYTE_ARRAY",
    "geometry": "DELTA_LENGTH_BYTE_ARRAY",
    "flag": "RLE",
    **dict.fromkeys(["real", "single", "half", "word", "wide"], "BYTE_STREAM_SPLIT"),
}
ARROW_OPTIONS: dict[str, dict[str, Any]] = {
    "none": {"compression": "none", "use_dictionary": False, "write_statistics": False},
    "snappy": {"compression": "snappy", "version": "1.0", "coerce_timestamps": "ms"},
    "gzip": {"compression": "gzip", "data_page_version": "2.0", "write_page_checksum": True},
    "brotli": {"compression": "brotli", "use_deprecated_int96_timestamps": True},
    "zstd": {"compression": "zstd", "write_page_index": True, "store_decimal_as_integer": True},
    "lz4": {"compression": "lz4", "use_compliant_nested_type": False},
    "deltas": {"use_dictionary": False, "column_encoding": DELTAS, "write_page_index": True},
    "deltas2": {"use_dictionary": False, "column_encoding": DELTAS, "data_page_version": "2.0"},
    "fallback": {"dictionary_pagesize_limit": 64, "write_page_index": True},
}
DUCKDB_OPTIONS = {
    "plain": "",
    "v2": ", PARQUET_VERSION V2, COMPRESSION zstd, GEOPARQUET_VERSION 'V2'",
    "native": ", COMPRESSION lz4_raw, GEOPARQUET_VERSION 'NONE'",
}


def frame(shapes: list[str]) -> geopandas.GeoDataFrame:
    """The rows are sorted from south to north, so that groups and pages have boxes of their own."""
    geometry = geopandas.GeoSeries.from_wkt([text or None for text in scattered(shapes)], crs=4326)
    columns = {"n": range(ROW_COUNT), "padding": [padding(row) for row in range(ROW_COUNT)]}
    table = geopandas.GeoDataFrame(columns, geometry=geometry)
    return table.loc[geometry.bounds["miny"].sort_values().index].reset_index(drop=True)


def write_all() -> Iterator[str]:
    mixed = frame(MIXED)
    # GeoPandas writes no M, so only the files from Arrow and DuckDB have that.
    frame(MIXED[:6] + MIXED[8:]).to_parquet("base", write_covering_bbox=True)
    geo = json.loads(pq.read_schema("base").metadata[b"geo"])
    boxes = mixed.bounds.set_axis(["xmin", "ymin", "xmax", "ymax"], axis=1).to_dict("records")
    columns = {
        "n": pa.array(mixed["n"]),
        "padding": pa.array(mixed["padding"]),
        "geometry": pa.array(shapely.to_wkb(mixed.geometry, flavor="iso", output_dimension=4)),
        "bbox": pa.array([None if math.isnan(box["xmin"]) else box for box in boxes]),
    }
    for name, (kind, values) in COLUMNS.items():
        columns[name] = pa.array([values[row % len(values)] for row in range(ROW_COUNT)], kind)
    table = pa.table(columns, metadata={"geo": json.dumps(geo)})
    for name, options in ARROW_OPTIONS.items():
        pq.write_table(table, f"arrow-{name}.parquet", **LAYOUT, **options)
        yield f"arrow-{name}.parquet"

    # GDAL 3.13 states this range of heights for some layers in which only a few shapes have any.
    west, south, east, north = mixed.total_bounds
    geo["columns"]["geometry"]["bbox"] = [west, south, math.inf, east, north, -math.inf]
    pq.write_table(table.replace_schema_metadata({"geo": json.dumps(geo)}), "arrow-inf.parquet")
    yield "arrow-inf.parquet"

    for name, options_text in DUCKDB_OPTIONS.items():
        file = f"duckdb-{name}.parquet"
        query = "SELECT * EXCLUDE (bbox) FROM 'arrow-zstd.parquet'"
        sql = f"COPY ({query}) TO '{file}' (FORMAT parquet{options_text})"
        subprocess.run(["duckdb", "-c", sql], check=True, stdout=sys.stderr)
        yield file

    for index, (name, shape) in enumerate(KINDS.items()):
        shapes = frame([shape] * 9 + [""])
        if index % 3 == 2:
            shapes.geometry = shapes.force_2d()
        file = f"geoarrow-{name}.parquet"
        shapes.to_parquet(
            file,
            geometry_encoding="geoarrow",
            write_covering_bbox=index % 2 == 1,
            write_page_index=index < 3,
            **LAYOUT,
        )
        yield file
    areas = frame([KINDS["areas"]])
    areas.to_crs(32632).to_parquet("utm.parquet", write_covering_bbox=True, **LAYOUT)
    areas.to_parquet("old.parquet", schema_version="1.0.0", **LAYOUT)
    # The wheels of pyogrio have no Parquet driver, so its users pass its table on to Arrow.
    pyogrio.write_dataframe(areas, "areas.gpkg")
    by_gdal = geopandas.GeoDataFrame.from_arrow(pyogrio.read_arrow("areas.gpkg")[1])
    by_gdal.to_parquet("pyogrio.parquet")
    yield from ["utm.parquet", "old.parquet", "pyogrio.parquet"]


def as_json(value: object) -> object:
    match value:
        case float() if not math.isfinite(value):
            return None
        case Decimal():
            return float(value)
        case date() | time():
            return value.isoformat()
        case UUID():
            return str(value)
    return value


def type_name(kind: pa.DataType) -> str:
    if pa.types.is_boolean(kind):
        return "boolean"
    if pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        return "number"
    return "time" if pa.types.is_date(kind) or pa.types.is_timestamp(kind) else "text"


def read(file: str) -> dict[str, object]:
    table = pq.read_table(file)
    if file.startswith(("arrow", "duckdb")):
        shapes = shapely.from_wkb(table["geometry"].to_pylist())
    else:
        shapes = geopandas.read_parquet(file).to_crs(4326).geometry
    hidden = {"geometry", "geom", "bbox"}
    table = table.select([name for name in table.column_names if name not in hidden])
    table = table.flatten().flatten()
    features = [
        {
            "n": row["n"],
            "id": None,
            "bounds": shape.bounds,
            "vertices": shapely.get_coordinates(shape, include_z=shape.has_z).tolist(),
            "values": {name: as_json(value) for name, value in row.items()},
        }
        for shape, row in zip(shapes, table.to_pylist(maps_as_pydicts="strict"), strict=True)
        if shape is not None and not shape.is_empty
    ]
    types = {column.name: type_name(column.type) for column in table.schema}
    left_out = len(table) - len(features)
    facts = {"file": file, "types": types, "left_out": left_out, "features": features}
    stored = pq.read_metadata(file)
    has_typed_geometry = any(column.logical_type.type == "GEOMETRY" for column in stored.schema)
    states_crs = has_typed_geometry or b"geo" in (stored.metadata or {})
    return {**facts, "note": None if states_crs else "it states no CRS"}


def main() -> None:
    os.chdir(sys.argv[1])
    for file in write_all():
        print(json.dumps(read(file)))


if __name__ == "__main__":
    main()
