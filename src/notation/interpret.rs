//! Which reader a text belongs to.

use super::degrees::{self, Order};
use super::link::Target;
use super::tidy::{tidy, unwrapped};
use super::{
    Attempt, ReadError, Reading, Readings, ShortPlusCode, geo_uri, grids, iso6709, json, labelled,
    link, name, nmea, prose, tile, wkt,
};
use crate::text::clean;

/// What a text asks for.
#[derive(Debug)]
pub(crate) enum Meaning {
    Position(Readings),
    /// Text for the place search, and what else it could be.
    Name {
        name: String,
        or: Vec<Reading>,
    },
    /// A code that needs a position near it: the locality's, if one is given.
    ShortPlusCode {
        code: ShortPlusCode,
        locality: String,
    },
}

impl Meaning {
    pub(super) fn map(self, change: impl FnOnce(Readings) -> Readings) -> Self {
        match self {
            Self::Position(readings) => Self::Position(change(readings)),
            other => other,
        }
    }
}

/// Reads a position in any notation: degrees, a grid code, JSON, WKT, NMEA, a link or a tile,
/// alone or within a line of other text. Names are not looked up.
///
/// ```
/// use mapglass::notation::read;
/// let found = read("stopped at lon=-3.7 lat=40.4 for the night")?.best.position;
/// assert_eq!((found.lat(), found.lon()), (40.4, -3.7));
/// assert!(read("Madrid").is_err());
/// # Ok::<(), mapglass::notation::ReadError>(())
/// ```
pub fn read(text: &str) -> Result<Readings, ReadError> {
    match interpret(text)? {
        Meaning::Position(readings) => Ok(readings),
        Meaning::Name { or, .. } => Err(match or.first() {
            None => ReadError::with_example("this holds a place name only, not a position"),
            Some(Reading { read_as, position, .. }) => ReadError::new(format!(
                "this is a place name, or else {read_as} for {:.4}, {:.4}; give coordinates or a longer code",
                position.lat(),
                position.lon()
            )),
        }),
        Meaning::ShortPlusCode { .. } => Err(ReadError::new(
            "a short plus code needs a place to be near; give the full code, with 8 characters before the +",
        )),
    }
}

/// Tells a position from a name, which the caller may look up.
pub(crate) fn interpret(typed: &str) -> Result<Meaning, ReadError> {
    if let Some(reading) = degrees::read_plain(typed) {
        return Ok(Meaning::Position(reading.into()));
    }
    let text = tidy(typed)?;
    if let Some(Ok(readings)) = json::read(&text) {
        return Ok(Meaning::Position(readings));
    }
    if let Some(target) = geo_uri::read(unwrapped(&text)) {
        return follow(target?);
    }
    match link::read(&text).map(|target| follow(target?)) {
        None => without_links(&text, typed),
        Some(found @ Ok(Meaning::Position(_))) => found,
        // A log line may hold a position beside a link that has nothing to do with it.
        Some(other) => match among_words(&link::removed_from(&text)) {
            Some(Ok(readings)) => Ok(Meaning::Position(readings)),
            _ => other,
        },
    }
}

/// What a link or a URI points at.
fn follow(target: Target) -> Result<Meaning, ReadError> {
    match target {
        Target::Position(readings) => Ok(Meaning::Position(readings)),
        Target::Search { text, zoom } => {
            Ok(interpret_query(&text)?.map(|readings| readings.at_zoom(zoom)))
        }
    }
}

/// The search text of a link or a URI, in which no further link is followed.
fn interpret_query(query: &str) -> Result<Meaning, ReadError> {
    let text = tidy(query)?;
    let unlabelled = text.split('(').next().unwrap_or(&text).trim();
    match degrees::read(unlabelled, Order::LatitudeFirst) {
        Some(Ok(readings)) => Ok(Meaning::Position(readings)),
        _ => without_links(&text, query),
    }
}

fn without_links(text: &str, typed: &str) -> Result<Meaning, ReadError> {
    let bare = unwrapped(text);
    if text.is_empty() {
        return Err(ReadError::with_example("the text is empty"));
    }
    // This comes first because E14 is likelier a postal district than half a position.
    if name::is_word_or_district(bare)
        && name::objection(text).is_none()
        && wkt::read(bare).is_none()
    {
        let or = grids::read(bare).into_iter().flatten().collect();
        return Ok(Meaning::Name { name: clean(typed), or });
    }
    let order = if text.starts_with('[') { Order::Either } else { Order::Customary };
    // Two quoted cells of a table have lost their outer quotes already.
    let unquoted = match text.starts_with(['"', '[', '(']) && !bare.contains(['°', '\'']) {
        true => bare.replace('"', ""),
        false => bare.to_owned(),
    };
    let refusal = match iso6709::read(bare)
        .or_else(|| tile::read(bare))
        .or_else(|| degrees::read(&unquoted, order))
    {
        Some(Ok(readings)) => return Ok(Meaning::Position(readings)),
        refusal => refusal,
    };
    if let Some((code, locality)) = grids::short_plus_code(bare) {
        // The locality goes to the place search, so it passes the same check as a name.
        return match name::objection(locality).filter(|_| !locality.is_empty()) {
            Some(error) => Err(error),
            None => Ok(Meaning::ShortPlusCode { code, locality: clean(locality) }),
        };
    }
    let found = match (Readings::best_of_grids(grids::read(bare)), refusal) {
        // A geohash takes almost any letters and digits, so it would hide a mistake in degrees.
        (Some(Ok(coded)), Some(refusal)) if coded.best.is_word_like() => Some(refusal),
        (Some(Ok(coded)), _) if coded.best.read_as == "geohash" && name::may_be_postcode(bare) => {
            Some(Ok(coded.doubting("read as a geohash; for a postcode, add its town")))
        }
        (Some(Ok(coded)), _) => Some(Ok(coded)),
        // Where all of the text belongs to angles, no part of it is picked out as the position.
        (coded, Some(refusal)) => coded.or(Some(refusal)),
        (coded, None) => among_words(text).or(coded),
    };
    match (found, name::objection(text)) {
        (Some(result), _) => result.map(Meaning::Position),
        (None, Some(error)) => Err(error),
        (None, None) => Ok(Meaning::Name { name: clean(typed), or: Vec::new() }),
    }
}

fn among_words(text: &str) -> Attempt {
    (json::read(text))
        .or_else(|| nmea::read(text))
        .or_else(|| wkt::read(text))
        .or_else(|| labelled::read(text))
        .or_else(|| prose::read_pairs(text, Order::Customary))
        .or_else(|| prose::read_grids(text).map(Ok))
}
