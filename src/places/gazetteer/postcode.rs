//! Recognises a postcode beside a town's name, as in "10115 Berlin".
//!
//! The gazetteer has no postcodes. Only the shape of one is used, because it may reveal the
//! country.

/// The shapes of postcodes, with 9 for a digit and A for a letter. Each has its country, if only
/// one country uses that shape.
const SHAPES: [(&str, Option<&str>); 22] = [
    ("A9A 9A9", Some("CA")),
    ("A9A9A9", Some("CA")),
    ("A9 9AA", Some("GB")),
    ("A99 9AA", Some("GB")),
    ("A9A 9AA", Some("GB")),
    ("AA9 9AA", Some("GB")),
    ("AA99 9AA", Some("GB")),
    ("AA9A 9AA", Some("GB")),
    ("9999 AA", Some("NL")),
    ("9999AA", Some("NL")),
    ("99999-9999", Some("US")),
    ("99999-999", Some("BR")),
    ("9999-999", Some("PT")),
    ("999-9999", Some("JP")),
    ("99-999", Some("PL")),
    ("999 99", None),
    ("9999", None),
    ("99999", None),
    ("999999", None),
    ("A-9999", None),
    ("A-99999", None),
    ("AA-9999", None),
];
/// More British shapes: the first half of a postcode, and a whole postcode without its space.
const BRITISH: [&str; 12] = [
    "A9", "A99", "A9A", "AA9", "AA99", "AA9A", "A99AA", "A999AA", "A9A9AA", "AA99AA", "AA999AA",
    "AA9A9AA",
];
/// The countries that share the most town names, each with the number of digits in its all-digit
/// postcodes, or 0 if it has none.
const DIGITS: [(&str, usize); 7] =
    [("US", 5), ("AU", 4), ("NZ", 4), ("ZA", 4), ("GB", 0), ("CA", 0), ("IE", 0)];

pub(super) struct Postcode {
    /// The country that the shape implies, if any.
    country: Option<&'static str>,
    digits: usize,
}

impl Postcode {
    /// A postcode in the text, and the text without it. This is the first postcode of two words, or
    /// else the first of one word.
    pub fn take_from(text: &str) -> Option<(Self, String)> {
        let spaced = text.replace(',', " , ");
        let words: Vec<_> = spaced.split_whitespace().collect();
        let starts = |length: usize| (0..words.len()).map(move |start| start..start + length);
        starts(2).chain(starts(1)).find_map(|span| {
            let postcode = Self::read(&words.get(span.clone())?.join(" "))?;
            let rest = [&words[..span.start], &words[span.end..]].concat().join(" ");
            Some((postcode, rest.trim_matches([' ', ',']).to_owned()))
        })
    }

    fn read(text: &str) -> Option<Self> {
        let class = |c: char| match c {
            '0'..='9' => '9',
            'a'..='z' | 'A'..='Z' => 'A',
            other => other,
        };
        let shape: String = text.chars().map(class).collect();
        let country = match SHAPES.into_iter().find(|(known, _)| *known == shape) {
            Some((_, country)) => country,
            None if BRITISH.contains(&shape.as_str()) => Some("GB"),
            None => return None,
        };
        Some(Self { country, digits: shape.matches('9').count() })
    }

    /// Whether a town in the country with this ISO code could have this postcode.
    pub fn suits(&self, country: &str) -> bool {
        match self.country {
            // An Irish routing key looks like a British district.
            Some(own) => own == country || own == "GB" && country == "IE",
            None => DIGITS.iter().all(|&(code, digits)| code != country || digits == self.digits),
        }
    }
}
