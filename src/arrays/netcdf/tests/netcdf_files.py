"""Writes NetCDF and HDF5 files.

netcdf_files.py sweep FOLDER    files over all options of the reference libraries
netcdf_files.py seeds FOLDER    the small files in tests/data/grids
"""

import ctypes
import itertools
import shutil
import sys
from pathlib import Path
from typing import Any, Literal, TypeAlias

import h5netcdf
import h5py
import hdf5plugin
import netCDF4
import numpy as np
import scipy.io
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Properties: TypeAlias = h5py.h5p.PropDCID
Format: TypeAlias = Literal[
    "NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4_CLASSIC", "NETCDF4"
]

RANDOM = np.random.default_rng(33)
CLASSIC_TYPES = ["i1", "i2", "i4", "f4", "f8"]
ALL_TYPES = [*CLASSIC_TYPES, "u1", "u2", "u4", "i8", "u8"]
CLASSIC_FORMATS: list[Format] = ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA"]
VERSIONS = ["earliest", "v108", "v110", "v114", "latest"]


def values(shape: tuple[int, ...], kind: str) -> Array:
    """Values that can be compressed, among which are the extremes of the type."""
    dtype = np.dtype(kind)
    data = RANDOM.integers(0, 12, shape).astype(dtype)
    limits = np.finfo(dtype) if dtype.kind == "f" else np.iinfo(dtype)
    if data.size > 3:
        data.flat[:3] = np.array([limits.min, limits.max, 101], dtype)
    return data


def characters(texts: list[str], width: int) -> Array:
    return np.array([text.encode() for text in texts], f"S{width}").view("S1").reshape(-1, width)


def write_variables(path: Path, form: Format, records: int) -> None:
    has_all_types = form in ("NETCDF4", "NETCDF3_64BIT_DATA")
    with netCDF4.Dataset(path, "w", format=form) as file:
        for name, length in [("time", None), ("y", 5), ("x", 7), ("width", 9)]:
            file.createDimension(name, length)
        file.setncatts({"title": "Température", "empty": "", "history": "long " * 20_000})
        for kind in ALL_TYPES if has_all_types else CLASSIC_TYPES:
            file.setncattr(kind, values((5,), kind))
            for axes in [(), ("x",), ("x", "y"), ("time",), ("time", "y", "x")]:
                variable = file.createVariable("_".join([kind, *axes]), kind, axes)
                variable.setncatts({"units": "K", "one": values((1,), kind)})
                shape = tuple({"time": records, "y": 5, "x": 7}[axis] for axis in axes)
                if 0 not in shape:
                    variable[...] = values(shape, kind)
            file.createVariable(f"unwritten_{kind}", kind, ("time", "x"))
            file.createVariable(f"filled_{kind}", kind, ("y", "x"), fill_value=99)[1, 2:4] = 1
        file.createVariable("x", "f4", ("x",))[:] = np.arange(7)
        names = characters(["a", "", "Zürich", "123456789", "b c "], 9)
        file.createVariable("names", "S1", ("y", "width"))[:] = names
        file.createVariable("name", "S1", ("width",))[:] = names[2]
        file.createVariable("crs", "S1", ())
        dates = file.createVariable("dates", "S1", ("time", "width"))
        if records:
            dates[:records] = names[:records]


def write_classic(folder: Path) -> None:
    forms: list[Format] = [*CLASSIC_FORMATS, "NETCDF4_CLASSIC", "NETCDF4"]
    for form in forms:
        for records in [0, 1, 4]:
            write_variables(folder / f"{form}-{records}.nc", form, records)
    for form, kind in itertools.product(CLASSIC_FORMATS, ["i1", "i2", "f8"]):
        with netCDF4.Dataset(folder / f"{form}-alone-{kind}.nc", "w", format=form) as file:
            file.createDimension("time", None)
            file.createDimension("x", 3)
            file.createVariable("alone", kind, ("time", "x"))[:] = values((5, 3), kind)
    for version in [1, 2]:
        with scipy.io.netcdf_file(folder / f"scipy-{version}.nc", "w", version=version) as file:
            file.createDimension("time", None)
            file.createDimension("x", 3)
            for kind in CLASSIC_TYPES:
                file.createVariable(kind, kind, ("time", "x"))[:] = values((5, 3), kind)


