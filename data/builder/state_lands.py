"""Gives each region of GeoNames its land, from Natural Earth's first-level divisions.

Natural Earth's divisions are often finer than the regions, and are then merged. Some are older and
coarser. Such a division is shared out by which settlement is nearest, and is marked as estimated.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

import countries
import natural_earth
import regions
import settlements
import shapely
import shapes
from regions import Region
from settlements import Settlement
from shapely.geometry.base import BaseGeometry

# A settlement this close to a division's edge (4 km) may be on its wrong side, so it proves nothing.
EDGE_DEGREES = 0.04
# A region with this share of a division's settlements, and this many, has a part of the division.
MIN_SHARE = 0.1
MIN_SETTLEMENTS = 3
# Land in no division is a rounding error if it is smaller than this (1 km²), and else a lake.
MIN_LAKE_SQUARE_DEGREES = 1e-4


@dataclass(frozen=True, order=True)
class Owner:
    region: Region
    is_estimated: bool = False


@dataclass
class Division:
    """The part of a division of Natural Earth that is in one country."""

    country: str
    # The region that Natural Earth states, which may no longer exist.
    stated: Region | None
    land: BaseGeometry
    settlements: list[tuple[Settlement, Region]]

    def main_region(self) -> Region:
        votes = Counter(region for _, region in self.inner_settlements() or self.settlements)
        return votes.most_common(1)[0][0] if votes else self.stated or Region(self.country, "", "")

    def inner_settlements(self) -> list[tuple[Settlement, Region]]:
        edge = self.land.boundary
        shapely.prepare(edge)
        return [it for it in self.settlements if not edge.dwithin(it[0].point, EDGE_DEGREES)]


def divisions(downloads: Path) -> list[Division]:
    """The divisions, each in the country that countries.py gives its land to."""
    named = {(region.country, region.code): region for region in regions.named(downloads)}
    lands = [(country.code, part) for country in countries.load(downloads) for part in country.land]
    features = natural_earth.states(downloads)
    parts = [
        (number, part)
        for number, (outline, _) in enumerate(features)
        for part in shapes.polygons(shapely.make_valid(outline))
    ]
    points = shapely.STRtree([part.point_on_surface() for _, part in parts])
    grouped = defaultdict(list)
    for land, index in points.query([part for _, part in lands], "contains").T:
        number, part = parts[index]
        grouped[number, lands[land][0]].append(part)
    found = []
    for (number, country), land in sorted(grouped.items()):
        stated_country, _, code = (features[number][1]["gn_a1_code"] or "").partition(".")
        inside = [
            (settlement, named[country, settlement.region_code])
            for settlement in settlements.within(downloads, land)
            if settlement.country == country and (country, settlement.region_code) in named
        ]
        stated = named.get((country, code)) if stated_country == country else None
        found.append(Division(country, stated, shapely.union_all(land), inside))
    return found


def shared_out(division: Division, claimants: set[Region]) -> list[tuple[Owner, BaseGeometry]]:
    """Gives each point of the division to the region of the nearest settlement."""
    seeds = {it.point: region for it, region in division.settlements if region in claimants}
    cells = shapely.voronoi_polygons(
        shapely.multipoints(list(seeds)), extend_to=division.land, ordered=True
    )
    by_region = defaultdict(list)
    for region, cell in zip(seeds.values(), cells.geoms, strict=True):
        by_region[region].append(cell)
    return [
        (Owner(region, is_estimated=True), shapely.union_all(own).intersection(division.land))
        for region, own in by_region.items()
    ]


def load(downloads: Path) -> dict[Owner, BaseGeometry]:
    """The land of each region. Lakes that are in no division belong to their country alone."""
    listed = divisions(downloads)
    mains = [division.main_region() for division in listed]
    # A region that is the main one of no division lies where most of its settlements do.
    homes: dict[Region, Counter[int]] = defaultdict(Counter)
    for number, division in enumerate(listed):
        for _, region in division.settlements:
            homes[region][number] += 1
    guests = defaultdict(set)
    for region in homes.keys() - set(mains):
        guests[homes[region].most_common(1)[0][0]].add(region)

    pieces: dict[Owner, list[BaseGeometry]] = defaultdict(list)
    covered = defaultdict(list)
    for number, (division, main) in enumerate(zip(listed, mains, strict=True)):
        votes = Counter(region for _, region in division.inner_settlements())
        needed = max(MIN_SETTLEMENTS, MIN_SHARE * votes.total())
        claimants = {main, *guests[number], *(it for it, count in votes.items() if count >= needed)}
        is_shared = len(claimants) > 1
        shares = shared_out(division, claimants) if is_shared else [(Owner(main), division.land)]
        for owner, land in shares:
            pieces[owner] += shapes.polygons(land)
        covered[division.country].append(division.land)
    for country in countries.load(downloads):
        land = shapely.union_all(shapely.make_valid(country.land))
        rest = shapes.polygons(land.difference(shapely.union_all(covered[country.code])))
        lakes = [part for part in rest if part.area > MIN_LAKE_SQUARE_DEGREES]
        pieces[Owner(Region(country.code, "", ""))] += lakes if covered[country.code] else rest
    return {owner: shapely.union_all(parts) for owner, parts in sorted(pieces.items()) if parts}
