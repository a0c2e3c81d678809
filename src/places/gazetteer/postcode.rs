//! A postcode beside a town's name. Only its shape is known, which may tell the country.

/// With 9 for a digit, A for a letter, and a space between words.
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
/// The first half of a British postcode, and the whole without its space.
const BRITISH: [&str; 12] = [
    "A9", "A99", "A9A", "AA9", "AA99", "AA9A", "A99AA", "A999AA", "A9A9AA", "AA99AA", "AA999AA",
    "AA9A9AA",
];
/// The countries that share most town names, with the digits of their plain postcodes.
const DIGITS: [(&str, usize); 7] =
    [("US", 5), ("AU", 4), ("NZ", 4), ("ZA", 4), ("GB", 0), ("CA", 0), ("IE", 0)];

pub(super) struct Postcode {
    country: Option<&'static str>,
    digits: usize,
}

impl Postcode {
    /// The first postcode in the text, and the text without it.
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
        let listed = SHAPES.into_iter().find(|(known, _)| *known == shape).map(|(_, land)| land);
        let country = listed.or_else(|| BRITISH.contains(&shape.as_str()).then_some(Some("GB")))?;
        Some(Self { country, digits: shape.matches('9').count() })
    }

    /// Whether a town in this country could have it.
    pub fn suits(&self, country: &str) -> bool {
        match self.country {
            // An Irish routing key looks like a British district.
            Some(own) => own == country || own == "GB" && country == "IE",
            None => DIGITS.iter().all(|&(code, digits)| code != country || digits == self.digits),
        }
    }
}
