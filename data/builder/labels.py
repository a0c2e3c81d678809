"""Builds labels.bin: the names that are written on the map, each with its first zoom.

A label is shown from its first zoom on, so a lower zoom means a more important place.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil, cos, floor, log2, log10, radians
from pathlib import Path
from typing import Any

import countries
import geography
import natural_earth
import shapes
import towns
from entry import Entry
from packing import archive, deltas, lines, varints
from shapely.geometry import Point
from spelling import fold

# In the order of `LabelKind::STORED` in src/places/gazetteer/labels.rs.
KINDS = ["country", "city", "town", "sea", "lake", "state", "terrain", "peak", "airport"]
STEPS_PER_ZOOM = 20
LAST_BLOCK = 10
# The first zoom of a town, indexed by its `scalerank` in Natural Earth.
TOWN_ZOOMS = [1.6, 2.4, 3.3, 4.1, 4.9, 5.3, 5.9, 6.7, 7.3, 7.7, 8.0]
# Towns of the same name in Natural Earth and GeoNames are the same if they are this close.
SAME_TOWN_KM = 40
PIXELS_PER_LETTER = 8
SHORT_NAMES = {
    "BA": "Bosnia",
    "CD": "DR Congo",
    "CF": "Central African Rep.",
    "CG": "Congo",
    "DO": "Dominican Rep.",
}
# Natural Earth gives its top rank to 27 cities, and these come first among them. A language model
# chose the list.
FIRST_CITIES = {"London", "New York City", "Paris", "Tokyo", "Sydney", "Los Angeles"}
# The states of these countries are as well known as many countries, so they are labelled early.
FEDERATIONS = {"AU", "BR", "CA", "CN", "IN", "US"}


@dataclass
class Label:
    kind: str
    name: str
    point: Point
    zoom: float
    width_km: float = 0


def degrees_wide(extent: shapes.Box) -> float:
    return (extent[2] - extent[0]) % 360 or 360


def width_km(extent: shapes.Box | None) -> float:
    if extent is None:
        return 0
    return degrees_wide(extent) * towns.KM_PER_DEGREE * cos(radians((extent[1] + extent[3]) / 2))


def country_labels(downloads: Path) -> Iterator[Label]:
    """A label for each country.

    Natural Earth's first zoom has only a few distinct values, so area and population break the
    ties.
    """
    rows = natural_earth.in_wheel(downloads, "cultural/ne_10m_admin_0_countries")
    by_size = sorted(rows, key=lambda row: row[0].area)
    first_zooms = {facts["iso_a2_eh"]: facts["min_label"] for _, facts in by_size}
    for country in countries.load(downloads):
        main = max(country.land, key=lambda part: part.area)
        # Natural Earth puts Russia's name next to Moscow, far from the middle of the country.
        suggested = country.label if country.code != "RU" else None
        point = Point(suggested) if suggested else shapes.inner_point([main])
        square_degrees = sum(part.area * cos(radians(part.centroid.y)) for part in country.land)
        # The weight is 0 for a country of 40 square degrees and 30 million people.
        weight = log10(max(square_degrees, 1) / 40) + log10(max(country.population, 1e5) / 3e7)
        zoom = first_zooms.get(country.code, 6) - 1.1 - 0.45 * weight
        name = SHORT_NAMES.get(country.code, country.name)
        extent = shapes.main_extent(country.land)
        # Hold the label back until its longest word nearly fits the country, or until zoom 5. That
        # leaves the room to the cities there.
        pixels = PIXELS_PER_LETTER * max(map(len, name.split()))
        fitting_zoom = log2(pixels / 256 * 360 / max(degrees_wide(extent), 0.01))
        yield Label("country", name, point, max(zoom, min(fitting_zoom - 0.6, 5)), width_km(extent))


def town_label(town: towns.Town, facts: dict[str, Any]) -> Label:
    """The label of a town, ranked by its attributes in Natural Earth. `adm0cap` marks a capital."""
    people = max(facts["pop_max"], 1000)
    zoom = TOWN_ZOOMS[facts["scalerank"]] - 0.3 * log10(people / 1e6) - 0.3 * facts["worldcity"]
    if facts["adm0cap"]:
        zoom = min(zoom - 0.3, 3.6 - 0.7 * log10(people / 1e6))
    if town.name in FIRST_CITIES:
        zoom -= 0.5
    # "New York" for "New York City", and "Frankfurt" for "Frankfurt am Main".
    name = (
        facts["name"] if town.name.startswith((f"{facts['name']} am ", "New York ")) else town.name
    )
    is_city = facts["adm0cap"] or town.population >= 500_000 or facts["scalerank"] <= 2
    return Label("city" if is_city else "town", name, town.point(), zoom)


def town_labels(downloads: Path) -> list[Label]:
    """Labels for Natural Earth's populated places, with their current names from GeoNames."""
    by_key = defaultdict(list)
    for town in towns.listed(downloads):
        for key in {fold(name) for name in [town.name, *town.other_names]}:
            by_key[key].append(town)
    found: dict[int, Label] = {}
    for point, facts in natural_earth.in_magics(downloads, "ne_10m_populated_places_simple"):
        named = [
            t for key in ("nameascii", "namealt") for t in by_key[fold(facts[key])] if facts[key]
        ]
        near = [t for t in named if t.point().distance(point) * towns.KM_PER_DEGREE < SAME_TOWN_KM]
        if near:
            town = max(near, key=lambda t: (fold(t.name) == fold(facts["nameascii"]), t.population))
            label = town_label(town, facts)
            # If several places match the same town, keep the earliest label.
            found[id(town)] = min(label, found.get(id(town), label), key=lambda each: each.zoom)
    return list(found.values())


