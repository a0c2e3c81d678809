"""Rebuilds the built-in data files. data/README.md describes their sources and formats.

Usage: python3 data/builder DOWNLOAD_FOLDER [PART...]
"""

import sys
from collections.abc import Callable
from pathlib import Path

import atlas
import borders
import geography
import labels
import names
import relief
import systems
import towns
import words
import zones

# For each file data/PART.bin, the function that returns its contents.
PARTS: dict[str, Callable[[Path], bytes]] = {
    "atlas": atlas.build,
    "relief": relief.build,
    "countries": borders.build,
    "zones": zones.build,
    "towns": towns.build,
    "geography": geography.build,
    "names": names.build,
    "words": words.build,
    "labels": labels.build,
    "systems": systems.build,
}


def main() -> None:
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= PARTS.keys():
        sys.exit(f"{__doc__}\nParts: {', '.join(PARTS)}")
    downloads = Path(sys.argv[1])
    downloads.mkdir(parents=True, exist_ok=True)
    for part in sys.argv[2:] or PARTS:
        target = Path(__file__).resolve().parent.parent / f"{part}.bin"
        size = target.write_bytes(PARTS[part](downloads))
        print(f"{target.name}: {size:,} bytes")


if __name__ == "__main__":
    main()
