"""Writes Zarr stores with the reference libraries, and prints what those read back as JSON.

zarr_stores.py FOLDER            writes the stores of the sweep
zarr_stores.py FOLDER ZIP...     describes zipped stores, which it unpacks in the folder
zarr_stores.py FOLDER --seeds    writes the two small stores of tests/data/grids
"""

import base64
import itertools
import json
import lzma
import sys
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, Literal

import netCDF4
import numcodecs
import numpy as np
import xarray as xr
import zarr
from numpy.typing import ArrayLike, NDArray
from zarr import codecs
from zarr.codecs import numcodecs as wrapped

Options = dict[str, Any]
Version = Literal[2, 3]

RANDOM = np.random.default_rng(1)
SHAPE = (3, 5, 7)
DIMENSIONS = ["z", "y", "x"]
NUMBERS = ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f2", "f4", "f8"]
TIME_STEPS = ["Y", "M", "3M", "W", "D", "h", "m", "10s", "ms", "us", "ns"]
TIMES = [f"M8[{step}]" for step in TIME_STEPS] + ["m8[s]", "m8[2D]"]
CF_UNITS = {"D": "days", "h": "hours", "m": "minutes", "s": "seconds"}
CF_UNITS |= {"ms": "milliseconds", "us": "microseconds", "ns": "nanoseconds"}
CHECKSUMS = [("CRC32", {}), ("CRC32", {"location": "end"}), ("CRC32C", {}), ("Adler32", {})]
CHECKSUMS += [("CRC32C", {"location": "start"}), ("Fletcher32", {}), ("JenkinsLookup3", {})]
COMPRESSORS: list[tuple[str, Options]] = [
    *[(name, {}) for name in ["Blosc", "BZ2", "GZip", "LZ4", "Zlib", "Zstd"]],
    ("LZMA", {"preset": 0}),
    ("LZMA", {"preset": 0, "format": lzma.FORMAT_ALONE}),
    ("Shuffle", {"elementsize": 4}),
    ("JenkinsLookup3", {"initval": 9}),
    *CHECKSUMS,
]


def filters() -> Iterator[tuple[str, str, Options]]:
    """Gives the data type, the name and the settings of each filter."""
    for own in NUMBERS:
        yield own, "Delta", {"dtype": own}
        yield own, "AsType", {"encode_dtype": "i2", "decode_dtype": own}
        yield "f8", "AsType", {"encode_dtype": own, "decode_dtype": "f8"}
    for own, stored in [("i8", "i2"), ("u4", "u1"), ("f8", "f4"), ("f4", "i2"), ("f4", "i4")]:
        yield own, "Delta", {"dtype": own, "astype": stored}
    for own, stored in itertools.product(["f4", "f8", "i4"], ["u1", "i2", "f4", "f8"]):
        settings = {"offset": -0.1, "scale": 2.3, "dtype": own, "astype": stored}
        yield own, "FixedScaleOffset", settings
    for own in ["f2", "f4", "f8"]:
        yield own, "BitRound", {"keepbits": 5}
        yield own, "Quantize", {"digits": 1, "dtype": own}
    yield "bool", "PackBits", {}


def common_cases() -> Iterator[Options]:
    for own in [*NUMBERS, *TIMES, "bool", "S4", "U3", str]:
        yield {"dtype": own}
    for own in ["f2", "f4", "f8"]:
        for fill in [np.nan, np.inf, -np.inf, -0.0, 0.1, -999.9]:
            yield {"dtype": own, "fill_value": fill}
    for fill in [9.969209968386869e36, *np.exp(RANDOM.uniform(-80, 80, 8))]:
        yield {"dtype": "f8", "fill_value": fill}
    for own in NUMBERS[:8]:
        yield {"dtype": own, "fill_value": np.iinfo(own).min or np.iinfo(own).max}
        yield {"dtype": own, "compressors": None, "fill_value": 7}
    fills = [("bool", True), ("S4", b"ab"), ("U3", "é"), (str, "none"), ("M8[s]", 5)]
    yield from ({"dtype": own, "fill_value": fill} for own, fill in fills)
    yield from ({"chunks": chunks} for chunks in [SHAPE, (1, 5, 7), (4, 9, 9), (3, 1, 4)])
    yield {"shape": (), "chunks": ()}
    yield {"shape": (), "chunks": (), "compressors": None}
    yield {"shape": (0, 4), "chunks": (1, 2)}
    yield {"shape": (3, 90, 200), "chunks": (3, 60, 120), "compressors": None, "dtype": "f8"}
    yield {"shape": (3, 300, 200), "chunks": (2, 200, 200)}


