//! What a table says about its positions, besides where they are: in its headers, in a row of
//! units, and in other columns.

use std::borrow::Cow;
use std::f64::consts::PI;
use std::sync::Arc;

use super::columns::{Columns, Order};
use super::coordinate::{Coordinate, Unit, sign_in};
use super::syntax::{number, quoted};
use super::vocabulary::{self as names, Words, is_listed};
use crate::coords::System;
use crate::formats::tracer::system_of;
use crate::notation::{Axis, StatedDatum};

/// Whether this could be the cell under a coordinate's header that gives its unit.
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

/// The top of a table.
pub(super) struct Head<'a> {
    /// Each with its unit, where a row gives those. Empty without a header.
    headers: Vec<String>,
    words: Vec<Words>,
    rows: Vec<&'a [Cow<'a, str>]>,
}

/// A column that names the system of each row, and the name that the table is read by.
#[derive(Clone)]
pub(super) struct SystemColumn {
    pub column: usize,
    pub code: String,
}

impl<'a> Head<'a> {
    pub fn new(header: &[Cow<str>], units: &[Cow<str>], rows: Vec<&'a [Cow<'a, str>]>) -> Self {
        let with_unit = |(at, name): (usize, &Cow<str>)| {
            format!("{name} {}", units.get(at).map_or("", |unit| &**unit))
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

    /// The latitude and the longitude. What had to be assumed is added to `notes`.
    pub fn coordinates(&self, lat: usize, lon: usize, notes: &mut Vec<String>) -> [Coordinate; 2] {
        let axes = [(lat, lon, Axis::Latitude), (lon, lat, Axis::Longitude)];
        let mut both = axes.map(|(column, _, axis)| self.parts_of(column, axis));
        let letters = axes.map(|(column, _, axis)| self.hemisphere_column(column, axis));
        for (index, (column, other, axis)) in axes.into_iter().enumerate() {
            // A lone column of E and W may as well be the way that a bus is going.
            let is_sure = |&at: &usize| letters[1 - index].is_some() || self.is_of_axis(at, axis);
            both[index].hemisphere_column = letters[index].filter(is_sure);
            if both[index].hemisphere_column.is_none()
                && self.names_negative_half(column, other, axis)
            {
                both[index].is_reversed = self.counts_from_zero(column, notes);
            }
        }
        both
    }

    fn parts_of(&self, column: usize, axis: Axis) -> Coordinate {
        let has_parts = self.words(column).has(names::DEGREES);
        let part = |words: &str| {
            let is_part = |at: &usize| {
                *at != column && self.is_of_axis(*at, axis) && self.words(*at).has(words)
            };
            (0..self.words.len()).find(is_part).filter(|_| has_parts)
        };
        let minutes_column = part(names::MINUTES);
        let has_whole_degrees =
            self.cells(column).filter_map(number).all(|value| value.fract() == 0.0);
        Coordinate {
            unit: self.unit_of(column),
            minutes_column: minutes_column.filter(|_| has_whole_degrees),
            seconds_column: minutes_column.filter(|_| has_whole_degrees).and(part(names::SECONDS)),
            ..Coordinate::default()
        }
    }

    fn is_of_axis(&self, column: usize, axis: Axis) -> bool {
        let (own, halves) = match axis {
            Axis::Latitude => (names::LATITUDE, "ns northsouth hemisphere hemi"),
            Axis::Longitude => (names::LONGITUDE, "ew we eastwest hemisphere hemi"),
        };
        let words = self.words(column);
        words.has(own) || words.is(halves) || words.has("ns ew")
    }

    fn unit_of(&self, column: usize) -> Unit {
        let header = self.header(column).to_lowercase();
        let words = self.words(column);
        let has = |mark| header.contains(mark);
        // A header may outlive a conversion to degrees.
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

    /// One whose cells are this axis's letters, and that is named for it or stands beside it.
    pub fn hemisphere_column(&self, column: usize, axis: Axis) -> Option<usize> {
        let holds_letters = |&at: &usize| {
            let letters = self.cells(at).filter(|cell| sign_in(cell, axis).is_some()).count();
            letters * 2 > self.cells(at).count()
        };
        let named = (0..self.words.len()).filter(|&at| self.is_of_axis(at, axis));
        let beside = [column + 1, column.wrapping_sub(1), column + 2, column + 3];
        named.chain(beside).filter(|&at| at != column).find(holds_letters)
    }

    fn names_negative_half(&self, column: usize, other: usize, axis: Axis) -> bool {
        let (negative, positive, signs) = match axis {
            Axis::Latitude => (names::SOUTH, names::NORTH, ["南", "-S"]),
            Axis::Longitude => (names::WEST, names::EAST, ["西", "-W"]),
        };
        let header = self.header(column);
        let words = self.words(column);
        // The O of Spanish and French is west. In German it is east.
        let is_oeste = words.has("o") && words.has("longitud longitude longitudine");
        let is_named = words.has(negative) || is_oeste || header.starts_with(signs[0]);
        // In `lat_s` beside `lon_s` the letter means something else.
        let is_shared =
            words.0.iter().any(|word| is_listed(word, negative) && self.words(other).has(word));
        let explains_minus =
            words.has("neg negative minus") || header.contains(&format!("({}", signs[1]));
        is_named && !words.has(positive) && !is_shared && !explains_minus
    }

    /// Under a header that says west, numbers that are all negative have their sign already.
    fn counts_from_zero(&self, column: usize, notes: &mut Vec<String>) -> bool {
        let negatives = self.cells(column).filter(|cell| cell.starts_with('-')).count();
        let is_reversed = negatives * 2 < self.cells(column).count();
        if negatives > 0 {
            let meaning = if is_reversed { "cancelling" } else { "repeating" };
            let header = quoted(self.header(column));
            notes.push(format!("read a minus under {header} as {meaning} the header's hemisphere"));
        }
        is_reversed
    }

    /// Of the two numbers in one column, if its header gives it.
    pub fn order(&self, column: usize) -> Option<Order> {
        let words = self.words(column);
        let whole = words.0.concat();
        let place = |names: &str, marks: &[&str]| {
            let word = words.0.iter().find(|word| is_listed(word, names));
            let marks = marks.iter().filter_map(|mark| whole.find(mark)).min();
            marks.or_else(|| whole.find(word?))
        };
        let in_degrees = place(names::LATITUDE, &["lat", "纬", "緯"])
            .zip(place(names::LONGITUDE, &["lon", "lng", "经", "經", "経"]));
        let letters = || {
            words.0.iter().filter(|word| is_listed(word, "x y xy yx")).flat_map(|word| word.chars())
        };
        let in_plane = letters().position(|c| c == 'y').zip(letters().position(|c| c == 'x'));
        let (lat, lon) = in_degrees.or(in_plane)?;
        Some(if lat <= lon { Order::LatitudeFirst } else { Order::LongitudeFirst })
    }

    /// From an EPSG code in a header or in a column of its own.
    pub fn system(&self, columns: Columns) -> Option<(Option<Arc<System>>, Option<SystemColumn>)> {
        let in_header = |column| {
            let header = self.header(column).to_lowercase();
            let code = header.split_once("epsg")?.1.trim_start_matches([':', '_', '-', ' ']);
            Some(code.split(|c: char| !c.is_ascii_digit()).next()?.to_owned())
        };
        let column = (0..self.words.len()).find(|&at| self.words[at].is(names::SYSTEM));
        let column = column.and_then(|column| {
            Some(SystemColumn { column, code: self.cells(column).next()?.into() })
        });
        let (code, column) = match columns.both().into_iter().find_map(in_header) {
            Some(code) => (code, None),
            None => (column.as_ref()?.code.rsplit(':').next()?.to_owned(), column),
        };
        Some((system_of(&code).ok()?.map(Arc::new), column))
    }

    pub fn datum(&self, columns: Columns) -> Option<StatedDatum> {
        let named = columns.both().into_iter().find_map(|column| {
            // Headers run their words together with `_`.
            StatedDatum::find(&self.header(column).replace('_', " "))
        });
        named.filter(|datum| !datum.may_be_town && !datum.is_like_wgs84())
    }

    /// In German the word means a date.
    pub fn datum_column(&self) -> Option<usize> {
        let holds_names =
            |column| self.cells(column).all(|cell| cell.starts_with(char::is_alphabetic));
        let is_known = |column| self.cells(column).any(|cell| StatedDatum::find(cell).is_some());
        (0..self.words.len())
            .find(|&at| self.words[at].has(names::DATUM) && holds_names(at) && is_known(at))
    }
}
