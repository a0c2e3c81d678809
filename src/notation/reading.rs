//! The result of parsing: a position, with its alternatives and any assumption that was made.

use super::error::GridError;
use super::{Attempt, ReadError};
use crate::coords::{Bounds, LatLon};

/// The highest zoom that a reading can carry.
pub(super) const MAX_ZOOM: f64 = 22.0;

/// One way to read a piece of text as a position.
///
/// ```
/// let reading = mapglass::notation::read("geo:31.634,-7.999?z=14")?.best;
/// assert_eq!((reading.position.lat(), reading.zoom), (31.634, Some(14.0)));
/// assert_eq!(reading.read_as, "geo: URI");
/// # Ok::<(), mapglass::notation::ReadError>(())
/// ```
#[non_exhaustive]
#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    /// The place, or the middle of the cell that a grid code or a tile stands for.
    pub position: LatLon,
    /// The notation, in a few words: "decimal degrees, longitude first".
    pub read_as: String,
    /// The zoom that came with the position, within 0 to 22.
    pub zoom: Option<f64>,
    /// The cell of a grid code or a tile, or a link's bounding box.
    pub(crate) extent: Option<Bounds>,
    /// The two numbers as they were written, if nothing said which is the latitude.
    pub(crate) unordered: Option<[f64; 2]>,
}

impl Reading {
    pub(crate) fn new(position: LatLon, read_as: impl Into<String>) -> Self {
        Self { position, read_as: read_as.into(), zoom: None, extent: None, unordered: None }
    }

    /// Whether the notation is one that ordinary words and ids can match by accident.
    pub(crate) fn is_word_like(&self) -> bool {
        self.read_as.starts_with("geohash") || self.read_as.starts_with("Maidenhead")
    }

    /// Whether the position was given in metres within a UTM zone.
    pub(crate) fn is_utm(&self) -> bool {
        self.read_as.starts_with("UTM") || self.read_as.starts_with("MGRS")
    }

    /// Whether the notation or the link's site has already determined the datum.
    pub(super) fn has_own_datum(&self) -> bool {
        [", from ", " in EPSG:", "link"].iter().any(|mark| self.read_as.contains(mark))
    }

    /// A reading at the centre of `extent`, which keeps that extent.
    pub(super) fn center_of(extent: Bounds, read_as: &str) -> Self {
        Self { extent: Some(extent), ..Self::new(extent.at(0.5, 0.5), read_as) }
    }
}

/// Every way a text can be read, the likeliest first.
///
/// ```
/// let readings = mapglass::notation::read("[10.75, 59.91]")?;
/// assert_eq!(readings.best.position.lat(), 59.91);
/// assert_eq!(readings.alternatives[0].position.lat(), 10.75);
/// assert!(readings.doubt.is_some());
/// # Ok::<(), mapglass::notation::ReadError>(())
/// ```
#[non_exhaustive]
#[derive(Clone, Debug, PartialEq)]
pub struct Readings {
    /// The likeliest reading.
    pub best: Reading,
    /// The other places that the text could mean.
    pub alternatives: Vec<Reading>,
    /// What was assumed or corrected, in one sentence. Always given if there are alternatives.
    pub doubt: Option<String>,
}

impl From<Reading> for Readings {
    fn from(best: Reading) -> Self {
        Self { best, alternatives: Vec::new(), doubt: None }
    }
}

impl Readings {
    /// Nobody would choose from a longer list.
    const MAX_ALTERNATIVES: usize = 8;

    /// Combines the positions found in one text: the first is the best, and the others are
    /// alternatives. If none is valid, returns the first error.
    pub(super) fn first_of(found: Vec<Result<Self, ReadError>>) -> Attempt {
        let first_error = found.iter().find_map(|result| result.as_ref().err()).cloned();
        let mut found = found.into_iter().flatten();
        let Some(first) = found.next() else { return first_error.map(Err) };
        let doubt = "the text holds several positions; took the first";
        Some(Ok(first.with_alternatives(found.map(|other| other.best), doubt)))
    }