def cases_2() -> Iterator[Options]:
    for own, order, sign in itertools.product([*NUMBERS, "U3", "M8[s]"], "CF", "<>"):
        yield {"dtype": sign + own, "order": order, "compressors": None, "fill_value": None}
    yield {"dtype": str, "order": "F"}
    yield {"chunk_key_encoding": {"name": "v2", "separator": "/"}}
    for name, settings in COMPRESSORS:
        yield {"compressors": getattr(numcodecs, name)(**settings)}
    for own, name, settings in filters():
        yield {"dtype": own, "filters": [getattr(numcodecs, name)(**settings)]}
    scaled = numcodecs.FixedScaleOffset(3, 10, ">f4", ">i2")
    chain = [scaled, numcodecs.Delta(">i2"), numcodecs.Shuffle(2), numcodecs.Zlib()]
    yield from ({"dtype": ">f4", "order": order, "filters": chain} for order in "CF")
    yield {"filters": [numcodecs.Quantize(1, "f4", "f2")]}


def cases_3() -> Iterator[Options]:
    big = codecs.BytesCodec(endian="big")
    for own in [*NUMBERS, "U3", "M8[s]"]:
        yield {"dtype": own, "serializer": big, "compressors": None}
    for name, separator in itertools.product(["default", "v2"], "./"):
        encoding = {"name": name, "separator": separator}
        yield {"chunk_key_encoding": encoding}
        yield {"chunk_key_encoding": encoding, "shape": (), "chunks": ()}
    for name, settings in COMPRESSORS:
        yield {"compressors": getattr(wrapped, name)(**settings)}
    for own, name, settings in filters():
        # zarr cannot read a widened byte back, because it states no byte order for it.
        if name != "AsType" or own not in ["i1", "u1"]:
            yield {"dtype": own, "filters": [getattr(wrapped, name)(**settings)]}
    for shuffle in codecs.BloscShuffle:
        yield {"compressors": codecs.BloscCodec(shuffle=shuffle), "chunks": (2, 8, 8)}
    checked = codecs.Crc32cCodec()
    yield {"compressors": [codecs.GzipCodec(), checked, codecs.ZstdCodec(checksum=True)]}
    yield {"dtype": str, "shards": (2, 6, 8)}
    yield {"shape": (3, 300, 200), "chunks": (1, 100, 100), "shards": (2, 300, 200)}
    for order in itertools.permutations(range(3)):
        turn = codecs.TransposeCodec(order=order)
        yield {"filters": [turn], "dtype": "i2"}
        yield {"filters": [turn, codecs.TransposeCodec(order=(1, 2, 0))], "dtype": "f8"}
        yield {"filters": [turn], "shards": (2, 6, 8), "fill_value": 3}
        sharding = codecs.ShardingCodec(chunk_shape=(1, 2, 4))
        yield {"filters": [turn], "serializer": sharding, "chunks": (4, 4, 4), "compressors": None}
    indexes: list[list[Any]] = [[codecs.BytesCodec()], [big, checked]]
    for place, index, after in itertools.product(["start", "end"], indexes, [None, "auto"]):
        shared: Options = {"index_location": place, "index_codecs": index}
        small = codecs.ShardingCodec(chunk_shape=(1, 1, 2), codecs=[big, checked], **shared)
        nested = codecs.ShardingCodec(chunk_shape=(1, 3, 4), codecs=[small], **shared)
        for sharding in [small, nested]:
            yield {"serializer": sharding, "chunks": (2, 3, 8), "compressors": after}


