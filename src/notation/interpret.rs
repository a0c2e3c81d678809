//! The entry point for parsing: tries each notation's parser on a text, in the right order.
//!
//! A text passes through these steps, and the first that recognises it gives the result:
//!
//! 1. `read_with_datum` and `read_with_epsg_code` take out a datum or an EPSG code that the text
//!    states, and apply it to what the later steps find.
//! 2. `read_on_wgs84` tries structured text: KML, EXIF tags, boxes, JSON, URIs and links.
//! 3. `read_without_links` sets aside words, postcodes, dates and other lookalikes.
//! 4. `read_in_any_notation` tries degrees and grid codes on the whole text, and then other
//!    languages. `read_among_words` looks for a position inside it. What is left is a place name or
//!    an error.

use super::degrees::{self, Order};
use super::error::{GridError, NoPosition, TextError};
use super::link::Target;
use super::normalize::{normalize, strip_wrapping};
use super::stated::crs::StatedCode;
use super::stated::datum::StatedDatum;
use super::stated::{named, swiss};
use super::{
    Attempt, ReadError, Reading, Readings, ShortPlusCode, boxes, exif, geo_uri, grids, iso6709,
    json, kml, labelled, link, lookalike, name, nmea, prose, repeated, tile, wkb, wkt,
};
use crate::text::clean;

/// What a text turned out to be.
#[derive(Debug)]
pub(crate) enum Meaning {
    Position(Readings),
    /// Text for the place search.
    Name {
        name: String,
        /// Other readings of the same text as a grid code. `JN18` is a Maidenhead locator too.
        codes: Vec<Reading>,
    },
    /// A short plus code, which needs a position nearby. `locality` names one, or is empty.
    ShortPlusCode {
        code: ShortPlusCode,
        locality: String,
    },
}

impl Meaning {
    /// Applies `change` to a position, and leaves the other variants alone.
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
        Meaning::Name { codes, .. } => Err(match codes.first() {
            None => ReadError::new(NoPosition::OnlyName),
            Some(Reading { read_as, position, .. }) => ReadError::new(TextError::NameOrCode {
                read_as: read_as.to_string(),
                position: *position,
            }),
        }),
        Meaning::ShortPlusCode { .. } => Err(ReadError::new(GridError::ShortPlusCode)),
    }
}

/// Like [`read`], for a text that the user has declared to be a position. It is accepted even if it
/// looks like a word, a date or a range.
pub(crate) fn read_as_position(text: &str) -> Result<Readings, ReadError> {
    let failure = match read(text) {
        Ok(readings) => return Ok(readings),
        Err(failure) => failure,
    };
    let code = || grids::geohash::read_labelled(&format!("geohash:{text}"))?.ok();
    match normalize(text).and_then(|normalized| read_in_any_notation(&normalized, text)) {
        Ok(Meaning::Position(readings)) => Ok(readings),
        _ => code().map(Readings::from).ok_or(failure),
    }
}

/// Like [`read`], but returns a place name as a name, which the caller can look up.
pub(crate) fn interpret(typed: &str) -> Result<Meaning, ReadError> {
    if let Some(reading) = degrees::read_plain(typed) {
        return Ok(Meaning::Position(reading.into()));
    }
    read_with_datum(&normalize(typed)?, typed, read_on_wgs84)
}

/// A parser that takes the normalized text and the text as typed, and assumes WGS 84.
type Parser = fn(&str, &str) -> Result<Meaning, ReadError>;

/// Runs `parser`, and converts its result from the datum that the text names, if there is one.
fn read_with_datum(text: &str, typed: &str, parser: Parser) -> Result<Meaning, ReadError> {
    if let Some(result) = named::read(text) {
        return result.map(Meaning::Position);
    }
    let Some(datum) = StatedDatum::find(text) else {
        return read_with_epsg_code(text, typed, parser);
    };
    match read_with_epsg_code(&datum.rest, typed, parser) {
        // If the datum's name is also a town, doubtful numbers beside it are probably a postcode.
        Ok(Meaning::Position(readings)) if !(datum.may_be_town && readings.doubt.is_some()) => {
            Ok(Meaning::Position(datum.applied_to(readings)))
        }
        // The datum's name was part of something else, such as `SK 42 13` or `Tokyo Tower`.
        Ok(_) => read_with_epsg_code(text, typed, parser),
        Err(error) => read_with_epsg_code(text, typed, parser).map_err(|_| error),
    }
}

