//! Which reader a text belongs to.

use super::degrees::{self, Order};
use super::link::Target;
use super::stated::crs::StatedCode;
use super::stated::datum::StatedDatum;
use super::stated::{named, swiss};
use super::tidy::{tidy, unwrapped};
use super::{
    Attempt, ReadError, Reading, Readings, ShortPlusCode, boxes, exif, geo_uri, grids, iso6709,
    json, kml, labelled, link, lookalike, name, nmea, prose, tile, wkb, wkt,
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

/// For a text that the user says is a position, however much it looks like a word, a date or a range.
pub(crate) fn read_insisting(text: &str) -> Result<Readings, ReadError> {
    let refusal = match read(text) {
        Ok(readings) => return Ok(readings),
        Err(refusal) => refusal,
    };
    let code = || grids::geohash::read_labelled(&format!("geohash:{text}"))?.ok();
    match tidy(text).and_then(|tidied| in_any_notation(&tidied, text)) {
        Ok(Meaning::Position(readings)) => Ok(readings),
        _ => code().map(Readings::from).ok_or(refusal),
    }
}

/// Tells a position from a name, which the caller may look up.
pub(crate) fn interpret(typed: &str) -> Result<Meaning, ReadError> {
    if let Some(reading) = degrees::read_plain(typed) {
        return Ok(Meaning::Position(reading.into()));
    }
    with_datum(&tidy(typed)?, typed, on_wgs84)
}

/// Reads a tidied text, given what was typed, and takes any position in it to be on WGS84.
type Reader = fn(&str, &str) -> Result<Meaning, ReadError>;

/// Obeys a datum that the text names.
fn with_datum(text: &str, typed: &str, reader: Reader) -> Result<Meaning, ReadError> {
    if let Some(result) = named::read(text) {
        return result.map(Meaning::Position);
    }
    let Some(datum) = StatedDatum::find(text) else { return with_code(text, typed, reader) };
    match with_code(&datum.rest, typed, reader) {
        // Beside a town, doubtful numbers are likelier its postcode.
        Ok(Meaning::Position(readings)) if !(datum.may_be_town && readings.doubt.is_some()) => {
            Ok(Meaning::Position(datum.applied_to(readings)))
        }
        // The name was a part of something else: `SK 42 13`, or `Tokyo Tower`.
        Ok(_) => with_code(text, typed, reader),
        Err(error) => with_code(text, typed, reader).map_err(|_| error),
    }
}

/// Obeys an EPSG code in the text.
fn with_code(text: &str, typed: &str, reader: Reader) -> Result<Meaning, ReadError> {
    let Some(code) = StatedCode::find(text) else { return reader(text, typed) };
    if let Some(result) = code.read() {
        return result.map(Meaning::Position);
    }
    match reader(&code.rest, typed)? {
        Meaning::Position(readings) => code.applied_to(readings).map(Meaning::Position),
        other => Ok(other),
    }
}

fn on_wgs84(text: &str, typed: &str) -> Result<Meaning, ReadError> {
    // A link's parameters are for the reader of links, which knows each site's order.
    let unlinked = if text.contains('{') { text.to_owned() } else { link::removed_from(text) };
    if let Some(result) = kml::read(text).or_else(|| exif::read(&unlinked)) {
        return result.map(Meaning::Position);
    }
    let boxed = if unlinked.len() == text.len() { boxes::read(text) } else { None };
    if let Some(result) = boxed.or_else(|| json::read(text).filter(Result::is_ok)) {
        return result.map(Meaning::Position);
    }
    if let Some(target) = geo_uri::read(unwrapped(text)) {
        return follow(target?);
    }
    match link::read(text).map(|target| follow(target?)) {
        None => without_links(text, typed),
        Some(found @ Ok(Meaning::Position(_))) => found,
        // A log line may hold a position beside a link that has nothing to do with it.
        Some(other) => match among_words(&link::removed_from(text)) {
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
        _ => with_datum(&text, query, without_links),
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
        return Ok(match grids::read(bare).into_iter().flatten().collect::<Vec<_>>() {
            // Only a label gives a code of letters alone its space: `geohash bern`.
            codes if bare.contains(' ') && codes.len() == 1 && bare.len() > 7 => {
                Meaning::Position(codes[0].clone().into())
            }
            codes => {
                // `1NYA` is an airfield, and hardly a square of 100 km.
                let or = codes.into_iter().filter(|code| !code.is_utm()).collect();
                Meaning::Name { name: clean(typed), or }
            }
        });
    }
    // A label makes a code of what would be a postcode: `QTH KT12AB`.
    if lookalike::is_postcode(bare)
        || lookalike::is_town_and_postcode(bare) && grids::read(bare).is_empty()
    {
        return Ok(Meaning::Name { name: clean(typed), or: Vec::new() });
    }
    if let Some(error) = lookalike::objection(bare) {
        return Err(error);
    }
    Ok(in_any_notation(text, typed)?.map(|readings| {
        let is_faint = readings.best.read_as == "geohash"
            && bare.bytes().all(|b| b.is_ascii_alphanumeric())
            && !grids::geohash::is_evident(bare);
        match lookalike::rival(bare).or(is_faint.then_some("a name or an id")) {
            Some(rival) => {
                let doubt = format!("read as {}; it could be {rival}", readings.best.read_as);
                readings.doubting(&doubt)
            }
            None => readings,
        }
    }))
}

fn in_any_notation(text: &str, typed: &str) -> Result<Meaning, ReadError> {
    let bare = unwrapped(text);
    let order = if text.starts_with('[') { Order::Either } else { Order::Customary };
    // Two quoted cells of a table have lost their outer quotes already.
    let unquoted = if text.starts_with(['"', '[', '(']) && !bare.contains(['°', '\'']) {
        bare.replace('"', "")
    } else {
        bare.to_owned()
    };
    let refusal = match iso6709::read(bare)
        .or_else(|| tile::read(bare))
        .or_else(|| degrees::read(&unquoted, order))
    {
        Some(Ok(readings)) => return Ok(Meaning::Position(readings)),
        refusal => refusal,
    };
    let respelled = degrees::respelled(text);
    let in_other_spelling = || degrees::read(unwrapped(respelled.as_ref()?), order);
    let refusal = match swiss::read(bare).or_else(in_other_spelling) {
        Some(Ok(readings)) => return Ok(Meaning::Position(readings)),
        other => other.or(refusal),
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
        (Some(Ok(coded)), _) => Some(Ok(coded)),
        // Where all of the text belongs to angles, no part of it is picked out as the position.
        (coded, Some(refusal)) => coded.or(Some(refusal)),
        (coded, None) => {
            let respelled = respelled.and_then(|text| among_words(&text)).filter(Result::is_ok);
            respelled.or_else(|| among_words(text)).or(coded)
        }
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
        .or_else(|| wkb::read(text))
        .or_else(|| labelled::read(text))
        .or_else(|| prose::read_pairs(text, Order::Customary))
        .or_else(|| prose::read_grids(text).map(Ok))
}
