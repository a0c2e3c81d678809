"""The types for the places of geography.bin, and for how reliably a name identifies a place."""

import math
from dataclasses import dataclass, field
from enum import IntEnum

from regions import Region
from shapely.geometry import Point
from shapes import Box

# In the order of `Kind::STORED` in src/places/kind.rs.
KINDS = "continent state county sea lake island range desert region peak cape falls pole airport"


class NameKind(IntEnum):
    """How reliably a name means its place, from best to worst.

    The values must match `NameKind` in src/places/gazetteer/names.rs.
    """

    # The name that the place is shown by.
    OWN = 0
    # Another name in everyday use, such as Bombay or Firenze.
    USUAL = 1
    # A name much like the place's own, or one in another script.
    SPELLING = 2
    # The name without a generic word, such as Everest for Mount Everest.
    SHORT = 3
    # The code of an airport, a state or a country.
    CODE = 4
    # An alternative name for which there is some evidence.
    LIKELY = 5
    # A name that means the place only together with its kind, such as Munich for the airport.
    BARE = 6
    # A nickname, or an alternative name for which there is no evidence.
    OBSCURE = 7


@dataclass
class Entry:
    """A named place that is neither a town nor a country, such as a state, a lake or an airport."""

    kind: str
    name: str
    point: Point
    # How well known the place is: log10 of the population of an equally well known town.
    prominence: float
    extent: Box | None = None
    height_m: int | None = None
    # The countries and states that a search may add to the name, as in "Mount Hood, Oregon".
    regions: list[Region] = field(default_factory=list)
    # The country code, or "" unless the place lies in exactly one country.
    country: str = ""
    # Words shown after the name, to tell the place from others of the same name.
    context: str = ""
    other_names: dict[str, NameKind] = field(default_factory=dict)


def magnitude(population: float) -> float:
    """The prominence of a town of this population. It is never below that of 1,000 people."""
    return math.log10(max(population, 1000))
