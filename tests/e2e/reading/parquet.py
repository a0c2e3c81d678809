"""Writes the fixtures for parquet.rs, and prints their names.

Each file holds 1,000 features along a diagonal, in row groups of 100. There is one file for each
combination of geometry type, compression codec and geometry encoding.
"""

import geopandas
from shapely import LineString, MultiLineString, Point, box

CORNERS = [(8 + n / 1000, 47 + n / 500) for n in range(1000)]
SHAPES = {
    "point": [Point(x, y, 500) for x, y in CORNERS],
    "lines": [MultiLineString([LineString([(x, y), (x + 0.001, y + 0.001)])]) for x, y in CORNERS],
    "area": [box(x, y, x + 0.001, y + 0.001) for x, y in CORNERS],
}

for kind, shapes in SHAPES.items():
    table = geopandas.GeoDataFrame({"n": range(1000)}, geometry=shapes, crs=4326)
    for codec in ["none", "snappy", "gzip", "zstd", "brotli"]:
        for encoding, crs, pages in [("WKB", 25832, "1.0"), ("geoarrow", 4326, "2.0")]:
            name = f"{kind}-{codec}-{encoding}.parquet"
            table.to_crs(crs).to_parquet(
                name,
                compression=codec,
                geometry_encoding=encoding,
                write_covering_bbox=encoding == "WKB",
                data_page_version=pages,
                row_group_size=100,
            )
            print(name)