/// Reads the text in the system of the EPSG code that it states, or else just runs `parser`.
fn read_with_epsg_code(text: &str, typed: &str, parser: Parser) -> Result<Meaning, ReadError> {
    let Some(code) = StatedCode::find(text) else { return parser(text, typed) };
    if let Some(result) = code.read() {
        return result.map(Meaning::Position);
    }
    match parser(&code.rest, typed)? {
        Meaning::Position(readings) => code.applied_to(readings).map(Meaning::Position),
        other => Ok(other),
    }
}

/// Reads a text that states no coordinate system, starting with the structured notations.
fn read_on_wgs84(text: &str, typed: &str) -> Result<Meaning, ReadError> {
    // Leave a link's parameters to the link parser, which knows each site's axis order. A text that
    // may be JSON is kept whole.
    let unlinked = if text.contains('{') { text.to_owned() } else { link::removed_from(text) };
    if let Some(result) = kml::read(text).or_else(|| exif::read(&unlinked)) {
        return result.map(Meaning::Position);
    }
    let was_link_removed = unlinked.len() < text.len();
    let as_box = if was_link_removed { None } else { boxes::read(text) };
    if let Some(result) = as_box.or_else(|| json::read(text).filter(Result::is_ok)) {
        return result.map(Meaning::Position);
    }
    if let Some(target) = geo_uri::read(strip_wrapping(text)) {
        return interpret_target(target?);
    }
    match link::read(text).map(|target| interpret_target(target?)) {
        None => read_without_links(text, typed),
        Some(found @ Ok(Meaning::Position(_))) => found,
        // A log line may hold a position beside a link that has nothing to do with it.
        Some(other) => match read_among_words(&link::removed_from(text)) {
            Some(Ok(readings)) => Ok(Meaning::Position(readings)),
            _ => other,
        },
    }
}

/// Interprets what a link or a URI points at.
fn interpret_target(target: Target) -> Result<Meaning, ReadError> {
    match target {
        Target::Position(readings) => Ok(Meaning::Position(readings)),
        Target::Search { text, zoom } => {
            Ok(interpret_query(&text)?.map(|readings| readings.at_zoom(zoom)))
        }
    }
}

/// Interprets the search text of a link or a URI. A further link inside it is not followed.
fn interpret_query(query: &str) -> Result<Meaning, ReadError> {
    let text = normalize(query)?;
    let unlabelled = text.split('(').next().unwrap_or(&text).trim();
    match degrees::read(unlabelled, Order::LatitudeFirst) {
        Some(Ok(readings)) => Ok(Meaning::Position(readings)),
        _ => read_with_datum(&text, query, read_without_links),
    }
}

/// Reads a text that is not a link, after ruling out things that only look like a position.
fn read_without_links(text: &str, typed: &str) -> Result<Meaning, ReadError> {
    let bare = strip_wrapping(text);
    if text.is_empty() {
        return Err(ReadError::new(NoPosition::Empty));
    }
    // This comes first because E14 is likelier a postal district than half a position.
    if name::is_word_or_district(bare)
        && name::rejection(text).is_none()
        && wkt::read(bare).is_none()
    {
        return Ok(read_word(bare, typed));
    }
    // After a label, as in `QTH KT12AB`, what looks like a postcode is a grid code.
    if lookalike::is_postcode(bare)
        || lookalike::is_town_and_postcode(bare) && grids::read(bare).is_empty()
    {
        return Ok(Meaning::Name { name: clean(typed), codes: Vec::new() });
    }
    if let Some(error) = lookalike::rejection(bare) {
        return Err(error);
    }
    let read_form = |form: &str| match read_in_any_notation(form, form) {
        Ok(Meaning::Position(readings)) => Some(readings),
        _ => None,
    };
    if let Some(readings) = repeated::read(text, read_form) {
        return Ok(Meaning::Position(readings));
    }
    Ok(read_in_any_notation(text, typed)?.map(|readings| with_lookalike_doubt(readings, bare)))
}

/// Interprets words or a very short code as a name, and keeps any readings as a grid code too. Only
/// a code with a label is a position.
fn read_word(bare: &str, typed: &str) -> Meaning {
    let mut codes: Vec<_> = grids::read(bare).into_iter().flatten().collect();
    // A code made only of letters has a space only if it has a label: `geohash bern`.
    let is_labelled_code = bare.contains(' ') && codes.len() == 1 && bare.len() > 7;
    if is_labelled_code {
        return Meaning::Position(codes.remove(0).into());
    }
    // `1NYA` is an airfield, and hardly ever means a 100 km MGRS square.
    codes.retain(|code| !code.is_utm());
    Meaning::Name { name: clean(typed), codes }
}

