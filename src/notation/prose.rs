//! A position among other words, in a log line or a sentence.

use super::degrees::{Comma, Order, Pair, Token, Tokens};
use super::{Attempt, Readings, grids, lookalike};

/// Pairs of angles that could hardly be anything else.
pub(super) fn read_pairs(text: &str, order: Order) -> Attempt {
    scan(text, order, Comma::Separates).or_else(|| scan(text, order, Comma::IsDecimal))
}

fn scan(text: &str, order: Order, comma: Comma) -> Attempt {
    let mut found = Vec::new();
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
        // `1.250, 3.500ms` measures something else.
        if text[end..].starts_with(|c: char| c.is_ascii_alphabetic() || c == '%') {
            continue;
        }
        let before = text[..start].trim_end();
        let in_array = order == Order::Customary && before.ends_with('[');
        // After one word, as in `GPS: 48.8 2.3`, less is needed to make a position likely.
        let prompted = in_array || end == text.len() && !before.contains(' ');
        let Some(certain) = certainty(pair, separated, prompted) else { continue };
        let result = pair.read(if in_array { Order::Either } else { order });
        let doubt = "took two numbers among other words for a position";
        found
            .push(result.map(|readings| if certain { readings } else { readings.doubting(doubt) }));
        resume = end;
    }
    Readings::first_of(found)
}

/// Not in the middle of a word, a number, a time or an angle.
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

/// Whether the pair is surely a position or only probably; `None` if not even that.
fn certainty(Pair(first, second): Pair, separated: bool, prompted: bool) -> Option<bool> {
    let both = [first, second];
    let decimals = first.degrees.decimals.min(second.degrees.decimals);
    let detailed = both.iter().all(|angle| angle.degrees.decimals > 0 || !angle.is_decimal());
    let lettered = both.iter().all(|angle| angle.hemisphere.is_some());
    let with_units = both.iter().all(|angle| angle.has_unit);
    let packed = first.degrees.whole_digits >= 4 && second.degrees.whole_digits >= 5;
    let plain = both.iter().all(|angle| angle.is_decimal() && angle.hemisphere.is_none());
    match decimals {
        _ if lettered && (detailed || with_units || packed) => Some(true),
        _ if with_units && detailed => Some(true),
        4.. if plain => Some(true),
        3 if plain => Some(separated),
        2 if plain && separated => Some(false),
        _ if prompted && (lettered || plain && detailed) => Some(false),
        _ => None,
    }
}

/// A UTM, MGRS or British reference, an H3 cell or a full plus code. Shorter codes look too much like words.
pub(super) fn read_grids(text: &str) -> Option<Readings> {
    let words =
        text.split(' ').map(|word| word.trim_matches(|c: char| !c.is_alphanumeric() && c != '+'));
    let words: Vec<_> = words.map(|word| word.rsplit('=').next().unwrap_or(word)).collect();
    let starts = (0..words.len()).filter(|&at| {
        let letters = words[at].bytes().take_while(u8::is_ascii_uppercase).count();
        words[at]
            .as_bytes()
            .get(letters)
            .map_or(letters == 2, |b| b.is_ascii_digit() && letters != 1 && letters < 3)
    });
    let mut runs = starts.flat_map(|at| (1..=5).rev().map(move |count| at..at + count));
    runs.find_map(|run| {
        // Six digits are enough where they are spaced as in `SU 122 421`.
        let fewest =
            if run.len() == 3 && words[run.start].starts_with(char::is_alphabetic) { 6 } else { 7 };
        let run = words.get(run)?.join(" ");
        if run.bytes().filter(u8::is_ascii_digit).count() < fewest && !run.contains('+')
            || lookalike::is_postcode(&run)
        {
            return None;
        }
        let readings = grids::read(&run).into_iter().flatten();
        let readings = Readings::ranked(readings.filter(|reading| !reading.is_word_like()))?;
        let is_lettered = run.starts_with(char::is_alphabetic) && !run.contains('+');
        Some(
            readings.doubting_if(is_lettered, "took a code among other words for a grid reference"),
        )
    })
}