def write_netcdf_filters(folder: Path) -> None:
    blosc = ["blosc_lz", "blosc_lz4", "blosc_lz4hc", "blosc_zlib", "blosc_zstd"]
    options: list[dict[str, Any]] = [{"contiguous": True, "chunksizes": None}]
    for name, shuffle, checked in itertools.product([None, "zlib"], [False, True], [False, True]):
        options.append({"compression": name, "shuffle": shuffle, "fletcher32": checked})
    options += [{"compression": "zstd"}, {"compression": "bzip2"}]
    options += [{"compression": name, "blosc_shuffle": way} for name in blosc for way in [1, 2]]
    for coding, block in itertools.product(["nn", "ec"], [8, 32]):
        szip = {"szip_coding": coding, "szip_pixels_per_block": block}
        options.append({"compression": "szip", **szip})
    with netCDF4.Dataset(folder / "filters.nc", "w") as file:
        for axis, length in [("z", 3), ("y", 30), ("x", 50)]:
            file.createDimension(axis, length)
        for (number, option), kind in itertools.product(enumerate(options), ALL_TYPES):
            order, endian = [("<", "little"), (">", "big")][number % 2]
            option = {"chunksizes": (2, 17, 33), "endian": endian, **option}
            variable = file.createVariable(
                f"v{number}_{kind}", order + kind, ("z", "y", "x"), **option
            )
            variable[:] = values((3, 30, 50), kind) // 4 % 2


def write_netcdf_model(folder: Path) -> None:
    with netCDF4.Dataset(folder / "model.nc", "w") as file:
        for name, length in [("time", None), ("member", None), ("y", 4), ("x", 4), ("two", 2)]:
            file.createDimension(name, length)
        file.setncattr_string("texts", ["one", "", "thrée"])
        file.createVariable("time", "f8", ("time",), chunksizes=(1,))[:5000] = np.arange(5000)
        bounds = file.createVariable("bounds", "f8", ("time", "two"), "zlib", chunksizes=(1, 2))
        bounds[:5003] = values((5003, 2), "f8")
        short = file.createVariable("short", "i2", ("time", "x"), "zlib", chunksizes=(400, 3))
        short[:7] = values((7, 4), "i2")
        file.createVariable("stated", "f4", ("time",), fill_value=-1)[2] = 5
        file.createVariable("late", "i4", ("x", "member"))[:, :3] = values((4, 3), "i4")
        file.createVariable("x", "f4", ("x", "two"))[:] = values((4, 2), "f4")
        file.createVariable("y", "f4", ("two",))[:] = [1, 2]
        strings = file.createVariable("strings", str, ("member", "two"))
        strings[0, 1] = "Zürich"
        strings[1, 0] = "long " * 2000
        file.createVariable("string", str, ())[...] = "alone"
        cloud = file.createEnumType("u1", "cloud", {"clear": 0, "overcast": 1, "missing": 255})
        file.createVariable("sky", cloud, ("y",), fill_value=255)[:2] = np.array([1, 0], "u1")
        pair = np.dtype([("a", "f4"), ("b", "i4")])
        file.createVariable("pairs", file.createCompoundType(pair, "pair"), ("y",)).units = "m"
        file.createVariable("lists", file.createVLType("i4", "list"), ("y",))
        inner = file.createGroup("ocean").createGroup("surface")
        inner.createDimension("x", 6)
        sst = inner.createVariable("sst", "f4", ("member", "y", "x"))
        sst[:4] = values((4, 4, 6), "f4")
        sst.setncatts({f"attribute_{number}": number for number in range(700, 0, -1)})
    with h5netcdf.File(folder / "h5netcdf.nc", "w") as file:
        file.dimensions = {"time": None, "y": 4, "x": 4}
        file.resize_dimension("time", 3)
        file.create_variable("x", ("x",), data=values((4,), "f8")).attrs["units"] = "m"
        data = values((3, 4, 4), "i2")
        file.create_variable("a/v", ("time", "x", "y"), "i2", compression="gzip")[:] = data
        file.create_variable("unwritten", ("time", "y"), "f4", fillvalue=-9.0)


