//! Finds what a table states about its coordinates: their unit, hemisphere, order, datum and CRS.
//! This may be in the headers, in a row of units or in other columns.

use std::borrow::Cow;
use std::f64::consts::PI;

use super::columns::{Columns, Order};
use super::coordinate::{Coordinate, Unit, hemisphere_sign};
use super::syntax::{number, quoted};
use super::vocabulary::{self as names, Words, is_listed};
use crate::notation::{Axis, StatedDatum};

/// Whether a cell looks like the unit of a coordinate, such as "degrees_north" or "[m]".
pub(super) fn is_unit(cell: &str) -> bool {
    const UNITS: &str = "deg degree degrees decimal dd ddmm dms rad radian radians semicircles \
        m metre metres meter meters ft feet";
    let words = Words::of(cell);
    let starts_as_unit = words.0.first().is_some_and(|word| is_listed(word, UNITS));
    (starts_as_unit || cell.trim_start_matches(['[', '(']).starts_with('°'))
        && !cell.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit())
        && !words.has(names::LATITUDE)
        && !words.has(names::LONGITUDE)
}

/// The header and the first data rows of a table.
pub(super) struct TableHead<'a> {
    /// Each header followed by its unit, if there is a row of units. Empty if there is no header.
    headers: Vec<String>,
    /// The same headers, split into words.
    words: Vec<Words>,
    rows: Vec<&'a [Cow<'a, str>]>,
}

/// A column that gives each row's CRS.
#[derive(Clone)]
pub(super) struct SystemColumn {
    pub column: usize,
    /// The first row's CRS. The whole table is read in it, and rows with another are refused.
    pub code: String,
}

