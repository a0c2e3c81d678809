//! Folds text into search keys, so that a search ignores case, accents, spaces and punctuation.
//!
//! `data/builder/spelling.py` folds the gazetteer's names in the same way. The two must agree.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::{canonical_combining_class, is_combining_mark};

/// A shorter query matches only at the start of a name, because one or two letters occur inside too
/// many names.
const MIN_SUBSTRING_BYTES: usize = 3;

/// How well a name matches a query. Better matches sort first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum MatchQuality {
    /// The name equals the query.
    Same,
    /// The name starts with the query.
    Start,
    /// The query occurs later in the name.
    Part,
}

impl MatchQuality {
    /// Compares a name with a query, both already passed through [`fold`]. Returns `None` if they
    /// do not match.
    pub fn of(name: &str, query: &str) -> Option<Self> {
        if query.is_empty() {
            return None;
        }
        match name.find(query)? {
            0 if name.len() == query.len() => Some(Self::Same),
            0 => Some(Self::Start),
            _ if query.len() >= MIN_SUBSTRING_BYTES => Some(Self::Part),
            _ => None,
        }
    }
}

/// Keeps only letters and digits, in lower case and without accents. For example, "São Paulo"
/// becomes "saopaulo".
pub(crate) fn fold(text: &str) -> String {
    if text.is_ascii() {
        return text
            .chars()
            .filter(char::is_ascii_alphanumeric)
            .map(|c| c.to_ascii_lowercase())
            .collect();
    }
    let mut key = String::with_capacity(text.len());
    for letter in text.nfkd().flat_map(char::to_lowercase).filter(|&c| belongs_in_key(c)) {
        match plain_spelling(letter) {
            Some(letters) => key.push_str(letters),
            None => key.push(letter),
        }
    }
    // NFKD also split Hangul syllables into their letters. NFC puts them together again.
    key.nfc().collect()
}

/// Whether a character belongs in a search key. Vowel signs, as in Indic scripts, are kept. Accents
/// are dropped, and so are the modifier letters (U+02B0 to U+02FF) that serve as apostrophes.
fn belongs_in_key(c: char) -> bool {
    (c.is_alphanumeric() || is_combining_mark(c))
        && canonical_combining_class(c) == 0
        && !('\u{2b0}'..='\u{2ff}').contains(&c)
}

/// The plain spelling of a letter that Unicode does not decompose into a base letter and an accent.
fn plain_spelling(letter: char) -> Option<&'static str> {
    Some(match letter {
        'ß' => "ss",
        'æ' => "ae",
        'œ' => "oe",
        'þ' => "th",
        'ø' => "o",
        'ł' => "l",
        'đ' | 'ð' => "d",
        'ħ' => "h",
        'ı' => "i",
        'ə' => "a",
        'ς' => "σ",
        _ => return None,
    })
}
