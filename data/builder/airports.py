"""Loads the airports, with their codes and the short names that travellers use."""

import csv
import io
import re
from collections import defaultdict
from functools import cache
from pathlib import Path

import states
import towns
import well_known
from entry import Entry, NameKind, magnitude
from packages import from_pypi
from regions import Region
from shapely.geometry import Point
from spelling import fold, without_generic_words

# An airport serves a town that has its city's name and lies within this distance.
SERVED_DEGREES = 0.8
# The prominence of an airfield that has no IATA code.
AIRFIELD_PROMINENCE = 2.5
# From this prominence on, the short name alone finds the airport, as "Heathrow" does. The short
# name of a small airport more often means a village or a person.
SHORT_NAME_PROMINENCE = 4.4


def read_table(downloads: Path, name: str) -> list[dict[str, str]]:
    """The rows of one CSV file of the airportsdata package."""
    text = from_pypi(downloads, "airportsdata", "20260905", f"airportsdata/{name}.csv").decode()
    return list(csv.DictReader(io.StringIO(text)))


@cache
def city_codes(downloads: Path) -> set[tuple[str, str]]:
    """IATA's codes for cities with several airports, each with its country."""
    return {(row["City Code"], row["Country"]) for row in read_table(downloads, "iata_macs")}


def short_names(name: str, city: str) -> list[str]:
    """The forms of an airport's name that people type, except the city's name alone.

    "London Heathrow Airport" gives "London Heathrow", "Heathrow", and the city followed by
    "Heathrow".
    """
    words = re.split(r"[\s/-]+", name)
    bare = " ".join(word for word in words if without_generic_words(word, "airport"))
    alone = re.sub(rf"\b{re.escape(city)}\b", "", bare, flags=re.IGNORECASE).strip()
    return [short for short in (bare, alone, f"{city} {alone}") if fold(short) != fold(city)]


def load(downloads: Path) -> list[Entry]:
    """Every airport, ranked by the size of the town that it serves."""
    cities = defaultdict(list)
    for town in towns.listed(downloads):
        for key in {fold(name) for name in [town.name, *town.other_names] if name.isascii()}:
            cities[town.region.country, key].append(town)
    # By airport code, for the airports of cities that have several.
    city_of_shared_airport = {
        row["Airport Code"]: row["City Name"] for row in read_table(downloads, "iata_macs")
    }

    found = []
    for row in read_table(downloads, "airports"):
        point = Point(float(row["lon"]), float(row["lat"]))
        country = row["country"]
        name = " ".join(row["name"].split())
        airport = Entry("airport", name, point, AIRFIELD_PROMINENCE, country=country)
        touched = states.regions_touching(downloads, [point])
        states_touched = [region for region in touched if region.country == country and region.code]
        airport.regions = states_touched[:1] or [Region(country, "", "")]
        # A code that starts with an underscore is the source's own invention.
        codes = [code for code in (row["iata"], row["icao"]) if code and code[0] != "_"]
        airport.other_names = dict.fromkeys(codes, NameKind.CODE)
        airport.context = ", ".join([*codes[:1], country])
        found.append(airport)
        if not row["iata"]:
            continue

        city = city_of_shared_airport.get(row["iata"], row["city"].split("/")[0].strip())
        namesakes = cities[country, fold(city)]
        served = [t for t in namesakes if point.distance(t.point()) < SERVED_DEGREES]
        people = max((town.population for town in served), default=0)
        # The bonuses are for a major airport, for one whose code GeoNames lists as a name of the
        # town, and for the main airport of a city that has several.
        airport.prominence = 3 + 0.5 * (magnitude(people) - 3.5)
        airport.prominence += 0.4 * (
            row["iata"] in city_of_shared_airport or "International" in name
        )
        airport.prominence += 0.3 * any(row["iata"] in town.other_names for town in served)
        airport.prominence += 0.3 * (row["iata"] in well_known.MAIN_AIRPORTS)
        short_name_kind = (
            NameKind.SHORT if airport.prominence >= SHORT_NAME_PROMINENCE else NameKind.BARE
        )
        airport.other_names |= dict.fromkeys(short_names(name, city), short_name_kind)
        usual_names = [name for town in served for name in well_known.names_of_town(town)]
        for served_name in [city, *(town.name for town in served), *usual_names]:
            airport.other_names.setdefault(served_name, NameKind.BARE)
    return found
