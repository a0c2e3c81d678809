"""Fills the sweep's cache for the chosen systems, and prints one line of JSON for each of them."""

import argparse
import hashlib
import json
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import catalogue
import pyproj
import shard
from catalogue import System

# The scripts that decide what a shard holds. Changing one of them starts a new cache.
SHARD_SCRIPTS = ["points.py", "shard.py", "with_gdal.py", "with_proj.py"]
PROGRESS_INTERVAL = 100


def cache_key() -> str:
    digest = hashlib.sha256(pyproj.proj_version_str.encode())
    scripts = [Path(__file__).with_name(name) for name in SHARD_SCRIPTS]
    for path in [*scripts, shard.GDAL_DATABASE, shard.PYPROJ_DATABASE]:
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


def choose(selection: str, root: Path) -> tuple[list[System], list[System]]:
    """The systems that are a fair sample, and those that are picked for a reason."""
    systems = catalogue.all_systems(shard.PYPROJ_DATABASE)
    if selection == "all":
        return systems, []
    if selection == "cached":
        return [system for system in systems if shard.folder_of(root, system.code).exists()], []
    if selection == "seeded":
        share = catalogue.random_share(systems)
        return share, catalogue.oddities(systems, share)
    by_code = {system.code: system for system in systems}
    words = selection.upper().replace(",", " ").split()
    codes = [word if ":" in word else f"EPSG:{word}" for word in words]
    if unknown := [code for code in codes if code not in by_code]:
        sys.exit(f"not a current system on Earth: {', '.join(unknown)}")
    return [], [by_code[code] for code in codes]


def fill(root: Path, codes: list[str], jobs: int) -> None:
    missing = [code for code in codes if not shard.folder_of(root, code).exists()]
    if not missing:
        return
    shard.prepare(root)
    # A forked process would share the connection to PROJ's database.
    with ProcessPoolExecutor(jobs, get_context("spawn"), shard.start_worker, (root,)) as pool:
        for done, _ in enumerate(pool.map(partial(shard.make, root), missing), start=1):
            if done % PROGRESS_INTERVAL == 0 or done == len(missing):
                print(f"generated {done} of {len(missing)} systems", file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cache", type=Path, help="the folder that holds the cache")
    parser.add_argument("selection", help="seeded, all, cached, or codes such as 2053,ESRI:54030")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="systems made at once")
    arguments = parser.parse_args()

    root = arguments.cache.resolve() / cache_key()
    sampled, picked = choose(arguments.selection, root)
    fill(root, [system.code for system in sampled + picked], arguments.jobs)
    for systems, is_sampled in [(sampled, True), (picked, False)]:
        for system in systems:
            entry = {
                "code": system.code,
                "group": system.group,
                "is_sampled": is_sampled,
                "folder": str(shard.folder_of(root, system.code)),
            }
            print(json.dumps(entry))


if __name__ == "__main__":
    main()
