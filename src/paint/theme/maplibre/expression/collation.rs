//! Compares texts as a `collator` does for English: by their letters, then by their accents, and
//! then by their case.

use std::cmp::Ordering;

use maplibre_expr::Expr;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::types::{call, text};

/// In the order of Unicode's default collation, which puts all of these before digits and letters.
const PUNCTUATION: &str = "\t\n _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~";
const CURRENCIES: &str = "¢$£¥€";
/// The commonest accents in that order: acute, grave, breve, circumflex, caron, ring, diaeresis,
/// double acute, tilde, dot, stroke and cedilla.
const ACCENTS: &str =
    "\u{301}\u{300}\u{306}\u{302}\u{30c}\u{30a}\u{308}\u{30b}\u{303}\u{307}\u{338}\u{327}";
/// The letters that count as accented forms of others, although Unicode does not decompose them.
const VARIANTS: [(char, &str); 6] = [
    ('ß', "s\u{36f}s"),
    ('æ', "a\u{36f}e"),
    ('œ', "o\u{36f}e"),
    ('ø', "o\u{338}"),
    ('ł', "l\u{335}"),
    ('đ', "d\u{335}"),
];

#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct SortKey {
    letters: Vec<(usize, char)>,
    /// The accents, with a zero in the place of each letter.
    accents: Vec<(usize, char)>,
    capitals: Vec<bool>,
}

/// The expression for a comparison with a collator. To test equality, MapLibre evaluates the
/// collator only if both sides are texts.
pub(super) fn collated(operator: &str, [left, right]: [Expr; 2], collator: Expr) -> Expr {
    if !matches!(operator, "==" | "!=") {
        return call("compare", vec![text(operator), left, right, collator]);
    }
    let sides = ["left", "right"].map(|name| Expr::Var(name.into()));
    let is_text = |side| call("==", vec![call("typeof", vec![side]), text("string")]);
    let are_texts = call("all", sides.clone().map(is_text).into());
    let arguments = std::iter::once(text(operator)).chain(sides.clone()).chain([collator]);
    let choices =
        vec![are_texts, call("compare", arguments.collect()), call(operator, sides.into())];
    let bindings = vec![("left".into(), left), ("right".into(), right)];
    Expr::Let { bindings, body: Box::new(call("case", choices)) }
}

pub(super) fn compare(left: &str, right: &str, by_case: bool, by_accent: bool) -> Ordering {
    let key_of = |text: &str| {
        let mut key = SortKey::default();
        for character in text.nfkd() {
            for lower in character.to_lowercase() {
                let variant = VARIANTS.iter().find(|(letter, _)| *letter == lower);
                let parts = variant.map_or(lower.to_string(), |(_, parts)| (*parts).into());
                for part in parts.chars() {
                    key.push(part, by_case && character.is_uppercase(), by_accent);
                }
            }
        }
        key
    };
    key_of(left).cmp(&key_of(right))
}

impl SortKey {
    fn push(&mut self, character: char, is_capital: bool, by_accent: bool) {
        if is_combining_mark(character) {
            if by_accent {
                let rank = ACCENTS.find(character).unwrap_or(ACCENTS.len());
                self.accents.push((rank + 1, character));
            }
            return;
        }
        let rank = if character.is_alphanumeric() {
            usize::MAX
        } else if let Some(index) = CURRENCIES.find(character) {
            PUNCTUATION.len() + 1 + index
        } else {
            // Other symbols come between punctuation and currencies.
            PUNCTUATION.find(character).unwrap_or(PUNCTUATION.len())
        };
        self.letters.push((rank, character));
        self.accents.push((0, '\0'));
        self.capitals.push(is_capital);
    }
}