def library() -> ctypes.CDLL:
    """The HDF5 library that h5py uses, for the options that h5py does not offer."""
    return ctypes.CDLL(h5py.h5p.__file__)


def create(
    file: h5py.File, name: str, data: Array, properties: Properties, stored: h5py.h5t.TypeID = None
) -> None:
    stored = stored or h5py.h5t.py_create(data.dtype)
    space = h5py.h5s.create_simple(data.shape)
    h5py.Dataset(h5py.h5d.create(file.id, name.encode(), stored, space, properties))[...] = data


def chunked(shape: tuple[int, ...]) -> Properties:
    properties = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    properties.set_chunk(shape)
    return properties


def write_indexes(file: h5py.File) -> None:
    shape = (9, 14, 11)
    limits = [shape, (12, 30, 20), (None, 14, 11), (10, None, 25), (None, None, 11)]
    chunks = [(9, 14, 11), (1, 14, 11), (4, 5, 3), (5, 9, 8), (1, 1, 2)]
    cases = itertools.product(limits, chunks, [None, "gzip"])
    for number, (limit, chunk, compression) in enumerate(cases):
        options = {"maxshape": limit, "chunks": chunk, "compression": compression}
        file.create_dataset(f"index/full{number}", data=values(shape, "f4"), **options)
        sparse = file.create_dataset(f"index/sparse{number}", shape, ">i2", fillvalue=7, **options)
        sparse[5:7, 3:9, 8:] = 1
        file.create_dataset(f"index/none{number}", shape, "u1", **options)
    implicit = chunked((4, 5, 3))
    implicit.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
    create(file, "implicit", values(shape, "i4"), implicit)
    compact = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    compact.set_layout(h5py.h5d.COMPACT)
    create(file, "compact", values(shape, ">f8"), compact)
    masked = file.create_dataset("masked", (8,), "i4", chunks=(4,), shuffle=True, compression=1)
    masked[:4] = 3
    masked.id.write_direct_chunk((4,), np.arange(4, dtype="i4").tobytes(), filter_mask=3)


def write_types(file: h5py.File) -> None:
    for kind, order in itertools.product([*ALL_TYPES, "f2"], "<>"):
        dataset = file.create_dataset(f"types/{order}{kind}", data=values((3, 4), order + kind))
        dataset.attrs["own"] = values((2, 2), order + kind)
    file["scalar"] = 2.5
    file["flags"] = np.array([True, False])
    file["fixed"] = np.array([[b"one", b""], [b"three", b"x"]])
    file.create_dataset("variable", data=["a", "", "Zürich"] * 300, compression="gzip")
    file.create_dataset("unwritten", (3, 4), "f4", fillvalue=1.5)
    file.create_dataset("no_elements", (0, 4), "f4")
    file["null"] = h5py.Empty("f4")
    file["complex"] = np.array([1j])
    file["named"] = np.dtype(">i2")
    named = file.create_dataset("of_named_type", data=[1, 2], dtype=file["named"])
    named.attrs.create("own", [3, 4], dtype=file["named"])
    named.attrs.update({"text": "é", "fixed": np.bytes_("abc"), "NAME": "kept"})
    file["soft"] = h5py.SoftLink("/scalar")
    file["types/loop"] = file["/"]
    for number in range(12):
        file.attrs[f"number{number}"] = number
    for precision, offset, base in [(11, 3, h5py.h5t.STD_I16BE), (19, 0, h5py.h5t.STD_I32LE)]:
        narrow = base.copy()
        narrow.set_precision(precision)
        narrow.set_offset(offset)
        data = np.arange(-15, 15, dtype="i4")
        create(file, f"narrow{precision}", data, chunked((8,)), narrow)
        packed = chunked((8,))
        packed.set_filter(h5py.h5z.FILTER_NBIT)
        create(file, f"nbit{precision}", data, packed, narrow)