def random_values(dtype: np.dtype[Any], shape: tuple[int, ...]) -> NDArray[Any]:
    numbers = RANDOM.uniform(0, 100, shape)
    if dtype.kind in "TUS":
        words = ["", "a", "bcd", "x y" if dtype.kind == "S" else "é日"]
        return np.array(np.array(words)[numbers.astype(int) % 4], dtype)
    if dtype.kind == "b":
        return np.array(numbers > 50)
    if dtype.kind in "mM":
        return np.array(numbers.astype("i8") - 50, dtype)
    return np.array(numbers - 30 * (dtype.kind != "u"), dtype)


def write_sweep(path: Path, version: Version, cases: Iterator[Options]) -> None:
    group = zarr.open_group(path, zarr_format=version)
    for number, case in enumerate(cases):
        options: Options = {"dtype": "f4", "shape": SHAPE, "chunks": (2, 3, 4), **case}
        names = [f"{name}{own}" for name, own in zip(DIMENSIONS, options["shape"], strict=False)]
        if version == 2:
            options["attributes"] = {"_ARRAY_DIMENSIONS": names}
        else:
            options["dimension_names"] = names
        array = group.create_array(f"a{number:03}", **options)
        # The last chunks stay unwritten.
        written = np.s_[:2, :, :] if array.ndim == 3 and number % 3 else np.s_[...]
        if array.size:
            shape = np.empty(array.shape)[written].shape
            array[written] = random_values(array.dtype, shape)
    zarr.consolidate_metadata(path)


def model_run() -> xr.Dataset:
    values = np.arange(2 * 3 * 4, dtype="f4").reshape(2, 3, 4)
    values[0, 0, 1] = np.nan
    grid = ("time", "lat", "lon")
    attributes = {"units": "K", "valid_range": [-np.inf, 350.5], "note": 'é "1.5" NaN \\'}
    run = xr.Dataset(
        {"t": (grid, values, attributes), "packed": (grid, values)},
        {
            "time": ("time", [0, 6], {"units": "hours since 2000-01-01"}),
            "lat": ("lat", [50.0, 49.0, 48.0], {"units": "degrees_north"}),
            "lon": ("lon", [1.0, 2.0, 3.0, 4.0], {"units": "degrees_east"}),
            "name": ("time", np.array(["night", "dawn"], object)),
        },
        {"title": "A model run", "members": 3, "flags": ["a", "b"], "odd": np.nan},
    )
    run.packed.encoding = {"dtype": "i2", "scale_factor": 0.5, "_FillValue": -9}
    return run


def write_model_run(path: Path, version: Version) -> None:
    run = model_run()
    run["masked"] = run.t.copy()
    run.masked.encoding = {"_FillValue": 1e20}
    run["unmasked"] = run.t.copy()
    run.unmasked.encoding = {"_FillValue": None}
    tree = xr.DataTree.from_dict({"/": run, "/sea/top": xr.Dataset({"a b#é": ("k", [1, 2])})})
    tree.to_zarr(path, zarr_format=version)


def write_nczarr(path: Path) -> Options:
    """NetCDF's own library is the reference for what it writes."""
    url = f"file://{path}#mode=nczarr,file"
    with netCDF4.Dataset(url, "w") as file:
        file.createDimension("x", 40)
        packed = file.createGroup("g").createVariable("v", "i4", ("x",), fill_value=-9, zlib=True)
        packed[:] = np.arange(40) * 1000
        packed.scale_factor = np.float32(0.1)
        file.createVariable("s", "f4", ())[...] = 4
    # This leaves only NCZarr's own names of the dimensions.
    document = path / "g/v/.zattrs"
    stated = json.loads(document.read_text())
    del stated["_ARRAY_DIMENSIONS"]
    document.write_text(json.dumps(stated))
    arrays = {}
    with netCDF4.Dataset(url) as file:
        file.set_auto_maskandscale(False)
        for name in ["g/v", "s"]:
            own = file[name]
            attributes = {key: own.getncattr(key) for key in own.ncattrs()}
            arrays[name] = described(own.dimensions, np.asarray(own[...]), attributes)
    # NCZarr states NetCDF's default as the fill value, which xarray then takes as a mark.
    arrays["s"]["attributes"]["_FillValue"] = plain(np.float32(netCDF4.default_fillvals["f4"]))
    return {"path": str(path), "is_consolidated": False, "attributes": {}, "arrays": arrays}