/// Adds a doubt if the text could well be something other than a position, such as an id.
fn with_lookalike_doubt(readings: Readings, bare: &str) -> Readings {
    let is_weak_geohash = readings.best.read_as == "geohash"
        && bare.bytes().all(|b| b.is_ascii_alphanumeric())
        && !grids::geohash::is_evident(bare);
    let other = match lookalike::other_meaning(bare) {
        Some(other) => other,
        None if is_weak_geohash => "a name or an id",
        None => return readings,
    };
    let doubt = format!("read as {}; it could be {other}", readings.best.read_as);
    readings.with_doubt(&doubt)
}

/// Tries degrees and grid codes on the whole text. If the text is not made of angles, also looks
/// for a position within it. What is left is a place name or an error.
fn read_in_any_notation(text: &str, typed: &str) -> Result<Meaning, ReadError> {
    let bare = strip_wrapping(text);
    let order = if text.starts_with('[') { Order::Either } else { Order::Customary };
    let mut numbers_error = None;
    match read_usual_numbers(text, order) {
        Some(Ok(readings)) => return Ok(Meaning::Position(readings)),
        Some(Err(error)) => numbers_error = Some(error),
        None => {}
    }
    let respelled = degrees::respelled(text);
    let in_other_spelling = || degrees::read(strip_wrapping(respelled.as_ref()?), order);
    match swiss::read(bare).or_else(in_other_spelling) {
        Some(Ok(readings)) => return Ok(Meaning::Position(readings)),
        Some(Err(error)) => numbers_error = Some(error),
        None => {}
    }
    if let Some((code, locality)) = grids::short_plus_code(bare) {
        // The locality goes to the place search, so it passes the same check as a name.
        if !locality.is_empty()
            && let Some(error) = name::rejection(locality)
        {
            return Err(error);
        }
        return Ok(Meaning::ShortPlusCode { code, locality: clean(locality) });
    }
    let found = match (Readings::from_grid_results(grids::read(bare)), numbers_error) {
        // Almost any letters and digits are a valid geohash, which would hide a mistake in degrees.
        (Some(Ok(as_grid)), Some(error)) if as_grid.best.is_word_like() => Some(Err(error)),
        (Some(Ok(as_grid)), _) => Some(Ok(as_grid)),
        // The whole text was made of angles, so do not pick out a part of it as the position.
        (grid_error, Some(error)) => grid_error.or(Some(Err(error))),
        (grid_error, None) => read_other_language(text, order)
            .or_else(|| read_among_words_in_any_spelling(text))
            .or(grid_error),
    };
    if let Some(result) = found {
        return result.map(Meaning::Position);
    }
    match name::rejection(text) {
        Some(error) => Err(error),
        None => Ok(Meaning::Name { name: clean(typed), codes: Vec::new() }),
    }
}

/// Reads the whole text as ISO 6709, as a tile, or as degrees in their usual spelling.
fn read_usual_numbers(text: &str, order: Order) -> Attempt {
    let bare = strip_wrapping(text);
    // In two quoted table cells, such as `"48.5","2.25"`, the inner quotes are still there.
    let unquoted = if text.starts_with(['"', '[', '(']) && !bare.contains(['°', '\'']) {
        bare.replace('"', "")
    } else {
        bare.to_owned()
    };
    iso6709::read(bare).or_else(|| tile::read(bare)).or_else(|| degrees::read(&unquoted, order))
}

/// Reads a text whose hemispheres, labels or units are not in English.
fn read_other_language(text: &str, order: Order) -> Attempt {
    let read_whole = |english: &str| {
        let respelled = degrees::respelled(english);
        degrees::read(strip_wrapping(respelled.as_deref().unwrap_or(english)), order)
    };
    degrees::language::read(text, read_whole, read_among_words_in_any_spelling)
}

fn read_among_words_in_any_spelling(text: &str) -> Attempt {
    let in_respelled = degrees::respelled(text).and_then(|text| read_among_words(&text));
    in_respelled.filter(Result::is_ok).or_else(|| read_among_words(text))
}

/// Looks for a position inside a longer text, such as a log line or a sentence.
fn read_among_words(text: &str) -> Attempt {
    json::read(text)
        .or_else(|| nmea::read(text))
        .or_else(|| wkt::read(text))
        .or_else(|| wkb::read(text))
        .or_else(|| labelled::read(text))
        .or_else(|| prose::read_pairs(text, Order::Customary))
        .or_else(|| prose::read_grids(text).map(Ok))
}