impl<'a> TableHead<'a> {
    pub fn new(header: &[Cow<str>], units: &[Cow<str>], rows: Vec<&'a [Cow<'a, str>]>) -> Self {
        let with_unit = |(column, name): (usize, &Cow<str>)| {
            format!("{name} {}", units.get(column).map_or("", |unit| &**unit))
        };
        let headers: Vec<_> = header.iter().enumerate().map(with_unit).collect();
        Self { words: headers.iter().map(|header| Words::of(header)).collect(), headers, rows }
    }

    fn header(&self, column: usize) -> &str {
        self.headers.get(column).map_or("", |header| header.trim_end())
    }

    fn words(&self, column: usize) -> &Words {
        static NONE: Words = Words(Vec::new());
        self.words.get(column).unwrap_or(&NONE)
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        let cells = self.rows.iter().filter_map(move |cells| cells.get(column));
        cells.map(|cell| &**cell).filter(|cell| !cell.is_empty())
    }

    /// Works out how to read the latitude and longitude columns. Assumptions are added to `notes`.
    pub fn coordinates(&self, lat: usize, lon: usize, notes: &mut Vec<String>) -> [Coordinate; 2] {
        [
            self.coordinate(lat, Axis::Latitude, lon, notes),
            self.coordinate(lon, Axis::Longitude, lat, notes),
        ]
    }

    /// Works out how to read the column of one axis. `other` is the column of the other axis.
    fn coordinate(
        &self,
        column: usize,
        axis: Axis,
        other: usize,
        notes: &mut Vec<String>,
    ) -> Coordinate {
        let other_axis = if axis == Axis::Latitude { Axis::Longitude } else { Axis::Latitude };
        // A column of E and W could be a bus's direction of travel. Trust it only if the other axis
        // has such a column too, or if its header names the axis.
        let hemisphere_column = self.hemisphere_column(column, axis).filter(|&candidate| {
            self.is_named_for_axis(candidate, axis)
                || self.hemisphere_column(other, other_axis).is_some()
        });
        let is_named_longitude = self.words(column).has(names::LONGITUDE);
        let mut coordinate = Coordinate {
            hemisphere_column,
            is_named_longitude,
            ..self.unit_and_parts(column, axis)
        };
        if hemisphere_column.is_none() && self.says_south_or_west(column, other, axis) {
            coordinate.is_reversed = self.needs_negating(column, notes);
        }
        coordinate
    }

    /// Finds a column's unit, and any columns that hold its minutes and seconds. Those are used
    /// only if the column is named as degrees and holds whole numbers.
    fn unit_and_parts(&self, column: usize, axis: Axis) -> Coordinate {
        let part = |words: &str| {
            let is_part = |candidate: &usize| {
                *candidate != column
                    && self.is_named_for_axis(*candidate, axis)
                    && self.words(*candidate).has(words)
            };
            (0..self.words.len()).find(is_part)
        };
        let mut coordinate = Coordinate { unit: self.unit_of(column), ..Coordinate::default() };
        let has_whole_degrees = self.words(column).has(names::DEGREES)
            && self.cells(column).filter_map(number).all(|value| value.fract() == 0.0);
        if has_whole_degrees && let Some(minutes_column) = part(names::MINUTES) {
            coordinate.minutes_column = Some(minutes_column);
            coordinate.seconds_column = part(names::SECONDS);
        }
        coordinate
    }

    /// Whether a column's header names this axis or its hemisphere, as `lat_ref` or `N/S` does.
    /// A header with the word "hemisphere" alone, or with "ns" or "ew", counts for both axes.
    fn is_named_for_axis(&self, column: usize, axis: Axis) -> bool {
        let (own, hemisphere_names) = match axis {
            Axis::Latitude => (names::LATITUDE, "ns northsouth hemisphere hemi"),
            Axis::Longitude => (names::LONGITUDE, "ew we eastwest hemisphere hemi"),
        };
        let words = self.words(column);
        words.has(own) || words.is(hemisphere_names) || words.has("ns ew")
    }

    /// The unit that a column's header names, or degrees if it names none.
    fn unit_of(&self, column: usize) -> Unit {
        let header = self.header(column).to_lowercase();
        let words = self.words(column);
        let has = |mark| header.contains(mark);
        // A header may still name the old unit after the values were converted to degrees, so check
        // that the values fit the unit.
        let is_beyond = |limit: f64| self.cells(column).filter_map(number).any(|n| n.abs() > limit);
        if words.has(names::RADIANS) && !is_beyond(2.0 * PI) {
            Unit::PerDegree(PI / 180.0)
        } else if words.has("gon grads gradians") {
            Unit::PerDegree(400.0 / 360.0)
        } else if has("dd.mmss") {
            Unit::PackedSeconds(1e4)
        } else if has("ddmmss") || words.has("dms") && is_beyond(360.0) {
            Unit::PackedSeconds(1.0)
        } else if has("ddmm") || words.has("nmea") && is_beyond(360.0) {
            Unit::PackedMinutes
        } else {
            // A word in the header, and how many of that unit make a degree.
            let scales = [
                ("e7", 1e7),
                ("e6", 1e6),
                ("micro", 1e6),
                ("semicircle", 2f64.powi(31) / 180.0),
                ("arcsec", 3600.0),
            ];
            let stated = scales.into_iter().find(|(mark, _)| has(mark) && is_beyond(360.0));
            stated.map_or(Unit::Degrees, |(_, count)| Unit::PerDegree(count))
        }
    }

    /// Finds the column that holds a coordinate's hemisphere. Most of its cells must be this axis's
    /// letters, and it must be named for the axis or be near the coordinate's column.
    pub fn hemisphere_column(&self, column: usize, axis: Axis) -> Option<usize> {
        let holds_letters = |&candidate: &usize| {
            let letters =
                self.cells(candidate).filter(|cell| hemisphere_sign(cell, axis).is_some()).count();
            letters * 2 > self.cells(candidate).count()
        };
        let named =
            (0..self.words.len()).filter(|&candidate| self.is_named_for_axis(candidate, axis));
        let beside = [column + 1, column.wrapping_sub(1), column + 2, column + 3];
        named.chain(beside).filter(|&candidate| candidate != column).find(holds_letters)
    }

    /// Whether a column's header says that it counts southward or westward. `other` is the column
    /// of the other axis.
    fn says_south_or_west(&self, column: usize, other: usize, axis: Axis) -> bool {
        let (negative, positive, cjk_prefix, minus_legend) = match axis {
            Axis::Latitude => (names::SOUTH, names::NORTH, "南", "(-S"),
            Axis::Longitude => (names::WEST, names::EAST, "西", "(-W"),
        };
        let header = self.header(column);
        let words = self.words(column);
        // "O" means west in Spanish, French and Italian, but east in German.
        let is_oeste = words.has("o") && words.has("longitud longitude longitudine");
        let is_named = words.has(negative) || is_oeste || header.starts_with(cjk_prefix);
        // If both headers have the letter, as `lat_s` and `lon_s` do, it is not a hemisphere.
        let is_shared =
            words.0.iter().any(|word| is_listed(word, negative) && self.words(other).has(word));
        // A header such as "Longitude (-W)" only explains the usual sign.
        let explains_minus = words.has("neg negative minus") || header.contains(minus_legend);
        is_named && !words.has(positive) && !is_shared && !explains_minus
    }

    /// Whether the values under a header that says south or west must be negated. If at least half
    /// of them are negative, they already have their sign.
    fn needs_negating(&self, column: usize, notes: &mut Vec<String>) -> bool {
        let negatives = self.cells(column).filter(|cell| cell.starts_with('-')).count();
        let is_reversed = negatives * 2 < self.cells(column).count();
        if negatives > 0 {
            let meaning = if is_reversed { "cancelling" } else { "repeating" };
            let header = quoted(self.header(column));
            notes.push(format!("read a minus under {header} as {meaning} the header's hemisphere"));
        }
        is_reversed
    }

    /// The order of the two numbers in a column, if its header gives it, as `lonlat` or `X/Y` does.
    pub fn order(&self, column: usize) -> Option<Order> {
        let words = self.words(column);
        let whole = words.0.concat();
        // The offset in the header at which an axis is first mentioned.
        let offset_of = |names: &str, fragments: &[&str]| {
            let word = words.0.iter().find(|word| is_listed(word, names));
            let first_fragment = fragments.iter().filter_map(|fragment| whole.find(fragment)).min();
            first_fragment.or_else(|| whole.find(word?))
        };
        let in_degrees = offset_of(names::LATITUDE, &["lat", "纬", "緯"])
            .zip(offset_of(names::LONGITUDE, &["lon", "lng", "经", "經", "経"]));
        let letters = || {
            words.0.iter().filter(|word| is_listed(word, "x y xy yx")).flat_map(|word| word.chars())
        };
        let in_plane = letters().position(|c| c == 'y').zip(letters().position(|c| c == 'x'));
        let (lat, lon) = in_degrees.or(in_plane)?;
        Some(if lat <= lon { Order::LatitudeFirst } else { Order::LongitudeFirst })
    }

    /// Finds the name of a CRS: an EPSG code in a position header, or the first cell in a column of
    /// its own. Returns the column too, if the name came from one.
    pub fn crs_name(&self, columns: Columns) -> Option<(String, Option<SystemColumn>)> {
        let in_header = |column| {
            let header = self.header(column).to_lowercase();
            let code = header.split_once("epsg")?.1.trim_start_matches([':', '_', '-', ' ']);
            Some(code.split(|c: char| !c.is_ascii_digit()).next()?.to_owned())
        };
        if let Some(code) = columns.both().into_iter().find_map(in_header) {
            return Some((code, None));
        }
        let column = self.words.iter().position(|words| words.is(names::SYSTEM))?;
        let code = self.cells(column).next()?;
        Some((code.into(), Some(SystemColumn { column, code: code.into() })))
    }

    /// The datum that a position header names, as in `lat_NAD27`. It is ignored if it is like
    /// WGS84, or if its name could also be that of a town.
    pub fn datum(&self, columns: Columns) -> Option<StatedDatum> {
        let named = columns.both().into_iter().find_map(|column| {
            // Headers often join their words with underscores.
            StatedDatum::find(&self.header(column).replace('_', " "))
        });
        named.filter(|datum| !datum.may_be_town && !datum.is_like_wgs84())
    }

    /// Finds the column that names each row's datum. Its cells are checked too, because "Datum" is
    /// also German for "date".
    pub fn datum_column(&self) -> Option<usize> {
        let holds_names =
            |column| self.cells(column).all(|cell| cell.starts_with(char::is_alphabetic));
        let is_known = |column| self.cells(column).any(|cell| StatedDatum::find(cell).is_some());
        (0..self.words.len()).find(|&candidate| {
            self.words[candidate].has(names::DATUM) && holds_names(candidate) && is_known(candidate)
        })
    }
}
