"""Builds words.bin: the ordinary English words that a search could mistake for a place."""

from pathlib import Path

import names
from entry import NameKind
from packages import from_debian
from packing import archive, lines
from spelling import fold, keys

# A little below `MIN_PROMINENCE_FOR_TYPO` in src/places/gazetteer/fit.rs.
MIN_PROMINENCE_FOR_TYPO = 5.2


def shortenings(key: str) -> set[str]:
    """The key, and the key without each of its letters. Keys one typo apart share one of these."""
    return {key, *(key[:index] + key[index + 1 :] for index in range(len(key)))}


def build(downloads: Path) -> bytes:
    """The contents of words.bin."""
    every_key = set()
    near_famous: set[str] = set()
    for place in names.places(downloads):
        for name, name_kind in place.names.items():
            every_key |= set(keys(name))
            # A country has no point, and ranks by its population whatever its prominence here.
            is_famous = place.point is None or place.prominence >= MIN_PROMINENCE_FOR_TYPO
            if is_famous and name_kind in (NameKind.OWN, NameKind.USUAL, NameKind.SHORT):
                near_famous.update(*map(shortenings, keys(name)))
    folder = from_debian(downloads, "wamerican", "2020.12.07-2")
    listed = (folder / "usr/share/dict/american-english").read_text().split()
    kept = set()
    for word in filter(str.isalpha, listed):
        key = fold(word)
        # A proper name such as Mars is no typo either, but one such as Lyons may mean its place.
        is_name_of_place = key in every_key
        if word.islower() if is_name_of_place else shortenings(key) & near_famous:
            kept.add(key)
    return archive([[lines(sorted(kept))]])
