"""Builds countries.bin: the list of countries, and the borders of countries and states."""

from collections import defaultdict
from itertools import starmap
from pathlib import Path

import countries
import partition
import shapes
import state_lands
import towns
from countries import Country
from packing import archive, deltas, lines, varints
from shapely.geometry import Point
from simplifying import Detail, simplified

COUNTRY_BORDER = Detail(tolerance_m=50, grid_steps=1)
STATE_BORDER = Detail(tolerance_m=400, grid_steps=8)
# A position just off a coast counts as being on it, so a coast needs the least detail.
COAST = Detail(tolerance_m=1000, grid_steps=16)
# Natural Earth draws Monaco far too large, and labels it in France. This is the town in GeoNames.
POSITIONS = {"MC": Point(7.4214, 43.7372)}


def country_line(country: Country) -> str:
    """A country's line in block 0: its code, name, population, position and extent."""
    extent = shapes.main_extent(country.land)
    label = Point(country.label) if country.label else None
    # Natural Earth puts the label of a group of islands in the water between them.
    is_on_land = label and any(part.contains(label.buffer(0.02)) for part in country.land)
    if label is None or not is_on_land or not shapes.contains(extent, label):
        label = shapes.inner_point(country.land)
    label = POSITIONS.get(country.code, label)
    degrees = (f"{value:.4f}" for value in (label.y, label.x, *extent))
    return "\t".join([country.code, country.name, str(country.population), *degrees])


def build(downloads: Path) -> bytes:
    """The contents of countries.bin."""
    listed = countries.load(downloads)
    numbers = towns.region_numbers(downloads)
    country_of = {}
    areas = []
    for owner, land in state_lands.load(downloads).items():
        label = 2 * (numbers[owner.region] + 1) + owner.is_estimated
        country_of[label] = owner.region.country
        areas += [(label, part) for part in shapes.polygons(land)]

    def detail_between(own: int, other: int) -> Detail:
        if not other:
            return COAST
        return STATE_BORDER if country_of[own] == country_of.get(other) else COUNTRY_BORDER

    blocks = partition.arcs_by_block(partition.labelled_faces(simplified(areas, detail_between)))
    blocks_of = defaultdict(set)
    for number, arcs in enumerate(blocks):
        for label in {label for arc in arcs for label in (arc.left, arc.right) if label}:
            blocks_of[country_of[label]].add(number)
    block_lists = (sorted(blocks_of[country.code]) for country in listed)
    return archive(
        [
            [lines(map(country_line, listed))],
            [b"".join(varints([len(own)]) + deltas(own) for own in block_lists)],
            *starmap(partition.block_columns, enumerate(blocks)),
        ]
    )
