"""Gathers all places but towns and countries, settles their rivalries, and packs them."""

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
from entry import KINDS, Entry, Standing, magnitude
from packing import archive, deltas, lines, varints
from regions import Region
from spelling import fold, without_generic_words

PAGE = 512
STEPS_PER_DEGREE = 10_000
STEPS_PER_MAGNITUDE = 20
# With this share of a state's people, the town is what their common name means.
LEADING_SHARE = 0.1
JUST_BELOW = 0.35


def keys_of(entry: Entry) -> set[str]:
    names = [entry.name, *(n for n, s in entry.other_names.items() if s <= Standing.SPELLING)]
    bare = [without_generic_words(name, entry.kind) for name in names]
    return {fold(name) for name in names + bare} - {""}


def repeats_country(downloads: Path, entry: Entry) -> bool:
    """Natural Earth has Japan as a group of islands too, and India as a peninsula."""
    lands = {region.country for region in entry.regions}
    return any(
        fold(entry.name) == fold(country.name)
        for country in countries.load(downloads)
        if country.code in lands or entry.kind == "continent"
    )


def yield_to_towns(downloads: Path, areas: list[Entry]) -> None:
    """New York and Madrid are the cities, but Quebec is the province."""
    by_key = defaultdict(list)
    largest: dict[Region, int] = defaultdict(int)
    for town in towns.listed(downloads):
        largest[town.region] = max(largest[town.region], town.population)
        for key in {fold(name) for name in [town.name, *town.other_names]}:
            by_key[town.region.country, key].append(town)
    for area in areas:
        people = 10 ** (area.prominence + states.STATE_DISCOUNT)
        for town in (t for key in keys_of(area) for t in by_key[area.country, key]):
            is_named_so = any(key in fold(town.name) for key in keys_of(area))
            is_chief = town.population == largest[town.region]
            leads = is_chief or area.kind == "county" or town.population > LEADING_SHARE * people
            is_inside = area.extent and shapes.contains(area.extent, town.point())
            if is_inside and leads and (is_named_so or area.country not in states.FEDERATIONS):
                area.prominence = min(area.prominence, magnitude(town.population) - JUST_BELOW)


def rank_islands(areas: list[Entry], natural: list[Entry]) -> None:
    """Bali and Sicily are the islands, but Tasmania and Hawaii are the states."""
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
    """Neighbours follow each other within a kind, which makes for small deltas."""
    found, counties = states.load(downloads)
    areas = [state.entry for state in found] + counties
    natural = [e for e in physical.load(downloads) if not repeats_country(downloads, e)]
    yield_to_towns(downloads, areas)
    rank_islands(areas, natural)
    every = areas + natural + airports.load(downloads)
    return sorted(every, key=lambda e: (e.kind, e.regions[:1], e.point.y, e.name))


def facts(page: list[Entry], downloads: Path) -> list[bytes]:
    numbers = towns.region_numbers(downloads)
    return [
        varints([len(page)]) + bytes(KINDS.split().index(entry.kind) for entry in page),
        bytes(round(max(entry.prominence, 0) * STEPS_PER_MAGNITUDE) for entry in page),
        varints(len(entry.regions) for entry in page),
        deltas(numbers[region] for entry in page for region in entry.regions),
    ]


def line(entry: Entry) -> str:
    outward = zip(entry.extent or (), (floor, floor, ceil, ceil), strict=False)
    extent = " ".join(f"{rounded(edge * 100) / 100:g}" for edge, rounded in outward)
    height = "" if entry.height_m is None else str(entry.height_m)
    return f"{entry.name}\t{entry.context}\t{entry.country}\t{extent}\t{height}".rstrip("\t")


def sites(page: list[Entry]) -> list[bytes]:
    lats = deltas(round(entry.point.y * STEPS_PER_DEGREE) for entry in page)
    lons = deltas(round(entry.point.x * STEPS_PER_DEGREE) for entry in page)
    return [varints([len(page)]) + lats + lons, lines(map(line, page))]


def build(downloads: Path) -> bytes:
    """The contents of geography.bin."""
    every = load(downloads)
    blocks = [[varints([len(every)])]]
    for start in range(0, len(every), PAGE):
        page = every[start : start + PAGE]
        blocks += [facts(page, downloads), sites(page)]
    return archive(blocks)