    /// Combines several readings of the same code, given with the likeliest first.
    pub(super) fn from_ranked(mut readings: impl Iterator<Item = Reading>) -> Option<Self> {
        let best = readings.next()?;
        Some(Self::from(best).with_alternatives(readings, "the text fits more than one reading"))
    }

    /// Combines the valid results of the grid parsers. If none is valid, returns the first error.
    pub(super) fn from_grid_results(results: Vec<Result<Reading, GridError>>) -> Attempt {
        if results.iter().all(Result::is_err)
            && let Some(Err(cause)) = results.first()
        {
            return Some(Err(ReadError::new(cause.clone())));
        }
        Self::from_ranked(results.into_iter().flatten()).map(Ok)
    }

    /// Adds the `others` that are at new positions as alternatives, and adds `doubt` if there are
    /// any.
    pub(super) fn with_alternatives(
        mut self,
        others: impl IntoIterator<Item = Reading>,
        doubt: &str,
    ) -> Self {
        let mut differs = false;
        for other in others {
            let is_same = |known: &Reading| known.position == other.position;
            if !is_same(&self.best) && !self.alternatives.iter().any(is_same) {
                differs = true;
                if self.alternatives.len() < Self::MAX_ALTERNATIVES {
                    self.alternatives.push(other);
                }
            }
        }
        if differs { self.with_doubt(doubt) } else { self }
    }

    /// Appends `doubt` to any earlier doubt.
    pub(super) fn with_doubt(mut self, doubt: &str) -> Self {
        self.doubt = Some(match self.doubt {
            Some(earlier) => format!("{earlier}; {doubt}"),
            None => doubt.to_owned(),
        });
        self
    }

    pub(super) fn with_doubt_if(self, is_doubtful: bool, doubt: &str) -> Self {
        if is_doubtful { self.with_doubt(doubt) } else { self }
    }

    /// Moves each reading and its extent by `shift`, and appends `note` to its notation. Readings
    /// that `shift` cannot convert are dropped, and the result is `None` if none is left.
    pub(super) fn shifted(
        self,
        note: &str,
        shift: impl Fn(LatLon) -> Option<LatLon>,
    ) -> Option<Self> {
        let had_alternatives = !self.alternatives.is_empty();
        let mut all = [self.best].into_iter().chain(self.alternatives).filter_map(|reading| {
            let position = shift(reading.position)?;
            let east = LatLon::wrapping(0.0, position.lon() - reading.position.lon()).lon();
            let north = position.lat() - reading.position.lat();
            let extent = reading.extent.and_then(|cell| {
                Bounds::from_edges([
                    cell.west + east,
                    cell.south + north,
                    cell.east + east,
                    cell.north + north,
                ])
            });
            let moved = Reading::new(position, reading.read_as + note);
            Some(Reading { extent, zoom: reading.zoom, ..moved })
        });
        let best = all.next()?;
        let alternatives = all.collect::<Vec<_>>();
        // A datum's area of use can rule out the other UTM hemisphere, which was the only doubt.
        let is_settled = had_alternatives && alternatives.is_empty() && best.is_utm();
        let doubt = if is_settled { None } else { self.doubt };
        Some(Self { best, alternatives, doubt })
    }

    /// Replaces the best reading's notation, to name the format that the coordinates came in.
    pub(super) fn with_notation(mut self, read_as: &str) -> Self {
        self.best.read_as = read_as.to_owned();
        self
    }

    /// Sets the zoom of every reading. Other maps zoom in further than this one, so a high zoom is
    /// clamped and is not an error.
    pub(super) fn at_zoom(mut self, zoom: Option<f64>) -> Self {
        if let Some(zoom) = zoom.filter(|zoom| zoom.is_finite()) {
            for reading in self.alternatives.iter_mut().chain([&mut self.best]) {
                reading.zoom = Some(zoom.clamp(0.0, MAX_ZOOM));
            }
        }
        self
    }
}
