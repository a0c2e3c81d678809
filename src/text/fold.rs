//! Turns typed text into search keys. `data/builder/spelling.py` does the same to the names.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::{canonical_combining_class, is_combining_mark};

/// How a name fits what was typed. The best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likeness {
    Same,
    Start,
    Part,
}

impl Likeness {
    /// Both are folded.
    pub fn of(name: &str, wanted: &str) -> Option<Self> {
        match name.find(wanted).filter(|_| !wanted.is_empty())? {
            0 if name.len() == wanted.len() => Some(Self::Same),
            0 => Some(Self::Start),
            // Two letters are in too many names.
            _ => (wanted.len() > 2).then_some(Self::Part),
        }
    }
}

/// Letters and digits only, in lower case and without accents.
pub(crate) fn fold(text: &str) -> String {
    if text.is_ascii() {
        return text
            .chars()
            .filter(char::is_ascii_alphanumeric)
            .map(|c| c.to_ascii_lowercase())
            .collect();
    }
    let mut key = String::with_capacity(text.len());
    for letter in text.nfkd().flat_map(char::to_lowercase).filter(|&c| counts(c)) {
        match plain(letter) {
            Some(letters) => key.push_str(letters),
            None => key.push(letter),
        }
    }
    // Hangul syllables came apart along with the accents.
    key.nfc().collect()
}

/// Vowel signs count; accents do not, nor the modifier letters that serve as apostrophes.
fn counts(c: char) -> bool {
    (c.is_alphanumeric() || is_combining_mark(c))
        && canonical_combining_class(c) == 0
        && !('\u{2b0}'..='\u{2ff}').contains(&c)
}

/// For letters that Unicode does not take apart into a base and an accent.
fn plain(letter: char) -> Option<&'static str> {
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
