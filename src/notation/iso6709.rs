//! Parses ISO 6709, in which signed fields are run together: `+48.8577+002.295/` or `+4851+00218/`.

use super::Attempt;
use super::degrees::{Angle, Comma, Order, Pair, Token, Tokens};

pub(super) fn read(text: &str) -> Attempt {
    if !text.starts_with(['+', '-']) || text.contains(' ') {
        return None;
    }
    let fields = text.split_once("CRS").map_or(text, |(fields, _)| fields);
    let tokens = Tokens::new(fields.trim_end_matches('/'), Comma::Separates);
    let is_field = |field: &[Token]| matches!(field, [Token::Sign { .. }, Token::Number(_)]);
    // A third field is the height.
    let fits = matches!(tokens.list.len(), 4 | 6) && tokens.list.chunks(2).all(is_field);
    if !fits || !tokens.covers_whole_text() {
        return None;
    }
    let (lat, rest) = Angle::leading(&tokens.list)?;
    let (lon, _) = Angle::leading(rest)?;
    let pair = match (lat.degrees.whole_digits, lon.degrees.whole_digits) {
        // ±DDMM±DDDMM or ±DDMMSS±DDDMMSS.
        (4, 5) | (6, 7) => Pair(lat.unpacked(), lon.unpacked()),
        _ => Pair(lat, lon),
    };
    Some(pair.read(Order::LatitudeFirst).map(|readings| readings.with_notation("ISO 6709")))
}
