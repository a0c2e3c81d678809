//! Keys and their values, whether they are written as JSON, XML, a query or lines of text.

use super::tidy::number;

/// What may stand between a key and its value.
pub(super) const LINKS: [char; 9] = [' ', ':', '=', '"', '\'', '>', '(', '[', '\\'];
/// As in `GPS Latitude Ref`.
const MOST_WORDS: usize = 3;

/// Every run of letters, with its offset.
pub(super) fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let words = text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    words.map(|word| (word.as_ptr().addr() - text.as_ptr().addr(), word))
}

/// Each word of a text, taken as the end of a key.
pub(super) struct Fields<'a>(Vec<Field<'a>>);

struct Field<'a> {
    /// In lower case and run together, so that `min_lat` and `minLat` are one.
    key: String,
    value: &'a str,
}

impl<'a> Fields<'a> {
    pub fn of(text: &'a str) -> Self {
        let mut fields = Vec::new();
        let mut keys = Vec::<String>::new();
        let mut end = 0;
        for (start, word) in words(text) {
            if !matches!(&text[end..start], " " | "_" | "-" | ".") {
                keys.clear();
            }
            end = start + word.len();
            keys.truncate(MOST_WORDS - 1);
            keys.insert(0, String::new());
            let word = word.to_lowercase();
            let value = text[end..].trim_start_matches(LINKS);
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
