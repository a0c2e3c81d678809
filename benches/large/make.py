"""Writes the files of the `large` benchmark into a folder, unless they are there already.

    python3 benches/large/make.py FOLDER FILE...

A name such as `points-10m.fgb` says what the file holds: `points`, `unsorted` points or `polygons`,
how many millions of them, and the format. All lie in central Europe. Six in ten points are in
towns, one of which is centred on 50°N 15°E.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pyogrio
from numpy.typing import NDArray

Floats = NDArray[np.float64]

WEST, SOUTH, EAST, NORTH = 5.0, 45.0, 25.0, 55.0
TOWN_COUNT = 2000
TOWN_DEGREES = 0.02
VERTICES = 20
# This is the size of GDAL's row groups.
GROUP_ROWS = 65_536
HILBERT_BITS = 16
KINDS = pa.array(["house", "shop", "school", "farm", "church"])
DRIVERS = {"fgb": "FlatGeobuf", "gpkg": "GPKG", "shp": "ESRI Shapefile", "geojson": "GeoJSON"}


def scattered(count: int) -> Floats:
    random = np.random.default_rng(1)
    towns = random.uniform([WEST + 1, SOUTH + 1], [EAST - 1, NORTH - 1], (TOWN_COUNT, 2))
    towns[0] = [15, 50]
    points = random.uniform([WEST, SOUTH], [EAST, NORTH], (count, 2))
    is_urban = random.random(count) < 0.6
    centers = towns[random.integers(TOWN_COUNT, size=is_urban.sum())]
    points[is_urban] = random.normal(centers, TOWN_DEGREES)
    return points.round(7)


def on_grid(count: int) -> Floats:
    side = round(count**0.5)
    x, y = np.meshgrid(np.linspace(14, 16, side), np.linspace(49.35, 50.65, side))
    return np.column_stack([x.ravel(), y.ravel()])


def hilbert_order(points: Floats) -> NDArray[np.intp]:
    last = 2**HILBERT_BITS - 1
    x = ((points[:, 0] - WEST) / (EAST - WEST) * last).astype(np.uint16)
    y = ((points[:, 1] - SOUTH) / (NORTH - SOUTH) * last).astype(np.uint16)
    distance = np.zeros(len(points), np.uint32)
    for bit in reversed(range(HILBERT_BITS)):
        right = (x >> bit) & 1
        up = (y >> bit) & 1
        distance = distance << 2 | (3 * right) ^ up
        mirror = (right & ~up & 1) * np.uint16(last)
        swap = (x ^ y) * (~up & 1)
        x ^= mirror ^ swap
        y ^= mirror ^ swap
    return np.argsort(distance)


def rings_around(centers: Floats, count: int) -> Floats:
    angles = np.arange(VERTICES + 1) % VERTICES * 2 * np.pi / VERTICES
    radius = np.array([1, 0.65]) / count**0.5
    offsets = np.column_stack([np.cos(angles), np.sin(angles)]) * radius
    rings: Floats = (centers[:, None] + offsets).round(7)
    return rings


def to_wkb(header: list[int], vertices: Floats) -> pa.Array:
    start = np.frombuffer(b"\1" + np.array(header, "<u4").tobytes(), np.uint8)
    numbers = vertices.reshape(len(vertices), -1).view(np.uint8)
    rows = np.hstack([np.tile(start, (len(vertices), 1)), numbers])
    fixed = pa.Array.from_buffers(pa.binary(rows.shape[1]), len(rows), [None, pa.py_buffer(rows)])
    return fixed.cast(pa.binary())


def batches(kind: str, count: int) -> Iterator[pa.RecordBatch]:
    random = np.random.default_rng(2)
    centers = on_grid(count) if kind == "polygons" else scattered(count)
    if kind != "unsorted":
        centers = centers[hilbert_order(centers)]
    for start in range(0, len(centers), GROUP_ROWS):
        group = centers[start : start + GROUP_ROWS]
        if kind == "polygons":
            vertices = rings_around(group, count)
            geometry = to_wkb([3, 1, VERTICES + 1], vertices)
        else:
            vertices = group[:, None]
            geometry = to_wkb([1], vertices)
        low = np.nextafter(vertices.min(axis=1).astype(np.float32), -np.inf)
        high = np.nextafter(vertices.max(axis=1).astype(np.float32), np.inf)
        numbers = pa.array(np.arange(start, start + len(group))).cast(pa.string())
        waves = np.sin(group[:, 0] * 5) * np.cos(group[:, 1] * 7)
        yield pa.record_batch(
            {
                "name": pc.binary_join_element_wise("p", numbers, ""),
                "value": (50 + 45 * waves + random.normal(0, 2, len(group))).round(2),
                "kind": KINDS.take(random.integers(len(KINDS), size=len(group))),
                "geometry": geometry,
                "bbox": pa.StructArray.from_arrays(
                    [*low.T, *high.T], ["xmin", "ymin", "xmax", "ymax"]
                ),
            }
        )


def write(path: Path) -> None:
    kind, size = path.stem.split("-")
    count = int(size.removesuffix("m")) * 1_000_000
    shape = "Polygon" if kind == "polygons" else "Point"
    schema = next(batches(kind, 4)).schema
    if path.suffix == ".parquet":
        covering = {"bbox": {edge: ["bbox", edge] for edge in schema.field("bbox").type.names}}
        column = {"encoding": "WKB", "geometry_types": [shape], "covering": covering}
        geo = {"version": "1.1.0", "primary_column": "geometry", "columns": {"geometry": column}}
        schema = schema.with_metadata({"geo": json.dumps(geo)})
        with pq.ParquetWriter(path, schema, use_dictionary=["kind"]) as writer:
            for batch in batches(kind, count):
                writer.write_batch(batch)
        return
    rows = (batch.drop_columns("bbox") for batch in batches(kind, count))
    pyogrio.write_arrow(
        pa.RecordBatchReader.from_batches(schema.remove(schema.get_field_index("bbox")), rows),
        path,
        driver=DRIVERS[path.suffix[1:]],
        geometry_name="geometry",
        geometry_type=shape,
        crs="EPSG:4326",
    )


if __name__ == "__main__":
    for name in sys.argv[2:]:
        target = Path(sys.argv[1], name)
        if not target.exists():
            write(target)
