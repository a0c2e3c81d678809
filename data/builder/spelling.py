"""Turns names into search keys. src/places/gazetteer/fold.rs does the same to what is typed."""

import re
import unicodedata

# Letters that Unicode does not take apart into a base and an accent.
PLAIN = str.maketrans(
    dict(zip("øłđðħıəς", "olddhiaσ", strict=True)) | {"ß": "ss", "æ": "ae", "œ": "oe", "þ": "th"}
)
SHORT_FORMS = {"saint": "st", "sankt": "st", "sainte": "ste", "mount": "mt", "fort": "ft"}
LONG_FORMS = {"st": "saint", "ste": "sainte", "mt": "mount", "ft": "fort"}


def fold(name: str) -> str:
    """Letters and digits only, in lower case and without accents."""
    letters = unicodedata.normalize("NFKD", name).lower().translate(PLAIN)
    kept = (
        c
        for c in letters
        if unicodedata.category(c)[0] in "LMN"
        and not unicodedata.combining(c)
        and not "\u02b0" <= c <= "\u02ff"
    )
    return unicodedata.normalize("NFC", "".join(kept))


def keys(name: str) -> list[str]:
    """The name's key, then its keys with "Saint" and the like shortened and spelled out."""
    words = [fold(word) for word in re.split(r"[\s.-]+", name)]
    spellings = ("".join(forms.get(w, w) for w in words) for forms in ({}, SHORT_FORMS, LONG_FORMS))
    return [key for key in dict.fromkeys(spellings) if key]
