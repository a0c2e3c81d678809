"""Builds names.bin: the sorted index from search keys to places."""

from collections.abc import Iterator
from dataclasses import dataclass
from os.path import commonprefix
from pathlib import Path

import airports
import countries
import geography
import name_kinds
import settlements
import shapes
import towns
import well_known
from entry import NameKind, magnitude
from packing import archive, deltas, lines, varints
from shapely.geometry import Point
from shapes import Box
from spelling import keys

PAGE_SIZE = 2048
# All places share one numbering: countries from 0, then towns, then the places of geography.bin.
FIRST_TOWN = 256
FIRST_ENTRY = 80_000
MAX_KEY_LENGTH = 60
# The low bits of a row's value, which hold the namesake and the kind of name.
KIND_BITS = 5
MAX_ROWS_BACK = 255
NON_LATIN_LANGUAGES = (
    "am ar be bg bn dv dz el fa he hi hy ja ka kk km ko ky lo mk mn my ne ps ru si sr ta tg th ti "
    "uk ur zh"
)
# From this prominence on, a name means the place even if some villages have the same name.
WELL_KNOWN = 5
SAME_PLACE_DEGREES = 0.1
# What else has a place's name. These match `Namesake` in src/places/gazetteer/names.rs.
UNIQUE, VILLAGE, LANDMARK = range(3)


@dataclass
class Place:
    """A country, a town or another place, with all its names. A country has no point."""

    number: int
    names: name_kinds.Names
    prominence: float
    point: Point | None = None
    extent: Box | None = None

    def is_at(self, point: Point) -> bool:
        """Whether the point is in or next to this place. This is always true for a country."""
        is_inside = self.extent is not None and shapes.contains(self.extent, point)
        return is_inside or self.point is None or self.point.distance(point) < SAME_PLACE_DEGREES


def unlisted_namesake(downloads: Path, place: Place, key: str, name_kind: NameKind) -> int:
    """Whether a landmark or a village that is not in the gazetteer also has this name."""
    if key in well_known.LANDMARKS:
        return LANDMARK
    is_well_known = name_kind <= NameKind.USUAL and place.prominence >= WELL_KNOWN
    if name_kind == NameKind.CODE or is_well_known:
        return UNIQUE
    villages = settlements.unlisted_by_key(downloads).get(key, [])
    return UNIQUE if all(place.is_at(village.point) for village in villages) else VILLAGE


def rows_of(downloads: Path, place: Place) -> Iterator[tuple[bytes, int]]:
    """Each search key of one place, with a value that packs its number, namesake and kind of name."""
    best: dict[str, NameKind] = {}
    for name, name_kind in place.names.items():
        for key in keys(name):
            if len(key) <= MAX_KEY_LENGTH or name_kind == NameKind.OWN:
                best[key] = min(name_kind, best.get(key, name_kind))
    # A code keeps a row of its own, even if one of the names has the same key.
    codes = {(keys(name)[0], s) for name, s in place.names.items() if s == NameKind.CODE}
    for key, name_kind in codes | set(best.items()):
        namesake = unlisted_namesake(downloads, place, key, name_kind)
        yield key.encode(), place.number << KIND_BITS | namesake << 3 | name_kind


def places(downloads: Path) -> Iterator[Place]:
    """Every place, in the order of their numbers."""
    all_countries = countries.load(downloads)
    for number, country in enumerate(all_countries):
        yield Place(number, name_kinds.country_names(country), WELL_KNOWN)
    non_latin = set(NON_LATIN_LANGUAGES.split())
    latin_script_countries = {
        c.code for c in all_countries if non_latin.isdisjoint(c.languages[:3])
    }
    assert FIRST_TOWN + len(towns.listed(downloads)) <= FIRST_ENTRY
    for number, town in enumerate(towns.listed(downloads), FIRST_TOWN):
        names = name_kinds.town_names(
            town, town.region.country in latin_script_countries, airports.city_codes(downloads)
        )
        yield Place(number, names, magnitude(town.population), town.point())
    for number, entry in enumerate(geography.load(downloads), FIRST_ENTRY):
        yield Place(
            number, name_kinds.entry_names(entry), entry.prominence, entry.point, entry.extent
        )


def spelled(texts: list[str]) -> list[bytes]:
    """Two columns: the alphabet of the texts, and the texts as numbers of its letters.

    A page is mostly in one script, so a letter takes one byte where UTF-8 would take two or three.
    """
    alphabet = sorted(set("".join(texts)))
    number_of = {letter: number for number, letter in enumerate(alphabet, 1)}
    return [
        varints([len(alphabet)]) + deltas(map(ord, alphabet)),
        b"".join(varints([*(number_of[letter] for letter in text), 0]) for text in texts),
    ]


def page(rows: list[tuple[bytes, int]]) -> list[bytes]:
    """The columns of one page. A key is stored without the prefix that the previous key shares."""
    page_keys = [key.decode() for key, _ in rows]
    prefixes = [commonprefix(pair) for pair in zip(["", *page_keys], page_keys, strict=False)]
    suffixes = [key.removeprefix(prefix) for key, prefix in zip(page_keys, prefixes, strict=True)]
    # The spellings of one name sort close together, so many rows can refer to an earlier one.
    last_row: dict[int, int] = {}
    rows_back = []
    numbers = []
    for index, (_, value) in enumerate(rows):
        number = value >> KIND_BITS
        distance = index - last_row.get(number, index)
        last_row[number] = index
        rows_back.append(distance if distance <= MAX_ROWS_BACK else 0)
        if not rows_back[-1]:
            numbers.append(number)
    return [
        varints([len(rows), *(len(prefix.encode()) for prefix in prefixes)]),
        bytes(value % (1 << KIND_BITS) for _, value in rows),
        bytes(rows_back),
        *(bytes(number >> shift & 0xFF for number in numbers) for shift in (0, 8, 16)),
        *spelled(suffixes),
    ]


def build(downloads: Path) -> bytes:
    """The contents of names.bin."""
    rows = sorted(row for place in places(downloads) for row in rows_of(downloads, place))
    pages = [rows[start : start + PAGE_SIZE] for start in range(0, len(rows), PAGE_SIZE)]
    last_keys = lines(page_rows[-1][0].decode() for page_rows in pages)
    return archive([[last_keys], *map(page, pages)])
