//! Finds a position among other words, in a log line or a sentence.
//!
//! Most numbers in such a text are not coordinates, so the rules here are stricter than for a text
//! that is only a position.

use super::degrees::{Comma, Order, Pair, Token, Tokens};
use super::{Attempt, Readings, grids, lookalike};

/// Finds pairs of angles that are unlikely to be anything but a position.
pub(super) fn read_pairs(text: &str, order: Order) -> Attempt {
    scan(text, order, Comma::Separates).or_else(|| scan(text, order, Comma::IsDecimal))
}

/// Tries to parse a pair of angles at each offset of the text.
fn scan(text: &str, order: Order, comma: Comma) -> Attempt {
    let mut found = Vec::new();
    // The end of the last pair found, so that pairs do not overlap.
    let mut resume = 0;
    for (start, _) in text.char_indices() {
        if start < resume || !can_start(&text[..start], &text[start..], comma) {
            continue;
        }
        let tokens = Tokens::new(&text[start..], comma);
        let Some((pair, rest)) = Pair::leading(&tokens.list) else { continue };
        let used = tokens.list.len() - rest.len();
        let end = start + tokens.ends[used - 1];
        let separated = tokens.list[..used].contains(&Token::Separator);
        // A unit after the pair, as in `1.250, 3.500ms`, shows that it measures something else.
        if text[end..].starts_with(|c: char| c.is_ascii_alphabetic() || c == '%') {
            continue;
        }
        let before = text[..start].trim_end();
        let in_array = order == Order::Customary && before.ends_with('[');
        // Less evidence is needed for a pair in an array, and for one that ends the text after at
        // most one word, as in `GPS: 48.8 2.3`.
        let prompted = in_array || end == text.len() && !before.contains(' ');
        let certainty = Certainty::of(pair, separated, prompted);
        if certainty == Certainty::Unlikely {
            continue;
        }
        let result = pair.read(if in_array { Order::Either } else { order });
        let doubt = "took two numbers among other words for a position";
        let result =
            result.map(|readings| readings.with_doubt_if(certainty == Certainty::Likely, doubt));
        found.push(result.map(|readings| with_doubt_on_next_word(readings, pair, &text[end..])));
        resume = end;
    }
    Readings::first_of(found)
}

/// Adds a doubt if only the first angle has a hemisphere and a word follows the second. That word
/// may be a hemisphere in a language that is not known.
fn with_doubt_on_next_word(readings: Readings, Pair(first, second): Pair, after: &str) -> Readings {
    let word = after.trim_start().split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
    if first.hemisphere.is_none() || second.hemisphere.is_some() || word.is_empty() {
        return readings;
    }
    readings.with_doubt(&format!(
        "did not read {word} as a hemisphere; write N, S, E or W if it is one"
    ))
}

/// Whether a pair may start between `before` and `rest`: not in the middle of a word, a number, a
/// time or an angle.
fn can_start(before: &str, rest: &str, comma: Comma) -> bool {
    let in_number = |marks: &[char]| {
        before
            .strip_suffix(marks)
            .is_some_and(|b| b.trim_end().ends_with(|c: char| c.is_ascii_digit()))
    };
    let in_word = before.ends_with(|c: char| c.is_ascii_alphanumeric() || ".-+".contains(c))
        || before.ends_with('\'') && rest.starts_with(char::is_alphabetic);
    let in_angle = before.trim_end().ends_with('°') || in_number(&[':', '\'']);
    let in_decimal = comma == Comma::IsDecimal && in_number(&[',']);
    !(in_word || in_angle || in_decimal || rest.starts_with([' ', '_']))
}

/// How likely it is that two numbers among other words are a position.
#[derive(Clone, Copy, PartialEq)]
enum Certainty {
    Unlikely,
    /// The pair is read as a position, but with a doubt.
    Likely,
    Certain,
}

impl Certainty {
    /// Judges a pair by how it is written. `separated` says that a comma or the like stands within
    /// the pair, and `prompted` that its place in the text suggests a position.
    fn of(Pair(first, second): Pair, separated: bool, prompted: bool) -> Self {
        let both = [first, second];
        let detailed = both.iter().all(|angle| angle.degrees.decimals > 0 || !angle.is_decimal());
        let lettered = both.iter().all(|angle| angle.hemisphere.is_some());
        let with_units = both.iter().all(|angle| angle.has_unit);
        // Digits that are run together, as in `4830S 00215E`.
        let packed = first.degrees.whole_digits >= 4 && second.degrees.whole_digits >= 5;
        if lettered && (detailed || with_units || packed) || with_units && detailed {
            return Self::Certain;
        }
        if lettered && prompted {
            return Self::Likely;
        }
        let plain = both.iter().all(|angle| angle.is_decimal() && angle.hemisphere.is_none());
        if !plain {
            return Self::Unlikely;
        }
        // Plain numbers are judged by the one with fewer decimals.
        match first.degrees.decimals.min(second.degrees.decimals) {
            4.. => Self::Certain,
            3 if separated => Self::Certain,
            3 => Self::Likely,
            2 if separated => Self::Likely,
            1 | 2 if prompted => Self::Likely,
            _ => Self::Unlikely,
        }
    }
}

/// Finds a UTM, MGRS or British grid reference, an H3 cell or a full plus code. Shorter codes look
/// too much like words.
pub(super) fn read_grids(text: &str) -> Option<Readings> {
    let words =
        text.split(' ').map(|word| word.trim_matches(|c: char| !c.is_alphanumeric() && c != '+'));
    let words: Vec<_> = words.map(|word| word.rsplit('=').next().unwrap_or(word)).collect();
    let starts = (0..words.len()).filter(|&index| can_start_reference(words[index]));
    // From each start, try the longest run of words first.
    let mut runs = starts.flat_map(|start| {
        (1..=grids::MAX_REFERENCE_WORDS).rev().map(move |count| start..start + count)
    });
    runs.find_map(|run| {
        // Six digits are enough where they are spaced as in `SU 122 421`.
        let min_digits =
            if run.len() == 3 && words[run.start].starts_with(char::is_alphabetic) { 6 } else { 7 };
        let run = words.get(run)?.join(" ");
        if run.bytes().filter(u8::is_ascii_digit).count() < min_digits && !run.contains('+')
            || lookalike::is_postcode(&run)
        {
            return None;
        }
        let readings = grids::read(&run).into_iter().flatten();
        let readings = Readings::from_ranked(readings.filter(|reading| !reading.is_word_like()))?;
        let is_lettered = run.starts_with(char::is_alphabetic) && !run.contains('+');
        Some(
            readings
                .with_doubt_if(is_lettered, "took a code among other words for a grid reference"),
        )
    })
}

/// Whether a word starts with a digit, or with two capitals that stand alone or before a digit.
fn can_start_reference(word: &str) -> bool {
    let capitals = word.bytes().take_while(u8::is_ascii_uppercase).count();
    match word.as_bytes().get(capitals) {
        Some(next) => next.is_ascii_digit() && matches!(capitals, 0 | 2),
        None => capitals == 2,
    }
}
