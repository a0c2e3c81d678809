"""Decides how far each name of a place can be trusted to mean that place.

GeoNames lists translations, former names and nicknames alike, without saying which is which.
A name is believed where something bears it out: it is much like the town's own, or several
of the town's other names sound like it.
"""

import re
from collections import Counter
from difflib import SequenceMatcher

import well_known
from countries import Country
from entry import Entry, Standing
from spelling import fold, with_umlauts_spelled, without_generic_words
from towns import Town

SMALL_TOWN = 20_000
CITY = 100_000
GREAT_CITY = 1_000_000
# A name this short in some language is more often a code, or a word of another.
CODE_LETTERS = 4
ALIKE = 0.7
WITNESSES = 3
CONSONANTS = str.maketrans("bfvwcgqxzdm", "ppppkkkkstn", "aeiouyjh")

Names = dict[str, Standing]


def sound(key: str) -> str:
    """The consonants, with those that languages swap for each other as one."""
    return re.sub(r"(.)\1+", r"\1", key.translate(CONSONANTS))


def other_name(name: str, town: Town, sounds: Counter[str]) -> Standing:
    key, own = fold(name), fold(town.name)
    if not key.isascii():
        return Standing.SPELLING
    if name.isupper() or len(key) < 3:
        return Standing.OBSCURE
    # As "Frankfurt" is of "Frankfurt am Main".
    if re.match(rf"{re.escape(name)}[\s(/-]", town.name):
        return Standing.SPELLING if town.population >= CITY else Standing.LIKELY
    if SequenceMatcher(None, key, own).ratio() >= ALIKE:
        is_sure = town.population >= GREAT_CITY and key[0] == own[0] and len(key) > CODE_LETTERS
        return Standing.SPELLING if is_sure else Standing.LIKELY
    is_borne_out = len(sound(key)) > 1 and sounds[sound(key)] >= WITNESSES
    return Standing.LIKELY if is_borne_out else Standing.OBSCURE


def of_town(town: Town, writes_latin: bool, city_codes: set[tuple[str, str]]) -> Names:
    """All of a town's names that someone may type, since the others would not fit."""
    sounds = Counter(map(sound, {fold(name) for name in town.other_names}))
    names: Names = {}
    for name in town.other_names:
        # Lower-case ASCII is a mechanical transliteration, such as "pyaris".
        is_mechanical = name.isascii() and name.islower()
        is_foreign = writes_latin and town.population < SMALL_TOWN and not fold(name).isascii()
        if (name, town.region.country) in city_codes:
            names[name] = Standing.CODE
        elif not (is_mechanical or is_foreign or "," in name or re.fullmatch("[A-Z]{3}", name)):
            names[name] = other_name(name, town, sounds)
    usual = well_known.names_of_town(town) + [with_umlauts_spelled(town.name)]
    return names | dict.fromkeys(usual, Standing.USUAL) | {town.name: Standing.OWN}


def of_country(country: Country) -> Names:
    names: Names = {}
    for name in country.other_names:
        is_short = fold(name).isascii() and len(fold(name)) < CODE_LETTERS and not name.isupper()
        names[name] = Standing.LIKELY if is_short else Standing.USUAL
    return names | {country.code: Standing.CODE, country.name: Standing.OWN}


def of_entry(entry: Entry) -> Names:
    names = entry.other_names | {entry.name: Standing.OWN}
    if entry.kind == "airport":
        return {without_generic_words(entry.name, "airport"): Standing.BARE} | names
    # "Black" is no sea, but "Ural" is a range and "Tver" a state.
    short = Standing.BARE if entry.kind in ("sea", "region") else Standing.SHORT
    bare = {
        without_generic_words(name, entry.kind): max(short, standing)
        for name, standing in names.items()
    }
    return {with_umlauts_spelled(entry.name): Standing.USUAL} | bare | names