def write_filters(file: h5py.File) -> None:
    options: list[Any] = [{"compression": "lzf"}, {"compression": "lzf", "shuffle": True}]
    options += [{"compression": "szip"}, {"compression": 9, "fletcher32": True}]
    options += [hdf5plugin.LZ4(), hdf5plugin.LZ4(nbytes=300), hdf5plugin.Zstd(), hdf5plugin.BZip2()]
    for name in ("blosclz", "lz4", "snappy", "zlib", "zstd"):
        options += [hdf5plugin.Blosc(name, shuffle=way) for way in range(3)]
    for (number, option), kind in itertools.product(enumerate(options), ["u1", ">i2", "f4", "f8"]):
        data = values((40, 50), kind)
        # Noise does not shrink, so an optional filter is skipped for these chunks.
        data[25:] = np.frombuffer(RANDOM.bytes(data[25:].nbytes), kind).reshape(15, 50)
        file.create_dataset(f"filters/{number}{kind}", data=data, chunks=(13, 25), **option)
    for kind, fill in itertools.product([*ALL_TYPES, ">i4", ">f4"], [None, 5]):
        data = (RANDOM.random((20, 30)) * 100).astype(kind)
        scaled = {"scaleoffset": 2 if "f" in kind else 0, "fillvalue": fill, "chunks": (7, 16)}
        file.create_dataset(f"scaled/{kind}{fill}", data=data, **scaled)


def write_refused(file: h5py.File, folder: Path) -> None:
    """The attribute `refused` holds words that the refusal must have."""
    data = values((8, 8), "f4")
    for name, option in [
        ("zfp", hdf5plugin.Zfp(reversible=True)),
        ("bitshuffle", hdf5plugin.Bitshuffle()),
        ("blosc2", hdf5plugin.Blosc2()),
    ]:
        file.create_dataset(name, data=data, **option).attrs["refused"] = name
    layout = h5py.VirtualLayout((8, 8), "f4")
    layout[:] = h5py.VirtualSource(file["zfp"])
    file.create_virtual_dataset("virtual", layout).attrs["refused"] = "virtual"
    outside = [(str(folder / "outside.raw"), 0, data.nbytes)]
    file.create_dataset("external", data=data, external=outside).attrs["refused"] = "external"
    file["elsewhere"] = h5py.ExternalLink("other.h5", "/v")
    edges = chunked((5, 4))
    edges.set_deflate(1)
    assert library().H5Pset_chunk_opts(ctypes.c_int64(edges.id), 2) == 0
    create(file, "unfiltered_edges", data, edges)


