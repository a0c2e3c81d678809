//! Reads the cells that ODK and KoboToolbox write. A geopoint is a latitude, a longitude, a height
//! and an accuracy with spaces between them. A geotrace is several of those with semicolons between
//! them, and a geoshape is a geotrace that ends where it began.

use super::coordinate;
use super::error::RowError;
use crate::formats::tracer::{Tracer, Xy};

/// A ring needs three corners, and then its first position again.
const MIN_RING_POSITIONS: usize = 4;
/// A phone writes at least this many decimals, unless the last ones are zeros.
const MIN_DECIMALS: usize = 4;
/// Four numbers may be a box if its second corner lies within this many degrees of its first.
const MAX_BOX_DEGREES: f64 = 5.0;

/// The positions in a cell, each with its longitude first.
pub(super) struct Positions {
    points: Vec<Xy>,
    /// Whether the cell could hardly be any other list of numbers.
    pub is_clear: bool,
}

struct Geopoint {
    point: Xy,
    is_precise: bool,
    /// The height and the accuracy, if the point has both.
    extras: Option<[f64; 2]>,
}

impl Positions {
    /// Returns `None` for any other text. That includes one position without its accuracy, which the
    /// usual notations cover.
    pub fn parse(text: &str) -> Option<Self> {
        let pieces = text.trim_end_matches([';', ' ']).split(';');
        let geopoints: Vec<_> = pieces.map(Geopoint::parse).collect::<Option<_>>()?;
        let is_clear = match &geopoints[..] {
            [only] => {
                let [third, fourth] = only.extras?;
                let [second, first] = only.point;
                let is_near = |gap: f64| (0.0..MAX_BOX_DEGREES).contains(&gap);
                only.is_precise && !(is_near(third - first) && is_near(fourth - second))
            }
            // "48 51.5; 2 21.5" is one position in degrees and minutes.
            several
                if several.iter().all(|it| it.extras.is_none() && it.point[1].fract() == 0.0) =>
            {
                return None;
            }
            several => several.iter().any(|it| it.is_precise || it.extras.is_some()),
        };
        Some(Self { points: geopoints.iter().map(|geopoint| geopoint.point).collect(), is_clear })
    }

    pub fn is_single(&self) -> bool {
        self.points.len() == 1
    }

    pub fn first_out_of_range(&self) -> Option<RowError> {
        self.points.iter().find_map(|&[lon, lat]| coordinate::position(lat, lon).err())
    }

    /// Traces the point, line or area. `is_line` keeps a closed geotrace from becoming an area.
    pub fn trace(&self, tracer: &mut Tracer, is_line: bool) {
        match self.points[..] {
            [point] => tracer.point(point),
            [first, .., last]
                if first == last && self.points.len() >= MIN_RING_POSITIONS && !is_line =>
            {
                tracer.area([&self.points]);
            }
            _ => tracer.line(&self.points),
        }
    }
}

impl Geopoint {
    fn parse(text: &str) -> Option<Self> {
        let number = |word: &str| word.parse().ok().filter(|value: &f64| value.is_finite());
        let mut words = text.split_ascii_whitespace();
        let written = [words.next()?, words.next()?];
        let lat = number(written[0])?;
        let lon = number(written[1])?;
        let extras = match [words.next(), words.next(), words.next()] {
            [None, ..] => None,
            [Some(height), None, _] => number(height).map(|_| None)?,
            [Some(height), Some(accuracy), None] => Some([number(height)?, number(accuracy)?]),
            _ => return None,
        };
        // Whole degrees before other numbers are followed by their minutes, as in "48 51.5 2 21.5".
        let has_minutes = !written[0].contains('.') && lat != 0.0 && text.split(' ').count() > 2;
        let decimals = |word: &str| word.split_once('.').map_or(0, |(_, digits)| digits.len());
        let is_precise = written.into_iter().any(|word| decimals(word) >= MIN_DECIMALS);
        (!has_minutes).then_some(Self { point: [lon, lat], is_precise, extras })
    }
}
