"""Builds geography.bin: every place that is neither a town nor a country.

Where places share a name, their prominence is adjusted so that a search finds the expected one
first.
"""

from collections import defaultdict
from functools import cache
from math import ceil, floor
from pathlib import Path

import airports
import countries
import physical
import shapes
import states
import towns
from entry import KINDS, Entry, NameKind, magnitude
from packing import archive, deltas, lines, varints
from regions import Region
from spelling import fold, without_generic_words

PAGE_SIZE = 512
STEPS_PER_DEGREE = 10_000
STEPS_PER_MAGNITUDE = 20
# A town with this share of a state's people is what their shared name usually means.
LEADING_SHARE = 0.1
# The difference in prominence that makes one place rank clearly below another.
JUST_BELOW = 0.35


def keys_of(entry: Entry) -> set[str]:
    """The search keys of a place's most reliable names, with and without generic words."""
    names = [entry.name, *(n for n, s in entry.other_names.items() if s <= NameKind.SPELLING)]
    bare = [without_generic_words(name, entry.kind) for name in names]
    return {fold(name) for name in names + bare} - {""}


def repeats_country(downloads: Path, entry: Entry) -> bool:
    """Whether a physical feature is just a country again.

    Natural Earth also lists Japan as a group of islands, and India as a peninsula.
    """
    country_codes = {region.country for region in entry.regions}
    return any(
        fold(entry.name) == fold(country.name)
        for country in countries.load(downloads)
        if country.code in country_codes or entry.kind == "continent"
    )


def rank_below_towns(downloads: Path, areas: list[Entry]) -> None:
    """Lowers the prominence of each state or county that shares its name with a leading town.

    "New York" and "Madrid" then find the cities, but "Quebec" still finds the province.
    """
    by_key = defaultdict(list)
    largest: dict[Region, int] = defaultdict(int)
    for town in towns.listed(downloads):
        largest[town.region] = max(largest[town.region], town.population)
        for key in {fold(name) for name in [town.name, *town.other_names]}:
            by_key[town.region.country, key].append(town)
    for area in areas:
        people = 10 ** (area.prominence + states.STATE_DISCOUNT)
        for town in (t for key in keys_of(area) for t in by_key[area.country, key]):
            has_same_name = any(key in fold(town.name) for key in keys_of(area))
            is_largest = town.population == largest[town.region]
            leads = is_largest or area.kind == "county" or town.population > LEADING_SHARE * people
            is_inside = area.extent and shapes.contains(area.extent, town.point())
            if is_inside and leads and (has_same_name or area.country not in states.FEDERATIONS):
                area.prominence = min(area.prominence, magnitude(town.population) - JUST_BELOW)


def rank_islands(areas: list[Entry], natural: list[Entry]) -> None:
    """Ranks each physical feature against the state or county of the same name that contains it.

    "Bali" and "Sicily" then find the islands, but "Tasmania" and "Hawaii" find the states.
    """
    by_key = defaultdict(list)
    for area in areas:
        for key in keys_of(area):
            by_key[key].append(area)
    for feature in natural:
        for area in (area for key in keys_of(feature) for area in by_key[key]):
            if not (area.extent and shapes.contains(area.extent, feature.point)):
                continue
            if feature.kind == "island" and area.country not in states.FEDERATIONS:
                feature.prominence = max(feature.prominence, area.prominence + JUST_BELOW)
            elif fold(feature.name) == fold(area.name) or area.country in states.FEDERATIONS:
                feature.prominence = min(feature.prominence, area.prominence - JUST_BELOW)


@cache
def load(downloads: Path) -> list[Entry]:
    """All places in their stored order: by kind and then by region, which keeps deltas small."""
    found, counties = states.load(downloads)
    areas = [state.entry for state in found] + counties
    natural = [e for e in physical.load(downloads) if not repeats_country(downloads, e)]
    rank_below_towns(downloads, areas)
    rank_islands(areas, natural)
    entries = areas + natural + airports.load(downloads)
    return sorted(entries, key=lambda e: (e.kind, e.regions[:1], e.point.y, e.name))


def ranking_columns(page: list[Entry], downloads: Path) -> list[bytes]:
    """A page's first block, with the kinds, prominences and regions that rank a search."""
    numbers = towns.region_numbers(downloads)
    return [
        varints([len(page)]) + bytes(KINDS.split().index(entry.kind) for entry in page),
        bytes(round(max(entry.prominence, 0) * STEPS_PER_MAGNITUDE) for entry in page),
        varints(len(entry.regions) for entry in page),
        deltas(numbers[region] for entry in page for region in entry.regions),
    ]


def entry_line(entry: Entry) -> str:
    """A place's line of text. Its extent is rounded outwards to 0.01°."""
    outward = zip(entry.extent or (), (floor, floor, ceil, ceil), strict=False)
    extent = " ".join(f"{rounded(edge * 100) / 100:g}" for edge, rounded in outward)
    height = "" if entry.height_m is None else str(entry.height_m)
    return f"{entry.name}\t{entry.context}\t{entry.country}\t{extent}\t{height}".rstrip("\t")


def location_columns(page: list[Entry]) -> list[bytes]:
    """A page's second block, with the positions and the lines of text."""
    lats = deltas(round(entry.point.y * STEPS_PER_DEGREE) for entry in page)
    lons = deltas(round(entry.point.x * STEPS_PER_DEGREE) for entry in page)
    return [varints([len(page)]) + lats + lons, lines(map(entry_line, page))]


def build(downloads: Path) -> bytes:
    """The contents of geography.bin."""
    entries = load(downloads)
    blocks = [[varints([len(entries)])]]
    for start in range(0, len(entries), PAGE_SIZE):
        page = entries[start : start + PAGE_SIZE]
        blocks += [ranking_columns(page, downloads), location_columns(page)]
    return archive(blocks)
