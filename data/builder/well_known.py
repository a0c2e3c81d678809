"""What the sources do not say: which names people really use. The choices are a model's."""

from functools import cache
from pathlib import Path

from spelling import fold
from towns import Town

FOLDER = Path(__file__).parent / "well_known"
FAMOUS_PROMINENCE = 5.7
# Smaller namesakes in the same country do not get a city's other names.
LEAST_POPULATION = 40_000


@cache
def rows(name: str) -> dict[str, list[str]]:
    """Lines of a key, a colon, and names with commas between them."""
    lines = (FOLDER / f"{name}.txt").read_text().splitlines()
    pairs = (line.split(": ") for line in lines if not line.startswith("#"))
    return {key: names.split(", ") for key, names in pairs}


FAMOUS = set(rows("famous")["peaks"] + rows("famous")["lakes"])
MAIN_AIRPORTS = set(rows("famous")["airports"])
LANDMARKS = {fold(name) for name in rows("famous")["landmarks"]}


def better_names(name: str) -> list[str]:
    """The name to show for one of Natural Earth's, then others."""
    return rows("physical").get(name, [])


@cache
def town_rows() -> dict[tuple[str, str], list[str]]:
    return {(key[:2], fold(key[3:])): [key[3:], *names] for key, names in rows("towns").items()}


def names_of_town(town: Town) -> list[str]:
    found = town_rows().get((town.region.country, fold(town.name)), [])
    return found if town.population >= LEAST_POPULATION else []
