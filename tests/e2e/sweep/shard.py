"""Makes one system's shard of the cache: a folder with its inputs and `expected.json`."""

import json
import os
import shutil
import sqlite3
import subprocess
import tempfile
import warnings
from functools import cache
from pathlib import Path

import pyproj
from with_proj import WRITERS, Json, Reference

GDAL_PYTHON = "/usr/bin/python3"
GDAL_DATABASE = Path("/usr/share/proj/proj.db")
PYPROJ_DATABASE = Path(pyproj.datadir.get_data_dir().split(os.pathsep)[0]) / "proj.db"

# The columns in which PROJ looks up names, which is most of its work on a text without codes.
NAME_COLUMNS = [
    ("alias_name", "alt_name"),
    ("compound_crs", "name"),
    ("conversion_table", "name"),
    ("ellipsoid", "name"),
    ("geodetic_crs", "name"),
    ("geodetic_datum", "name"),
    ("projected_crs", "name"),
]
# PROJ searches these tables from both ends for a route between two datums that has several steps.
TRANSFORMATION_TABLES = [
    "concatenated_operation",
    "grid_transformation",
    "helmert_transformation_table",
    "other_transformation",
]
INDEXES = [
    f"{table} ({column} COLLATE {collation})"
    for table, column in NAME_COLUMNS
    for collation in ("BINARY", "NOCASE")
]
INDEXES += [f"{table} (target_crs_auth_name, target_crs_code)" for table in TRANSFORMATION_TABLES]


def folder_of(root: Path, code: str) -> Path:
    return root / code.replace(":", "-")


def copy_with_indexes(database: Path, destination: Path) -> None:
    """Copies PROJ's database. Indexes leave its data alone, and make PROJ several times faster."""
    unfinished = destination.with_name(f"unfinished-{os.getpid()}.db")
    shutil.copyfile(database, unfinished)
    connection = sqlite3.connect(unfinished)
    for number, columns in enumerate(INDEXES):
        connection.execute(f"CREATE INDEX sweep_{number} ON {columns}")
    connection.execute("ANALYZE")
    connection.close()
    unfinished.rename(destination)


def prepare(root: Path) -> None:
    """Gives each copy of PROJ a data folder with only its database, so that it finds no grids."""
    for name, database in [("gdal-data", GDAL_DATABASE), ("pyproj-data", PYPROJ_DATABASE)]:
        (root / name).mkdir(parents=True, exist_ok=True)
        if not (root / name / "proj.db").exists():
            copy_with_indexes(database, root / name / "proj.db")
    os.environ["PROJ_NETWORK"] = "OFF"
    os.environ["PROJ_USER_WRITABLE_DIRECTORY"] = str(root / "no-grids")


def start_worker(root: Path) -> None:
    pyproj.datadir.set_data_dir(root / "pyproj-data")
    # pyproj warns that a PROJ string loses information, and that a better shift needs a grid.
    warnings.simplefilter("ignore")


@cache
def gdal_process(root: Path) -> subprocess.Popen[str]:
    """This worker's `with_gdal.py`, which ends when the worker does."""
    return subprocess.Popen(
        [GDAL_PYTHON, Path(__file__).with_name("with_gdal.py")],
        env={
            "PROJ_DATA": str(root / "gdal-data"),
            "PROJ_NETWORK": "OFF",
            "PROJ_USER_WRITABLE_DIRECTORY": str(root / "no-grids"),
        },
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def ask_gdal(root: Path, request: Json) -> list[Json]:
    process = gdal_process(root)
    assert process.stdin and process.stdout
    print(json.dumps(request), file=process.stdin, flush=True)
    answer = process.stdout.readline()
    if not answer:
        raise RuntimeError(f"with_gdal.py ended while it was writing {request['code']}")
    return list(json.loads(answer))


def make(root: Path, code: str) -> None:
    """Makes a shard under another name and then renames it, so that no shard is ever partial."""
    destination = folder_of(root, code)
    if destination.exists():
        return
    folder = Path(tempfile.mkdtemp(prefix="unfinished-", dir=root))
    reference = Reference(code)
    texts = {encoding: reference.text_case(encoding, folder) for encoding in WRITERS}
    request = {
        "code": code,
        "folder": str(folder),
        "points": [point["xy"] for point in texts["code"]["points"]],
        "metres_per_unit": texts["code"].get("metres_per_unit", 1),
    }
    files = ask_gdal(root, request)
    for case in files:
        reference.add_second_opinions(case)
    expected = {"name": reference.crs.name, "cases": [*texts.values(), *files]}
    (folder / "expected.json").write_text(json.dumps(expected, allow_nan=False))
    try:
        folder.rename(destination)
    except OSError:
        if not destination.exists():
            raise
        # Another run has made the same shard meanwhile.
        shutil.rmtree(folder)
