"""Decides the NameKind of each name: how reliably that name means its place.

GeoNames lists translations, former names and nicknames together, without saying which is which. So
a name is trusted only if there is evidence for it: it is much like the town's own name, or several
of the town's other names sound like it.
"""

import re
from collections import Counter
from difflib import SequenceMatcher

import well_known
from countries import Country
from entry import Entry, NameKind
from spelling import fold, with_umlauts_spelled, without_generic_words
from towns import Town

SMALL_TOWN = 20_000
CITY = 100_000
GREAT_CITY = 1_000_000
# A name of about this length or less is too often a code, or a word in another language.
CODE_LETTERS = 4
# From this ratio of difflib on, a name counts as a variant of the town's own.
MIN_SIMILARITY = 0.7
# A name is likely to be real if this many of the town's names, itself included, sound the same.
MIN_SOUND_ALIKES = 3
CONSONANTS = str.maketrans("bfvwcgqxzdm", "ppppkkkkstn", "aeiouyjh")

Names = dict[str, NameKind]


def sound(key: str) -> str:
    """A rough phonetic key like Soundex: only consonants, with similar ones merged."""
    return re.sub(r"(.)\1+", r"\1", key.translate(CONSONANTS))


def kind_of_other_name(name: str, town: Town, sounds: Counter[str]) -> NameKind:
    """Judges one alternative name. `sounds` counts the phonetic keys of all the town's names."""
    key = fold(name)
    own = fold(town.name)
    if not key.isascii():
        return NameKind.SPELLING
    if name.isupper() or len(key) < 3:
        return NameKind.OBSCURE
    # The name is the start of the town's own, as "Frankfurt" is of "Frankfurt am Main".
    if re.match(rf"{re.escape(name)}[\s(/-]", town.name):
        return NameKind.SPELLING if town.population >= CITY else NameKind.LIKELY
    if SequenceMatcher(None, key, own).ratio() >= MIN_SIMILARITY:
        is_sure = town.population >= GREAT_CITY and key[0] == own[0] and len(key) > CODE_LETTERS
        return NameKind.SPELLING if is_sure else NameKind.LIKELY
    has_sound_alikes = len(sound(key)) > 1 and sounds[sound(key)] >= MIN_SOUND_ALIKES
    return NameKind.LIKELY if has_sound_alikes else NameKind.OBSCURE


def town_names(town: Town, writes_latin: bool, city_codes: set[tuple[str, str]]) -> Names:
    """The names of a town that someone might type. The rest are left out to save space."""
    sounds = Counter(map(sound, {fold(name) for name in town.other_names}))
    names: Names = {}
    for name in town.other_names:
        # Lower-case ASCII is a mechanical transliteration, such as "pyaris".
        is_mechanical = name.isascii() and name.islower()
        is_foreign = writes_latin and town.population < SMALL_TOWN and not fold(name).isascii()
        if (name, town.region.country) in city_codes:
            names[name] = NameKind.CODE
        elif not (is_mechanical or is_foreign or "," in name or re.fullmatch("[A-Z]{3}", name)):
            names[name] = kind_of_other_name(name, town, sounds)
    usual = well_known.names_of_town(town) + [with_umlauts_spelled(town.name)]
    return names | dict.fromkeys(usual, NameKind.USUAL) | {town.name: NameKind.OWN}


def country_names(country: Country) -> Names:
    names: Names = {}
    for name in country.other_names:
        is_short = fold(name).isascii() and len(fold(name)) < CODE_LETTERS and not name.isupper()
        names[name] = NameKind.LIKELY if is_short else NameKind.USUAL
    return names | {country.code: NameKind.CODE, country.name: NameKind.OWN}


def entry_names(entry: Entry) -> Names:
    """A place's names, and each of them without its generic words."""
    names = entry.other_names | {entry.name: NameKind.OWN}
    if entry.kind == "airport":
        return {without_generic_words(entry.name, "airport"): NameKind.BARE} | names
    # "Black" alone does not mean the sea, but "Ural" does mean the range and "Tver" the state.
    short = NameKind.BARE if entry.kind in ("sea", "region") else NameKind.SHORT
    bare = {
        without_generic_words(name, entry.kind): max(short, name_kind)
        for name, name_kind in names.items()
    }
    return {with_umlauts_spelled(entry.name): NameKind.USUAL} | bare | names
