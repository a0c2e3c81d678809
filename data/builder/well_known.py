"""Reads the lists in well_known/, which say what names people use and which places are famous.

No source has this information. A language model chose the entries.
"""

from functools import cache
from pathlib import Path

from spelling import fold
from towns import Town

FOLDER = Path(__file__).parent / "well_known"
# The minimum prominence of a famous peak or lake.
FAMOUS_PROMINENCE = 5.7
# Only a town of this size gets the listed names, which keeps them from its small namesakes.
MIN_POPULATION = 40_000


@cache
def rows(name: str) -> dict[str, list[str]]:
    """Reads one list, whose lines look like "AT Vienna: Wien", with commas between the names."""
    lines = (FOLDER / f"{name}.txt").read_text().splitlines()
    pairs = (line.split(": ") for line in lines if not line.startswith("#"))
    return {key: names.split(", ") for key, names in pairs}


FAMOUS = set(rows("famous")["peaks"] + rows("famous")["lakes"])
MAIN_AIRPORTS = set(rows("famous")["airports"])
LANDMARKS = {fold(name) for name in rows("famous")["landmarks"]}


def better_names(name: str) -> list[str]:
    """Replacements for a name in Natural Earth: first the name to show, then other names."""
    return rows("physical").get(name, [])


@cache
def town_rows() -> dict[tuple[str, str], list[str]]:
    """The listed names of each town, by country code and search key."""
    return {(key[:2], fold(key[3:])): [key[3:], *names] for key, names in rows("towns").items()}


def names_of_town(town: Town) -> list[str]:
    """The town's names in everyday use, or none if it is not listed."""
    found = town_rows().get((town.region.country, fold(town.name)), [])
    return found if town.population >= MIN_POPULATION else []
