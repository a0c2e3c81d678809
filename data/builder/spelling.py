"""Turns names into search keys. This must match src/text/fold.rs, which folds what is typed."""

import re
import unicodedata
from pathlib import Path

# Letters that Unicode does not take apart into a base and an accent.
PLAIN_LETTERS = str.maketrans(
    dict(zip("øłđðħıəς", "olddhiaσ", strict=True)) | {"ß": "ss", "æ": "ae", "œ": "oe", "þ": "th"}
)
SHORT_FORMS = {"saint": "st", "sankt": "st", "sainte": "ste", "mount": "mt", "fort": "ft"}
LONG_FORMS = {"st": "saint", "ste": "sainte", "mt": "mount", "ft": "fort"}
UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe"})
GENERIC_LINES = (Path(__file__).parent.parent / "generic-words.tsv").read_text().splitlines()
# For each kind of place, the words that only say what kind it is, such as "mount" for a peak.
GENERIC_WORDS = {line.split()[0]: set(line.split()[1:]) for line in GENERIC_LINES}
# Words that join a generic word to the name, as in "Gulf of Mexico". These match `LINKS` in
# src/places/gazetteer/generic.rs.
LINKS = {"of", "de", "di", "del", "do", "da", "du", "the"}


def fold(name: str) -> str:
    """A name's search key: only its letters and digits, in lower case and without accents."""
    letters = unicodedata.normalize("NFKD", name).lower().translate(PLAIN_LETTERS)
    kept = (
        c
        for c in letters
        if unicodedata.category(c)[0] in "LMN"
        and not unicodedata.combining(c)
        # Modifier letters, such as the ʻ in Hawaiʻi.
        and not "\u02b0" <= c <= "\u02ff"
    )
    return unicodedata.normalize("NFC", "".join(kept))


def keys(name: str) -> list[str]:
    """The name's key, followed by its variants with words such as "Saint" short and in full."""
    words = [fold(word) for word in re.split(r"[\s.-]+", name)]
    spellings = ("".join(forms.get(w, w) for w in words) for forms in ({}, SHORT_FORMS, LONG_FORMS))
    return [key for key in dict.fromkeys(spellings) if key]


def with_umlauts_spelled(name: str) -> str:
    """The name as it is typed without umlauts, such as "muenchen" for "München"."""
    return name.lower().translate(UMLAUTS)


def without_generic_words(name: str, kind: str) -> str:
    """The name without generic words at its ends, such as "Everest" for "Mount Everest"."""
    generic = GENERIC_WORDS.get(kind, set())
    words = name.replace("-", " ").split()
    while words and fold(words[-1]) in generic:
        words.pop()
    while words and fold(words[0]) in generic:
        words = words[2:] if words[2:] and fold(words[1]) in LINKS else words[1:]
    return " ".join(words)
