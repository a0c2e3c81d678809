"""Compresses data with the reference libraries, and prints each case as a line of JSON."""

import base64
import bz2
import gzip
import itertools
import json
import lzma
import zlib
from collections.abc import Iterator

import h5py
import hdf5plugin
import numcodecs
import numpy as np

RANDOM = np.random.default_rng(1)


def inputs() -> Iterator[bytes]:
    """Gives smooth numbers, runs, noise, and repeats that lie far apart."""
    smooth = np.sin(np.arange(40_000) / 300).round(2).astype("f4").tobytes()
    yield from (smooth[:length] for length in (1, 12, 13, 100, 4096, 5003, 160_000))
    yield bytes(3000) + b"\xff" * 3001
    yield RANDOM.bytes(2000)
    yield (RANDOM.bytes(300) + bytes(9000) + b"abc" * 50) * 8


def with_snappy(data: bytes, shuffle: int) -> bytes:
    """Uses the Blosc filter of HDF5, because numcodecs is built without Snappy."""
    values = np.frombuffer(data, "u4")
    with h5py.File("memory", "w", driver="core", backing_store=False) as file:
        options = hdf5plugin.Blosc(cname="snappy", shuffle=shuffle)
        array = file.create_dataset("a", data=values, chunks=values.shape, **options)
        return bytes(array.id.read_direct_chunk((0,))[1])


def encodings(data: bytes) -> Iterator[tuple[str, bytes]]:
    yield "zlib", zlib.compress(data)
    yield "gzip", gzip.compress(data[:5]) + gzip.compress(data[5:])
    yield "bzip2", bz2.compress(data)
    yield "xz", lzma.compress(data, preset=1)
    yield "lzma", lzma.compress(data, lzma.FORMAT_ALONE, preset=1)
    yield "zstd", numcodecs.Zstd(3, checksum=True).encode(data)
    yield "lz4", numcodecs.LZ4().encode(data)[4:]
    yield "fletcher32", numcodecs.Fletcher32().encode(data)[-4:]
    yield "lookup3", numcodecs.JenkinsLookup3(7).encode(data)[-4:]
    names = ["blosclz", "lz4", "lz4hc", "zlib", "zstd"]
    options = itertools.product(names, [0, 1, 2], [1, 2, 3, 4, 8, 20], [0, 1024])
    for name, shuffle, size, block in options:
        yield "blosc", numcodecs.Blosc(name, 5, shuffle, block, typesize=size).encode(data)
    if len(data) in (4096, 160_000):
        yield from (("blosc", with_snappy(data, shuffle)) for shuffle in (0, 1, 2))


def text(data: bytes) -> str:
    return base64.b64encode(data).decode()


for plain in inputs():
    print(json.dumps([text(plain), [(name, text(own)) for name, own in encodings(plain)]]))
