"""Writes Parquet files with Arrow, and prints each name with the number of its rows.

A name that starts with "bomb" expands beyond any limit. The others are ordinary files that happen
to compress very well.
"""

import struct

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

POINT = struct.pack("<BIdd", 1, 1, 8.0, 47.0)
MEGABYTE = "x" * 2**20


def write(name: str, column: pa.Array, **options: object) -> None:
    table = pa.table({"geometry": pa.repeat(POINT, len(column)), "value": column})
    options = {"compression": "zstd", "write_statistics": False, "store_schema": False} | options
    pq.write_table(table, f"{name}.parquet", **options)
    print(f"{name}.parquet", len(column))


def repeated(value: str, count: int) -> pa.Array:
    return pa.DictionaryArray.from_arrays(np.zeros(count, np.int32), pa.array([value]))


def one_list(items: pa.Array) -> pa.Array:
    return pa.ListArray.from_arrays([0, len(items)], items)


def encoded(encoding: str) -> dict[str, object]:
    return {"use_dictionary": ["geometry"], "column_encoding": {"value": encoding}}


for version in ["1.0", "2.0"]:
    pages: dict[str, object] = {"data_page_version": version}
    big_pages = pages | {"dictionary_pagesize_limit": 2**30, "data_page_size": 2**30}
    write(f"bomb-dictionary-{version}", repeated(MEGABYTE, 20_000), **big_pages)
    write(f"bomb-texts-in-list-{version}", one_list(repeated(MEGABYTE, 20_000)), **big_pages)
    write(f"bomb-long-list-{version}", one_list(np.zeros(10_000_000, np.int8)), **pages)
    write(f"bomb-null-list-{version}", one_list(pa.nulls(10_000_000, pa.int8())), **pages)
    texts = pa.repeat(MEGABYTE, 200)
    write(f"bomb-prefixes-{version}", texts, **pages, **encoded("DELTA_BYTE_ARRAY"))
    write(f"bomb-page-{version}", texts, **big_pages, **encoded("PLAIN"))

    names = pa.array([None if n % 7 == 0 else f"street {n // 3:05}" for n in range(30_000)])
    for encoding in ["PLAIN", "DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"]:
        write(f"{encoding}-{version}", names, **pages, **encoded(encoding))
    write(f"nulls-{version}", pa.nulls(100, pa.string()), **pages, **encoded("DELTA_BYTE_ARRAY"))
    write(f"deltas-{version}", np.arange(30_000), **pages, **encoded("DELTA_BINARY_PACKED"))
    write(f"lists-{version}", pa.array([[["a", None], []], None] * 5000), **pages)
    # Only the one row that has the long text counts, and not the nulls that follow it.
    write(f"sparse-{version}", pa.array([MEGABYTE] + [None] * 20_000), **big_pages)
