//! Turns typed text into search keys. `data/builder/spelling.py` does the same to the names.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::{canonical_combining_class, is_combining_mark};

/// Letters and digits only, in lower case and without accents.
pub(crate) fn fold(text: &str) -> String {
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