def feature_label(entry: Entry) -> Label | None:
    """The label of a physical feature, a state or an airport, or None if it gets no label."""
    width = width_km(entry.extent)
    # The zoom at which the feature is about as wide as a name of ten letters.
    fitting_zoom = log2(12_000 / max(width, 5))
    match entry.kind:
        # Their northern and southern halves are labelled instead.
        case "sea" if entry.name in ("Atlantic Ocean", "Pacific Ocean"):
            return None
        case "sea" if entry.name.endswith(" Ocean"):
            kind, zoom = "sea", 0.8
        case "sea":
            kind, zoom = "sea", max(3 + 1.5 * (6.8 - entry.prominence), fitting_zoom - 0.5)
        case "lake":
            kind, zoom = "lake", max(4.6 + 1.5 * (6.3 - entry.prominence), fitting_zoom - 1.5)
        case "state":
            is_known = entry.country in FEDERATIONS
            kind, zoom = (
                "state",
                max(3.9, fitting_zoom - 0.3) if is_known else max(7.3, fitting_zoom + 1),
            )
        case "island" | "desert" | "range":
            kind, zoom = "terrain", max(3.6 + 1.4 * (7.2 - entry.prominence), fitting_zoom)
        case "peak":
            kind, zoom = "peak", 4.0 + 1.9 * (6.3 - entry.prominence)
        case "airport" if "International" in entry.name:
            kind, zoom = "airport", 9.0
        case _:
            return None
    return Label(kind, entry.name, entry.point, zoom, width)


def block(labels: list[Label]) -> list[bytes]:
    """The columns of one block. Sorting by kind and by bands of 4° keeps the deltas small."""
    labels = sorted(labels, key=lambda each: (each.kind, floor(each.point.y / 4), each.point.x))
    return [
        varints([len(labels)]) + bytes(KINDS.index(each.kind) for each in labels),
        bytes(round((each.zoom + 1) * STEPS_PER_ZOOM) for each in labels),
        varints(ceil(each.width_km / 10) for each in labels),
        deltas(round(each.point.y * towns.STEPS_PER_DEGREE) for each in labels),
        deltas(round(each.point.x * towns.STEPS_PER_DEGREE) for each in labels),
        lines(each.name for each in labels),
    ]


def build(downloads: Path) -> bytes:
    """The contents of labels.bin."""
    features = filter(None, map(feature_label, geography.load(downloads)))
    by_zoom = defaultdict(list)
    for label in [*country_labels(downloads), *town_labels(downloads), *features]:
        # States are not labelled from zoom 8 on, so one that would only fit there is left out.
        if label.zoom < (8 if label.kind == "state" else LAST_BLOCK + 1):
            by_zoom[max(floor(label.zoom), 0)].append(label)
    return archive([block(by_zoom[zoom]) for zoom in range(LAST_BLOCK + 1)])
