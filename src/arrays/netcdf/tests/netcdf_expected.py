"""Records what the reference libraries read: netCDF4 from NetCDF files, and h5py from `.h5` files.

    netcdf_expected.py FOLDER FILE...

It leaves expected.json in the folder, and the values that this points to in expected.bin.
"""

import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeAlias

import h5py
import hdf5plugin  # noqa: F401 (The import registers its filters.)
import netCDF4
import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


def text_of(value: object) -> str:
    return value.split(b"\0")[0].decode() if isinstance(value, bytes) else str(value)


def native(data: Array) -> Array:
    """mapglass reads a boolean as its integer, and widens a float of 16 bits."""
    kind = data.dtype.str[1:]
    return data.astype({"b1": "i1", "f2": "f4"}.get(kind, kind))


def attributes_of(pairs: Iterable[tuple[str, object]]) -> dict[str, Any]:
    described: dict[str, Any] = {}
    for name, value in pairs:
        data = np.asarray(value).ravel()
        if data.dtype.kind in "SUO":
            described[name] = " ".join(map(text_of, data))
        else:
            bits = data.astype("f8").view("u8").tolist()
            described[name] = {"type": native(data).dtype.name, "bits": bits}
    return described


def content_of(data: Array, store: bytearray) -> dict[str, Any]:
    data = np.asarray(data)
    if data.dtype == "S1":
        rows = np.atleast_1d(data)
        texts = [text_of(rows[index].tobytes()) for index in np.ndindex(rows.shape[:-1])]
        return {"shape": data.shape[:-1], "texts": texts}
    if data.dtype.kind in "SUO":
        return {"shape": data.shape, "texts": [text_of(text) for text in data.flat]}
    start = len(store)
    store.extend(native(data).tobytes())
    return {"shape": data.shape, "type": native(data).dtype.name, "start": start}


def read_variable(variable: "netCDF4.Variable[Any]") -> Array:
    """netCDF-C 4.10 misplaces values when it pads any but the first dimension, except singly."""
    if not any(dimension.isunlimited() for dimension in variable.get_dims()[1:]):
        return np.asarray(variable[...])
    return np.reshape([variable[index] for index in np.ndindex(variable.shape)], variable.shape)


def describe_netcdf(path: Path, store: bytearray) -> dict[str, Any]:
    arrays: list[dict[str, Any]] = []
    with netCDF4.Dataset(path) as file:
        file.set_auto_maskandscale(False)
        file.set_auto_chartostring(False)
        groups = [file]
        for group in groups:
            groups.extend(group.groups.values())
            for name, variable in group.variables.items():
                array: dict[str, Any] = {
                    "path": f"{group.path}/{name}".lstrip("/"),
                    "shape": variable.shape,
                }
                is_other = isinstance(variable.datatype, netCDF4.CompoundType | netCDF4.VLType)
                if variable.dtype is str or not is_other:
                    array |= content_of(read_variable(variable), store)
                array["dimensions"] = variable.dimensions[: len(array["shape"])]
                array["attributes"] = attributes_of(variable.__dict__.items())
                if "type" in array and variable.dtype.itemsize > 1:
                    fill = netCDF4.default_fillvals[variable.dtype.str[1:]]
                    array["default_fill"] = repr(float(variable.dtype.type(fill)))
                arrays.append(array)
        return {"attributes": attributes_of(file.__dict__.items()), "arrays": arrays}


def describe_hdf5(path: Path, store: bytearray) -> dict[str, Any]:
    arrays = []

    def visit(name: str, item: h5py.HLObject) -> None:
        if isinstance(item, h5py.Dataset):
            array = {"path": name, "shape": item.shape or ()}
            array["attributes"] = attributes_of(item.attrs.items())
            if item.shape is not None and item.dtype.kind != "c" and "refused" not in item.attrs:
                array |= content_of(item[...], store)
            arrays.append(array)

    with h5py.File(path) as file:
        file.visititems(visit)
        links = [own for own in file if type(file.get(own, getlink=True)) is h5py.ExternalLink]
        reason = "is left out, because it uses a link to another file, which mapglass cannot read"
        notes = [f"{name} {reason}" for name in links]
        return {"attributes": attributes_of(file.attrs.items()), "arrays": arrays, "notes": notes}


def describe(folder: Path, paths: list[Path]) -> None:
    store = bytearray()
    files = {}
    for path in paths:
        read = describe_hdf5 if path.suffix == ".h5" else describe_netcdf
        files[str(path)] = read(path, store)
        if Path(f"{path}.open").exists():
            files[f"{path}.open"] = files[str(path)]
    (folder / "expected.json").write_text(json.dumps(files))
    (folder / "expected.bin").write_bytes(store)


if __name__ == "__main__":
    describe(Path(sys.argv[1]), [Path(name) for name in sys.argv[2:]])
