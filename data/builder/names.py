"""Builds the sorted index of every name of every place."""

from collections.abc import Iterator
from dataclasses import dataclass
from os.path import commonprefix
from pathlib import Path

import airports
import countries
import geography
import settlements
import shapes
import standings
import towns
import well_known
from entry import Standing, magnitude
from packing import archive, lines, varints
from shapely.geometry import Point
from shapes import Box
from spelling import keys

PAGE = 1024
FIRST_TOWN = 256
FIRST_ENTRY = 80_000
LONGEST_KEY = 60
NON_LATIN_LANGUAGES = (
    "am ar be bg bn dv dz el fa he hi hy ja ka kk km ko ky lo mk mn my ne ps ru si sr ta tg th ti "
    "uk ur zh"
)
# A place this prominent is what its name means, whatever villages share it.
WELL_KNOWN = 5
SAME_PLACE_DEGREES = 0.1
# As `Namesake` in src/places/gazetteer/names.rs.
UNIQUE, VILLAGE, LANDMARK = range(3)


@dataclass
class Place:
    number: int
    names: standings.Names
    prominence: float
    point: Point | None = None
    extent: Box | None = None

    def is_at(self, point: Point) -> bool:
        is_inside = self.extent is not None and shapes.contains(self.extent, point)
        return is_inside or self.point is None or self.point.distance(point) < SAME_PLACE_DEGREES


def unlisted_namesake(downloads: Path, place: Place, key: str, standing: Standing) -> int:
    """What else has this name and is not in the gazetteer."""
    if key in well_known.LANDMARKS:
        return LANDMARK
    if standing == Standing.CODE or standing <= Standing.USUAL and place.prominence >= WELL_KNOWN:
        return UNIQUE
    villages = settlements.unlisted_by_key(downloads).get(key, [])
    return UNIQUE if all(place.is_at(village.point) for village in villages) else VILLAGE


def rows_of(downloads: Path, place: Place) -> Iterator[tuple[bytes, int]]:
    """Each key of one place, with its value."""
    best: dict[str, Standing] = {}
    for name, standing in place.names.items():
        for key in keys(name):
            if len(key) <= LONGEST_KEY or standing == Standing.OWN:
                best[key] = min(standing, best.get(key, standing))
    # A code keeps its own row where it spells one of the names.
    codes = {(keys(name)[0], s) for name, s in place.names.items() if s == Standing.CODE}
    for key, standing in codes | set(best.items()):
        namesake = unlisted_namesake(downloads, place, key, standing)
        yield key.encode(), place.number << 5 | namesake << 3 | standing


def places(downloads: Path) -> Iterator[Place]:
    lands = countries.load(downloads)
    for number, country in enumerate(lands):
        yield Place(number, standings.of_country(country), WELL_KNOWN)
    non_latin = set(NON_LATIN_LANGUAGES.split())
    latin = {c.code for c in lands if non_latin.isdisjoint(c.languages[:3])}
    assert FIRST_TOWN + len(towns.listed(downloads)) <= FIRST_ENTRY
    for number, town in enumerate(towns.listed(downloads), FIRST_TOWN):
        names = standings.of_town(
            town, town.region.country in latin, airports.city_codes(downloads)
        )
        yield Place(number, names, magnitude(town.population), town.point())
    for number, entry in enumerate(geography.load(downloads), FIRST_ENTRY):
        yield Place(number, standings.of_entry(entry), entry.prominence, entry.point, entry.extent)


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
    rows = sorted(row for place in places(downloads) for row in rows_of(downloads, place))
    pages = [rows[start : start + PAGE] for start in range(0, len(rows), PAGE)]
    return archive([[lines(rows[-1][0].decode() for rows in pages)], *map(page, pages)])
