"""A named place that is neither a town nor a country, and how a name stands to its place."""

import math
from dataclasses import dataclass, field
from enum import IntEnum

from regions import Region
from shapely.geometry import Point
from shapes import Box

# In the order of `Kind::STORED` in src/places/kind.rs.
KINDS = "continent state county sea lake island range desert region peak cape falls pole airport"


class Standing(IntEnum):
    """As `Standing` in src/places/gazetteer/names.rs, which describes each."""

    OWN = 0
    USUAL = 1
    SPELLING = 2
    SHORT = 3
    CODE = 4
    LIKELY = 5
    BARE = 6
    OBSCURE = 7


@dataclass
class Entry:
    kind: str
    name: str
    point: Point
    # The logarithm of the population of a town that is as well known.
    prominence: float
    extent: Box | None = None
    height_m: int | None = None
    # By which it can be qualified.
    regions: list[Region] = field(default_factory=list)
    # Empty unless it lies in one country.
    country: str = ""
    # What tells it from its namesakes.
    context: str = ""
    other_names: dict[str, Standing] = field(default_factory=dict)


def magnitude(population: float) -> float:
    return math.log10(max(population, 1000))
