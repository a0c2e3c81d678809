//! Finds keys and their values in a text, whether it is JSON, XML, a URL query or plain lines.
//!
//! The syntax is not parsed. Every word counts as a possible key, and the text after it as its
//! value.

use super::normalize::number;

/// The characters that may stand between a key and its value.
pub(super) const KEY_VALUE_SEPARATORS: [char; 9] = [' ', ':', '=', '"', '\'', '>', '(', '[', '\\'];
/// The most words in one key, as in `GPS Latitude Ref`.
const MAX_KEY_WORDS: usize = 3;

/// Every run of letters in the text, with its byte offset.
pub(super) fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let words = text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    words.map(|word| (word.as_ptr().addr() - text.as_ptr().addr(), word))
}

/// All the possible keys of a text. Each word ends up to three keys: `GPS Latitude Ref` gives
/// `ref`, `latituderef` and `gpslatituderef`.
pub(super) struct Fields<'a>(Vec<Field<'a>>);

struct Field<'a> {
    /// The words in lower case and joined, so that `min_lat` and `minLat` are the same key.
    key: String,
    /// All of the text after the key.
    value: &'a str,
}

impl<'a> Fields<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut fields = Vec::new();
        // The keys that end at the current word, shortest first.
        let mut keys = Vec::<String>::new();
        let mut end = 0;
        for (start, word) in words(text) {
            if !matches!(&text[end..start], " " | "_" | "-" | ".") {
                keys.clear();
            }
            end = start + word.len();
            keys.truncate(MAX_KEY_WORDS - 1);
            keys.insert(0, String::new());
            let word = word.to_lowercase();
            let value = text[end..].trim_start_matches(KEY_VALUE_SEPARATORS);
            for key in &mut keys {
                key.push_str(&word);
                fields.push(Field { key: key.clone(), value });
            }
        }
        Self(fields)
    }

    /// The rest of the text after each key that passes the test.
    pub fn after(&self, is_key: impl Fn(&str) -> bool) -> impl Iterator<Item = &'a str> {
        self.0.iter().filter(move |field| is_key(&field.key)).map(|field| field.value)
    }

    /// The first number that follows one of the keys.
    pub fn number(&self, keys: &[&str]) -> Option<f64> {
        self.after(|key| keys.contains(&key)).find_map(|value| {
            number(value.split(|c: char| !c.is_ascii_digit() && !"+-.e".contains(c)).next()?)
        })
    }
}