def write_hdf5(folder: Path) -> None:
    for number, version in enumerate(VERSIONS):
        options = {"userblock_size": [0, 512, 0, 4096, 0][number], "track_order": number == 2}
        with h5py.File(
            folder / f"{version}.h5", "w", libver=(version, "latest"), **options
        ) as file:
            write_types(file)
            if version in ("earliest", "v110", "latest"):
                write_indexes(file)
                write_filters(file)
                write_refused(file, folder)
    with h5py.File(folder / "deep.h5", "w", libver="latest") as file:
        data = values((150, 140), "u1")
        file.create_dataset("tree", data=data, chunks=(1, 1), maxshape=(None, None))
        file.create_dataset("paged", data=data, chunks=(1, 3), compression="gzip")
        long = file.create_dataset("long", (300_000,), "i4", chunks=(1,), maxshape=(None,))
        long[::997] = np.arange(301)
        file.attrs["huge"] = np.arange(20_000.0)
    for name in ["shared", "small_addresses", "wide_nodes"]:
        properties = h5py.h5p.create(h5py.h5p.FILE_CREATE)
        handle = ctypes.c_int64(properties.id)
        if name == "shared":
            assert library().H5Pset_shared_mesg_nindexes(handle, 1) == 0
            assert library().H5Pset_shared_mesg_index(handle, 0, 0x182A, 1) == 0
            properties.set_attr_creation_order(h5py.h5p.CRT_ORDER_TRACKED)
        elif name == "small_addresses":
            properties.set_sizes(4, 4)
        else:
            assert library().H5Pset_istore_k(handle, 100) == 0
        access = h5py.h5p.create(h5py.h5p.FILE_ACCESS)
        access.set_libver_bounds(h5py.h5f.LIBVER_EARLIEST, h5py.h5f.LIBVER_LATEST)
        path = bytes(folder / f"{name}.h5")
        with h5py.File(h5py.h5f.create(path, fcpl=properties, fapl=access)) as file:
            write_types(file)
            write_indexes(file)
            file.create_dataset("many", data=values((900,), "i2"), chunks=(2,), compression=1)


def write_unfinished(folder: Path) -> None:
    """Copies files that are still open. Each must read as its original does once that is closed."""
    with h5py.File(folder / "writing.h5", "w", libver="latest") as file:
        file.create_dataset("v", data=values((3, 4), "f4"), maxshape=(None, 4))
        file.flush()
        shutil.copy(folder / "writing.h5", folder / "writing.h5.open")
    with netCDF4.Dataset(folder / "writing.nc", "w") as file:
        file.createDimension("time", None)
        file.createVariable("v", "f4", ("time",))[:3] = [1, 2, 3]
        file.sync()
        shutil.copy(folder / "writing.nc", folder / "writing.nc.open")


def write_seeds(folder: Path) -> None:
    """Each file has v[time, y, x] = 100 time + 10 y + x."""
    data = np.fromfunction(lambda time, y, x: 100 * time + 10 * y + x, (3, 4, 5))
    forms: dict[str, Format] = {"classic.nc": "NETCDF3_CLASSIC", "netcdf4.nc": "NETCDF4"}
    for name, form in forms.items():
        with netCDF4.Dataset(folder / name, "w", format=form) as file:
            for axis, units, steps in [
                ("time", "days since 2000-01-01", [0, 1, 2]),
                ("lat", "degrees_north", [40, 41, 42, 43]),
                ("lon", "degrees_east", [0, 1, 2, 3, 4]),
            ]:
                file.createDimension(axis, None if axis == "time" else len(steps))
                variable = file.createVariable(axis, "f4", (axis,), chunksizes=(len(steps),))
                variable.units = units
                variable[:] = steps
            axes = ("time", "lat", "lon")
            file.createVariable("v", "i2", axes, "zlib", chunksizes=(2, 3, 3))[:] = data
    for name, version in [("earliest.h5", "earliest"), ("latest.h5", "latest")]:
        with h5py.File(folder / name, "w", libver=version) as file:
            options = {"dtype": ">i2", "chunks": (2, 3, 3), "data": data}
            file.create_dataset("v", maxshape=(None, 4, 5), compression="lzf", **options)
            file["v"].attrs["units"] = "K"
            file.create_dataset("plain", maxshape=(None, None, 5), **options)
            file.create_dataset("scaled", scaleoffset=0, **options)


def main() -> None:
    folder = Path(sys.argv[2])
    if sys.argv[1] == "seeds":
        write_seeds(folder)
    else:
        write_classic(folder)
        write_netcdf_filters(folder)
        write_netcdf_model(folder)
        write_hdf5(folder)
        write_unfinished(folder)


if __name__ == "__main__":
    main()