def plain(value: ArrayLike) -> str | list[str]:
    """Gives a text as it is, and numbers as a list of texts, which JSON cannot round."""
    items = np.atleast_1d(value)
    return " ".join(items) if items.dtype.kind == "U" else [repr(float(own)) for own in items]


def described(dimensions: Iterable[object], values: NDArray[Any], attributes: Options) -> Options:
    result: Options = {"dimensions": list(zip(dimensions, values.shape, strict=True))}
    kind = values.dtype.kind
    if kind in "mM":
        unit = np.datetime_data(values.dtype)[0]
        unit = unit if unit in CF_UNITS else "D"
        values = values.astype(f"{kind}8[{unit}]").view("i8")
        attributes |= {"units": CF_UNITS[unit], "_FillValue": np.iinfo("i8").min}
        if kind == "M":
            attributes["units"] += " since 1970-01-01"
            attributes["calendar"] = "proleptic_gregorian"
    if kind in "OSTU":
        attributes.pop("_FillValue", None)
        result["texts"] = [own.decode() if kind == "S" else str(own) for own in values.flat]
    else:
        if kind == "f" and "_FillValue" in attributes:
            # This is the number that xarray compares the values with.
            attributes["_FillValue"] = values.dtype.type(attributes["_FillValue"])
        name = {"bool": "uint8", "float16": "float32"}.get(values.dtype.name, values.dtype.name)
        result |= {"type": name, "bytes": base64.b64encode(values.astype(name).tobytes()).decode()}
    return result | {"attributes": {key: plain(own) for key, own in attributes.items()}}


def describe(path: Path) -> Options:
    members = zarr.open_group(path, mode="r").members(max_depth=None)
    names = ["", *(name for name, own in members if isinstance(own, zarr.Group))]
    options: Options = {"engine": "zarr", "decode_cf": False, "create_default_indexes": False}
    groups = {name: xr.open_dataset(path, group=name, **options) for name in names}
    arrays = {
        f"{group}/{name}".lstrip("/"): described(own.dims, own.values, dict(own.attrs))
        for group, dataset in groups.items()
        for name, own in dataset.variables.items()
    }
    attributes = {key: plain(own) for key, own in groups[""].attrs.items()}
    return {"path": str(path), "is_consolidated": True, "attributes": attributes, "arrays": arrays}


def write_seeds(folder: Path) -> None:
    sharded = {"t": {"chunks": (1, 3, 2), "shards": (2, 3, 4)}}
    choices: list[tuple[Version, Options]] = [(2, {}), (3, sharded)]
    for version, encoding in choices:
        memory: Options = {}
        store: Any = zarr.storage.MemoryStore(memory)
        model_run().to_zarr(store, zarr_format=version, encoding=encoding)
        with zipfile.ZipFile(folder / f"run-v{version}.zarr.zip", "w") as archive:
            for key, own in sorted(memory.items()):
                method = zipfile.ZIP_DEFLATED if "z" in key else zipfile.ZIP_STORED
                archive.writestr(zipfile.ZipInfo(key), own.to_bytes(), method)


def stores(folder: Path, zipped: list[str]) -> Iterator[Options]:
    for number, name in enumerate(zipped):
        unpacked = folder / str(number)
        zipfile.ZipFile(name).extractall(unpacked)
        roots = [*unpacked.rglob(".zgroup"), *unpacked.glob("zarr.json")]
        yield describe(roots[0].parent)
    if not zipped:
        sweeps: dict[Version, Iterator[Options]] = {2: cases_2(), 3: cases_3()}
        for version, cases in sweeps.items():
            write_sweep(folder / f"sweep{version}", version, itertools.chain(common_cases(), cases))
            write_model_run(folder / f"run {version}", version)
            yield describe(folder / f"sweep{version}")
            yield describe(folder / f"run {version}")
        yield write_nczarr(folder / "nczarr")


warnings.simplefilter("ignore")
if sys.argv[2:] == ["--seeds"]:
    write_seeds(Path(sys.argv[1]))
else:
    print(json.dumps(list(stores(Path(sys.argv[1]), sys.argv[2:]))))
