"""Builds the sorted index of every name of every country and town."""

from collections.abc import Iterator
from itertools import chain
from os.path import commonprefix
from pathlib import Path

import countries
import towns
from packing import archive, lines, varints
from spelling import fold, keys

PAGE = 1024
FIRST_TOWN = 256
LONGEST_KEY = 60
SMALL_TOWN = 20_000
NON_LATIN_LANGUAGES = (
    "am ar be bg bn dv dz el fa he hi hy ja ka kk km ko ky lo mk mn my ne ps ru si sr ta tg th ti "
    "uk ur zh"
)


def entries(number: int, name: str, other_names: list[str]) -> Iterator[tuple[bytes, int]]:
    """Each key of one place, with twice the place's number, plus one for its own name."""
    own = set(keys(name))
    others = {key for other in other_names for key in keys(other) if len(key) <= LONGEST_KEY}
    return ((key.encode(), 2 * number + (key in own)) for key in own | others)


def worth_keeping(town: towns.Town, writes_latin: bool) -> list[str]:
    """The other names that someone may type, since all of them would not fit."""
    # Lower-case ASCII is a mechanical transliteration, such as "pyaris".
    names = [n for n in town.other_names if not (n.isascii() and n.islower()) and "," not in n]
    if writes_latin and town.population < SMALL_TOWN:
        return [name for name in names if fold(name).isascii()]
    return names


def page(rows: list[tuple[bytes, int]]) -> list[bytes]:
    """Each key as the length it shares with the key before, and the rest."""
    found = [key for key, _ in rows]
    shared = [len(commonprefix(pair)) for pair in zip([b"", *found], found, strict=False)]
    return [
        varints([len(rows), *shared]),
        *(bytes(value >> shift & 0xFF for _, value in rows) for shift in (0, 8, 16)),
        b"".join(key[length:] + b"\n" for key, length in zip(found, shared, strict=True)),
    ]


def build(downloads: Path) -> bytes:
    """The contents of names.bin."""
    rows: list[tuple[bytes, int]] = []
    listed = countries.load(downloads)
    non_latin = set(NON_LATIN_LANGUAGES.split())
    latin = {c.code for c in listed if non_latin.isdisjoint(c.languages[:3])}
    for number, country in enumerate(listed):
        rows += entries(number, country.name, country.other_names)
    for number, town in enumerate(chain.from_iterable(towns.load(downloads)), FIRST_TOWN):
        rows += entries(number, town.name, worth_keeping(town, town.region.country in latin))
    rows.sort()
    pages = [rows[start : start + PAGE] for start in range(0, len(rows), PAGE)]
    return archive([[lines(rows[-1][0].decode() for rows in pages)], *map(page, pages)])
