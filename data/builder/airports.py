"""Airports, with their codes and the short names that travellers use."""

import csv
import io
import re
from collections import defaultdict
from functools import cache
from pathlib import Path

import states
import towns
import well_known
from entry import Entry, Standing, magnitude
from packages import from_pypi
from regions import Region
from shapely.geometry import Point
from spelling import fold, without_generic_words

SERVED_DEGREES = 0.8
AIRFIELD_PROMINENCE = 2.5
# "Heathrow" alone is an airport; the like for a small one is more often a village or a person.
SHORT_NAME_PROMINENCE = 4.4


def table(downloads: Path, name: str) -> list[dict[str, str]]:
    text = from_pypi(downloads, "airportsdata", "20260905", f"airportsdata/{name}.csv").decode()
    return list(csv.DictReader(io.StringIO(text)))


@cache
def city_codes(downloads: Path) -> set[tuple[str, str]]:
    """IATA's codes for cities with several airports, each with its country."""
    return {(row["City Code"], row["Country"]) for row in table(downloads, "iata_macs")}


def short_names(name: str, city: str) -> list[str]:
    """From "London Heathrow Airport": that without "Airport", "Heathrow", and with the city."""
    words = re.split(r"[\s/-]+", name)
    bare = " ".join(word for word in words if without_generic_words(word, "airport"))
    alone = re.sub(rf"\b{re.escape(city)}\b", "", bare, flags=re.IGNORECASE).strip()
    return [short for short in (bare, alone, f"{city} {alone}") if fold(short) != fold(city)]


def load(downloads: Path) -> list[Entry]:
    cities = defaultdict(list)
    for town in towns.listed(downloads):
        for key in {fold(name) for name in [town.name, *town.other_names] if name.isascii()}:
            cities[town.region.country, key].append(town)
    in_hub = {row["Airport Code"]: row["City Name"] for row in table(downloads, "iata_macs")}

    found = []
    for row in table(downloads, "airports"):
        point, country = Point(float(row["lon"]), float(row["lat"])), row["country"]
        name = " ".join(row["name"].split())
        airport = Entry("airport", name, point, AIRFIELD_PROMINENCE, country=country)
        touched = states.regions_touching(downloads, [point])
        inner = [region for region in touched if region.country == country and region.code]
        airport.regions = inner[:1] or [Region(country, "", "")]
        # A code that starts with an underscore is the source's own invention.
        codes = [code for code in (row["iata"], row["icao"]) if code and code[0] != "_"]
        airport.other_names = dict.fromkeys(codes, Standing.CODE)
        airport.context = ", ".join([*codes[:1], country])
        found.append(airport)
        if not row["iata"]:
            continue

        city = in_hub.get(row["iata"], row["city"].split("/")[0].strip())
        namesakes = cities[country, fold(city)]
        served = [t for t in namesakes if point.distance(t.point()) < SERVED_DEGREES]
        people = max((town.population for town in served), default=0)
        airport.prominence = 3 + 0.5 * (magnitude(people) - 3.5)
        airport.prominence += 0.4 * (row["iata"] in in_hub or "International" in name)
        airport.prominence += 0.3 * any(row["iata"] in town.other_names for town in served)
        airport.prominence += 0.3 * (row["iata"] in well_known.MAIN_AIRPORTS)
        short = Standing.SHORT if airport.prominence >= SHORT_NAME_PROMINENCE else Standing.BARE
        airport.other_names |= dict.fromkeys(short_names(name, city), short)
        usual = [name for town in served for name in well_known.names_of_town(town)]
        for served_name in [city, *(town.name for town in served), *usual]:
            airport.other_names.setdefault(served_name, Standing.BARE)
    return found
